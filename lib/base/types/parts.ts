/** The two parts that Trevisan's construction combines, as the plain path sees them. */

/**
 * A read-only string of bits. Positions past its end read 0.
 *
 * @example
 * ```ts
 * import type { Bits } from "@trevisan/trevisan";
 *
 * const firstByte = (bits: Bits): number => Number(bits.number(0, 8));
 * ```
 */
export interface Bits {
  /** How many bits there are. */
  readonly length: number;
  /** The bit at `position`: 0 or 1. */
  bit(position: number): number;
  /** `count` bits from `start` as a number whose first bit is the most significant. */
  number(start: number, count: number): bigint;
}

/**
 * A strong one-bit extractor that is proof against quantum side information.
 *
 * @example
 * ```ts
 * import type { OneBitExtractor } from "@trevisan/trevisan";
 *
 * // The inner product of a 512-bit source and its sub-seed, for an error of 2^-40.
 * const innerProduct: OneBitExtractor = {
 *   inputBits: 512,
 *   seedBits: 512,
 *   requiredEntropy: 4 * 40 + 6,
 *   bit: (x, z) => ((x.number(0, 512) & z.number(0, 512)).toString(2).split("1").length - 1) % 2,
 * };
 * ```
 */
export interface OneBitExtractor {
  /** n, the length of the source. */
  readonly inputBits: number;
  /** t, the length of a sub-seed. */
  readonly seedBits: number;
  /** k1, the min-entropy at which one bit is within its error of uniform. */
  readonly requiredEntropy: number;
  /** The output bit for one sub-seed: 0 or 1. */
  bit(source: Bits, subSeed: Bits): number;
  /** Only for `wide`, which gives several bits for one sub-seed; `bit` is then the first of them. */
  readonly wide?: {
    /** b, how many. */
    readonly width: number;
    /** All of them. */
    bits(source: Bits, subSeed: Bits): number[];
  };
}

/**
 * A family of sets of seed positions that overlap little.
 *
 * @example
 * ```ts
 * import type { WeakDesign } from "@trevisan/trevisan";
 *
 * const disjoint: WeakDesign = {
 *   setCount: 8,
 *   setSize: 100,
 *   seedBits: 800,
 *   overlap: 7,
 *   set: (index) => Array.from({ length: 100 }, (_, a) => 100 * index + a),
 * };
 * ```
 */
export interface WeakDesign {
  /** The number of sets: m, or for `wide` one for each b output bits. */
  readonly setCount: number;
  /** t, the size of each set. */
  readonly setSize: number;
  /** d, the length of the seed. */
  readonly seedBits: number;
  /** A bound, for every i, on the sum over j < i of 2^|S_i ∩ S_j|. */
  readonly overlap: number;
  /** The seed positions of one set, in the order of the sub-seed's bits. */
  set(index: number): ArrayLike<number>;
}
