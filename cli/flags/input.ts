/** The flags that say what to read, and how. */
import type { Option } from "commander";
import { isStdin, type SeedOptions, SOURCE_OPTIONS } from "../../lib/files/mod.ts";
import { InputError, MAX_SAMPLE_BYTES, type Range } from "../../lib/support/mod.ts";
import { log2Probability, shard, span, whole } from "./numbers.ts";
import { chosen, named, parsed, plain } from "./options.ts";
import type { PlanFlags } from "./plan.ts";
import type { SourceFlags } from "./source.ts";

/** The values of the flags. */
export interface InputFlags extends PlanFlags, SourceFlags, SeedOptions {
  seed?: string;
  seedColumn?: string;
  seedRow?: string;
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
  const formats = SOURCE_OPTIONS.inputFormat.filter((format) =>
    !["decimal", "digits", "wav"].includes(format)
  );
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
    parsed(
      `--${role}-word-bytes <W>`,
      `the --${role} file holds little-endian words of W bytes, and the highest bit of each word comes first`,
      whole(1, MAX_SAMPLE_BYTES),
    ),
  ];
}

/** The flags that give a Toeplitz matrix as scipy and MATLAB take it. */
export function columnAndRowOptions(): Option[] {
  return [
    named(
      "--seed-column <FILE>",
      "first column of a Toeplitz matrix, as in toeplitz(c, r); its length is the default for -m, and it implies --extractor toeplitz --layout column-row",
    ).conflicts("seed"),
    named(
      "--seed-row <FILE>",
      "first row of a Toeplitz matrix, whose first bit is ignored; its length is the default for -n",
    ).conflicts("seed"),
  ];
}

/** The flags of the health tests. */
export function healthOptions(description: string): Option[] {
  return [
    plain("--health-tests", description),
    parsed(
      "--health-alpha <A>",
      "probability of a false alarm in the health tests, which this also turns on (default: 2^-64)",
      (text) => 2 ** log2Probability(text),
    )
      .implies({ healthTests: true }),
  ];
}

/** `--no-check`, and the health tests. */
export function checkOptions(): Option[] {
  return [
    plain(
      "--no-check",
      "skip the test of whether the data can hold the stated entropy, and the search for repeats in the seed",
    ),
    ...healthOptions(
      "stop if the device gets stuck or biased, using the two continuous health tests of NIST SP 800-90B; they assume that every sample has the stated entropy",
    ),
  ];
}

/** `--max-total-error`, as a logarithm. */
export function maxTotalErrorOption(description: string): Option {
  return parsed("--max-total-error <E>", description, log2Probability);
}

/** Refuses a limit on a stream where there is no stream. */
export function assertStreamFlags(
  flags: { stream?: boolean; maxTotalError?: number; maxBlocks?: number },
): void {
  if (flags.stream) return;
  if (flags.maxTotalError) {
    throw new InputError(
      "--max-total-error applies only to streams. Add --stream, or use --error instead.",
    );
  }
  if (flags.maxBlocks) throw new InputError("--max-blocks applies only to streams. Add --stream.");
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
