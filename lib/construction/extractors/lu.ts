/** Lu's extractor: the inner product of select bits and source bits along an expander walk. */
import type { Bits } from "../../base/types/parts.ts";
import type { LuSpec } from "../../base/types/plan.ts";
import { binaryEntropy, type Bound, ceilLog2, logBias } from "./bound.ts";

/** The square of the Gabber-Galil graph's second eigenvalue, 5√2/8, with the first scaled to 1. */
const EIGENVALUE_SQUARED = 50 / 64;

/** The smallest square grid that holds n bits, and the bits that name one of its vertices. */
export function luGrid(n: number): Pick<LuSpec, "side" | "startBits"> {
  const side = Math.ceil(Math.sqrt(n));
  return { side, startBits: ceilLog2(side * side) };
}

/**
 * The paper's bound for Lu's code at the classical error 2δ, which is ε against quantum side
 * information once the bias of the start is paid for:
 *
 *     δ = (ε / (bias (2+√2)))^2      ν = 1 + (50/64)^c - δ^(4/L)      k1 = h(ν) N + 3 log(1/δ) - 2
 */
export function luBound(spec: LuSpec, logEpsilon: number): Bound {
  const { startBits, samples: L, stride: c } = spec;
  const N = spec.side ** 2;
  const logDelta = 2 * (logEpsilon - logBias(N, startBits) - Math.log2(2 + Math.SQRT2));
  const nu = EIGENVALUE_SQUARED ** c - Math.expm1(4 / L * logDelta * Math.LN2);
  return {
    seedBits: startBits + 3 * c * (L - 1) + L,
    requiredEntropy: binaryEntropy(nu) * N - 3 * logDelta - 2,
    conditions: [{ formula: "ν <= 1/2", value: nu, limit: 0.5 }],
  };
}

/** The neighbour of (u, v) along one of its 8 edges; the bits of `edge` are vertical, odd, minus. */
export function neighbour(u: number, v: number, edge: number, side: number): [number, number] {
  const vertical = edge >> 2;
  const odd = edge >> 1 & 1;
  const sign = edge & 1 ? -1 : 1;
  const move = (from: number, other: number): number =>
    (from + sign * (2 * other + odd) + 2 * side) % side;
  return vertical ? [u, move(v, u)] : [move(u, v), v];
}

/** z holds the start, then the steps, then the select bits. */
export function luBit({ side, startBits, samples, stride }: LuSpec, x: Bits, z: Bits): number {
  const start = Number(z.number(0, startBits) % BigInt(side * side));
  const selects = z.length - samples;
  let u = Math.floor(start / side);
  let v = start % side;
  let sum = 0;
  for (let j = 0, at = startBits; j < samples; j++) {
    for (let step = 0; j > 0 && step < stride; step++, at += 3) {
      [u, v] = neighbour(u, v, Number(z.number(at, 3)), side);
    }
    sum ^= z.bit(selects + j) & x.bit(u * side + v);
  }
  return sum;
}
