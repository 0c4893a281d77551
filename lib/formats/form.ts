/** What the readers of each form of bits share. */
import type { BitWriter } from "./bit_writer.ts";

/** The forms that can be asked for. */
export const INPUT_FORMATS = ["auto", "raw", "bits", "hex", "base64", "npy", "decimal"] as const;

/** How to read a file. */
export interface ReadOptions {
  /** What the file is for. Messages name it, and the flags that go with it. */
  readonly role: "input" | "seed" | "extracted";
  readonly format?: (typeof INPUT_FORMATS)[number];
  /** Each byte, pair of bytes or number is one sample of this many bits. */
  readonly sampleBits?: number;
  /** Which bit of a byte or sample comes first. Default: the highest. */
  readonly bitOrder?: "msb" | "lsb";
  /** Which byte of a two-byte sample comes first. Default: the low one. */
  readonly byteOrder?: "little" | "big";
  /** The one column of a table to read, from 1. */
  readonly column?: number;
}

/** Turns the bytes of a file into bits. It may overwrite the bytes. */
export interface Decoder {
  push(bytes: Uint8Array): void;
  end(): void;
}

/** A form that was told from the start of a file. */
export interface Form {
  /** For the summary and the report. */
  readonly name: string;
  /** Makes the decoder. Without one, the file's bytes are the bits. */
  readonly decoder?: (out: BitWriter) => Decoder;
  /** The bits in a file of this size, where that is fixed. */
  readonly bitsIn?: (fileBytes: number) => number;
}

/** The flag that sets a file's format. */
export function formatFlag({ role }: ReadOptions): string {
  return `--${role}-format`;
}
