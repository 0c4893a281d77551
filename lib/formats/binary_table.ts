/** A table of binary words. Raw samples, records, .npy arrays and WAV frames are all such tables. */
import { InputError } from "../support/errors.ts";
import { commas, counted } from "../support/words.ts";
import type { BitWriter } from "./bit_writer.ts";
import { pickColumns, type Shape, unpickedColumns } from "./columns.ts";
import { Fault } from "./fault.ts";
import type { Decoder } from "./form.ts";
import type { ReadOptions } from "./options.ts";
import { Steps } from "./steps.ts";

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
  /** What to do about a value that does not fit, given the usual advice. */
  readonly advice?: (usual: string) => string;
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

/** Where the picked words of a table are. `format` is the one that reads every word if none is picked. */
export function pickWords(
  shape: Shape & { wordBytes: number; format: string },
  options: ReadOptions,
): Pick<Table, "rowBytes" | "offsets"> {
  const { count, wordBytes, what, format } = shape;
  const offsets = pickColumns(shape, options).map((place) => place * wordBytes);
  if (offsets.length > 0) return { rowBytes: Math.round(count * wordBytes), offsets };
  if (count > 1 && options.inputFormat !== format) throw unpickedColumns(what, options, format);
  return { rowBytes: wordBytes, offsets: [0] };
}

/** The refusal of a table that ends inside a row. */
export function partRow({ rowBytes, offsets }: Table, { recordBytes }: ReadOptions): string {
  const unit = recordBytes ? "record" : offsets.length > 1 ? "row" : "sample";
  return `it ends inside a ${rowBytes}-byte ${unit}. It may have been cut short.`;
}

/** The bits of the samples in so many bytes of whole rows. */
export function bitsOfRows(table: Table, bytes: number, { differences }: ReadOptions): number {
  const numbers = Math.floor(bytes / table.rowBytes) * table.offsets.length;
  return Math.max(0, numbers - Number(!!differences)) * table.bits;
}

/** Throws if a sample would be wider than the `width` bits that it comes from. */
export function assertWithin(
  width: number,
  bits: number,
  what: string,
  options: ReadOptions,
): void {
  const { shift = 0, step = 1, differences } = options;
  if (step < 1 || bits + shift <= width + Number(!!differences)) return;
  const dropped = shift ? `, of which ${shift} are dropped` : "";
  throw new InputError(
    `it is ${what} have ${counted(width, "bit")}${dropped}. Give a smaller --sample-bits.`,
  );
}

/** Reads a table's samples. */
export function tableDecoder(out: BitWriter, table: Table, options: ReadOptions): Decoder {
  const { rowBytes, offsets, read, advice = (usual) => usual } = table;
  const steps = new Steps(out, table.bits, options);
  const row = new Uint8Array(rowBytes);
  let filled = 0;
  let count = 0;

  function take(bytes: Uint8Array, at: number): void {
    for (let i = 0; i < offsets.length; i++) {
      const value = read(bytes, at + offsets[i]);
      count++;
      if (typeof value === "string") throw new InputError(`sample ${commas(count)} ${value}`);
      try {
        steps.take(value);
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        const fault = new Fault(error.message, advice(error.advice ?? "Correct the file."));
        throw fault.at(`sample ${commas(count)} is ${value}, `);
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
      if (filled) throw new InputError(partRow(table, options));
      steps.end();
    },
  };
}
