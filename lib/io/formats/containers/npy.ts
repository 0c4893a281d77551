/** Bits or samples in an .npy array. */
import { bytesFor } from "../../../base/bits.ts";
import { InputError } from "../../../base/errors.ts";
import { option } from "../../../base/options/spelling.ts";
import { MAX_PIPE_BITS } from "../../../base/types/limits.ts";
import { commas, counted } from "../../../base/words.ts";
import {
  assertWithin,
  bitsOfRows,
  integerReader,
  pickWords,
  type Table,
  tableDecoder,
  type WordReader,
} from "../binary_table.ts";
import { HasHeader } from "../fault.ts";
import { type Decoder, type Form, viewOf, windowOf } from "../form.ts";
import { fractionAdvice } from "../grid.ts";
import { describeColumns, type ReadOptions } from "../options.ts";
import { describeSteps } from "../steps.ts";
import { isNpy, npyDataStart, type NpyHeader, parseNpyHeader } from "./npy_header.ts";

/** The least data that tells bits from wider integers. */
const FEWEST_BYTES = 384;

/** What an array's elements are. */
export type ElementType = Pick<NpyHeader, "kind" | "bytes" | "littleEndian">;

/** The bits of a whole number that an element holds exactly, with its sign. */
export function widthOf({ kind, bytes }: ElementType): number {
  if (kind !== "f") return 8 * bytes;
  return bytes === 4 ? 25 : 54;
}

/** Reads the elements of an array. */
export function readerOf(header: ElementType, { step = 1 }: ReadOptions): WordReader {
  const { kind, bytes: size, littleEndian } = header;
  if (kind !== "f") return integerReader(size, littleEndian, kind === "i" ? -Infinity : 0);
  const exact = 2 ** (widthOf(header) - 1);
  return (view, at) => {
    const value = size === 4
      ? view.getFloat32(at, littleEndian)
      : view.getFloat64(at, littleEndian);
    if (!Number.isFinite(value)) return `is ${value}. Correct the file.`;
    return Math.abs(value / step) < exact
      ? value
      : `is ${value}, whose last digits a float may have lost. Save integers.`;
  };
}

/** The bits of a sample: as stated, or 1 for zeros and ones, or 8 for bytes. `values` are the first few. */
export function elementBits(
  header: ElementType,
  what: string,
  values: ReturnType<WordReader>[],
  options: ReadOptions,
): number {
  const { kind, bytes } = header;
  if (kind === "b") return 1;
  const fractions = values.filter((value) => typeof value === "number" && !Number.isInteger(value));
  if (!options.step && fractions.length > values.length / 4) {
    const advice = fractionAdvice(values.map(Number));
    throw new InputError(`it is ${what} of fractions, such as ${fractions[0]}. ${advice}`);
  }
  if (options.sampleBits) return options.sampleBits;
  // A few larger values among zeros and ones are faults, to be reported where they stand.
  const large = values.filter((value) => Number(value) !== 0 && Number(value) !== 1);
  if (large.length <= Math.max(1, values.length / 1000)) return 1;
  if (kind === "u" && bytes === 1) return 8;
  if (typeof large[0] === "string") {
    throw new InputError(`it is ${what} in which a value ${large[0]}`);
  }
  const advice = options.role === "input"
    ? `Say how many bits each has with ${option("sampleBits")}.`
    : "Save bits, or bytes as uint8.";
  throw new InputError(`it is ${what} of integers other than 0 and 1. ${advice}`);
}

/** The values of the picked columns that lie in the first bytes of the data. */
function firstValues(
  header: NpyHeader,
  data: Uint8Array,
  picked: Omit<Table, "bits">,
): ReturnType<WordReader>[] {
  const { rowBytes, offsets, read } = picked;
  const rows = header.shape.reduce((product, size) => product * size, header.bytes) / rowBytes;
  const [rowStep, columnStep] = header.byColumn ? [header.bytes, rows] : [rowBytes, 1];
  const [view, values] = [viewOf(data), []] as [DataView, ReturnType<WordReader>[]];
  for (const offset of offsets) {
    const end = Math.min(data.length - header.bytes + 1, offset * columnStep + rows * rowStep);
    for (let at = offset * columnStep; at < end; at += rowStep) values.push(read(view, at));
  }
  return values;
}

/** The array as a table, or nothing if more must be seen to tell how wide its samples are. */
function tableOf(header: NpyHeader, data: Uint8Array, options: ReadOptions): Table | undefined {
  const { kind, bytes, shape } = header;
  const { sampleBits = 0, shift = 0 } = options;
  const isTable = shape.filter((size) => size > 1).length > 1;
  const last = shape.length > 1 ? shape.at(-1)! : 1;
  // So Qiskit's BitArray holds its shots.
  if (
    kind === "u" && bytes === 1 && !options.column && last > 1 &&
    last === bytesFor(sampleBits + shift)
  ) {
    return { bits: sampleBits, rowBytes: last, offsets: [0], read: integerReader(last, false, 0) };
  }
  // Whatever its last axis, a table of several columns is only read whole when that is asked for.
  // Axes of length 1 at the end, as in the shape (300, 3, 1), hold no columns.
  const columns = shape.slice(1).findLast((size) => size > 1) ?? 1;
  const count = options.column ? columns : isTable ? Math.max(2, last) : 1;
  const what = `an .npy ${isTable ? "table of several columns" : "array"} (${shape.join(" x ")})`;
  const picked = {
    ...pickWords({ count, wordBytes: bytes, what, format: "npy" }, options),
    read: readerOf(header, options),
  };
  const values = firstValues(header, data, picked);
  if (values.length === 0 && !sampleBits && !shape.includes(0)) return undefined;
  const bits = elementBits(header, "an .npy array", values, options);
  assertWithin(widthOf(header), bits, "an .npy array whose elements", options);
  return { ...picked, bits };
}

/** Holds a table that is stored by columns until its end, and then passes it on by rows. */
function byRows(decoder: Decoder, { shape, bytes }: NpyHeader, count: number): Decoder {
  if (8 * count * bytes > MAX_PIPE_BITS) {
    throw new InputError(
      "it is a large .npy table in Fortran order. Save numpy.ascontiguousarray of it instead.",
    );
  }
  const stored = new Uint8Array(count * bytes);
  let filled = 0;
  return {
    push(chunk) {
      stored.set(chunk, filled);
      filled += chunk.length;
    },
    end() {
      for (let element = 0; element < count; element++) {
        let rest = element;
        let at = 0;
        for (let axis = shape.length - 1; axis >= 0; axis--) {
          at = at * shape[axis] + rest % shape[axis];
          rest = Math.floor(rest / shape[axis]);
        }
        decoder.push(stored.subarray(at * bytes, (at + 1) * bytes));
      }
      stored.fill(0);
      decoder.end();
    },
  };
}

/** The form of the .npy file that begins with `head`, or nothing if more must be seen. */
export function npyForm(
  head: Uint8Array,
  complete: boolean,
  options: ReadOptions,
): Form | undefined {
  if (!complete && isNpy(head) && head.length < npyDataStart(head) + FEWEST_BYTES) return undefined;
  const header = parseNpyHeader(head);
  const { start, kind, bytes, shape } = header;
  const count = shape.reduce((product, size) => product * size, 1);
  const size = start + count * bytes;
  const assertSize = (actual: number): void => {
    if (actual === size) return;
    const [due, more, next] = [commas(size), actual - size, size + (options.skipped ?? 0)];
    throw new (more < 0 ? InputError : HasHeader)(
      more < 0
        ? `its .npy header promises ${due} bytes and it has ${commas(actual)}. Save or copy it ` +
          "again."
        : `its array is followed by ${counted(more, "more byte")}, as when a second array is ` +
          "saved to the same .npy file. Save one array, or read the last with " +
          `${option("skipBytes", next)}.`,
    );
  };
  if (complete) assertSize(head.length);
  const table = tableOf(header, head.subarray(start, size), options);
  if (!table) return undefined;
  const notes = [
    `.npy of ${kind === "b" ? "booleans" : `${table.bits}-bit integers`}`,
    table.rowBytes > bytes && !options.column && "one a row",
    describeColumns(options),
  ];
  return {
    name: notes.filter(Boolean).join(", ") + describeSteps(options),
    format: "npy",
    sampleBits: table.bits,
    bitsIn: (fileBytes) => (assertSize(fileBytes), bitsOfRows(table, count * bytes, options)),
    decoder(out) {
      const words = tableDecoder(out, table, options);
      const inOrder = header.byColumn ? byRows(words, header, count) : words;
      return windowOf(inOrder, start, count * bytes, assertSize);
    },
  };
}
