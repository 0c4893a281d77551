/** Binary files: plain bytes, or one sample in each byte or word. */
import { bytesFor } from "../support/bits.ts";
import { InputError } from "../support/errors.ts";
import { MAX_SAMPLE_BYTES } from "../support/limits.ts";
import { commas } from "../support/words.ts";
import type { BitWriter } from "./bit_writer.ts";
import { type Decoder, type Form, formatFlag, type ReadOptions, wordBytesFor } from "./form.ts";
import { sampleNotes, SampleWriter } from "./sample_writer.ts";

/** Words of up to this many bytes are exact as numbers. */
const MOST_EXACT_BYTES = 6;
const SIZE_NAMES = ["two", "three", "four", "five", "six", "seven", "eight"];

/** How samples are stored. */
export interface WordLayout {
  readonly bits: number;
  readonly bytes: number;
  readonly littleEndian: boolean;
  /** Left open, a word counts as negative if it is a sample with its sign carried upwards. */
  readonly signed?: boolean;
  /** The unused bits below a sample. */
  readonly padding?: number;
  /** Of each `stride` words, only number `lane`, from 0, is read. */
  readonly stride?: number;
  readonly lane?: number;
  /** What else to try when a sample does not fit. */
  readonly doubt?: string;
}

function partSample(size: number): Error {
  return new InputError(`it ends inside a ${size}-byte sample; it may be cut short`);
}

/** Returns a function that gives the value of the word at an offset. */
function wordReader(layout: WordLayout): (bytes: Uint8Array, at: number) => number | bigint {
  const { bits, bytes: size, littleEndian, signed, padding = 0 } = layout;
  const top = littleEndian ? size - 1 : 0;
  const step = littleEndian ? -1 : 1;
  const mayBeNegative = signed ?? bits < 8 * size;
  const lowest = signed ? -Infinity : -(2 ** (bits - 1));
  const range = 2 ** (8 * size);
  const unit = 2 ** padding;
  return (bytes, at) => {
    const negative = mayBeNegative && bytes[at + top] > 127;
    let word = 0;
    for (let i = 0; i < size; i++) word = 256 * word + bytes[at + top + i * step];
    if (size <= MOST_EXACT_BYTES || word <= Number.MAX_SAFE_INTEGER && !negative) {
      return Math.floor((negative && word - range >= lowest ? word - range : word) / unit);
    }
    let long = 0n;
    for (let i = 0; i < size; i++) long = long << 8n | BigInt(bytes[at + top + i * step]);
    const below = long - BigInt(range);
    return (negative && below >= lowest ? below : long) >> BigInt(padding);
  };
}

/** Reads words of a fixed size as samples. */
export function wordDecoder(out: BitWriter, layout: WordLayout, options: ReadOptions): Decoder {
  const { bytes: size, stride = 1, lane = 0, doubt = "" } = layout;
  const samples = new SampleWriter(out, layout.bits, options);
  const read = wordReader(layout);
  const frame = new Uint8Array(size * stride);
  let filled = 0;
  let count = 0;

  function take(bytes: Uint8Array, at: number): void {
    const value = read(bytes, at + lane * size);
    const fault = samples.take(value);
    count++;
    if (!fault) return;
    throw new InputError(
      `sample ${commas(count)} is ${value}, ${fault.cause}; ${fault.mend}${doubt}`,
    );
  }

  return {
    push(bytes) {
      let at = 0;
      while (filled > 0 && at < bytes.length) {
        frame[filled] = bytes[at++];
        filled = (filled + 1) % frame.length;
        if (filled === 0) take(frame, 0);
      }
      for (; at + frame.length <= bytes.length; at += frame.length) take(bytes, at);
      while (at < bytes.length) frame[filled++] = bytes[at++];
    },
    end() {
      frame.fill(0);
      if (filled) throw partSample(frame.length);
    },
  };
}

/** The bytes of a raw sample. Where 3 and 4 could both be meant, 4 fails aloud and 3 would not. */
function bytesOfSample({ sampleBits: bits = 8, sampleBytes, keepLow }: ReadOptions): number {
  if (bits > 8 * MAX_SAMPLE_BYTES) {
    throw new InputError(
      `it holds bytes, in which a sample has ${8 * MAX_SAMPLE_BYTES} bits at most; ` +
        "save wider samples as text, one number each",
    );
  }
  const bytes = sampleBytes ?? wordBytesFor(bits);
  if (keepLow && !sampleBytes && bits === 8 * bytes) {
    throw new InputError(
      "it holds bytes, which do not show how wide a number is; say that with --sample-bytes",
    );
  }
  return bytes;
}

/** Bytes as the options read them: as they are, or as samples. */
export function rawForm(options: ReadOptions): Form {
  const { sampleBits: bits = 8, byteOrder = "little" } = options;
  const bytes = bytesOfSample(options);
  const holder = bytes === 1
    ? "one a byte"
    : `${byteOrder}-endian in ${SIZE_NAMES[bytes - 2]} bytes`;
  const notes = sampleNotes(options);
  const form = {
    name: (options.sampleBits ? `${bits}-bit samples, ${holder}` : "raw bytes") + notes,
    sampleBits: bits,
    wordBytes: options.sampleBytes ? undefined : bytes,
    bitsIn(fileBytes: number): number {
      if (fileBytes % bytes === 0) return fileBytes / bytes * bits;
      throw new InputError(partSample(bytes).message + packed);
    },
  };
  const packed = !options.sampleBytes && bytesFor(bits) < bytes
    ? `; if the samples are packed, add --sample-bytes ${bytesFor(bits)}`
    : "";
  if (bits === 8 && bytes === 1 && !notes) return form;
  const order = bytes > 1 && !options.byteOrder
    ? "; if the high byte is first, add --byte-order big"
    : "";
  const layout = { bits, bytes, littleEndian: byteOrder === "little", doubt: packed + order };
  return { ...form, decoder: (out) => wordDecoder(out, layout, options) };
}

/** The bytes of a word, for a file of words that are all 0 or 1: its ones all lie that far apart. */
function spacingOfOnes(head: Uint8Array): number {
  const ones = [...head.subarray(0, 4096).keys()].filter((at) => head[at]);
  return [8, 4, 2].find((size) => ones.length >= 32 && ones.every((at) => at % size === 0)) ?? 1;
}

/** The form of a file that is not text, or nothing if more must be seen. */
export function binaryForm(
  head: Uint8Array,
  complete: boolean,
  options: ReadOptions,
): Form | undefined {
  if (options.sampleBits || head.some((byte) => byte > 1)) return rawForm(options);
  if (!head.includes(1)) return complete ? rawForm(options) : undefined;
  const size = spacingOfOnes(head);
  if (options.infersWidth && size === 1) return rawForm(options);
  const flags = options.role === "input"
    ? `--sample-bits 1${size > 1 ? ` --sample-bytes ${size}` : ""}`
    : `${formatFlag(options)} bits`;
  const words = size > 1 ? `word of ${size} bytes` : "byte";
  throw new InputError(`every ${words} is 0 or 1; say ${flags} to read each as one bit`);
}
