/** A design as a table that other programs read and write: m rows of t seed positions. */
import { encodingOf } from "../../base/encoding.ts";
import { InputError } from "../../base/errors.ts";
import type { WeakDesign } from "../../base/types/parts.ts";
import { commas } from "../../base/words.ts";
import { integerReader, type WordReader } from "../formats/binary_table.ts";
import type { ByteReader } from "../formats/byte_reader.ts";
import { isNpy, npyHeader, parseNpyHeader } from "../formats/containers/npy_header.ts";
import { viewOf } from "../formats/form.ts";
import { tokensOf } from "../formats/text/alphabet.ts";
import { assertDesignFits, setBatches } from "./set_table.ts";

const CHUNK_BYTES = 2 ** 20;
/** Room for the longest set, written as floats. */
const LONGEST_LINE = 2 ** 23;

/** The bytes of the table, as CSV with no title row or as an .npy array of uint32. */
export function* writeDesignTable(
  design: WeakDesign,
  format: "csv" | "npy",
): Generator<Uint8Array> {
  const { setCount, setSize } = design;
  assertDesignFits(setCount, setSize);
  if (format === "npy") yield npyHeader("<u4", [setCount, setSize]);
  for (const { first, count } of setBatches(setCount, setSize)) {
    const sets = Array.from({ length: count }, (_, i) => Array.from(design.set(first + i)));
    yield format === "npy"
      ? new Uint8Array(Uint32Array.from(sets.flat()).buffer)
      : new TextEncoder().encode(sets.join("\n") + "\n");
  }
}

async function readNpyRows(
  reader: ByteReader,
  onSet: (positions: ArrayLike<number>) => void,
): Promise<void> {
  const { start, kind, bytes: size, littleEndian, shape, byColumn } = parseNpyHeader(
    await reader.peek(2 ** 16),
  );
  if (shape.length !== 2 || byColumn || shape[1] === 0 || shape[1] > LONGEST_LINE) {
    throw new InputError(
      "the .npy design is not a row-major table. Save one set per row, in C order.",
    );
  }
  assertDesignFits(shape[0], shape[1]);
  await reader.read(start);
  const readFloat: WordReader = (view, at) =>
    size === 4 ? view.getFloat32(at, littleEndian) : view.getFloat64(at, littleEndian);
  const read = kind === "f"
    ? readFloat
    : integerReader(size, littleEndian, kind === "i" ? -Infinity : 0);
  const set = new Float64Array(shape[1]);
  for (let row = 0; row < shape[0]; row++) {
    const bytes = await reader.read(shape[1] * size);
    if (bytes.length < shape[1] * size) {
      throw new InputError("the .npy design is cut short. Copy it again.");
    }
    const view = viewOf(bytes);
    for (let a = 0; a < set.length; a++) set[a] = Number(read(view, a * size));
    onSet(set);
  }
}

async function readTextRows(
  reader: ByteReader,
  onSet: (positions: ArrayLike<number>) => void,
): Promise<void> {
  const decoder = new TextDecoder(encodingOf(await reader.peek(4)));
  let rest = "";
  let number = 0;
  let inData = false;
  for (let done = false; !done;) {
    const bytes = await reader.read(CHUNK_BYTES);
    done = bytes.length < CHUNK_BYTES;
    const lines = (rest + decoder.decode(bytes, { stream: !done })).split(/\r\n|\n|\r(?!$)/);
    rest = done ? "" : lines.pop()!;
    if (rest.length > LONGEST_LINE) {
      throw new InputError("the design is not a table. Give one set per line.");
    }
    for (const line of lines) {
      const tokens = tokensOf(line.replace(/#.*/s, ""));
      number++;
      if (tokens.length === 0 || !inData && /^\p{L}/u.test(tokens[0])) continue;
      inData = true;
      const positions = tokens.map(Number);
      const stray = positions.findIndex((value) => !Number.isInteger(value));
      if (stray >= 0) {
        throw new InputError(
          `the design, line ${commas(number)}: value ${stray + 1} is not a whole number. ` +
            "Correct it.",
        );
      }
      onSet(positions);
    }
  }
}

/** Hands over each row of a table in CSV or .npy. It is valid until the next one. */
export async function readDesignTable(
  reader: ByteReader,
  onSet: (positions: ArrayLike<number>) => void,
): Promise<void> {
  await (isNpy(await reader.peek(6)) ? readNpyRows : readTextRows)(reader, onSet);
}
