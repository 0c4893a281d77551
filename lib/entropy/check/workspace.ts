import { bytesFor } from "../../support/bits.ts";
import { lazyWasm } from "../../support/wasm.ts";
import { CHECK_WASM } from "./kernels_wasm.ts";

/** The functions that kernels/index.ts exports. Each is described at its source. */
type Kernels = Record<
  "append" | "closestLag" | "countOnes" | "cut" | "fingerprint" | "recall",
  (...numbers: number[]) => number
>;

/** A block is coded in spans of at most this many bits, each in the way that suits it. */
export const SPAN_BITS = 2 ** 18;
/** Room for all that a check allocates. Pages that it does not touch cost nothing. */
const MEMORY_PAGES = 128;

const compiled = lazyWasm(CHECK_WASM);

/** One instance of the check's kernels, with the span at hand in its memory. */
export class Workspace {
  readonly kernels: Kernels;
  readonly bytes: Uint8Array;
  /** The span, first bit highest. All around it is zero. */
  readonly span: Uint8Array;
  readonly #bottom: number;
  #top = 1024;
  static #idle?: Workspace;

  constructor() {
    const { memory, ...kernels } = new WebAssembly.Instance(compiled()).exports;
    (memory as WebAssembly.Memory).grow(MEMORY_PAGES);
    this.kernels = kernels as Kernels;
    this.bytes = new Uint8Array((memory as WebAssembly.Memory).buffer);
    const at = this.allocate(bytesFor(SPAN_BITS) + 128) + 64;
    this.span = this.bytes.subarray(at, at + bytesFor(SPAN_BITS) + 64);
    this.#bottom = this.#top;
  }

  /** That of an earlier check, or a new one. */
  static borrow(): Workspace {
    const workspace = Workspace.#idle ?? new Workspace();
    Workspace.#idle = undefined;
    return workspace;
  }

  /** The address of `size` zero bytes. */
  allocate(size: number): number {
    const at = this.#top;
    this.#top += 64 * Math.ceil(size / 64);
    return at;
  }

  /** Clears and frees all of it. */
  giveBack(): void {
    this.bytes.fill(0, 0, this.#top);
    this.#top = this.#bottom;
    Workspace.#idle = this;
  }
}
