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
/** A machine that has grown larger than this is not kept for the next job. */
export const MOST_KEPT_BYTES = 2 ** 26;

/** WebAssembly's memory grows in pages of this size, up to so many. */
export const [PAGE, MOST_PAGES] = [65536, 65536];
/** The lowest address that is handed out. */
export const BOTTOM = 1024;
/** The least that is worth handing to another thread, if it is only to be copied or added. */
export const SHARE_BYTES = 2 ** 16;
const compiled = lazyWasm(KERNELS_WASM);

/** Some consecutive numbers. */
export type Share = readonly [from: number, size: number];

/** The shares that a step has for so many machines. Several for each even out unequal cores. */
export function widthOf(members: number): number {
  return members > 1 ? 2 ** Math.ceil(Math.log2(4 * members)) : 1;
}

/** The least multiple of `unit` that is at least `value`. */
export function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

/**
 * The kernels, and a stack of memory that is zero when handed out and cleared when given back.
 *
 * This one works alone. The long transforms can also run on a crew of machines that have one memory
 * (see workers/crew.ts). They keep their vectors in `allocateCommon`, and write to those only
 * within `shares` or `items`.
 */
export class Machine {
  readonly kernels: Kernels;
  /** Views of the memory. `allocate` replaces them, so none may be held across it. */
  bytes: Uint8Array;
  words: Int32Array;
  /** The machines that share the work. */
  readonly members: number = 1;
  readonly #memory: WebAssembly.Memory;
  #top = BOTTOM;
  static #idle?: Machine;

  constructor(
    memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: 2, maximum: MOST_PAGES }),
    module: WebAssembly.Module = compiled(),
  ) {
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    this.kernels = exports as unknown as Kernels;
    this.#memory = memory;
    this.bytes = new Uint8Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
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
    const end = at + roundUp(size, 64);
    this.reach(end);
    this.#top = end;
    return at;
  }

  /** Makes the views reach a page past an address. */
  protected reach(end: number): void {
    if (end + PAGE <= this.bytes.length) return;
    // Another thread may have grown the memory already.
    this.#grow(0);
    const missing = end + PAGE - this.bytes.length;
    if (missing > 0) this.#grow(Math.ceil(missing / PAGE) + 64);
  }

  #grow(pages: number): void {
    this.#memory.grow(pages);
    this.bytes = new Uint8Array(this.#memory.buffer);
    this.words = new Int32Array(this.#memory.buffer);
  }

  /** The same as `allocate`, but all members of a crew get the same address. */
  allocateCommon(size: number): number {
    return this.allocate(size);
  }

  /** Zeroed room for the output, which is likewise common. */
  output(size: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(size);
  }

  /** How many shares a step should have if all members are to be busy. It is a power of two. */
  get width(): number {
    return 1;
  }

  /**
   * One step of work on the numbers below `total`, in runs that start at multiples of `unit`. It
   * gives the runs that this machine is to do, and ends when all have been done. No run may touch
   * what another writes.
   */
  shares(total: number, _unit: number): Iterable<Share> {
    return [[0, total]];
  }

  /** The same, one number at a time. */
  *items(count: number): Generator<number, void> {
    for (const [from, size] of this.shares(count, 1)) {
      for (let i = from; i < from + size; i++) yield i;
    }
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
    this.kernels.clear(at, size);
  }

  /** Clears common memory, as a step. */
  clearCommon(at: number, bytes: number): void {
    for (const [from, size] of this.shares(bytes, SHARE_BYTES)) this.clear(at + from, size);
  }

  copy(to: number, from: number, size: number): void {
    this.kernels.copy(to, from, size);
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
