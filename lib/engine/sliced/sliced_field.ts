/**
 * GF(2^l) on slabs of 128 elements (layout in kernels/field.ts).
 *
 * A vector is 2^slabBits slabs in a row. Its element i lies in slab i mod 2^slabBits and lane
 * i >> slabBits, so most bits of an index pick a slab and the top seven a lane.
 */
import { type Machine, PLANE } from "../machine.ts";
import { slabShape } from "./slab_shape.ts";

/** 128 * 2^slabBits elements at an address. */
export interface Vector {
  readonly at: number;
  readonly slabBits: number;
}

/** A slab with the same public element in every lane, and the planes that it needs. */
export interface Constant {
  readonly at: number;
  readonly length: number;
}

/** The arithmetic. A machine serves one field at a time. */
export class SlicedField {
  readonly machine: Machine;
  readonly modulus: readonly number[];
  readonly degree: number;
  /** The bytes of a slab. */
  readonly slabBytes: number;
  /** The 32-bit words of an element. */
  readonly wordCount: number;
  /** Where the kernels keep an unreduced product. */
  readonly wide: number;
  /** The products taken so far, for progress. One by a short element counts as its share. */
  products = 0;
  readonly #constants = new Map<bigint, Constant>();

  constructor(machine: Machine, modulus: readonly number[]) {
    const [degree, a, b = 0, c = 0] = modulus;
    const { base, planes } = slabShape(degree);
    this.machine = machine;
    this.modulus = modulus;
    this.degree = degree;
    this.slabBytes = planes * PLANE;
    this.wordCount = Math.ceil(degree / 32);
    this.wide = machine.allocate(2 * this.slabBytes + 8 * PLANE);
    const scratch = machine.allocate(4 * this.slabBytes);
    machine.kernels.setField(degree, a, b, c, planes, base, this.wide, scratch);
  }

  slab(): number {
    return this.machine.allocate(this.slabBytes);
  }

  vector(slabBits: number): Vector {
    return { at: this.machine.allocate(this.slabBytes * 2 ** slabBits), slabBits };
  }

  bytesOf(vector: Vector): number {
    return this.slabBytes * (1 << vector.slabBits);
  }

  /** Part `index` of a vector, as a vector of 2^slabBits slabs. */
  part({ at }: Vector, slabBits: number, index: number): Vector {
    return { at: at + index * this.slabBytes * (1 << slabBits), slabBits };
  }

  /** The slab for a public element, made on first use. */
  constant(value: bigint): Constant {
    let constant = this.#constants.get(value);
    if (!constant) {
      const digits = value.toString(2);
      const length = value ? digits.length : 0;
      const at = this.slab();
      for (let j = 0; j < length; j++) {
        if (digits[length - 1 - j] === "1") {
          this.machine.words.fill(-1, at / 4 + 4 * j, at / 4 + 4 * j + 4);
        }
      }
      this.#constants.set(value, constant = { at, length });
    }
    return constant;
  }

  /** out = a b, for slabs. */
  multiply(out: number, a: number, b: number): void {
    this.machine.kernels.multiply(out, a, b, this.degree);
    this.products++;
  }

  /** out = a b, element by element. */
  multiplyVectors(out: Vector, a: Vector, b: Vector): void {
    for (let i = 0; i < this.bytesOf(out); i += this.slabBytes) {
      this.multiply(out.at + i, a.at + i, b.at + i);
    }
  }

  /** out += a. */
  addVectors(out: Vector, a: Vector): void {
    this.machine.kernels.add(out.at, a.at, this.bytesOf(out));
  }

  copyVector(out: Vector, a: Vector): void {
    this.machine.copy(out.at, a.at, this.bytesOf(out));
  }

  /** Adds one public element to every element of `out`. */
  addConstant(out: Vector, value: bigint): void {
    const { at, length } = this.constant(value);
    for (let i = 0; i < this.bytesOf(out); i += this.slabBytes) {
      this.machine.kernels.add(out.at + i, at, length * PLANE);
    }
  }

  /** Exchanges a[i + 2^bit] and b[i], for every i that has that bit clear. */
  exchange(a: Vector, b: Vector, bit: number): void {
    const { kernels } = this.machine;
    const bytes = this.bytesOf(a);
    if (bit >= a.slabBits) return void kernels.swapLanes(a.at, b.at, bytes, bit - a.slabBits);
    const run = this.slabBytes << bit;
    for (let i = 0; i < bytes; i += 2 * run) kernels.swap(a.at + i + run, b.at + i, run);
  }
}
