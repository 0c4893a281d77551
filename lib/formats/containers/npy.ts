/** Bits or samples in an .npy array. */
import { InputError } from "../../support/errors.ts";
import { MAX_PIPE_BITS } from "../../support/limits.ts";
import { commas } from "../../support/words.ts";
import { wordDecoder } from "../binary.ts";
import { type Decoder, type Form, formatFlag, type ReadOptions, windowOf } from "../form.ts";
import { sampleNotes } from "../sample_writer.ts";
import { isNpy, npyDataStart, type NpyHeader, parseNpyHeader } from "./npy_header.ts";

/** The least data that tells bits from wider integers. */
const FEWEST_BYTES = 384;

/** The bits of an element: as stated, or 1 for zeros and ones, or 8 for bytes. */
function elementBits(header: NpyHeader, data: Uint8Array, options: ReadOptions): number {
  const { kind, bytes, littleEndian } = header;
  const lowest = littleEndian ? 0 : bytes - 1;
  if (kind === "b") return 1;
  if (options.sampleBits) return options.sampleBits;
  const large = data.reduce(
    (count, byte, i) => count + Number(byte > Number(i % bytes === lowest)),
    0,
  );
  // A few larger values among zeros and ones are faults, to be reported where they stand.
  if (large <= Math.max(1, data.length / bytes / 1000)) return 1;
  if (kind === "u" && bytes === 1) return 8;
  const mend = options.role === "input"
    ? "say how wide they are with --sample-bits"
    : "save bits or uint8 bytes";
  throw new InputError(`it is an .npy array of integers other than 0 and 1; ${mend}`);
}

/** Holds a table that is stored by columns until its end, and then passes it on by rows. */
function byRows(decoder: Decoder, { shape, bytes }: NpyHeader, count: number): Decoder {
  if (8 * count * bytes > MAX_PIPE_BITS) {
    throw new InputError(
      "it is a large .npy table in Fortran order; save numpy.ravel of it instead",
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
  const { start, kind, bytes, littleEndian, shape } = header;
  if (shape.filter((size) => size > 1).length > 1 && options.format !== "npy") {
    throw new InputError(
      `it is an .npy table of several columns (${shape.join(" x ")}); save one column, or if ` +
        `every cell is a sample, read it row by row with ${formatFlag(options)} npy`,
    );
  }
  const count = shape.reduce((product, size) => product * size, 1);
  const size = start + count * bytes;
  const bits = elementBits(header, head.subarray(start, size), options);
  const assertSize = (actual: number): void => {
    if (actual === size) return;
    throw new InputError(
      `its .npy header promises ${commas(size)} bytes and it has ${commas(actual)}; ` +
        "save or copy it again",
    );
  };
  const layout = { bits, bytes, littleEndian, signed: kind === "i" };
  return {
    name: `.npy of ${kind === "b" ? "booleans" : `${bits}-bit integers`}${sampleNotes(options)}`,
    sampleBits: bits,
    bitsIn: (fileBytes) => (assertSize(fileBytes), count * bits),
    decoder(out) {
      const words = wordDecoder(out, layout, options);
      const inOrder = header.byColumn ? byRows(words, header, count) : words;
      return windowOf(inOrder, start, count * bytes, assertSize);
    },
  };
}
