import { bytesFor, copyBits } from "../../base/bits.ts";
import { lazyWasm } from "../../base/wasm.ts";
import { CHECK_WASM, type Kernels } from "./kernels_wasm.ts";

/** A block is coded in spans of at most this many bits, each in the way that suits it. */
export const SPAN_BITS = 2 ** 18;
/** Room for all that a check allocates. Pages that it does not touch cost nothing. */
const MEMORY_PAGES = 180;
/** The kernels' own tables lie below this. They hold nothing of a source between calls. */
const STATIC_BYTES = 2 ** 17;

const compiled = lazyWasm(CHECK_WASM);

/** The part of the native kernel that a check can use. It gives the same numbers as WebAssembly, sooner. */
export interface NativeTwins {
  gauge_sums(memory: Uint8Array, ...numbers: Parameters<Kernels["gaugeSums"]>): void;
  add_distances(memory: Uint8Array, ...numbers: Parameters<Kernels["addDistances"]>): void;
  closest_lag(memory: Uint8Array, out: number, ...numbers: Parameters<Kernels["closestLag"]>): void;
  cut(memory: Uint8Array, out: number, room: number, ...numbers: Parameters<Kernels["cut"]>): void;
  fingerprint(memory: Uint8Array, ...numbers: Parameters<Kernels["fingerprint"]>): void;
  clear_stack(memory: Uint8Array): void;
}

/** One instance of the check's kernels, with the span at hand in its memory. */
export class Workspace {
  readonly kernels: Kernels;
  readonly bytes: Uint8Array;
  /** The span, first bit highest. All around it is zero. */
  readonly span: Uint8Array;
  /** Set if the native kernel stands in for those kernels. */
  native?: NativeTwins;
  readonly #bottom: number;
  #top = STATIC_BYTES;
  #spanBytes = 0;
  /** One run has three at most: for its claim, the health tests and the monitor. */
  static readonly #idle: Workspace[] = [];

  constructor() {
    const { memory, ...kernels } = new WebAssembly.Instance(compiled()).exports;
    (memory as WebAssembly.Memory).grow(MEMORY_PAGES);
    this.kernels = kernels as unknown as Kernels;
    this.bytes = new Uint8Array((memory as WebAssembly.Memory).buffer);
    this.kernels.prepare();
    this.kernels.preparePatches();
    const at = this.allocate(bytesFor(SPAN_BITS) + 128) + 64;
    this.span = this.bytes.subarray(at, at + bytesFor(SPAN_BITS) + 64);
    this.#bottom = this.#top;
  }

  /** Makes some bits the span, from its bit `to` on. With `to` at 0 it begins a new one. */
  fillSpan(to: number, bytes: Uint8Array, from: number, count: number): void {
    // Whole bytes replace the old ones, and anything else needs zeros to go into.
    const covers = (from | count) % 8 === 0 && count >= 8 * this.#spanBytes;
    if (to === 0 && !covers) this.span.fill(0, 0, this.#spanBytes);
    copyBits(this.span, to, bytes, from, count);
    this.#spanBytes = bytesFor(to + count);
  }

  /** That of an earlier check, or a new one. */
  static borrow(native?: NativeTwins): Workspace {
    const workspace = Workspace.#idle.pop() ?? new Workspace();
    workspace.native = native;
    return workspace;
  }

  /** The address of `size` zero bytes. */
  allocate(size: number): number {
    const at = this.#top;
    this.#top += 64 * Math.ceil(size / 64);
    return at;
  }

  /** So many zero words. */
  words(length: number): Int32Array {
    return new Int32Array(this.bytes.buffer, this.allocate(4 * length), length);
  }

  /** Clears and frees all of it. */
  giveBack(): void {
    this.native?.clear_stack(this.bytes);
    this.bytes.fill(0, STATIC_BYTES, this.#top);
    this.#top = this.#bottom;
    if (Workspace.#idle.length < 3) Workspace.#idle.push(this);
  }
}
