/**
 * Arithmetic in GF(2^l) on many elements at once. The evaluation of polynomials is written against this
 * class, and each kernel has a subclass.
 *
 * A slab is 128 elements, and their places in it are called lanes. How a slab is laid out in memory is
 * up to the kernel. A vector is 2^slabBits slabs in a row. Its element i lies in slab i mod 2^slabBits
 * and lane i >> slabBits, so most bits of an index pick a slab and the top seven pick a lane.
 */
import { type Machine, type Share, SHARE_BYTES } from "../machine.ts";
import type { FieldCosts } from "./costs.ts";

/** 128 * 2^slabBits elements at an address. */
export interface Vector {
  readonly at: number;
  readonly slabBits: number;
}

/** A slab of public elements that have at most `length` bits each. */
export interface Constant {
  readonly at: number;
  readonly length: number;
}

/** Fetches elements from a piece of the source that lies in the machine's memory. */
export interface RunReader {
  /** Must be called each time that new bytes were put there. */
  prepare(): void;
  /** Fills a slab. Each lane gets the l bits that begin `offset` bits after its own start. */
  read(slab: number, offset: number): void;
}

/** A vector that is first computed, and then only read, in another order. */
export interface Table {
  readonly vector: Vector;
  /** Ends the computing. The vector may be left in another layout. */
  seal(): void;
  /** Fills one slab of `target`, whose element i becomes the table's element first + i mod 2^height. */
  read(target: Vector, slab: number, height: number, first: number): void;
}

/** The arithmetic. Its numbers are addresses in the machine's memory, and `bytes` is one slab unless given. */
export abstract class Field {
  readonly machine: Machine;
  readonly modulus: readonly number[];
  readonly degree: number;
  readonly costs: FieldCosts;
  readonly slabBytes: number;
  /** The products of slabs taken so far, for progress. One by a short element counts as its share. */
  products = 0;
  readonly #constants = new Map<bigint, Constant>();

  constructor(machine: Machine, modulus: readonly number[], costs: FieldCosts) {
    this.machine = machine;
    this.modulus = modulus;
    this.degree = modulus[0];
    this.costs = costs;
    this.slabBytes = costs.slabBytes;
  }

  /** The bytes at the start of a slab that hold the lowest `length` bits of its elements. */
  abstract bytesOfBits(length: number): number;
  /** Puts one element in every lane of a slab that is zero. */
  protected abstract fill(slab: number, value: bigint): void;

  /** out += a. */
  abstract add(out: number, a: number, bytes: number): void;
  /**
   * out[i - distance] += a[i], for the lanes i whose number has the bits `ones` set and the bits `zeros`
   * clear. The distance is 0 or one of those bits, and at most `ones`.
   */
  abstract addLanes(
    out: number,
    a: number,
    bytes: number,
    ones: number,
    zeros: number,
    distance: number,
  ): void;
  /** Exchanges a[i + 2^bit] and b[i], for the lanes i whose number has that bit clear. */
  abstract swapLanes(a: number, b: number, bytes: number, bit: number): void;

  /** out = a b. Any of the three may be the same. */
  abstract multiply(out: number, a: number, b: number, bytes?: number): void;
  /** out = a^2. */
  abstract square(out: number, a: number): void;
  /** Multiplies each slab at `at` by the one slab `factor`. */
  abstract scale(at: number, factor: Constant, bytes?: number): void;
  /** (a, b) = (a + t b, a + (t + 1) b) with the one slab t for all, or the inverse of that. */
  abstract butterflies(a: number, b: number, bytes: number, t: Constant, inverse: boolean): void;

  /**
   * The same for the lanes i and i + 2^bit of each slab of both runs, where i has that bit clear. t must be the same
   * in both of those lanes.
   */
  laneButterflies(
    a: number,
    b: number,
    bytes: number,
    bit: number,
    t: Constant,
    inverse: boolean,
  ): void {
    this.swapLanes(a, b, bytes, bit);
    this.butterflies(a, b, bytes, t, inverse);
    this.swapLanes(a, b, bytes, bit);
  }

  /** Fills a slab from l planes (see kernels/field.ts). Zeros must follow, up to a multiple of 64 planes. */
  abstract fromPlanes(slab: number, planes: number): void;
  /** The address of a slab's elements as planes. It is valid until the next call. */
  abstract toPlanes(slab: number): number;
  /**
   * A reader of the `bytes` bytes at `window`. The starts of the lanes are 128 u32 at `starts`, in bits,
   * and that of lane 32 g + i is number 4 i + g.
   */
  abstract runReader(
    window: number,
    bytes: number,
    starts: number,
    lowBitFirst: boolean,
  ): RunReader;
  abstract table(slabBits: number): Table;

  /** Clears what the kernel may have left of its elements outside the machine's memory. */
  forget(): void {}

  slab(): number {
    return this.machine.allocate(this.slabBytes);
  }

  /** A vector that the members of a crew have in common. Each operation on it is a step. */
  vector(slabBits: number): Vector {
    return { at: this.machine.allocateCommon(this.slabBytes * 2 ** slabBits), slabBits };
  }

  /** One for this machine alone, to be used within a share. */
  ownVector(slabBits: number): Vector {
    return { at: this.machine.allocate(this.slabBytes * 2 ** slabBits), slabBits };
  }

  /** This machine's shares of a step on so many bytes. They are whole slabs. */
  shares(bytes: number): Iterable<Share> {
    return this.machine.shares(bytes, this.slabBytes * Math.ceil(SHARE_BYTES / this.slabBytes));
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
      constant = { at: this.slab(), length: value ? value.toString(2).length : 0 };
      this.fill(constant.at, value);
      this.#constants.set(value, constant);
    }
    return constant;
  }

  /** out = a b, element by element. */
  multiplyVectors(out: Vector, a: Vector, b: Vector): void {
    for (const [i, size] of this.shares(this.bytesOf(out))) {
      this.multiply(out.at + i, a.at + i, b.at + i, size);
    }
  }

  /** out += a. */
  addVectors(out: Vector, a: Vector): void {
    for (const [i, size] of this.shares(this.bytesOf(out))) this.add(out.at + i, a.at + i, size);
  }

  copyVector(out: Vector, a: Vector): void {
    for (const [i, size] of this.shares(this.bytesOf(out))) {
      this.machine.copy(out.at + i, a.at + i, size);
    }
  }

  clearVector(out: Vector): void {
    this.machine.clearCommon(out.at, this.bytesOf(out));
  }

  /** Adds one public element to every element of `out`. */
  addConstant(out: Vector, value: bigint): void {
    const { at, length } = this.constant(value);
    const bytes = this.bytesOfBits(length);
    for (const [from, size] of this.shares(this.bytesOf(out))) {
      for (let i = from; i < from + size; i += this.slabBytes) this.add(out.at + i, at, bytes);
    }
  }

  /** Exchanges a[i + 2^bit] and b[i], for every i that has that bit clear. */
  exchange(a: Vector, b: Vector, bit: number): void {
    const bytes = this.bytesOf(a);
    if (bit >= a.slabBits) {
      for (const [i, size] of this.shares(bytes)) {
        this.swapLanes(a.at + i, b.at + i, size, bit - a.slabBits);
      }
      return;
    }
    const run = this.slabBytes << bit;
    for (const [from, size] of this.shares(bytes / 2)) {
      for (let done = from, length; done < from + size; done += length) {
        const i = 2 * done - done % run;
        length = Math.min(run - done % run, from + size - done);
        this.machine.kernels.swap(a.at + i + run, b.at + i, length);
      }
    }
  }
}
