/** The code that names the bits in which a span differs from the same span of the block before. */
import { bytesFor } from "../../base/bits.ts";
import { logBinomial } from "./ones.ts";
import type { Coded } from "./patches.ts";
import { SPAN_BITS, type Workspace } from "./workspace.ts";

const NOISY_COPY =
  "it is nearly a copy of the block before it, as when a memory is read out again at each power-up";

/** The latest block of a stream. Before the first, it is all zeros. */
export class PreviousBlock {
  readonly #workspace: Workspace;
  /** A block of one span stays in the workspace, and needs none of these. */
  readonly #bytes: Uint8Array;
  readonly #earlier: number;

  constructor(workspace: Workspace, blockBits: number) {
    this.#workspace = workspace;
    this.#bytes = new Uint8Array(blockBits > SPAN_BITS ? bytesFor(blockBits) : 0);
    this.#earlier = workspace.allocate(bytesFor(Math.min(blockBits, SPAN_BITS)) + 16);
  }

  /** Codes the workspace's span, which begins `from` bits into its block, and keeps it for the next block. */
  exchange(from: number, bits: number): Coded {
    const { kernels, bytes, span } = this.#workspace;
    const size = bytesFor(bits);
    if (this.#bytes.length > 0) {
      const kept = this.#bytes.subarray(from / 8, from / 8 + size);
      bytes.set(kept, this.#earlier);
      bytes.fill(0, this.#earlier + size, this.#earlier + size + 16);
      kept.set(span.subarray(0, size));
    }
    const different = kernels.replaceAndCount(span.byteOffset, this.#earlier, size);
    return { bits: Math.log2(bits + 1) + logBinomial(bits, different), finding: NOISY_COPY };
  }

  clear(): void {
    this.#bytes.fill(0);
  }
}
