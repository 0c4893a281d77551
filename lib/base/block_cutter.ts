import { bytesFor, type Chunk, copyBits } from "./bits.ts";

/** Cuts a stream of bits into blocks, with no gap between them. */
export class BlockCutter {
  /** The bits of the block that is not yet whole. */
  pendingBits = 0;
  readonly #blockBits: number;
  readonly #block: Uint8Array;

  constructor(blockBits: number) {
    this.#blockBits = blockBits;
    this.#block = new Uint8Array(bytesFor(blockBits));
  }

  /** The blocks that a chunk completes. Each is valid until the next is asked for. */
  *cut({ bytes, bits }: Chunk): Generator<Uint8Array> {
    for (let at = 0; at < bits;) {
      const count = Math.min(bits - at, this.#blockBits - this.pendingBits);
      if (count === this.#blockBits && (at | count) % 8 === 0) {
        yield bytes.subarray(at / 8, (at += count) / 8);
        continue;
      }
      copyBits(this.#block, this.pendingBits, bytes, at, count);
      at += count;
      this.pendingBits += count;
      if (this.pendingBits < this.#blockBits) return;
      yield this.#block;
      this.clear();
    }
  }

  /** The block that is not yet whole. */
  get pending(): Uint8Array {
    return this.#block;
  }

  /** Forgets the block at hand. */
  clear(): void {
    this.#block.fill(0);
    this.pendingBits = 0;
  }
}
