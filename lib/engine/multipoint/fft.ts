/**
 * The additive FFT of Lin, Chung and Han: from a polynomial of degree below 2^j in the novel basis
 * (element i is the product of N_b over the bits b of i; see subspace.ts) to its values on a coset of
 * V_j. A vector holds many such polynomials, one after another.
 *
 * Identity: for f = f0 + N_i f1, N_i is a constant t on a coset of V_i and t + 1 on its twin, so there
 * f is f0 + t f1 and f0 + (t + 1) f1. In the low layers t has few bits, and its products are cheap.
 */
import type { Steps } from "../../support/steps.ts";

import type { Constant, Field, Vector } from "../field/field.ts";
import type { Subspace } from "./subspace.ts";

/** A transform of this much pauses after each layer. */
const LONG_BYTES = 2 ** 20;

/** Transforms of size up to 2^dimension, on vectors of two slabs or more. */
export class Fft {
  readonly field: Field;
  readonly subspace: Subspace;
  readonly #twiddle: number;
  /** The slabs for `subspace.normalised`, as they are needed. */
  readonly #terms: Constant[][];

  constructor(field: Field, subspace: Subspace) {
    this.field = field;
    this.subspace = subspace;
    this.#twiddle = field.slab();
    this.#terms = subspace.normalised.map(() => []);
  }

  /** Coefficients to values on `offset` + V_levels. */
  *forward(vector: Vector, levels: number, offset: number): Steps {
    for (let i = levels - 1; i >= 0; i--) {
      this.#layer(vector, i, levels, offset, false);
      if (this.field.bytesOf(vector) >= LONG_BYTES) yield this.field.products;
    }
  }

  /** Values on `offset` + V_levels to coefficients. */
  *inverse(vector: Vector, levels: number, offset: number): Steps {
    for (let i = 0; i < levels; i++) {
      this.#layer(vector, i, levels, offset, true);
      if (this.field.bytesOf(vector) >= LONG_BYTES) yield this.field.products;
    }
  }

  /** Joins the elements whose indices differ in bit i. */
  #layer(
    vector: Vector,
    i: number,
    levels: number,
    offset: number,
    inverse: boolean,
  ): void {
    const { field } = this;
    const { machine, slabBytes } = field;
    const { slabBits } = vector;
    const twiddle = { at: this.#twiddle, length: 0 };
    const bytes = field.bytesOf(vector);

    // t is linear in the point: each higher bit of the index, or of the offset, adds its own term.
    const addTerm = (bit: number, lanes: number): void => {
      const term = this.#terms[i][bit] ??= field.constant(this.subspace.normalised[i][bit]);
      const size = field.bytesOfBits(term.length);
      if (lanes) field.addLanes(twiddle.at, term.at, size, lanes, 0, 0);
      else field.add(twiddle.at, term.at, size);
      twiddle.length = Math.max(twiddle.length, term.length);
    };

    machine.clear(twiddle.at, slabBytes);
    for (let bit = levels; offset >> bit; bit++) if (offset >> bit & 1) addTerm(bit, 0);
    for (let bit = Math.max(i + 1, slabBits); bit < levels; bit++) {
      addTerm(bit, 1 << bit - slabBits);
    }

    if (i >= slabBits) {
      // The pairs share a slab. Trade lanes between the vector's halves until they do not.
      const low = vector.at;
      const half = bytes / 2;
      field.swapLanes(low, low + half, half, i - slabBits);
      field.butterflies(low, low + half, half, twiddle, inverse);
      field.swapLanes(low, low + half, half, i - slabBits);
    } else {
      const run = slabBytes * (1 << i);
      const period = slabBytes * (1 << Math.min(levels, slabBits));
      // In Gray code order each twiddle is one term away from the one before.
      for (let step = 0; 2 * run * step < period; step++) {
        if (step) addTerm(i + 32 - Math.clz32(step & -step), 0);
        const first = vector.at + 2 * run * (step ^ step >> 1);
        for (let start = first; start < vector.at + bytes; start += period) {
          field.butterflies(start, start + run, run, twiddle, inverse);
        }
      }
    }
    field.products += 2 ** (slabBits - 1) * field.costs.butterfly(twiddle.length);
  }
}
