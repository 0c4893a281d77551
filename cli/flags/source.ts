/** The flags that say how a source is stored. */
import type { Option } from "commander";
import { INPUT_FORMATS, type ReadOptions } from "../../lib/files/mod.ts";
import { counted, InputError, MAX_SAMPLE_BITS, MAX_SAMPLE_BYTES } from "../../lib/support/mod.ts";
import { whole } from "./numbers.ts";
import { chosen, parsed, plain } from "./options.ts";

/** The values of the flags. */
export interface SourceFlags extends
  Pick<
    ReadOptions,
    "sampleBits" | "sampleBytes" | "keepLow" | "bitOrder" | "byteOrder" | "column"
  > {
  inputFormat?: ReadOptions["format"];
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

/** The other flags. */
export function sourceOptions(): Option[] {
  return [
    chosen(
      "--input-format <FORM>",
      "form of the source; auto tells it from the content",
      INPUT_FORMATS,
    ),
    parsed(
      "--sample-bytes <N>",
      "bytes of a raw sample (default: the least of 1, 2, 4 and 8 that hold B bits)",
      whole(1, MAX_SAMPLE_BYTES),
    ),
    plain("--keep-low", "keep the low B bits of wider numbers"),
    chosen("--bit-order <ORDER>", "which bit of a byte or sample is first; msb unless named", [
      "msb",
      "lsb",
    ]),
    chosen("--byte-order <ORDER>", "of a raw sample; little unless named", ["little", "big"]),
    parsed(
      "--column <N>",
      "the column of a text table, or channel of a WAV file, from 1",
      whole(1),
    ),
  ];
}

/** Refuses flags that would otherwise have no effect. */
export function checkSourceFlags(
  { sampleBits = 0, sampleBytes, keepLow, byteOrder }: SourceFlags,
): void {
  if (!sampleBits && (keepLow || sampleBytes)) {
    const flag = keepLow ? "--keep-low" : "--sample-bytes";
    throw new InputError(`${flag} needs the width of a sample; add --sample-bits`);
  }
  if (sampleBytes && sampleBits > 8 * sampleBytes) {
    throw new InputError(
      `${sampleBits} bits do not fit in ${counted(sampleBytes, "byte")}; mend one of the two`,
    );
  }
  if (byteOrder && sampleBits <= 8 && (sampleBytes ?? 1) === 1) {
    throw new InputError(
      "--byte-order is for samples of several bytes, and these have one; leave it out",
    );
  }
}
