/** Bits or samples in an .npy array. */
import { InputError } from "../support/errors.ts";
import { commas } from "../support/words.ts";
import { type Form, formatFlag, type ReadOptions } from "./form.ts";
import { type NpyHeader, parseNpyHeader } from "./npy_header.ts";
import { sampleDecoder } from "./samples.ts";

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

/** The form of the .npy file that begins with `head`. */
export function npyForm(head: Uint8Array, options: ReadOptions): Form {
  const header = parseNpyHeader(head);
  const { start, kind, bytes, littleEndian, shape } = header;
  if (header.byColumn) {
    throw new InputError("it is an .npy table in Fortran order; save numpy.ravel of it instead");
  }
  if (shape.filter((size) => size > 1).length > 1 && options.format !== "npy") {
    throw new InputError(
      `it is an .npy table of several columns (${
        shape.join(" x ")
      }); save one column, or read it ` +
        `row by row with ${formatFlag(options)} npy`,
    );
  }
  const count = shape.reduce((product, size) => product * size, 1);
  const size = start + count * bytes;
  const bits = elementBits(header, head.subarray(start, size), options);
  const assertSize = (actual: number): void => {
    if (actual === size) return;
    throw new InputError(
      `its .npy header promises ${commas(size)} bytes and it has ${
        actual > size ? "more" : commas(actual)
      }; ` +
        "save or copy it again",
    );
  };
  const mend = options.role === "input" ? "check the array, or --sample-bits" : "check the array";
  return {
    name: `.npy of ${kind === "b" ? "booleans" : `${bits}-bit integers`}`,
    bitsIn: (fileBytes) => (assertSize(fileBytes), count * bits),
    decoder(out) {
      const samples = sampleDecoder(out, { bits, bytes, littleEndian, mend }, options);
      let seen = 0;
      return {
        push(chunk) {
          samples.push(chunk.subarray(Math.max(0, start - seen), size - seen));
          seen += chunk.length;
          if (seen > size) assertSize(seen);
        },
        end: () => assertSize(seen),
      };
    },
  };
}
