/** A table of binary words, which is what raw samples, records, .npy arrays and WAV frames all are. */
import { InputError } from "../support/errors.ts";
import { commas, counted } from "../support/words.ts";
import type { BitWriter } from "./bit_writer.ts";
import type { Decoder } from "./form.ts";
import { columnsOf, type ReadOptions } from "./options.ts";
import { type Fault, SampleWriter } from "./sample_writer.ts";

/** Words of up to this many bytes are exact as numbers. */
const MOST_EXACT_BYTES = 6;

/** Gives the whole number in the word at an offset, or says in words why it holds none. */
export type WordReader = (bytes: Uint8Array, at: number) => number | bigint | string;

/** Where the samples of a table are. */
export interface Table {
  /** The bits of a sample. */
  readonly bits: number;
  readonly rowBytes: number;
  /** Where in a row the words lie that are read, in their order. */
  readonly offsets: readonly number[];
  readonly read: WordReader;
  /** What to do about a value that does not fit, where there is more to say than the usual. */
  readonly mend?: (fault: Fault) => string;
}

/** Reads integers. One whose top bit is set is negative, unless that would put it below `lowest`. */
export function integerReader(
  size: number,
  littleEndian: boolean,
  lowest: number,
): (bytes: Uint8Array, at: number) => number | bigint {
  const top = littleEndian ? size - 1 : 0;
  const step = littleEndian ? -1 : 1;
  const range = 2 ** (8 * size);
  return (bytes, at) => {
    const negative = lowest < 0 && bytes[at + top] > 127;
    let word = 0;
    for (let i = 0; i < size; i++) word = 256 * word + bytes[at + top + i * step];
    if (size <= MOST_EXACT_BYTES || word <= Number.MAX_SAFE_INTEGER && !negative) {
      return negative && word - range >= lowest ? word - range : word;
    }
    let long = 0n;
    for (let i = 0; i < size; i++) long = long << 8n | BigInt(bytes[at + top + i * step]);
    const below = BigInt.asIntN(8 * size, long);
    return negative && below >= lowest ? below : long;
  };
}

/**
 * The rows and offsets of a table of `count` columns of words. With none picked, every word is a row, if `all`
 * allows that. `what` names the table, and `format` is the one that reads all of it.
 */
export function pickColumns(
  { count, wordBytes, what, format }: {
    count: number;
    wordBytes: number;
    what: string;
    format: string;
  },
  options: ReadOptions,
): Pick<Table, "rowBytes" | "offsets"> {
  const columns = columnsOf(options);
  if (columns.length === 0) {
    // Columns are often a time, or the same signal twice, which must not count by default.
    if (count <= 1 || options.inputFormat === format) return { rowBytes: wordBytes, offsets: [0] };
    const pick = options.role === "input" ? "pick one with --column N" : "save one column";
    throw new InputError(
      `it is ${what}; ${pick}, or if every cell is a sample, read it row by row with --${options.role}-format ${format}`,
    );
  }
  const offsets = columns.map((column) => {
    if (typeof column === "number" && column <= count) return (column - 1) * wordBytes;
    throw new InputError(
      `it is ${what}, so there is no column ${column}; ${
        count >= 2 ? `pick from 1 to ${Math.floor(count)}` : "leave out --column"
      }`,
    );
  });
  return { rowBytes: Math.round(count * wordBytes), offsets };
}

/** The refusal of a table that ends inside a row. */
export function partRow(
  { rowBytes, offsets }: Table,
  unit = offsets.length > 1 ? "row" : "sample",
): string {
  return `it ends inside a ${rowBytes}-byte ${unit}; it may be cut short`;
}

/** The bits of the samples in so many whole rows' bytes. */
export function bitsOfRows({ rowBytes, offsets, bits }: Table, bytes: number): number {
  return Math.floor(bytes / rowBytes) * offsets.length * bits;
}

/** Throws if a sample would be wider than the `width` bits that it comes from. */
export function assertWithin(
  width: number,
  bits: number,
  what: string,
  { shift = 0 }: ReadOptions,
): void {
  if (bits + shift <= width) return;
  throw new InputError(
    `it is ${what} have ${counted(width, "bit")}${
      shift ? `, of which ${shift} are dropped` : ""
    }; state no larger width`,
  );
}

/** Reads a table's samples. */
export function tableDecoder(out: BitWriter, table: Table, options: ReadOptions): Decoder {
  const { rowBytes, offsets, read, mend = (fault) => fault.mend } = table;
  const samples = new SampleWriter(out, table.bits, options);
  const row = new Uint8Array(rowBytes);
  let filled = 0;
  let count = 0;

  function take(bytes: Uint8Array, at: number): void {
    for (let i = 0; i < offsets.length; i++) {
      const value = read(bytes, at + offsets[i]);
      count++;
      if (typeof value === "string") throw new InputError(`sample ${commas(count)} ${value}`);
      const fault = samples.take(value);
      if (fault) {
        throw new InputError(`sample ${commas(count)} is ${value}, ${fault.cause}; ${mend(fault)}`);
      }
    }
  }

  return {
    push(bytes) {
      let at = 0;
      while (filled > 0 && at < bytes.length) {
        row[filled] = bytes[at++];
        filled = (filled + 1) % rowBytes;
        if (filled === 0) take(row, 0);
      }
      for (; at + rowBytes <= bytes.length; at += rowBytes) take(bytes, at);
      while (at < bytes.length) row[filled++] = bytes[at++];
    },
    end() {
      row.fill(0);
      if (filled) throw new InputError(partRow(table, options.recordBytes ? "record" : undefined));
    },
  };
}
