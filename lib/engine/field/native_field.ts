/** The field on the native kernel, where a slab is one row for each 64-bit word (see kernel.c). */
import type { Routines } from "../../native/routines.ts";
import { VARIANTS } from "../../native/variants.ts";
import { LANES, type Machine, PLANE } from "../machine.ts";
import { fieldCosts } from "./costs.ts";
import { type Constant, Field, type RunReader, type Table, type Vector } from "./field.ts";

/** `enum operation` in kernel.c. */
const [MULTIPLY, SCALE, BUTTERFLY, UNDO, FINISH] = [0, 1, 2, 3, 4];
/** The bytes of one row of a slab, and also those of the 64 planes that hold the same bits. */
const ROW = 8 * LANES;

/** The modulus must be one that `kernelForField` gives to the native kernel. */
export class NativeField extends Field {
  readonly #routines: Routines;
  readonly #exponents: number;
  readonly #planes: number;
  readonly #scratch: number;

  constructor(machine: Machine, modulus: readonly number[], routines: Routines) {
    super(machine, modulus, fieldCosts(modulus, routines.variant));
    this.#routines = routines;
    this.#exponents = machine.allocate(4 * modulus.length);
    this.#planes = machine.allocate(this.slabBytes + ROW);
    this.#scratch = machine.allocate(32 * PLANE);
    machine.words.set(modulus, this.#exponents / 4);
  }

  bytesOfBits(length: number): number {
    return Math.ceil(length / 64) * ROW;
  }

  protected fill(slab: number, value: bigint): void {
    for (let at = slab; value; at += ROW, value >>= 64n) {
      new BigUint64Array(this.machine.bytes.buffer, at, LANES).fill(value);
    }
  }

  add(out: number, a: number, bytes: number): void {
    this.#routines.add_lanes(this.machine.bytes, out, a, bytes, 0, 0, 0);
  }

  addLanes(out: number, a: number, bytes: number, ones: number, zeros: number, by: number): void {
    this.#routines.add_lanes(this.machine.bytes, out, a, bytes, ones, zeros, by);
  }

  swapLanes(a: number, b: number, bytes: number, bit: number): void {
    this.#routines.swap_lanes(this.machine.bytes, a, b, bytes, bit);
  }

  #run(operation: number, x: number, y: number, t: number, bytes: number, length: number): void {
    this.#routines.products(this.machine.bytes, this.#exponents, operation, x, y, t, bytes, length);
  }

  multiply(out: number, a: number, b: number, bytes = this.slabBytes): void {
    this.#run(MULTIPLY, out, a, b, bytes, this.degree);
    this.products += bytes / this.slabBytes;
  }

  square(out: number, a: number): void {
    this.#run(MULTIPLY, out, a, a, this.slabBytes, this.degree);
  }

  scale(at: number, factor: Constant, bytes = this.slabBytes): void {
    this.#run(SCALE, at, at, factor.at, bytes, factor.length);
  }

  butterflies(a: number, b: number, bytes: number, t: Constant, inverse: boolean): void {
    if (t.length === 0) this.add(b, a, bytes);
    else this.#run(inverse ? UNDO : BUTTERFLY, a, b, t.at, bytes, t.length);
  }

  override laneButterflies(
    a: number,
    b: number,
    bytes: number,
    bit: number,
    t: Constant,
    inverse: boolean,
  ): void {
    // Lanes that share a vector must first trade places.
    if (1 << bit < VARIANTS[this.#routines.variant].words || t.length === 0) {
      return super.laneButterflies(a, b, bytes, bit, t, inverse);
    }
    this.butterflies(a, a + (8 << bit), bytes, t, inverse);
    this.butterflies(b, b + (8 << bit), bytes, t, inverse);
  }

  fromPlanes(slab: number, planes: number): void {
    const { transposeBits } = this.machine.kernels;
    for (let at = 0; at < this.slabBytes; at += ROW) {
      transposeBits(slab + at, 8, planes + at, PLANE, 64, LANES, this.#scratch);
    }
  }

  toPlanes(slab: number): number {
    const { transposeBits } = this.machine.kernels;
    this.#run(FINISH, slab, slab, slab, this.slabBytes, 0);
    // It turns 128 bits of each lane, so the planes of each row spill over where the next row's go.
    for (let at = 0; at < this.slabBytes; at += ROW) {
      transposeBits(this.#planes + at, PLANE, slab + at, 8, LANES, 128, this.#scratch);
    }
    return this.#planes;
  }

  runReader(window: number, _bytes: number, starts: number, lowBitFirst: boolean): RunReader {
    const { machine, degree } = this;
    return {
      prepare: () => {},
      read: (slab, offset) =>
        this.#routines.read_runs(
          machine.bytes,
          slab,
          window,
          starts,
          offset >>> 0,
          degree,
          +lowBitFirst,
        ),
    };
  }

  override vector(slabBits: number): Vector {
    const vector = super.vector(slabBits);
    this.#routines.prefer_large_pages(this.machine.bytes, vector.at, this.bytesOf(vector));
    return vector;
  }

  table(slabBits: number): Table {
    const vector = this.vector(slabBits);
    return {
      vector,
      seal: () => {},
      read: (target, slab, height, first) =>
        this.#routines.read_elements(
          this.machine.bytes,
          target.at,
          target.slabBits,
          slab,
          vector.at,
          slabBits,
          first,
          height,
          this.slabBytes / ROW,
        ),
    };
  }

  override forget(): void {
    this.#routines.clear_stack(this.machine.bytes);
  }
}
