/** The source as the coefficients of a polynomial, moved into slabs. */
import { conventionOf } from "../../compat/conventions.ts";
import type { Convention } from "../../types/convention.ts";
import type { Plan } from "../../types/plan.ts";
import type { Part } from "../job.ts";
import { LANES } from "../machine.ts";
import type { SlicedField } from "../sliced/sliced_field.ts";
import { Staging } from "../sliced/staging.ts";

/** Where each coefficient lies in the source. */
export class SourceLayout {
  /** s, the number of coefficients. */
  readonly count: number;
  readonly lowBitFirst: boolean;
  readonly #bits: number;
  readonly #degree: number;
  readonly #convention: Convention;

  constructor(plan: Pick<Plan, "inputBits" | "profile">, degree: number) {
    this.#convention = conventionOf(plan);
    this.#bits = plan.inputBits;
    this.#degree = degree;
    this.count = Math.ceil(plan.inputBits / degree);
    this.lowBitFirst = this.#convention.lowBitFirst;
  }

  /** The position of the first bit of the coefficient of Y^power. */
  start(power: number): number {
    return (this.#convention.constantTermFirst ? power : this.count - 1 - power) * this.#degree;
  }

  /** The bits that the source has of the coefficient at `start`. */
  length(start: number): number {
    return Math.min(this.#degree, this.#bits - start);
  }

  /** The same with any padding: read highest bit first, its first bit is X^(width - 1). */
  width(start: number): number {
    return this.#convention.padsLastElement ? this.#degree : this.length(start);
  }
}

function reverse(word: number): number {
  word = word >>> 1 & 0x55555555 | (word & 0x55555555) << 1;
  word = word >>> 2 & 0x33333333 | (word & 0x33333333) << 2;
  word = word >>> 4 & 0x0f0f0f0f | (word & 0x0f0f0f0f) << 4;
  word = word >>> 8 & 0x00ff00ff | (word & 0x00ff00ff) << 8;
  return word >>> 16 | word << 16;
}

/** Bits `at` .. `at + 31` of the `length` bits that begin `skew` bits into a byte, and zeros outside them. */
function wordOf(
  source: Uint8Array,
  byte: number,
  skew: number,
  length: number,
  at: number,
): number {
  if (at <= -32 || at >= length) return 0;
  const position = skew + Math.max(at, 0);
  const i = byte + (position >> 3);
  const shift = position & 7;
  const four = source[i] << 24 | source[i + 1] << 16 | source[i + 2] << 8 | source[i + 3];
  const word = (four << shift | source[i + 4] >> 8 - shift) >>> Math.max(-at, 0);
  return word & -1 << Math.max(at + 32 - length, 0);
}

/** A slice of the coefficients, read where the source lies. Which bytes it touches is public. */
export class Coefficients {
  /** The power that the slice's constant term has in the whole polynomial. */
  readonly first: number;
  readonly count: number;
  readonly #layout: SourceLayout;
  readonly #source: Uint8Array;
  readonly #field: SlicedField;
  readonly #staging: Staging;

  constructor(
    field: SlicedField,
    layout: SourceLayout,
    source: Uint8Array,
    slice: Part["slice"] = { index: 0, count: 1 },
  ) {
    const size = Math.ceil(layout.count / slice.count);
    this.first = slice.index * size;
    this.count = Math.max(0, Math.min(size, layout.count - this.first));
    this.#layout = layout;
    this.#source = source;
    this.#field = field;
    this.#staging = new Staging(field, 1);
  }

  /** Each run of `repeat` lanes gets one coefficient: those of Y^first, Y^(first + stride), ... */
  load(slab: number, first: number, stride: number, repeat: number): void {
    const layout = this.#layout;
    const staging = this.#staging;
    const source = this.#source;
    const { words } = this.#field.machine;
    const { lowBitFirst } = layout;
    const { wordCount } = staging;
    for (let lane = 0, power = first; lane < LANES; lane += repeat, power += stride) {
      const start = layout.start(this.first + power);
      const byte = Math.floor(start / 8);
      const skew = start & 7;
      const length = power < this.count ? layout.length(start) | 0 : -32;
      const width = layout.width(start) | 0;
      for (let w = 0; w < wordCount; w++) {
        const word = lowBitFirst
          ? reverse(wordOf(source, byte, skew, length, 32 * w))
          : wordOf(source, byte, skew, length, width - 32 * w - 32);
        for (let i = lane; i < lane + repeat; i++) words[staging.index(0, i) + LANES * w] = word;
      }
    }
    staging.slice(slab);
  }
}
