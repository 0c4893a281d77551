/** One instance of the kernels, and its memory. */
import { bytesFor } from "../base/bits.ts";
import type { Steps } from "../base/steps.ts";
import { lazyWasm } from "../base/wasm.ts";
import { type Kernels, KERNELS_WASM } from "./kernels_wasm.ts";

/** The bits in a plane, and so the elements in a slab. */
export const LANES = 128;
/** The bytes in a plane. */
export const PLANE = 16;

/** What one instance of WebAssembly can address, less some for all else. */
export const MOST_BYTES = 2 ** 32 - 2 ** 27;
const MOST_KEPT_BYTES = 2 ** 26;

const PAGE = 65536;
const BOTTOM = 1024;
const compiled = lazyWasm(KERNELS_WASM);

/** The least multiple of `unit` that is at least `value`. */
export function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

/** The kernels, and a stack of memory that is zero when handed out and cleared when given back. */
export class Machine {
  readonly kernels: Kernels;
  /** Views of the memory. `allocate` replaces them, so none may be held across it. */
  bytes: Uint8Array;
  words: Int32Array;
  readonly #memory: WebAssembly.Memory;
  #top = BOTTOM;
  static #idle?: Machine;

  constructor() {
    const { memory, ...kernels } = new WebAssembly.Instance(compiled()).exports;
    this.kernels = kernels as unknown as Kernels;
    this.#memory = memory as WebAssembly.Memory;
    this.bytes = new Uint8Array(this.#memory.buffer);
    this.words = new Int32Array(this.#memory.buffer);
  }

  /** A machine with nothing allocated: that of an earlier job, whose pages are already there, or a new one. */
  static borrow(): Machine {
    const machine = Machine.#idle ?? new Machine();
    Machine.#idle = undefined;
    return machine;
  }

  /** Clears and frees all of it. */
  giveBack(): void {
    this.clear(0, this.#top);
    this.#top = BOTTOM;
    if (!this.isHeavy) Machine.#idle = this;
  }

  /** Whether it has grown too large to be kept for the next job. */
  get isHeavy(): boolean {
    return this.bytes.length > MOST_KEPT_BYTES;
  }

  /** The address of `size` zero bytes, on a cache line. At least a page after them can be read. */
  allocate(size: number): number {
    const at = this.#top;
    this.#top += roundUp(size, 64);
    const missing = this.#top + PAGE - this.bytes.length;
    if (missing > 0) {
      this.#memory.grow(Math.ceil(missing / PAGE) + 64);
      this.bytes = new Uint8Array(this.#memory.buffer);
      this.words = new Int32Array(this.#memory.buffer);
    }
    return at;
  }

  /** Runs `work`, then clears and frees all that it allocated, however it ends. */
  *scope<Result>(work: () => Steps<Result>): Steps<Result> {
    const mark = this.#top;
    try {
      return yield* work();
    } finally {
      this.clear(mark, this.#top - mark);
      this.#top = mark;
    }
  }

  clear(at: number, size: number): void {
    this.bytes.fill(0, at, at + size);
  }

  copy(to: number, from: number, size: number): void {
    this.bytes.copyWithin(to, from, from + size);
  }

  /** Moves `count` bits, first bit lowest, out to bytes that have the first bit highest. */
  takeBits(target: Uint8Array, targetByte: number, at: number, count: number): void {
    const size = Math.ceil(count / 8);
    if (count % 8) this.bytes[at + size - 1] &= (1 << count % 8) - 1;
    this.kernels.reverseBits(at, size);
    target.set(this.bytes.subarray(at, at + size), targetByte);
  }
}

/** Copies `size` bytes of the source from byte `first`, with zeros for all past its `inputBits`. */
export function copySource(
  machine: Machine,
  to: number,
  size: number,
  source: Uint8Array,
  inputBits: number,
  first: number,
): void {
  const part = source.subarray(first, Math.min(first + size, bytesFor(inputBits)));
  machine.bytes.set(part, to);
  machine.clear(to + part.length, size - part.length);
  if (part.length && 8 * (first + part.length) > inputBits) {
    machine.bytes[to + part.length - 1] &= 0xff00 >> inputBits % 8;
  }
}

/** Writes up to 128 rows of an extractor's matrix, first bit lowest, with zeros up to the next row. */
export type RowWriter = (rows: number, pitch: number, from: number, count: number) => void;
