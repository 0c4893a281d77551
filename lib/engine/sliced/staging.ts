/**
 * Field elements as 32-bit words, on their way into or out of slabs. A staged slab has the 128 lowest
 * words of its lanes, then the next 128, and so on, each in the order that `transpose` gives.
 */
import { LANES, PLANE } from "../machine.ts";
import type { SlicedField } from "./sliced_field.ts";

const GROUP = 32 * PLANE;

/** Room for some staged slabs. */
export class Staging {
  /** The words of an element. Word w is at `index(...) + 128 w`. */
  readonly wordCount: number;
  readonly #field: SlicedField;
  readonly #at: number;

  constructor(field: SlicedField, slabs: number) {
    this.#field = field;
    this.wordCount = Math.ceil(field.degree / 32);
    this.#at = field.machine.allocate(slabs * this.wordCount * GROUP);
  }

  /** Where in the machine's words an element begins. */
  index(slab: number, lane: number): number {
    return (this.#at >> 2) + slab * this.wordCount * LANES + ((lane & 31) << 2 | lane >> 5);
  }

  /** Turns the first staged slab into the slab at `out`. */
  slice(out: number): void {
    const { machine, degree } = this.#field;
    for (let at = this.#at; at < this.#at + this.wordCount * GROUP; at += GROUP) {
      machine.kernels.transpose(at, at, PLANE);
    }
    machine.copy(out, this.#at, degree * PLANE);
  }

  /** Stages the slab at `from`. The bits past the field's degree get any value. */
  unslice(slab: number, from: number): void {
    const out = this.#at + slab * this.wordCount * GROUP;
    for (let i = 0; i < this.wordCount * GROUP; i += GROUP) {
      this.#field.machine.kernels.transpose(out + i, from + i, PLANE);
    }
  }
}
