/** A table of binary words. Raw samples, records, .npy arrays and WAV frames are all such tables. */
import { InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import { commas, counted } from "../../base/words.ts";
import type { BitWriter } from "./bit_writer.ts";
import { pickColumns, type Shape, unpickedColumns } from "./columns.ts";
import { Fault } from "./fault.ts";
import { type Decoder, viewOf } from "./form.ts";
import type { ReadOptions } from "./options.ts";
import { PACKED_WORDS, type Words } from "./packing/packing.ts";
import { Misfit, samplesAmong, Steps } from "./steps.ts";

/** Gives the number in the word at an offset, or says in words why it holds none. */
export type WordReader<Value = number | bigint | string> =
  & ((view: DataView, at: number) => Value)
  & {
    /** The typed array that gives the same numbers without a call for each, if there is one. */
    readonly Words?: {
      new (buffer: ArrayBufferLike, at: number, length: number): Words;
      BYTES_PER_ELEMENT: number;
    };
  };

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
  isLittle: boolean,
  lowest: number,
): WordReader<number | bigint> {
  const range = 2 ** (8 * size);
  const [top, step] = isLittle ? [size - 1, -1] : [0, 1];
  const read = (view: DataView, at: number): number | bigint => {
    let word = 0;
    if (size === 8) {
      word = view.getUint32(at + (isLittle ? 4 : 0), isLittle) * 2 ** 32 +
        view.getUint32(at + (isLittle ? 0 : 4), isLittle);
    } else for (let i = 0; i < size; i++) word = 256 * word + view.getUint8(at + top + i * step);
    if (word <= Number.MAX_SAFE_INTEGER) {
      return word >= range / 2 && word - range >= lowest ? word - range : word;
    }
    let long = 0n;
    for (let i = 0; i < size; i++) long = long << 8n | BigInt(view.getUint8(at + top + i * step));
    const below = BigInt.asIntN(8 * size, long);
    return below >= lowest ? below : long;
  };
  // A word below `lowest` gets another number this way, but the same low bits, and neither number fits.
  const arrays = lowest < 0
    ? [Int8Array, Int16Array, undefined, Int32Array]
    : [Uint8Array, Uint16Array];
  return Object.assign(read, { Words: isLittle || size === 1 ? arrays[size - 1] : undefined });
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
export function bitsOfRows(table: Table, bytes: number, options: ReadOptions): number {
  const numbers = Math.floor(bytes / table.rowBytes) * table.offsets.length;
  return samplesAmong(numbers, options) * table.bits;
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
    `it is ${what} have ${counted(width, "bit")}${dropped}. Give a smaller ` +
      `${option("sampleBits")}.`,
  );
}

/** Reads a table's samples. Tables that follow each other can share their `steps`. */
export function tableDecoder(
  out: BitWriter,
  table: Table,
  options: ReadOptions,
  steps: Steps = new Steps(out, table.bits, options),
): Decoder {
  const { rowBytes, offsets, read, advice = (usual) => usual } = table;

  const row = new Uint8Array(rowBytes);
  let filled = 0;

  const batchBytes = Math.max(1, Math.floor(PACKED_WORDS / offsets.length)) * rowBytes;
  const gathered = new Int32Array(PACKED_WORDS);
  const placeOf = (i: number): number =>
    offsets.length === 1
      ? i * rowBytes + offsets[0]
      : Math.floor(i / offsets.length) * rowBytes + offsets[i % offsets.length];

  /** The first `count` numbers of some rows, or those before a word that holds none. */
  function numbersOf(bytes: Uint8Array, count: number): Words | (number | bigint)[] {
    if (rowBytes === read.Words?.BYTES_PER_ELEMENT && bytes.byteOffset % rowBytes === 0) {
      return new read.Words(bytes.buffer, bytes.byteOffset, count);
    }
    const view = viewOf(bytes);
    let length = 0;
    for (
      let value;
      length < count && typeof (value = read(view, placeOf(length))) === "number";
      length++
    ) {
      gathered[length] = value;
      if (gathered[length] !== value) break;
    }
    if (length === count) return gathered.subarray(0, count);
    const values = [];
    for (
      let value;
      values.length < count && typeof (value = read(view, placeOf(values.length))) !== "string";
    ) {
      values.push(value);
    }
    return values;
  }

  function takeBatch(bytes: Uint8Array): void {
    const [before, count] = [steps.count, bytes.length / rowBytes * offsets.length];
    const numbers = numbersOf(bytes, count);
    const valueAt = (i: number): ReturnType<WordReader> => read(viewOf(bytes), placeOf(i));
    steps.nearby = () => Array.from({ length: numbers.length }, (_, i) => Number(numbers[i]));
    try {
      steps.takeAll(numbers);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const at = steps.count - before - 1;
      // A large unsigned word may have been read as a negative one.
      const finding = error instanceof Misfit
        ? error.findingFor(valueAt(at) as number)
        : error.message;
      throw new Fault(finding, advice(error.advice ?? "Correct the file."))
        .at(`sample ${commas(steps.count)} is ${valueAt(at)}, `);
    }
    if (numbers.length < count) {
      throw new InputError(`sample ${commas(steps.count + 1)} ${valueAt(numbers.length)}`);
    }
  }

  function take(bytes: Uint8Array): void {
    try {
      for (let at = 0; at < bytes.length; at += batchBytes) {
        takeBatch(bytes.subarray(at, at + batchBytes));
      }
    } finally {
      gathered.fill(0, 0, bytes.length * offsets.length);
    }
  }

  return {
    push(bytes) {
      const missing = Math.min(bytes.length, (rowBytes - filled) % rowBytes);
      row.set(bytes.subarray(0, missing), filled);
      if ((filled += missing) === rowBytes) take(row);
      else if (filled) return;
      filled = (bytes.length - missing) % rowBytes;
      take(bytes.subarray(missing, bytes.length - filled));
      row.set(bytes.subarray(bytes.length - filled));
    },
    end() {
      row.fill(0);
      steps.end();
      if (filled) throw new InputError(partRow(table, options));
    },
  };
}
