/** What the estimators of NIST SP 800-90B, section 6.3, share. Logarithms are base 2. */
import type { Steps } from "../../base/steps.ts";

/** Symbols from 0 up to, but not including, `values`. */
export interface Sequence {
  readonly symbols: Uint8Array;
  readonly values: number;
}

/** The normal distribution's 99.5% point, to the digits that NIST's tool has. */
export const Z = 2.5758293035489008;

/** The upper end of the 99% confidence interval for a share p of n. */
export function upperBound(p: number, n: number): number {
  return Math.min(1, p + Z * Math.sqrt(p * (1 - p) / (n - 1)));
}

/** -log p, and 0 rather than -0. */
export function bitsFor(p: number): number {
  return Math.max(0, -Math.log2(p));
}

/** The point in [low, high], to the last bit, up to which `isBelow` holds. */
export function bisect(low: number, high: number, isBelow: (p: number) => boolean): number {
  for (let middle; (middle = (low + high) / 2) > low && middle < high;) {
    if (isBelow(middle)) low = middle;
    else high = middle;
  }
  return high;
}

/** Calls `work` on one stretch of positions after another, and reports progress between them. */
export function* inStretches(
  from: number,
  to: number,
  work: (from: number, to: number) => void,
): Steps {
  const STRETCH = 2 ** 17;
  for (let at = from; at < to; at += STRETCH) {
    work(at, Math.min(to, at + STRETCH));
    yield Math.min(1, (at + STRETCH) / to);
  }
}
