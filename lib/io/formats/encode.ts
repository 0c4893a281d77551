/** Bits in the form asked for. */
import { bytesFor, type Chunk, joinBytes, unpackBits } from "../../base/bits.ts";
import { OUTPUT_FORMATS } from "../../base/options/table.ts";
import { base64, hex } from "../../base/text_codes.ts";
import { npyHeader } from "./containers/npy_header.ts";
import { WordCutter } from "./word_cutter.ts";

/** The forms of converted samples. `samples` has one a byte, as NIST SP 800-90B's tools read them. */
export const CONVERT_FORMATS = [...OUTPUT_FORMATS, "samples"] as const;
export type OutputFormat = (typeof CONVERT_FORMATS)[number];

/** The most bytes that are encoded at once. */
const PIECE = 3 * 2 ** 18;
const BITS_A_CHARACTER = { raw: 8, bits: 1, hex: 4, base64: 6 };

/** Whether a form holds only whole bytes. No bit is ever padding. */
export function needsWholeBytes(format: OutputFormat): boolean {
  return format === "raw" || format === "hex" || format === "base64";
}

/** Whether a form is no text. */
export function isBinary(format: OutputFormat): boolean {
  return format === "raw" || format === "npy" || format === "samples";
}

/** Encodes one chunk after another. Text is one line. `npy` and `samples` have a word a sample. */
export class Encoder {
  readonly #format: OutputFormat;
  readonly #sampleBits: number;
  readonly #words: WordCutter;
  /** The bytes that do not yet fill a group of base64. */
  #held = new Uint8Array();

  constructor(format: OutputFormat, sampleBits = 1) {
    this.#format = format;
    this.#sampleBits = sampleBits;
    this.#words = new WordCutter(sampleBits);
  }

  /** What opens an output of so many bits. Its length does not depend on them. */
  header(bits: number): Uint8Array {
    if (this.#format !== "npy") return new Uint8Array();
    const { wordBytes } = this.#words;
    return npyHeader(`${wordBytes > 1 ? "<" : "|"}u${wordBytes}`, [
      Math.floor(bits / this.#sampleBits),
    ]);
  }

  /** The encoding of a chunk, in pieces of a bounded size. */
  *push({ bytes, bits }: Chunk): Generator<Uint8Array> {
    for (let at = 0; 8 * at < bits; at += PIECE) {
      const count = Math.min(8 * PIECE, bits - 8 * at);
      yield this.#encode(bytes.subarray(at, at + bytesFor(count)), count);
    }
  }

  /** The encoding of some blocks, each of which starts a byte. */
  *pushBlocks(bytes: Uint8Array, blocks: number, blockBits: number): Generator<Uint8Array> {
    // Only blocks of whole bytes follow on without a gap.
    const bits = blockBits % 8 ? blockBits : blockBits * blocks;
    for (let at = 0; at < bytes.length; at += bytesFor(bits)) {
      yield* this.push({ bytes: bytes.subarray(at), bits });
    }
  }

  #encode(piece: Uint8Array, bits: number): Uint8Array {
    switch (this.#format) {
      case "raw":
        return piece;
      case "hex":
        return new TextEncoder().encode(hex(piece));
      case "bits":
        return unpackBits(piece, bits).map((bit) => 48 + bit);
      case "base64": {
        const bytes = joinBytes([this.#held, piece]);
        const whole = bytes.length - bytes.length % 3;
        this.#held = bytes.slice(whole);
        return new TextEncoder().encode(base64(bytes.subarray(0, whole)));
      }
      default:
        return this.#words.cut({ bytes: piece, bits });
    }
  }

  /** What closes the output. */
  end(): Uint8Array {
    return new TextEncoder().encode(isBinary(this.#format) ? "" : `${base64(this.#held)}\n`);
  }

  /** Of output that was cut after `written` bytes: the whole blocks that it holds, and their end. */
  wholeBlocks(written: number, blockBits: number): { blocks: number; bytes: number } {
    const format = this.#format;
    const start = this.header(0).length;
    const group = format === "base64" && blockBits % 24 ? 3 : 1;
    const bitsAByte = format === "npy" || format === "samples" ? 1 : BITS_A_CHARACTER[format];
    const groupBytes = group * blockBits / bitsAByte;
    const groups = Math.floor(Math.max(0, written - start) / groupBytes);
    return { blocks: groups * group, bytes: start + groups * groupBytes };
  }
}

/** Some bits in a format, as one whole output. */
export function* encoded(
  bytes: Uint8Array,
  bits: number,
  format: OutputFormat,
): Generator<Uint8Array> {
  const encoder = new Encoder(format);
  yield encoder.header(bits);
  yield* encoder.push({ bytes, bits });
  yield encoder.end();
}
