/** What a long product needs of a transform. bit_transform.ts and word_transform.ts each have one. */
import type { Steps } from "../../base/steps.ts";
import { LANES, type Machine } from "../machine.ts";

/** In WebAssembly, the lanes hold 128 blocks side by side, or 128 bits of one. The native kernel works on words. */
export type Layout = "sliced" | "packed" | "words";

/** The least and the most k of each layout, for 2^k coefficients. */
export const DEPTHS: Record<Layout, readonly [number, number]> = {
  sliced: [10, 19],
  packed: [19, 30],
  words: [10, 30],
};

/** The bits of a spectrum for each coefficient. */
export const CELL_BITS: Record<Layout, number> = { sliced: LANES, packed: 1, words: 2 };

/** Transforms of one size. Each `write` is given cleared memory. */
export interface Transform {
  readonly machine: Machine;
  /** The bytes of a spectrum. */
  readonly bytes: number;
  /** Whether `multiplyAdd` may be given the weights as its sum, which the product then replaces. */
  readonly multipliesInPlace: boolean;
  /** Room for a spectrum. */
  allocate(): number;
  /** Makes the spectrum of a polynomial of `length` coefficients. */
  polynomial(spectrum: number, length: number, write: (at: number) => void): Steps;
  /** Makes the weights of a linear form, from its last `count` coefficients as bits. */
  form(weights: number, count: number, write: (at: number) => void): Steps;
  /** sum += weights times spectrum. */
  multiplyAdd(sum: number, weights: number, spectrum: number): void;
  /** From weights back to the last `length` coefficients of their form. Returns where those are. */
  back(weights: number, length: number): Steps<number>;
  /** Clears what the transforms have left in its own memory. */
  forget(): void;
}
