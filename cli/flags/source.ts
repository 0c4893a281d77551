/** The flags that say how a source is stored. */
import { InvalidArgumentError, type Option } from "commander";
import { INPUT_FORMATS, type SourceOptions } from "../../lib/files/mod.ts";
import { MAX_RECORD_BYTES, MAX_SAMPLE_BITS, MAX_SAMPLE_BYTES } from "../../lib/support/mod.ts";
import { whole, wholeBytes } from "./numbers.ts";
import { chosen, parsed, plain } from "./options.ts";

/** The values of the flags. */
export interface SourceFlags extends SourceOptions {
  quiet?: boolean;
}

/** `--sample-bits`, which a plan can need even where there is no source. */
export function sampleBitsOption(): Option {
  return parsed(
    "--sample-bits <B>",
    "each byte, word or written number of the source is one sample of B bits",
    whole(1, MAX_SAMPLE_BITS),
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
      "Write it like 2, 3,4 or 9-32, counting from 1, or give a title or a JSON field.",
    );
  });
  return list.length > 1 ? list : list[0];
}

/** The other flags. */
export function sourceOptions(): Option[] {
  return [
    chosen(
      "--input-format <FORM>",
      "form of the source; auto tells it from the content",
      INPUT_FORMATS,
    ),
    parsed(
      "--skip-bytes <N>",
      "the data starts after N bytes, of the inflated stream if it is compressed",
      wholeBytes(0),
    ),
    parsed(
      "--record-bytes <R>",
      "raw data is a table: records of R bytes, whose columns are words",
      wholeBytes(1, MAX_RECORD_BYTES),
    ),
    parsed(
      "--column <LIST>",
      "the columns or channels to read, row by row: from 1, as in 3,4 or 9-32; or a title, or a JSON field",
      columns,
    ),
    parsed(
      "--sample-bytes <N>",
      "bytes of a raw sample (default: the least of 1, 2, 4 and 8 that hold B bits)",
      whole(1, MAX_SAMPLE_BYTES),
    ),
    chosen("--byte-order <ORDER>", "of a raw sample; little unless named", ["little", "big"]),
    parsed(
      "--shift <S>",
      "drop each number's S lowest bits before anything else",
      whole(0, MAX_SAMPLE_BITS - 1),
    ),
    plain("--keep-low", "keep the low B bits of wider numbers"),
    plain("--packed", "samples of B bits follow each other with no gap"),
    chosen("--bit-order <ORDER>", "which bit of a byte or sample is first; msb unless named", [
      "msb",
      "lsb",
    ]),
  ];
}
