/** The flags that say what to read, and how. */
import type { Option } from "commander";
import { INPUT_FORMATS, isStdin, type ReadOptions } from "../../lib/files/mod.ts";
import type { Plan } from "../../lib/plan/mod.ts";
import { commas, InputError, partOfRange, type Range } from "../../lib/support/mod.ts";
import { shard, span, whole } from "./numbers.ts";
import { chosen, parsed, plain } from "./options.ts";
import type { PlanFlags } from "./plan.ts";

/** The values of the flags. */
export interface InputFlags
  extends PlanFlags, Pick<ReadOptions, "bitOrder" | "byteOrder" | "column"> {
  inputFormat?: ReadOptions["format"];
  seed?: string;
  seedFormat?: ReadOptions["format"];
  seedBitOrder?: ReadOptions["bitOrder"];
  designFile?: string;
  range?: Range;
  shard?: { index: number; count: number };
  maxBlocks?: number;
}

/** The flags for how the source is stored. */
export function sourceOptions(): Option[] {
  return [
    chosen(
      "--input-format <FORM>",
      "form of the source; auto tells it from the content",
      INPUT_FORMATS,
    ),
    chosen("--bit-order <ORDER>", "which bit of a byte or sample is first; msb unless named", [
      "msb",
      "lsb",
    ]),
    chosen("--byte-order <ORDER>", "of two-byte samples; little unless named", ["little", "big"]),
    parsed("--column <N>", "the column of a text table to read, from 1", whole(1)),
  ];
}

/** The flags for a seed or an output to read. */
export function bitFileOptions(role: "seed" | "extracted", description: string): Option[] {
  const forms = INPUT_FORMATS.filter((format) => format !== "decimal");
  return [
    plain(`--${role} <FILE>`, description),
    chosen(`--${role}-format <FORM>`, "its form; auto tells it from the content", forms),
    chosen(`--${role}-bit-order <ORDER>`, "which bit of its bytes is first; msb unless named", [
      "msb",
      "lsb",
    ]),
  ];
}

/** The flags that pick blocks and bits. */
export function partOptions(): Option[] {
  return [
    plain("--stream", "cut the input into blocks of n bits, each with the same seed"),
    parsed("--max-blocks <N>", "end a stream after N blocks", whole(1)),
    parsed("--range <FROM:TO>", "only the output bits from FROM up to but not including TO", span)
      .conflicts(["shard", "stream"]),
    parsed("--shard <I/N>", "only part I, from 1, of N parts that join to the whole", shard)
      .conflicts("stream"),
  ];
}

/** Refuses flags that would otherwise have no effect, and two files on standard input. */
export function checkInputFlags(flags: InputFlags, paths: readonly (string | undefined)[]): void {
  if (flags.maxBlocks && !flags.stream) {
    throw new InputError("--max-blocks is for streams; add --stream");
  }
  if (flags.byteOrder && !(flags.sampleBits! > 8)) {
    throw new InputError("--byte-order is for two-byte samples; add --sample-bits from 9 to 16");
  }
  if (paths.filter((path) => path !== undefined && isStdin(path)).length > 1) {
    throw new InputError("only one file can come from standard input; name a file for the others");
  }
}

/** The output bits that the flags pick. */
export function rangeOf({ range, shard }: InputFlags, { outputBits }: Plan): Range {
  const all = { from: 0, to: outputBits };
  if (range && range.to > outputBits) {
    throw new InputError(
      `--range ends at ${commas(range.to)}, past the output's ${
        commas(outputBits)
      } bits; shorten it`,
    );
  }
  return range ?? (shard ? partOfRange(all, shard.index - 1, shard.count) : all);
}
