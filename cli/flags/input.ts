/** The flags that say what to read, and how. */
import type { Option } from "commander";
import { INPUT_FORMATS, isStdin, type SourceOptions } from "../../lib/files/mod.ts";
import { InputError, type Range } from "../../lib/support/mod.ts";
import { log2Probability, shard, span, whole } from "./numbers.ts";
import { chosen, named, parsed, plain } from "./options.ts";
import type { PlanFlags } from "./plan.ts";
import type { SourceFlags } from "./source.ts";

/** The values of the flags. */
export interface InputFlags extends PlanFlags, SourceFlags {
  seed?: string;
  seedFormat?: SourceOptions["inputFormat"];
  seedBitOrder?: SourceOptions["bitOrder"];
  designFile?: string;
  range?: Range;
  shard?: { index: number; count: number };
  maxBlocks?: number;
  check?: boolean;
  healthTests?: boolean;
  healthAlpha?: number;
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

/** `--no-check`, and the health tests. */
export function checkOptions(): Option[] {
  return [
    plain(
      "--no-check",
      "do not check the source against the claim: for test patterns, or no branch on it",
    ),
    plain(
      "--health-tests",
      "run SP 800-90B's two continuous tests, which assume the claim of every sample",
    ),
    parsed(
      "--health-alpha <A>",
      "their chance of a false alarm (default: 2^-64)",
      (text) => 2 ** log2Probability(text),
    )
      .implies({ healthTests: true }),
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

/** Refuses two files on standard input. */
export function assertOneStdin(paths: readonly (string | undefined)[]): void {
  if (paths.filter((path) => path !== undefined && isStdin(path)).length > 1) {
    throw new InputError("only one file can come from standard input; name a file for the others");
  }
}
