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

/** The t of one layer, for one of its blocks of slabs in one transform. */
interface Twiddle extends Constant {
  length: number;
  block: number;
  transform?: Transform;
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
  readonly #twiddles: Twiddle[];
  /** The slabs for `subspace.normalised`, as they are needed. */
  readonly #terms: Constant[][];
  /** The logarithm of the slabs that are kept in the cache. */
  readonly #cachedBits: number;

  constructor(field: Field, subspace: Subspace) {
    this.field = field;
    this.subspace = subspace;
    this.#twiddles = subspace.normalised.map(() => ({ at: field.slab(), length: 0, block: 0 }));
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

  /** Makes the t of a layer for its first block. */
  #startLayer(i: number, transform: Transform): void {
    const { levels, offset, slabBits } = transform;
    const twiddle = this.#twiddles[i];
    this.field.machine.clear(twiddle.at, this.field.bytesOfBits(twiddle.length));
    twiddle.length = twiddle.block = 0;
    twiddle.transform = transform;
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
    for (const part of field.machine.items(half / bytes)) {
      const done = part * bytes;
      const low = vector.at + done;
      for (const i of layers) {
        field.laneButterflies(low, low + half, bytes, i - slabBits, this.#twiddles[i], inverse);
        this.#countLayer(i, partBits);
      }
      if ((done + bytes) % LONG_BYTES < bytes) yield field.products;
    }
  }

  /**
   * Makes the t of a layer for the block that is next after so many, and returns its number. In Gray
   * code order each t is one term away from the one before.
   */
  #turnTo(i: number, step: number, transform: Transform): number {
    const twiddle = this.#twiddles[i];
    const block = step ^ step >> 1;
    // An earlier block has a shorter t, which is only known if it is made anew.
    if (twiddle.transform !== transform || Math.clz32(block) > Math.clz32(twiddle.block)) {
      this.#startLayer(i, transform);
    }
    for (let rest = block ^ twiddle.block; rest; rest &= rest - 1) {
      this.#addTerm(i, i + 32 - Math.clz32(rest & -rest));
    }
    return twiddle.block = block;
  }

  /** The layer's butterflies for `count` blocks in each polynomial, from step `from` on. */
  #runs(vector: Vector, i: number, from: number, count: number, transform: Transform): void {
    const { field } = this;
    const run = field.slabBytes << i;
    const period = field.slabBytes * (1 << Math.min(transform.levels, vector.slabBits));
    const end = vector.at + field.bytesOf(vector);
    for (let step = from; step < from + count; step++) {
      const block = this.#turnTo(i, step, transform);
      for (let start = vector.at + 2 * run * block; start < end; start += period) {
        field.butterflies(start, start + run, run, this.#twiddles[i], transform.inverse);
      }
    }
  }

  /** The other layers. A group is a polynomial, or as many short ones as stay in the cache. */
  *#acrossSlabs(whole: Vector, transform: Transform): Steps {
    const { field, field: { machine } } = this;
    const levels = Math.min(transform.levels, whole.slabBits);
    if (levels === 0) return;
    const groupBits = Math.min(whole.slabBits, Math.max(levels, this.#cachedBits));
    // If there are too few groups for a crew, it shares each layer of all of them.
    const bits = 1 << whole.slabBits - groupBits < machine.width ? whole.slabBits : groupBits;
    const cached = Math.min(levels, this.#cachedBits);
    for (const index of bits < whole.slabBits ? machine.items(1 << whole.slabBits - bits) : [0]) {
      const vector = field.part(whole, bits, index);
      if (!transform.inverse && cached < levels) {
        yield* this.#highLayers(vector, cached, levels, transform);
      }
      yield* this.#lowLayers(vector, groupBits, cached, levels, transform);
      if (transform.inverse && cached < levels) {
        yield* this.#highLayers(vector, cached, levels, transform);
      }
    }
  }

  /** The layers below `cached`, on one part of a group after another. */
  *#lowLayers(
    vector: Vector,
    groupBits: number,
    cached: number,
    levels: number,
    transform: Transform,
  ): Steps {
    const { field } = this;
    const layers = layersOf(transform, 0, cached);
    const parts = 1 << levels - cached;
    for (const index of field.machine.items(parts << vector.slabBits - groupBits)) {
      const group = field.part(vector, groupBits, Math.floor(index / parts));
      for (const i of layers) {
        // In Gray code order too, the steps of each part follow each other.
        this.#runs(group, i, index % parts << cached - i - 1, 1 << cached - i - 1, transform);
        this.#countLayer(i, groupBits - levels + cached);
      }
      if (transform.slabBits > this.#cachedBits) yield field.products;
    }
  }

  /** The layers from `cached` up. A share of one is some of its pairs of slabs. */
  *#highLayers(vector: Vector, cached: number, levels: number, transform: Transform): Steps {
    const { field, field: { machine, slabBytes } } = this;
    for (const i of layersOf(transform, cached, levels)) {
      for (const [from, size] of machine.shares(1 << vector.slabBits - 1, 1 << cached)) {
        const pairs = Math.min(size, 1 << i);
        for (let pair = from; pair < from + size; pair += pairs) {
          const [polynomial, within] = [pair >> levels - 1, pair % (1 << levels - 1)];
          const block = this.#turnTo(i, within >> i, transform);
          const slab = (polynomial << levels) + (block << i + 1) + within % (1 << i);
          const at = vector.at + slab * slabBytes;
          field.butterflies(
            at,
            at + slabBytes * (1 << i),
            pairs * slabBytes,
            this.#twiddles[i],
            transform.inverse,
          );
        }
        this.#countLayer(i, 32 - Math.clz32(size));
      }
      yield field.products;
    }
  }
}
