/** The flags that say what to read, and how. */
import type { Option } from "commander";
import { INPUT_FORMATS, isStdin, type ReadOptions } from "../../lib/files/mod.ts";
import type { AnyPlan } from "../../lib/plan/mod.ts";
import { commas, InputError, partOfRange, type Range } from "../../lib/support/mod.ts";
import { shard, span, whole } from "./numbers.ts";
import { chosen, named, parsed, plain } from "./options.ts";
import type { PlanFlags } from "./plan.ts";
import type { SourceFlags } from "./source.ts";

/** The values of the flags. */
export interface InputFlags extends PlanFlags, SourceFlags {
  seed?: string;
  seedFormat?: ReadOptions["format"];
  seedBitOrder?: ReadOptions["bitOrder"];
  designFile?: string;
  range?: Range;
  shard?: { index: number; count: number };
  maxBlocks?: number;
  check?: boolean;
}

/** The flags for a seed or an output to read. */
export function bitFileOptions(role: "seed" | "extracted", description: string): Option[] {
  const forms = INPUT_FORMATS.filter((format) => format !== "decimal" && format !== "wav");
  return [
    named(`--${role} <FILE>`, description),
    chosen(`--${role}-format <FORM>`, "its form; auto tells it from the content", forms),
    chosen(`--${role}-bit-order <ORDER>`, "which bit of its bytes is first; msb unless named", [
      "msb",
      "lsb",
    ]),
  ];
}

/** `--no-check`. */
export function checkOption(): Option {
  return plain(
    "--no-check",
    "do not check the source against the claim: for test patterns, or no branch on it",
  );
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
  if (paths.filter((path) => path !== undefined && isStdin(path)).length > 1) {
    throw new InputError("only one file can come from standard input; name a file for the others");
  }
}

/** The output bits that the flags pick. */
export function rangeOf({ range, shard }: InputFlags, { outputBits }: AnyPlan): Range {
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
