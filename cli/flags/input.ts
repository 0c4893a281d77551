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
  const formats = INPUT_FORMATS.filter((format) => format !== "decimal" && format !== "wav");
  return [
    named(`--${role} <FILE>`, description),
    chosen(
      `--${role}-format <FORMAT>`,
      `format of the --${role} file (default: auto, which detects it)`,
      formats,
    ),
    chosen(
      `--${role}-bit-order <ORDER>`,
      `whether each byte of the --${role} file starts with its highest or its lowest bit (default: msb, the highest)`,
      ["msb", "lsb"],
    ),
  ];
}

/** `--no-check`, and the health tests. */
export function checkOptions(): Option[] {
  return [
    plain(
      "--no-check",
      "skip the test of whether the data can hold the stated entropy",
    ),
    plain(
      "--health-tests",
      "stop if the device gets stuck or biased, using the two continuous health tests of NIST SP 800-90B; they assume that every sample has the stated entropy",
    ),
    parsed(
      "--health-alpha <A>",
      "probability of a false alarm in the health tests, which this also turns on (default: 2^-64)",
      (text) => 2 ** log2Probability(text),
    )
      .implies({ healthTests: true }),
  ];
}

/** The flags that pick blocks and bits. */
export function partOptions(): Option[] {
  return [
    plain(
      "--stream",
      "treat the input as a series of blocks of --input-bits bits, all extracted with one seed",
    ),
    parsed("--max-blocks <N>", "end a stream after N blocks", whole(1)),
    parsed(
      "--range <FROM:TO>",
      "take only the output bits from FROM up to but not including TO, counting from 0",
      span,
    )
      .conflicts(["shard", "stream"]),
    parsed(
      "--shard <I/N>",
      "split the output into N parts and take only part I, counting from 1",
      shard,
    )
      .conflicts("stream"),
  ];
}

/** Refuses two files on standard input. */
export function assertOneStdin(paths: readonly (string | undefined)[]): void {
  if (paths.filter((path) => path !== undefined && isStdin(path)).length > 1) {
    throw new InputError(
      "only one file can come from standard input. Give file names for the others.",
    );
  }
}
