/**
 * The long product's transform on the native kernel (see native/transform.c). It is the additive FFT of Lin, Chung
 * and Han (FOCS 2014) on a Cantor basis, as Chen, Cheng, Kuo, Li and Yang use it for long products (arXiv:1708.09746).
 *
 * Identities: a polynomial is cut into pieces of 32 bits, whose products fit into an element of GF(2^64). Eight
 * pieces in a row are a cell, which is a polynomial in Y = X^32. The whole is a polynomial in Z = Y^8 with cells as its
 * coefficients. The transform evaluates it at points z, where cells multiply modulo Y^8 + z.
 *
 * The weights of a linear form come from the transpose of the inverse transform, and lead back by the transpose of the
 * transform. With the form in reverse order, both use the same butterflies on the points in reverse order.
 */
import type { Steps } from "../../base/steps.ts";
import type { Routines } from "../../native/routines.ts";
import type { Machine } from "../machine.ts";
import { basisSteps, changeBasis, type Direction, type Step } from "./basis.ts";
import type { Transform } from "./transform.ts";

/** The coefficients in a cell, and its bytes in a spectrum. */
const CELL_COEFFICIENTS = 256;
const CELL_BYTES = 64;
/** Blocks up to this size take all their layers while they are in the cache, and larger ones are a step of the work. */
const CACHED_BYTES = 2 ** 14;
const STEP_BYTES = 2 ** 22;
/** transform.c reads 32 elements of the basis, from the first or the second on. */
const BASIS_LENGTH = 33;

let basis: BigUint64Array | undefined;
/** The steps of the change of basis for each size that has been met. */
const steps: Step[][] = [];

/** v_0 = 1 and v_(i-1) = v_i² + v_i. Any last one of trace 1 gives that, and X^61 has it. */
function cantorBasis(): BigUint64Array {
  const chain = [1n << 61n];
  while (chain.length < 64) {
    let square = BigInt(`0b${chain[0].toString(2).split("").join("0")}`);
    for (let high; (high = square >> 64n);) {
      square = BigInt.asUintN(64, square) ^ high ^ high << 1n ^ high << 3n ^ high << 4n;
    }
    chain.unshift(square ^ chain[0]);
  }
  return BigUint64Array.from(chain.slice(0, BASIS_LENGTH));
}

/** Transforms of one size. */
export class WordTransform implements Transform {
  readonly machine: Machine;
  readonly bytes: number;
  readonly multipliesInPlace = true;
  readonly #routines: Routines;
  readonly #basis: number;

  constructor(machine: Machine, routines: Routines, depth: number) {
    this.machine = machine;
    this.bytes = 2 ** depth / CELL_COEFFICIENTS * CELL_BYTES;
    this.#routines = routines;
    this.#basis = machine.allocate(8 * BASIS_LENGTH);
    machine.bytes.set(new Uint8Array((basis ??= cantorBasis()).buffer), this.#basis);
  }

  /** The odd cache lines keep two spectra out of each other's sets. */
  allocate(): number {
    return this.machine.allocate(this.bytes + 21 * CELL_BYTES);
  }

  /** Changes the basis of 2^bits cells of some size. */
  #changeBasis(at: number, bits: number, cellBytes: number, direction: Direction): void {
    const taylorStep = (start: number, bytes: number, h: number, gBits: number): void => {
      const g = gBits / 8;
      const [first, firstBytes, second, secondBytes] = direction === "polynomial"
        ? [h, g, g, h - g]
        : direction === "form"
        ? [0, h, 0, 0]
        : [g, h - g, 0, g];
      this.#routines.add_runs(
        this.machine.bytes,
        start,
        bytes,
        2 * h,
        h - g,
        first,
        firstBytes,
        second,
        secondBytes,
      );
    };
    changeBasis(
      { taylorStep },
      at,
      2 ** bits * cellBytes,
      8 * cellBytes,
      steps[bits] ??= basisSteps(bits),
      direction,
    );
  }

  /** All layers for block `number` of those of its size. The factor of a block is the point with twice its number. */
  #layers(at: number, bytes: number, number: number, direction: Direction): void {
    const undoes = direction === "back";
    const isCached = bytes <= CACHED_BYTES;
    const count = isCached ? Math.log2(bytes / CELL_BYTES) : 1;
    for (let i = 0; !isCached && undoes && i < 2; i++) {
      this.#layers(at + i * bytes / 2, bytes / 2, 2 * number + i, direction);
    }
    for (let i = 0; i < count; i++) {
      this.#layer(at, bytes, 1 << (undoes ? count - 1 - i : i), number, direction);
    }
    for (let i = 0; !isCached && !undoes && i < 2; i++) {
      this.#layers(at + i * bytes / 2, bytes / 2, 2 * number + i, direction);
    }
  }

  /** The layer that cuts a block into so many smaller ones. */
  #layer(at: number, bytes: number, blocks: number, number: number, direction: Direction): void {
    const flipped = direction === "polynomial" ? 0 : blocks * this.bytes / bytes - 1;
    this.#routines.butterflies(
      this.machine.bytes,
      at,
      bytes,
      bytes / blocks / 2,
      this.#basis + 8,
      number * blocks,
      flipped,
      Number(direction === "back"),
    );
  }

  /** The same as `#layers`, in steps. */
  *#butterflies(at: number, bytes: number, number: number, direction: Direction): Steps {
    if (bytes <= STEP_BYTES) return this.#layers(at, bytes, number, direction);
    if (direction !== "back") this.#layer(at, bytes, 1, number, direction);
    for (const i of [0, 1]) {
      yield* this.#butterflies(at + i * bytes / 2, bytes / 2, 2 * number + i, direction);
      yield 0;
    }
    if (direction === "back") this.#layer(at, bytes, 1, number, direction);
  }

  /** The pieces fill the first half of a spectrum, until they are widened. Few coefficients stay few in the other basis. */
  #forward(spectrum: number, length: number, direction: Direction): Steps {
    const bits = Math.max(0, Math.ceil(Math.log2(length / CELL_COEFFICIENTS)));
    this.#changeBasis(spectrum, bits, CELL_BYTES / 2, direction);
    this.#routines.widen(this.machine.bytes, spectrum, this.bytes / 8);
    return this.#butterflies(spectrum, this.bytes, 0, direction);
  }

  polynomial(spectrum: number, length: number, write: (at: number) => void): Steps {
    this.machine.clear(spectrum, this.bytes / 2);
    write(spectrum);
    return this.#forward(spectrum, length, "polynomial");
  }

  form(weights: number, count: number, write: (at: number) => void): Steps {
    this.machine.clear(weights, this.bytes / 2);
    write(weights + this.bytes / 2 - count / 8);
    return this.#forward(weights, 4 * this.bytes, "form");
  }

  multiplyAdd(sum: number, weights: number, spectrum: number): void {
    this.#routines.multiply_cells(
      this.machine.bytes,
      sum,
      weights,
      spectrum,
      this.bytes / CELL_BYTES,
      this.#basis,
      Number(sum !== weights),
    );
  }

  *back(weights: number, length: number): Steps<number> {
    yield* this.#butterflies(weights, this.bytes, 0, "back");
    const bits = Math.max(0, Math.ceil(Math.log2(length / CELL_COEFFICIENTS)));
    const end = weights + this.bytes;
    const first = end - 2 ** bits * CELL_BYTES;
    this.#changeBasis(first, bits, CELL_BYTES, "back");
    // The first piece overlaps one from the cell before. That is Z^(2^bits), which is s_bits and some powers Z^(2^j).
    for (let j = 0; first === end - length / 4 && j < bits; j++) {
      if ((j & bits) === j) {
        this.machine.kernels.add(first - CELL_BYTES, end - (2 ** j + 1) * CELL_BYTES, CELL_BYTES);
      }
    }
    this.#routines.overlap(this.machine.bytes, weights, end - length / 4, length / 32);
    return weights;
  }

  forget(): void {
    this.#routines.clear_stack(this.machine.bytes);
  }
}
