/** The flags that say how a source is stored. */
import { InvalidArgumentError, type Option } from "commander";
import { SOURCE_OPTIONS, type SourceOptions } from "../../lib/files/mod.ts";
import { number, whole, wholeBytes } from "./numbers.ts";
import { chosen, parsed, plain } from "./options.ts";

/** The values of the flags. */
export interface SourceFlags extends SourceOptions {
  quiet?: boolean;
}

const { inputFormat, recordBytes, sampleBits, sampleBytes, byteOrder, shift, bitOrder } =
  SOURCE_OPTIONS;

/** `--sample-bits`, which a plan can need even where there is no source. */
export function sampleBitsOption(): Option {
  return parsed(
    "--sample-bits <B>",
    "number of bits in one sample; each byte, word or written number of the source is then one sample",
    whole(sampleBits.least, sampleBits.most),
  );
}

/** Columns as in 2, 3,4, 9-32 or code. */
function columns(text: string): SourceOptions["column"] {
  const list = text.split(",").flatMap((part): (number | string)[] => {
    const [, first, last = first] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(part) ?? [];
    if (part.trim() && !first && !/^\s*[-+\d.]+\s*$/.test(part)) return [part.trim()];
    const [from, to] = [Number(first), Number(last)];
    if (from >= 1 && from <= to && to - from < 2 ** 16) {
      return Array.from({ length: to - from + 1 }, (_, i) => from + i);
    }
    throw new InvalidArgumentError(
      "Give column numbers like 2, 3,4 or 9-32, counting from 1. A column title or the name of a JSON field also works.",
    );
  });
  return list.length > 1 ? list : list[0];
}

/** The other flags. */
export function sourceOptions(): Option[] {
  return [
    chosen(
      "--input-format <FORMAT>",
      "format of the source (default: auto, which detects it). With digits, each decimal digit is one sample",
      inputFormat,
    ),
    parsed(
      "--skip-bytes <N>",
      "skip the first N bytes; for a compressed file, they are counted after decompression",
      wholeBytes(0),
    ),
    parsed(
      "--record-bytes <R>",
      "read a binary file as a table with R bytes in each row",
      wholeBytes(recordBytes.least, recordBytes.most),
    ),
    parsed(
      "--column <LIST>",
      "columns or audio channels to read, such as 2, 3,4 or 9-32, counting from 1; or a column title; or a JSON field",
      columns,
    ),
    parsed(
      "--sample-bytes <N>",
      "number of bytes that store one sample in a binary file (default: 1, 2, 4 or 8, whichever is the smallest that fits)",
      whole(sampleBytes.least, sampleBytes.most),
    ),
    chosen(
      "--byte-order <ORDER>",
      "order of the bytes within a binary sample (default: little, the lowest byte first)",
      byteOrder,
    ),
    parsed(
      "--step <X>",
      "divide each number by X and round it to a whole number; use this for values such as volts",
      number,
    ),
    parsed(
      "--shift <S>",
      "drop the S lowest bits of each number",
      whole(shift.least, shift.most),
    ),
    plain(
      "--differences",
      "use the difference between each number and the one before it; use this for arrival times",
    ),
    plain(
      "--keep-low",
      "if a number has more bits than --sample-bits, keep its low bits instead of stopping; use this for time differences, and not for the samples of an ADC",
    ),
    plain("--packed", "the samples follow each other with no padding bits between them"),
    chosen(
      "--bit-order <ORDER>",
      "whether each byte or sample starts with its highest or its lowest bit (default: msb, the highest)",
      bitOrder,
    ),
  ];
}
