/** Polynomial hashing: Reed-Solomon, then Hadamard. */
import { InputError } from "../../base/errors.ts";
import type { Convention } from "../../base/types/convention.ts";
import { MAX_FIELD_BITS } from "../../base/types/limits.ts";
import type { Bits } from "../../base/types/parts.ts";
import type { HashSpec, RshSpec } from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { multiplierBy, reduce, tabulatedMultiplierBy } from "../fields/binary_field.ts";
import { irreducibleModulus } from "../fields/modulus.ts";
import { type Bound, ROUNDING } from "./bound.ts";

/**
 * Two sources collide with probability 1/2 + (s-1)/2^l at most, and such a family extracts
 * (Tomamichel, Schaffner, Smith and Renner, as the paper quotes them):
 *
 *     k1 = 4 log(1/ε) + 6        s - 1 <= 2^l (ε/2)^2
 *
 * `lost` counts bits of α and β that a tool's layout fixes; docs/construction.md derives their cost.
 */
export function rshBound(
  l: number,
  n: number,
  logEpsilon: number,
  lost: { point: number; mask: number } = { point: 0, mask: 0 },
): Bound {
  const s = Math.ceil(n / l);
  const wasted = lost.point + lost.mask;
  return {
    seedBits: 2 * l,
    requiredEntropy: -4 * logEpsilon + 6 + lost.mask,
    conditions: [{
      formula: `log(s - 1) <= l${wasted ? ` - ${wasted}` : ""} + 2 log(ε/2)`,
      value: Math.log2(s - 1),
      limit: l - wasted + 2 * (logEpsilon - 1) + ROUNDING,
    }],
  };
}

/** The field size that the paper takes: ceil(log n + 2 log(2/ε)). */
export function paperFieldBits(n: number, logEpsilon: number): number {
  return Math.ceil(Math.log2(n) + 2 * (1 - logEpsilon));
}

/** The sum of X^exponent(i) over those i < count for which bit start + i is set. */
function polynomial(
  bits: Bits,
  start: number,
  count: number,
  exponent: (i: number) => number,
): bigint {
  let sum = 0n;
  for (let i = 0; i < count; i++) if (bits.bit(start + i)) sum ^= 1n << BigInt(exponent(i));
  return sum;
}

/** The two halves of a sub-seed: the point α and the mask β. */
export function pointAndMask(spec: HashSpec, convention: Convention, z: Bits): [bigint, bigint] {
  const l = spec.fieldBits;
  const alpha = reduce(polynomial(z, 0, l, (i) => convention.pointExponent(i, l)), spec.modulus);
  return [alpha, polynomial(z, l, l, (i) => convention.maskExponent(i, l))];
}

/** The source, as a polynomial, at α. */
export function valueAt(spec: HashSpec, convention: Convention, x: Bits, alpha: bigint): bigint {
  const l = spec.fieldBits;
  const s = Math.ceil(x.length / l);
  const element = (j: number): bigint => {
    const length = convention.padsLastElement ? l : Math.min(l, x.length - j * l);
    return convention.lowBitFirst
      ? polynomial(x, j * l, length, (i) => i)
      : x.number(j * l, length);
  };

  const timesAlpha = (s < 256 ? multiplierBy : tabulatedMultiplierBy)(alpha, spec.modulus);
  let sum = 0n;
  for (let j = 0; j < s; j++) {
    sum = timesAlpha(sum) ^ element(convention.constantTermFirst ? s - 1 - j : j);
  }
  return sum;
}

/** The parity of β AND the value. */
export function maskedBit(beta: bigint, value: bigint): number {
  return (value & beta).toString(2).replaceAll("0", "").length % 2;
}

/** The output bit for the sub-seed z. */
export function rshBit(spec: HashSpec, convention: Convention, x: Bits, z: Bits): number {
  const [alpha, beta] = pointAndMask(spec, convention, z);
  return maskedBit(beta, valueAt(spec, convention, x, alpha));
}

/** The integers for a field of l bits. */
export function rshSpec(l: number): RshSpec {
  if (l <= MAX_FIELD_BITS) return { kind: "rsh", fieldBits: l, modulus: irreducibleModulus(l) };
  throw new InputError(
    `an error this small needs a field of more than ${commas(MAX_FIELD_BITS)} bits, which is the ` +
      "limit. Allow a larger error; 2^-1900 works for any input.",
  );
}
