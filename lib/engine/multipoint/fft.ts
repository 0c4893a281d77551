/**
 * The additive FFT of Lin, Chung and Han: from a polynomial of degree below 2^j in the novel basis
 * (element i is the product of N_b over the bits b of i; see subspace.ts) to its values on a coset of
 * V_j. A vector holds many such polynomials, one after another.
 *
 * Identity: for f = f0 + N_i f1, N_i is a constant t on a coset of V_i and t + 1 on its twin, so there
 * f is f0 + t f1 and f0 + (t + 1) f1. In the low layers t has few bits, and its products are cheap.
 *
 * Source: Lin, Chung and Han, FOCS 2014 (arXiv:1404.3458).
 */
import type { Steps } from "../../base/steps.ts";
import type { Constant, Field, Vector } from "../field/field.ts";
import type { Subspace } from "./subspace.ts";

/** Several layers are done on about this many bytes before the next, so that they stay in the cache. */
const CACHED_BYTES = 2 ** 17;
/** A transform pauses after about this much. */
const LONG_BYTES = 2 ** 20;

/** One transform. Layer i joins the elements whose indices differ in bit i. */
interface Transform {
  readonly levels: number;
  readonly offset: number;
  readonly inverse: boolean;
  /** The bits of an index that pick a slab. The higher ones pick a lane. */
  readonly slabBits: number;
}

/** The layers from `from` up to `to`, in the order in which a transform takes them. */
function layersOf({ inverse }: Transform, from: number, to: number): number[] {
  const layers = [];
  for (let i = from; i < to; i++) layers.push(inverse ? i : from + to - 1 - i);
  return layers;
}

/** Transforms of size up to 2^dimension, on vectors of two slabs or more. */
export class Fft {
  readonly field: Field;
  readonly subspace: Subspace;
  /** The t of each layer. */
  readonly #twiddles: { at: number; length: number }[];
  /** The slabs for `subspace.normalised`, as they are needed. */
  readonly #terms: Constant[][];
  /** The logarithm of the slabs that are kept in the cache. */
  readonly #cachedBits: number;

  constructor(field: Field, subspace: Subspace) {
    this.field = field;
    this.subspace = subspace;
    this.#twiddles = subspace.normalised.map(() => ({ at: field.slab(), length: 0 }));
    this.#terms = subspace.normalised.map(() => []);
    this.#cachedBits = Math.max(1, Math.round(Math.log2(CACHED_BYTES / field.slabBytes)));
  }

  /** Coefficients to values on `offset` + V_levels. */
  *forward(vector: Vector, levels: number, offset: number): Steps {
    const transform = { levels, offset, inverse: false, slabBits: vector.slabBits };
    yield* this.#withinSlabs(vector, transform);
    yield* this.#acrossSlabs(vector, transform);
  }

  /** Values on `offset` + V_levels to coefficients. */
  *inverse(vector: Vector, levels: number, offset: number): Steps {
    const transform = { levels, offset, inverse: true, slabBits: vector.slabBits };
    yield* this.#acrossSlabs(vector, transform);
    yield* this.#withinSlabs(vector, transform);
  }

  /** t is linear in the point: each higher bit of the index, or of the offset, adds its own term. */
  #addTerm(i: number, bit: number, lanes = 0): void {
    const { field } = this;
    const twiddle = this.#twiddles[i];
    const term = this.#terms[i][bit] ??= field.constant(this.subspace.normalised[i][bit]);
    const size = field.bytesOfBits(term.length);
    if (lanes) field.addLanes(twiddle.at, term.at, size, lanes, 0, 0);
    else field.add(twiddle.at, term.at, size);
    twiddle.length = Math.max(twiddle.length, term.length);
  }

  /** Makes the t of a layer for the first slab. */
  #startLayer(i: number, { levels, offset, slabBits }: Transform): void {
    const twiddle = this.#twiddles[i];
    this.field.machine.clear(twiddle.at, this.field.bytesOfBits(twiddle.length));
    twiddle.length = 0;
    for (let bit = levels; offset >> bit; bit++) if (offset >> bit & 1) this.#addTerm(i, bit);
    for (let bit = Math.max(i + 1, slabBits); bit < levels; bit++) {
      this.#addTerm(i, bit, 1 << bit - slabBits);
    }
  }

  #countLayer(i: number, slabBits: number): void {
    this.field.products += 2 ** (slabBits - 1) *
      this.field.costs.butterfly(this.#twiddles[i].length);
  }

  /** The layers whose pairs share a slab. It trades lanes between the vector's halves until they do not. */
  *#withinSlabs(vector: Vector, transform: Transform): Steps {
    const { field } = this;
    const { levels, slabBits, inverse } = transform;
    if (levels <= slabBits) return;
    const layers = layersOf(transform, slabBits, levels);
    const half = field.bytesOf(vector) / 2;
    const partBits = Math.min(slabBits, Math.max(1, this.#cachedBits - 3));
    const bytes = field.slabBytes << partBits - 1;
    for (const i of layers) this.#startLayer(i, transform);
    for (let done = 0; done < half; done += bytes) {
      const low = vector.at + done;
      for (const i of layers) {
        field.laneButterflies(low, low + half, bytes, i - slabBits, this.#twiddles[i], inverse);
        this.#countLayer(i, partBits);
      }
      if ((done + bytes) % LONG_BYTES < bytes) yield field.products;
    }
  }

  /**
   * The layer's butterflies for `count` runs of slabs in each polynomial, from step `from` on. In Gray code
   * order each t is one term away from the one before.
   */
  #runs(
    vector: Vector,
    i: number,
    from: number,
    count: number,
    { levels, inverse }: Transform,
  ): void {
    const { field } = this;
    const run = field.slabBytes * (1 << i);
    const period = field.slabBytes * (1 << Math.min(levels, vector.slabBits));
    const end = vector.at + field.bytesOf(vector);
    for (let step = from; step < from + count; step++) {
      if (step) this.#addTerm(i, i + 32 - Math.clz32(step & -step));
      for (let start = vector.at + 2 * run * (step ^ step >> 1); start < end; start += period) {
        field.butterflies(start, start + run, run, this.#twiddles[i], inverse);
      }
    }
  }

  /** The other layers. The low ones are done on one part of the slabs after another. */
  *#acrossSlabs(whole: Vector, transform: Transform): Steps {
    const { field } = this;
    const levels = Math.min(transform.levels, whole.slabBits);
    const cached = Math.min(levels, this.#cachedBits);
    const groupBits = Math.min(whole.slabBits, Math.max(levels, this.#cachedBits));
    const low = layersOf(transform, 0, cached);
    for (let group = 0; levels > 0 && group < 1 << whole.slabBits - groupBits; group++) {
      const vector = field.part(whole, groupBits, group);
      for (let i = 0; i < levels; i++) this.#startLayer(i, transform);
      if (!transform.inverse) yield* this.#highLayers(vector, cached, levels, transform);
      // In Gray code order too, the steps of each part follow each other.
      for (let part = 0; part < 1 << levels - cached; part++) {
        for (const i of low) {
          this.#runs(vector, i, part << cached - i - 1, 1 << cached - i - 1, transform);
          this.#countLayer(i, groupBits - levels + cached);
        }
        if (whole.slabBits > this.#cachedBits) yield field.products;
      }
      if (transform.inverse) yield* this.#highLayers(vector, cached, levels, transform);
    }
  }

  *#highLayers(vector: Vector, from: number, levels: number, transform: Transform): Steps {
    for (const i of layersOf(transform, from, levels)) {
      this.#runs(vector, i, 0, 1 << levels - i - 1, transform);
      this.#countLayer(i, vector.slabBits);
      yield this.field.products;
    }
  }
}
