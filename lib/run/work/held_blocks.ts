import { holdsBack, monitorReach } from "../../guards/monitor.ts";
import type { Checking } from "../../guards/source_check.ts";
import type { Batch } from "./batcher.ts";

/** The most blocks whose output waits at once. */
export function mostHeld({ monitor, sampleBits }: Checking, blockBits: number): number {
  return holdsBack(monitor) ? Math.ceil(monitorReach(sampleBits) / blockBits) : 0;
}

/**
 * The output of a stream's blocks that waits until the monitor has passed the windows around them.
 */
export class HeldBlocks {
  /** The bytes of one block's output. */
  readonly #size: number;
  readonly #waiting: Uint8Array;
  #count = 0;
  /** The blocks that it has let go. */
  #released = 0;

  /** Up to `most` blocks wait. */
  constructor(size: number, most: number) {
    this.#size = size;
    this.#waiting = new Uint8Array(size * most);
  }

  /**
   * Takes the next batch, if there is one, and gives what is among the first `due` blocks of the
   * stream. Each part is valid until the next is asked for.
   */
  *release(due: number, batch?: Batch): Generator<Batch> {
    const [size, waiting] = [this.#size, this.#waiting];
    const early = Math.min(this.#count, due - this.#released);
    if (early > 0) {
      yield { output: waiting.subarray(0, early * size), blocks: early };
      const end = this.#count * size;
      waiting.copyWithin(0, early * size, end).fill(0, end - early * size, end);
      this.#count -= early;
      this.#released += early;
    }
    if (!batch) return;
    const blocks = Math.min(batch.blocks, due - this.#released);
    waiting.set(batch.output.subarray(blocks * size), this.#count * size);
    this.#count += batch.blocks - blocks;
    this.#released += blocks;
    if (blocks > 0) yield { output: batch.output.subarray(0, blocks * size), blocks };
  }

  /** Forgets all blocks. */
  clear(): void {
    this.#waiting.fill(0);
  }
}
