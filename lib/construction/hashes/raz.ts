/**
 * Raz's extractor for two weak sources, in the form of Foreman, Wooltorton, Milner and Curchod (arXiv:2506.15547).
 * The constants of its bound are this project's own, and docs/hashing.md has the proof.
 */
import type { Bits } from "../../base/types/parts.ts";
import type { RazField } from "../../base/types/plan.ts";
import { ROUNDING } from "../extractors/bound.ts";

/** l, where the sum has P = 2^l terms. */
export function razLogTerms({ degree }: RazField): number {
  return degree.toString(2).length + 1;
}

/**
 * The least k for m output bits, or Infinity if the seed is too weak. With g = m + 2 log(1/Δ) + log(3/4) and
 * h = g + m/2 - 1, some even p from 2 to P must give
 *
 *     (2R - 1) L >= 1 + g + l + p h      and      k >= g + log p + 2h + 2 (1 + (1 - R) d + g) / p
 */
export function razEntropy(field: RazField, m: number, logDelta: number, R = 1): number {
  const [L, l] = [field.degree, razLogTerms(field)];
  const g = m - 2 * logDelta + Math.log2(3 / 4);
  const h = g + m / 2 - 1;
  if (!(h > 0) || m > L) return Infinity;
  const largest = Math.min(
    2 ** l,
    2 * Math.floor(((2 * R - 1) * L + ROUNDING - 1 - g - l) / h / 2),
  );
  if (largest < 2) return Infinity;
  const lacking = 2 * (1 + (1 - R) * 2 * L + g);
  // The second side falls until p is about `lacking` ln 2, and then rises.
  const below = 2 * Math.floor(lacking * Math.LN2 / 2);
  const choices = [below, below + 2].map((p) => Math.max(2, Math.min(largest, p)));
  return Math.min(...choices.map((p) => g + Math.log2(p) + 2 * h + lacking / p));
}

/** Longer polynomials are multiplied in halves, because a BigInt has a limit to its size. */
const LONGEST_FACTOR = 2 ** 20;

/** The product of two polynomials. With room between their bits, the product of integers carries nothing from one to the next. */
function product(a: bigint, b: bigint): bigint {
  const [x, y] = [a.toString(2), b.toString(2)];
  if (y.length > x.length) return product(b, a);
  if (x.length > LONGEST_FACTOR) {
    const half = x.length >> 1;
    return product(a >> BigInt(half), b) << BigInt(half) ^ product(BigInt.asUintN(half, a), b);
  }
  const room = y.length.toString(16).length;
  const spaced = (bits: string): bigint => BigInt(`0x${bits.split("").join("0".repeat(room - 1))}`);
  const sums = (spaced(x) * spaced(y)).toString(16);
  const parities = [];
  for (let at = (sums.length - 1) % room; at < sums.length; at += room) {
    parities.push(parseInt(sums[at], 16) & 1);
  }
  return BigInt(`0b${parities.join("")}`);
}

/** The first m coefficients of b (1 + ax + ... + (ax)^(P-1)), which is b times all 1 + (ax)^(2^i) for i below l. */
export function razBits(field: RazField, m: number, x: Bits, y: Bits): number[] {
  const { degree: L, middleTerm: s } = field;
  const element = (bits: Bits, from: number, length: number): bigint =>
    BigInt(`0b${Array.from({ length }, (_, j) => bits.bit(from + length - 1 - j)).join("")}`);
  function times(a: bigint, b: bigint): bigint {
    let value = product(a, b);
    for (let high; (high = value >> BigInt(L));) {
      value = BigInt.asUintN(L, value) ^ high ^ high << BigInt(s);
    }
    return value;
  }
  let power = times(element(y, 0, L), element(x, 0, x.length));
  let result = element(y, L, L);
  for (let i = 0; i < razLogTerms(field); i++, power = times(power, power)) {
    result = times(result, power ^ 1n);
  }
  return [...BigInt.asUintN(m, result).toString(2).padStart(m, "0")].map(Number).reverse();
}
