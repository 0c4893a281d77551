/** Binary files: plain bytes, or one sample in each byte or word. */
import { InputError } from "../support/errors.ts";
import { commas, counted } from "../support/words.ts";
import type { BitWriter } from "./bit_writer.ts";
import type { Decoder, Form, ReadOptions } from "./form.ts";

/** Returns a function that writes one sample in the bit order asked for. */
export function sampleWriter(
  out: BitWriter,
  bits: number,
  { bitOrder }: ReadOptions,
): (value: number) => void {
  if (bitOrder !== "lsb") return (value) => out.write(value, bits);
  return (value) => {
    let turned = 0;
    for (let i = 0; i < bits; i++) turned = turned << 1 | value >> i & 1;
    out.write(turned, bits);
  };
}

/** How samples are stored. */
export interface SampleLayout {
  readonly bits: number;
  readonly bytes: number;
  readonly littleEndian: boolean;
  /** What to try when a sample is too large. */
  readonly mend: string;
}

function partSample(size: number): Error {
  return new InputError(`it ends inside a ${size}-byte sample; it may be cut short`);
}

/** Reads samples of a fixed size. One that is too large is an error. */
export function sampleDecoder(out: BitWriter, layout: SampleLayout, options: ReadOptions): Decoder {
  const { bits, bytes: size, littleEndian, mend } = layout;
  const limit = 2 ** bits;
  const write = sampleWriter(out, bits, options);
  let count = 0;
  let value = 0;
  let filled = 0;
  let weight = 1;
  return {
    push(bytes) {
      for (let i = 0; i < bytes.length; i++) {
        value = littleEndian ? value + weight * bytes[i] : 256 * value + bytes[i];
        weight *= 256;
        if (++filled < size) continue;
        count++;
        if (value >= limit) {
          throw new InputError(
            `sample ${commas(count)} is ${value}, too large for ${counted(bits, "bit")}; ${mend}`,
          );
        }
        write(value);
        value = filled = 0;
        weight = 1;
      }
    },
    end() {
      if (filled) throw partSample(size);
    },
  };
}

/** Bytes as the options read them: as they are, or as samples. */
export function rawForm(options: ReadOptions): Form {
  const { sampleBits: bits = 8, bitOrder, byteOrder = "little" } = options;
  const bytes = Math.ceil(bits / 8);
  const order = bitOrder === "lsb" ? ", lowest bit first" : "";
  const holder = bytes === 1 ? "one a byte" : `${byteOrder}-endian in two bytes`;
  const name = (options.sampleBits ? `${bits}-bit samples, ${holder}` : "raw bytes") + order;
  const bitsIn = (fileBytes: number): number => {
    if (fileBytes % bytes) throw partSample(bytes);
    return fileBytes / bytes * bits;
  };
  if (bits === 8 && !order) return { name, bitsIn };
  const mend = options.role === "input"
    ? `check --sample-bits${bytes > 1 ? " and --byte-order" : ""}`
    : `check --${options.role}-format`;
  const layout = { bits, bytes, littleEndian: byteOrder === "little", mend };
  return { name, bitsIn, decoder: (out) => sampleDecoder(out, layout, options) };
}
