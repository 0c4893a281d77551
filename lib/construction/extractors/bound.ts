/** What the bounds of the one-bit extractors share. `log` is base 2 throughout. */

/** The rounding that a comparison of bits allows for. */
export const ROUNDING = 1e-6;

/** A one-bit extractor's demands, at one source length and error. */
export interface Bound {
  /** t, the length of a sub-seed. */
  readonly seedBits: number;
  /** k1, the min-entropy that one bit needs. */
  readonly requiredEntropy: number;
  /** b, the entropy that each unit of the design's overlap costs. Default: 1. */
  readonly width?: number;
  /** What must hold besides: `value` <= `limit`. */
  readonly conditions: readonly { formula: string; value: number; limit: number }[];
}

/** Whether a bound's conditions hold. */
export function conditionsHold(bound: Bound): boolean {
  return bound.conditions.every(({ value, limit }) => value <= limit);
}

/** floor((k - k1) / b): the most that the design may cost. */
export function designBudget(minEntropy: number, bound: Bound): number {
  return Math.floor((minEntropy - bound.requiredEntropy + ROUNDING) / (bound.width ?? 1));
}

/** h(p), held at 1 from p = 1/2 on so that it never falls as p grows. */
export function binaryEntropy(p: number): number {
  return p >= 0.5 ? 1 : -p * Math.log2(p) - (1 - p) * Math.log1p(-p) / Math.LN2;
}

/** ceil(log value), exact where `Math.log2` would round down to a whole number. */
export function ceilLog2(value: number): number {
  const guess = Math.ceil(Math.log2(value));
  return 2 ** guess < value ? guess + 1 : guess;
}

/**
 * log of N ceil(2^b / N) / 2^b: how much likelier than under the uniform distribution any value of
 * (a b-bit number) mod N can be.
 */
export function logBias(N: number, b: number): number {
  return Math.log1p((N - 2 ** b % N) % N / 2 ** b) / Math.LN2;
}
