/** Universal hashing: three matrices over GF(2) with one seed bit on each diagonal. They need no design. */
import { circulantPrime } from "../fields/circulant_prime.ts";
import type { Bits } from "../types/parts.ts";
import type { UniversalKind, UniversalPlan } from "../types/plan.ts";

/** d, for n bits in and m < n out. */
export function universalSeedBits(kind: UniversalKind, n: number, m: number): number {
  if (kind === "circulant") return circulantPrime(n);
  return kind === "toeplitz" ? n + m - 1 : n - 1;
}

/**
 * What a hash needs besides its m bits: the leftover hash lemma of Tomamichel, Schaffner, Smith and Renner,
 * and for a seed with R d bits of min-entropy the proof in docs/hashing.md.
 *
 *     k >= m + (1 - R) d + 2 log(1/Δ) - 2
 */
export function universalLoss(d: number, logDelta: number, R = 1): number {
  return (1 - R) * d - 2 * logDelta - 2;
}

/** Output bit i. */
export function universalBit(plan: UniversalPlan, x: Bits, y: Bits, i: number): number {
  const { inputBits: n, outputBits: m, seedBits: d, extractor: { kind } } = plan;
  const columns = kind === "modified-toeplitz" ? n - m : n;
  const step = kind === "circulant" ? 1 : -1;
  let sum = kind === "modified-toeplitz" ? x.bit(n - m + i) : 0;
  for (let j = 0; j < columns; j++) sum ^= x.bit(j) & y.bit((d + i + step * j) % d);
  return sum;
}
