/** The one code that is worked out for all of every span. It sees a stretch that is stuck or biased, wherever that lies. */
import type { Tape } from "./tape.ts";
import type { Workspace } from "./workspace.ts";

const PATCH_BYTES = 32;
/** Bytes may hold words of 1, 2, 3, 4, 6 or 8. A stuck one repeats after this many in any case. */
const LAG_OF_BYTES = 24;
const IN_PLACES = "much of it is stuck on one value, or heavily biased";

/** That code, and how often bytes agree. */
export interface Patched extends Coded {
  /** The bytes that were looked at, and those of them that equal the byte a whole number of samples before. */
  readonly bytes: number;
  readonly equal: number;
}

/** Codes the span that a tape ends with (kernels/patches.ts). */
export class Patches {
  readonly #kernels: Workspace["kernels"];
  readonly #tape: Tape;
  readonly #figures: Int32Array;
  readonly #lag: number;

  constructor(workspace: Workspace, tape: Tape, sampleBits: number) {
    const groupBytes = sampleBits / Math.min(8, sampleBits & -sampleBits);
    this.#kernels = workspace.kernels;
    this.#tape = tape;
    this.#figures = workspace.words(1);
    this.#lag = groupBytes === 1 ? LAG_OF_BYTES : groupBytes;
  }

  code(): Patched {
    const { at, start, end } = this.#tape;
    const first = Math.ceil(start / 8);
    const patches = Math.max(0, Math.floor((end / 8 - first) / PATCH_BYTES));
    const bytes = patches * PATCH_BYTES;
    const inPatches = this.#kernels.patchBits(
      this.#figures.byteOffset,
      at + first,
      patches,
      this.#lag,
    );
    // The bits around the patches are written out.
    return {
      bits: end - start - 8 * bytes + inPatches,
      finding: IN_PLACES,
      bytes,
      equal: this.#figures[0],
    };
  }
}

/** A code's length for a span, and what it shows in words. */
export interface Coded {
  readonly bits: number;
  readonly finding: string;
}
