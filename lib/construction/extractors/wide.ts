/** Polynomial hashing that keeps b bits of each value. */
import type { Convention } from "../../base/types/convention.ts";
import type { Bits } from "../../base/types/parts.ts";
import type { HashSpec, WideSpec } from "../../base/types/plan.ts";
import { reduce } from "../fields/binary_field.ts";
import { type Bound, ROUNDING } from "./bound.ts";
import { maskedBit, pointAndMask, valueAt } from "./rsh.ts";

/**
 * This project's own bound, which has had no peer review; docs/wide.md has the proof. For M sets and a
 * distance Δ of the whole output from uniform:
 *
 *     k >= k1 + b overlap        k1 = b + log M + 2 log(1/Δ)        (s - 1) 2^b M <= 2^l Δ^2
 */
export function wideBound(b: number, l: number, n: number, M: number, logDelta: number): Bound {
  const k1 = b + Math.log2(M) - 2 * logDelta;
  return {
    seedBits: 2 * l,
    requiredEntropy: k1,
    width: b,
    conditions: [{
      formula: "log(s - 1) <= l - b - log M + 2 log Δ",
      value: Math.log2(Math.ceil(n / l) - 1),
      limit: l - k1 + ROUNDING,
    }],
  };
}

/** Bit j is the parity of β AND X^j times the value. */
export function maskedBits(spec: HashSpec, beta: bigint, value: bigint): number[] {
  return Array.from({ length: spec.kind === "wide" ? spec.width : 1 }, (_, j) => {
    if (j > 0) value = reduce(value << 1n, spec.modulus);
    return maskedBit(beta, value);
  });
}

/** The output bits for the sub-seed z. */
export function wideBits(spec: WideSpec, convention: Convention, x: Bits, z: Bits): number[] {
  const [alpha, beta] = pointAndMask(spec, convention, z);
  return maskedBits(spec, beta, valueAt(spec, convention, x, alpha));
}
