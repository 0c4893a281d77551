/** Universal hashing: matrices over GF(2) with one seed bit on each diagonal. They need no design. */
import type { Bits } from "../../base/types/parts.ts";
import {
  type Layout,
  layoutOf,
  type UniversalKind,
  type UniversalPlan,
} from "../../base/types/plan.ts";
import { circulantPrime } from "../fields/circulant_prime.ts";
import { razField } from "../fields/trinomials.ts";
import { razEntropy } from "./raz.ts";

/** d, for n bits in and m < n out. */
export function universalSeedBits(kind: UniversalKind, n: number, m: number): number {
  if (kind === "circulant") return circulantPrime(n);
  if (kind === "dodis") return n;
  if (kind === "raz") return 2 * razField(n).degree;
  return kind === "toeplitz" ? n + m - 1 : n - 1;
}

/**
 * What a hash needs besides its m bits: the leftover hash lemma of Tomamichel, Schaffner, Smith and Renner,
 * and for a seed with R d bits of min-entropy the proof in docs/hashing.md.
 *
 *     k >= m + (1 - R) d + 2 log(1/Δ) - 2
 *
 * `dodis` needs one bit more, because it is `circulant` once the adversary is given the last source bit.
 */
export function universalLoss(kind: UniversalKind, d: number, logDelta: number, R = 1): number {
  return (1 - R) * d - 2 * logDelta - (kind === "dodis" ? 1 : 2);
}

/** Which seed bit stands in row i and column j of an m by n matrix. */
type Entry = (i: number, j: number, sizes: { n: number; m: number; d: number }) => number;

const ENTRIES: Record<Layout | "circular", Entry> = {
  "wrapped": (i, j, { d }) => (d + i - j) % d,
  "column-row": (i, j, { m }) => i >= j ? i - j : m - 1 + j - i,
  "row-column": (i, j, { n }) => j >= i ? j - i : n - 1 + i - j,
  "top-right": (i, j, { n }) => n - 1 + i - j,
  "bottom-left": (i, j, { m }) => m - 1 - i + j,
  "hankel": (i, j) => i + j,
  "circular": (i, j, { d }) => (i + j) % d,
};

/** Output bit i. */
export function universalBit(plan: UniversalPlan, x: Bits, y: Bits, i: number): number {
  const { inputBits: n, outputBits: m, seedBits: d, extractor: { kind } } = plan;
  const columns = kind === "modified-toeplitz" ? n - m : n;
  const entry = ENTRIES[kind === "circulant" || kind === "dodis" ? "circular" : layoutOf(plan)];
  const sizes = { n, m, d };
  let sum = kind === "modified-toeplitz" ? x.bit(n - m + i) : 0;
  for (let j = 0; j < columns; j++) sum ^= x.bit(j) & y.bit(entry(i, j, sizes));
  return sum;
}

/** The least k for m output bits of any extractor that has no design. */
export function universalEntropy(
  kind: UniversalKind,
  n: number,
  m: number,
  logDelta: number,
  R = 1,
): number {
  if (kind === "raz") return razEntropy(razField(n), m, logDelta, R);
  return m + universalLoss(kind, universalSeedBits(kind, n, m), logDelta, R);
}
