/** Output bits in the form asked for. */
import { bytesFor, joinBytes, unpackBits } from "../support/bits.ts";

/** The forms of output. */
export const OUTPUT_FORMATS = ["raw", "bits", "hex", "base64"] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

/** Encodes blocks of a fixed number of bits. Text is one line. Only `bits` takes a part byte. */
export class Encoder {
  readonly #format: OutputFormat;
  readonly #blockBits: number;
  /** The bytes that do not yet fill a group of base64. */
  #held = new Uint8Array();

  constructor(format: OutputFormat, blockBits: number) {
    this.#format = format;
    this.#blockBits = blockBits;
  }

  /** The encoding of whole blocks, each of which starts a byte, in pieces of a bounded size. */
  *push(blocks: Uint8Array): Generator<Uint8Array> {
    const PIECE = 3 * 2 ** 20;
    const size = bytesFor(this.#blockBits);
    const text = new TextEncoder();
    const step = this.#blockBits % 8 ? size : blocks.length;
    for (let start = 0; start < blocks.length; start += step) {
      for (let at = 0; at < step; at += PIECE) {
        const piece = blocks.subarray(start + at, start + Math.min(step, at + PIECE));
        if (this.#format === "raw") yield piece;
        else if (this.#format === "hex") yield text.encode(piece.toHex());
        else if (this.#format === "bits") {
          const spare = at + PIECE >= step ? -this.#blockBits & 7 : 0;
          yield unpackBits(piece, 8 * piece.length - spare).map((bit) => 48 + bit);
        } else {
          const bytes = joinBytes([this.#held, piece]);
          const whole = bytes.length - bytes.length % 3;
          this.#held = bytes.slice(whole);
          yield text.encode(bytes.subarray(0, whole).toBase64());
        }
      }
    }
  }

  /** What closes the output. */
  end(): Uint8Array {
    return new TextEncoder().encode(this.#format === "raw" ? "" : `${this.#held.toBase64()}\n`);
  }

  /** Of output that was cut after `written` bytes: the whole blocks that can be kept, and their bytes. */
  wholeBlocks(written: number): { blocks: number; bytes: number } {
    const group = this.#format === "base64" ? 3 : 1;
    const groupBytes = group * this.#blockBits /
      { raw: 8, bits: 1, hex: 4, base64: 6 }[this.#format];
    const groups = Math.floor(written / groupBytes);
    return { blocks: groups * group, bytes: groups * groupBytes };
  }
}
