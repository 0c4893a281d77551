/**
 * The variants of the native kernel, in the order of variants.c, which has the fastest first. Each
 * has so many `words` in a vector, and its carry-less products take `slowness` times as long as
 * those of VPCLMULQDQ.
 */
export const VARIANTS = {
  avx512: { words: 8, slowness: 0.6 },
  vpclmulqdq: { words: 4, slowness: 1 },
  avx2: { words: 4, slowness: 2 },
  pclmulqdq: { words: 2, slowness: 2 },
  pmull: { words: 2, slowness: 2 },
} as const;

/** A variant of the native kernel, named after the instructions that it uses. */
export type Variant = keyof typeof VARIANTS;

/** The code that does the arithmetic. The bits never depend on it. */
export type Kernel = "wasm" | Variant;
