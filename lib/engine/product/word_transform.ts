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
import { type Machine, SHARE_BYTES } from "../machine.ts";
import { basisSteps, changeBasis, type Direction, type Step } from "./basis.ts";
import type { Transform } from "./transform.ts";

/** The coefficients in a cell, and its bytes in a spectrum. */
const CELL_COEFFICIENTS = 256;
const CELL_BYTES = 64;
/** Blocks up to this size take all their layers while they are in the cache. */
const CACHED_BYTES = 2 ** 14;
/**
 * A long spectrum is cut into parts, which are not too short and not too many. The layers that join
 * different parts are all done on one narrow strip of them after another, so it stays in the cache.
 */
const LEAST_PART_BYTES = 2 ** 20;
const MOST_PARTS = 64;
const STRIP_BYTES = 2 ** 13;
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
    const at = this.machine.allocateCommon(this.bytes + 21 * CELL_BYTES);
    this.#routines.prefer_large_pages(this.machine.bytes, at, this.bytes);
    return at;
  }

  /** Changes the basis of 2^bits cells of some size. */
  #changeBasis(at: number, bits: number, cellBytes: number, direction: Direction): void {
    const { machine } = this;
    const { add_runs } = this.#routines;
    const taylorStep = (start: number, bytes: number, h: number, gBits: number): void => {
      const g = gBits / 8;
      const [first, firstBytes, second, secondBytes] = direction === "polynomial"
        ? [h, g, g, h - g]
        : direction === "form"
        ? [0, g, g, h - g]
        : [g, h - g, 0, g];
      if (machine.width === 1) {
        return add_runs(
          machine.bytes,
          start,
          bytes,
          2 * h,
          h - g,
          first,
          firstBytes,
          second,
          secondBytes,
        );
      }
      for (const [run, length] of [[first, firstBytes], [second, secondBytes]]) {
        for (const [from, size] of machine.shares(length, STRIP_BYTES)) {
          add_runs(machine.bytes, start, bytes, 2 * h, h - g, run + from, size, 0, 0);
        }
      }
    };
    changeBasis(
      machine,
      at,
      2 ** bits * cellBytes,
      8 * cellBytes,
      steps[bits] ??= basisSteps(bits),
      direction,
      taylorStep,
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

  /** The layer that cuts a block into so many smaller ones, for the first `run` bytes of each half. */
  #layer(
    at: number,
    bytes: number,
    blocks: number,
    number: number,
    direction: Direction,
    run = bytes / blocks / 2,
  ): void {
    const flipped = direction === "polynomial" ? 0 : blocks * this.bytes / bytes - 1;
    this.#routines.butterflies(
      this.machine.bytes,
      at,
      bytes,
      bytes / blocks / 2,
      run,
      this.#basis + 8,
      number * blocks,
      flipped,
      Number(direction === "back"),
    );
  }

  /** The layers that join different parts of a spectrum. */
  *#acrossParts(at: number, parts: number, direction: Direction): Steps {
    const { bytes } = this;
    for (const strip of this.machine.items(bytes / parts / STRIP_BYTES)) {
      for (let i = 1; i < parts; i *= 2) {
        const blocks = direction === "back" ? parts / 2 / i : i;
        for (let from = strip * STRIP_BYTES; from < bytes / blocks / 2; from += bytes / parts) {
          this.#layer(at + from, bytes, blocks, 0, direction, STRIP_BYTES);
        }
      }
      yield 0;
    }
  }

  /** All layers for a whole spectrum. */
  *#butterflies(at: number, direction: Direction): Steps {
    const parts = Math.max(1, Math.min(MOST_PARTS, this.bytes / LEAST_PART_BYTES));
    const size = this.bytes / parts;
    if (parts > 1 && direction !== "back") yield* this.#acrossParts(at, parts, direction);
    for (const part of this.machine.items(parts)) {
      this.#layers(at + part * size, size, part, direction);
      if (parts > 1) yield 0;
    }
    if (parts > 1 && direction === "back") yield* this.#acrossParts(at, parts, direction);
  }

  /** The upper half of the pieces that are left goes to memory that holds none of them. */
  #widen(at: number): void {
    const { machine } = this;
    for (let end = this.bytes, start; end > 0; end = start) {
      start = end > SHARE_BYTES ? end / 2 : 0;
      for (const [from, size] of machine.shares(end - start, SHARE_BYTES)) {
        this.#routines.widen(machine.bytes, at + start + from, at + (start + from) / 2, size / 8);
      }
    }
  }

  /** The reverse, for `count` elements at `from`. Each round writes over those of earlier rounds only. */
  #overlap(out: number, from: number, count: number): void {
    const { machine } = this;
    const unit = SHARE_BYTES / 8;
    for (let start = 0, end; start < count; start = end) {
      const free = (from - CELL_BYTES - out) / 4 + 2 * start;
      end = Math.min(count, Math.max(start + unit, free - free % unit));
      for (const [i, size] of machine.shares(end - start, unit)) {
        this.#routines.overlap(machine.bytes, out + 4 * (start + i), from + 8 * (start + i), size);
      }
    }
  }

  /** The pieces fill the first half of a spectrum, until they are widened. Few coefficients stay few in the other basis. */
  #forward(spectrum: number, length: number, direction: Direction): Steps {
    const bits = Math.max(0, Math.ceil(Math.log2(length / CELL_COEFFICIENTS)));
    this.#changeBasis(spectrum, bits, CELL_BYTES / 2, direction);
    this.#widen(spectrum);
    return this.#butterflies(spectrum, direction);
  }

  polynomial(spectrum: number, length: number, write: (at: number) => void): Steps {
    this.machine.clearCommon(spectrum, this.bytes / 2);
    write(spectrum);
    return this.#forward(spectrum, length, "polynomial");
  }

  form(weights: number, count: number, write: (at: number) => void): Steps {
    this.machine.clearCommon(weights, this.bytes / 2);
    write(weights + this.bytes / 2 - count / 8);
    return this.#forward(weights, 4 * this.bytes, "form");
  }

  multiplyAdd(sum: number, weights: number, spectrum: number): void {
    const count = this.bytes / CELL_BYTES;
    for (const [from, size] of this.machine.shares(count, SHARE_BYTES / CELL_BYTES)) {
      this.#routines.multiply_cells(
        this.machine.bytes,
        sum,
        weights,
        spectrum,
        count,
        from,
        from + size,
        this.#basis,
        Number(sum !== weights),
      );
    }
  }

  *back(weights: number, length: number): Steps<number> {
    yield* this.#butterflies(weights, "back");
    const bits = Math.max(0, Math.ceil(Math.log2(length / CELL_COEFFICIENTS)));
    const end = weights + this.bytes;
    const first = end - 2 ** bits * CELL_BYTES;
    this.#changeBasis(first, bits, CELL_BYTES, "back");
    // The first piece overlaps one from the cell before. That is Z^(2^bits), which is s_bits and some powers Z^(2^j).
    for (const _ of this.machine.items(Number(first === end - length / 4))) {
      for (let j = 0; j < bits; j++) {
        if ((j & bits) !== j) continue;
        this.machine.kernels.add(first - CELL_BYTES, end - (2 ** j + 1) * CELL_BYTES, CELL_BYTES);
      }
    }
    this.#overlap(weights, end - length / 4, length / 32);
    return weights;
  }

  forget(): void {
    this.#routines.clear_stack(this.machine.bytes);
  }
}
