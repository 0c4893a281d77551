import { Encoder, type OutputFormat } from "../formats/encode.ts";
import { ClosedPipe, type Output } from "./output.ts";

/** Writes a stream's blocks, and knows at every moment how many are out. */
export class BlockWriter {
  /** Whether a block has begun to go out. */
  started = false;
  readonly #output: Output;
  readonly #encoder: Encoder;
  readonly #blockBits: number;
  /** The blocks of the batches that are out. */
  blocks = 0;
  /** Set while a batch is under way, and for good if one is cut off. */
  #inBatch = false;

  constructor(output: Output, format: OutputFormat, blockBits: number) {
    this.#output = output;
    this.#encoder = new Encoder(format);
    this.#blockBits = blockBits;
  }

  async write({ output: bytes, blocks }: { output: Uint8Array; blocks: number }): Promise<void> {
    const output = this.#output;

    if (!this.started) {
      output.writeNow(this.#encoder.header(0));
      output.publish();
    }
    this.started = this.#inBatch = true;
    for (const piece of this.#encoder.pushBlocks(bytes, blocks, this.#blockBits)) {
      const writing = output.write(piece);
      if (writing) await writing;
    }
    this.#inBatch = false;
    this.blocks += blocks;
    this.#stateLength();
  }

  #stateLength(): void {
    this.#output.rewriteStart?.(this.#encoder.header(this.blocks * this.#blockBits));
  }

  /** Ends the output. Tells how many bytes past its whole blocks could not be taken back. */
  close(): number {
    if (!this.started) return 0;
    const output = this.#output;
    let spareBytes = 0;
    if (this.#inBatch) {
      output.halt?.();
      const kept = this.#encoder.wholeBlocks(output.written, this.#blockBits);
      this.blocks = kept.blocks;
      output.truncate(kept.bytes);
      this.#stateLength();
      spareBytes = output.written - kept.bytes;
    } else {
      try {
        output.writeNow(this.#encoder.end());
      } catch (error) {
        if (!(error instanceof ClosedPipe)) throw error;
      }
    }
    output.publish();
    return spareBytes;
  }
}
