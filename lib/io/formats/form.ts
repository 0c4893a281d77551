/** What the readers of each form of bits share. */
import { bytesFor, type Chunk } from "../../base/bits.ts";
import { option } from "../../base/options/spelling.ts";
import type { BitWriter } from "./bit_writer.ts";
import type { ReadOptions, SourceOptions } from "./options.ts";

/** Turns the bytes of a file into bits. It may overwrite the bytes. */
export interface Decoder {
  push(bytes: Uint8Array): void;
  end(): void;
  /** For text: how many lines of each kind it has met. */
  readonly account?: () => string;
}

/** The formats that a source can turn out to have. Bits or samples that came from no file are in `memory`. */
export type Format = Exclude<SourceOptions["inputFormat"], "auto" | undefined> | "memory";

/** How a file is read, as found from its start and the options. */
export interface Form {
  /** In words, for the summary and the report. */
  readonly name: string;
  /** The outermost format, under any compression. */
  readonly format: Format;
  /** Set for a list of bits, whose order no option can change. */
  readonly isBitList?: boolean;
  /** The bits of one sample: 8 for plain bytes, and 1 for a list of bits. */
  readonly sampleBits: number;
  /** Set for text, which `--sample-bits` may read in another way and not just more narrowly. */
  readonly isText?: true;
  /** Set for hex and base64 whose decoder gives the bytes that they encode. */
  readonly encodesBytes?: boolean;
  /** Set where nothing in the file shows its form. */
  readonly isRaw?: true;
  /** Set where damage may show only at the file's end. */
  readonly hasChecksum?: true;
  /** What the user is warned of. */
  readonly doubt?: string;
  /** What the summary says besides the name. */
  readonly remark?: string;
  /** The bytes that hold a raw sample. */
  readonly wordBytes?: number;
  /** Makes the decoder. Without one, the file's bytes are the bits. */
  readonly decoder?: (out: BitWriter) => Decoder;
  /** The bits in a file of this size, where that is fixed. */
  readonly bitsIn?: (fileBytes: number) => number;
}

/** The option that sets a file's format, for a message. */
export function formatOption({ role }: ReadOptions, format: string): string {
  return option(`${role}Format`, format);
}

/** The advice for a file that may be binary samples which only happen to look like text. */
export function rawAdvice(options: ReadOptions): string {
  const [outer = "raw", inner] = options.wrappers ?? [];
  const way = inner || outer === "gzip" || outer === "zlib"
    ? `unpack it first and add ${formatOption(options, "raw")}`
    : `add ${formatOption(options, outer)}`;
  return `If its bytes are themselves the samples, ${way}.`;
}

/** The start of a file as a string with one character a byte, for patterns to match. */
export function byteText(head: Uint8Array, length: number): string {
  return Reflect.apply(String.fromCharCode, null, head.subarray(0, length));
}

/** Some bytes, for reading words. */
export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Gives a decoder only `size` bytes from `start`. `checkLength` gets the file's length at its end, and `rest` what follows. */
export function windowOf(
  decoder: Decoder,
  start: number,
  size: number,
  checkLength: (fileBytes: number) => void,
  rest?: Decoder,
): Decoder {
  let seen = 0;
  return {
    push(chunk) {
      decoder.push(chunk.subarray(Math.max(0, start - seen), Math.max(0, start + size - seen)));
      rest?.push(chunk.subarray(Math.max(0, start + size - seen)));
      seen += chunk.length;
    },
    end() {
      checkLength(seen);
      rest?.end();
      decoder.end();
    },
  };
}

/** The least of 1, 2, 4 and 8 bytes that holds a sample. Reading and writing must agree on it. */
export function wordBytesFor(sampleBits: number): number {
  return 2 ** Math.ceil(Math.log2(bytesFor(sampleBits)));
}

/** A form, and its bits. */
export interface Decoded {
  readonly form: Form;
  readonly chunks: AsyncGenerator<Chunk, void>;
  /** For text: how many lines of each kind have been read. */
  readonly account?: () => string;
}
