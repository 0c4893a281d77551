/** What `extract` writes to, and the guards on its flags. */
import { makeSeed } from "../../../lib/extraction/mod.ts";
import {
  isBinary,
  isStdout,
  needsWholeBytes,
  type Output,
  OUTPUT_FORMATS,
  type OutputFormat,
  type Report,
} from "../../../lib/files/mod.ts";
import type { AnyPlan } from "../../../lib/plan/mod.ts";
import { openSeed, readSeed, type Seed, type SeedFiles } from "../../../lib/run/mod.ts";
import { commas, InputError, type Range, rangeOf } from "../../../lib/support/mod.ts";
import {
  assertDistinct,
  assertPrintable,
  encoded,
  formatFor,
  prepare,
  writeAll,
} from "../../files/outputs.ts";
import { assertOneStdin, assertStreamFlags } from "../../flags/input.ts";
import { assertUniformSeed } from "../../flags/plan.ts";
import { warn } from "../../terminal/text.ts";
import type { ExtractFlags } from "./flags.ts";

/** A complete call. */
export const EXAMPLE = "trevisan extract noise.bin --rate 0.5 --new-seed seed.bin -o key.bin";

/** The files that a run writes. None has its name yet. */
export interface Targets {
  readonly output: Output;
  readonly format: OutputFormat;
  readonly seed?: Output;
  readonly seedFormat: OutputFormat;
  readonly report?: Output;
}

/** Names all that a call lacks in one message, so that a newcomer does not find out one thing at a time. */
export function assertComplete(input: string | undefined, flags: ExtractFlags): void {
  const lacks = (...values: unknown[]): boolean => values.every((value) => value === undefined);
  const fromProof = flags.outputBits
    ? ", and -k needed fits a key length from a security proof"
    : "";
  const missing = [
    lacks(flags.plan, flags.entropy, flags.rate, flags.sampleEntropy) &&
    `an entropy claim (-k, --rate, --sample-entropy or --plan; there is no safe default, but trevisan estimate gives a figure for a recording${fromProof})`,
    lacks(flags.seed, flags.newSeed, flags.seedColumn, flags.seedRow) &&
    "a seed (--seed FILE, or --new-seed FILE to make one)",
  ].filter(Boolean);
  if (input === undefined && (missing.length > 0 || Deno.stdin.isTerminal())) {
    missing.unshift("an input (a file name, unless you pipe the data in)");
  }
  if (missing.length === 0) return;
  const list = [missing.slice(0, -1).join(", "), missing.at(-1)].filter(Boolean).join(" and ");
  throw new InputError(`extract needs ${list}. For example: ${EXAMPLE}`);
}

function checkFlags(input: string, flags: ExtractFlags): void {
  const { seed, seedColumn, seedRow, newSeed, plan, designFile, report, output = "-" } = flags;

  assertStreamFlags(flags);
  if (newSeed !== undefined && (flags.shard?.count ?? 1) > 1) {
    throw new InputError(
      "all shards need the same seed. Make it first with trevisan seed, then give it with --seed.",
    );
  }
  if (newSeed !== undefined && isStdout(newSeed)) {
    throw new InputError("--new-seed cannot write to standard output. Give the name of a file.");
  }
  if (report !== undefined && isStdout(report)) {
    throw new InputError("--report cannot write to standard output. Give the name of a file.");
  }
  assertOneStdin([input, seed, seedColumn, seedRow, plan, designFile]);
  assertDistinct({
    input,
    seed,
    "seed's column": seedColumn,
    "seed's row": seedRow,
    plan,
    "design file": designFile,
  }, {
    output,
    "new seed": newSeed,
    report,
  });
}

/** Checks the flags, and that every file can be written, before anything is read. */
export async function prepareTargets(input: string, flags: ExtractFlags): Promise<Targets> {
  checkFlags(input, flags);
  const output = await prepare(flags.output ?? "-", flags, true);
  const format = formatFor(flags.output ?? "-", flags.outputFormat);
  assertPrintable(output, isBinary(format), "--output-format hex");
  if (flags.stream && format === "npy" && !output.rewriteStart) {
    throw new InputError(
      "an .npy file begins with its length, which a stream knows only at its end. Write it to a file with -o FILE.",
    );
  }
  const { newSeed, report, seedFormat = "auto" } = flags;
  return {
    output,
    format,
    seed: newSeed === undefined ? undefined : await prepare(newSeed, flags, true),
    seedFormat: formatFor(
      newSeed ?? "",
      OUTPUT_FORMATS.find((each) => each === seedFormat),
      "--seed-format",
    ),
    report: report === undefined ? undefined : await prepare(report, flags, false),
  };
}

/** The output bits that the flags pick, which the output's format must be able to hold. */
export function rangeFor(plan: AnyPlan, { format }: Targets, flags: ExtractFlags): Range {
  const range = rangeOf(flags, plan.outputBits);
  const bits = range.to - range.from;
  if (bits % 8 === 0 || !needsWholeBytes(format)) return range;
  throw new InputError(
    `${commas(bits)} output bits do not fill whole bytes, and ${format} output is never padded. ` +
      "Ask for a multiple of 8, or use --output-format bits or npy.",
  );
}

/** The seed: a new one, or the one in the given file. */
export async function seedFor(
  plan: AnyPlan,
  flags: ExtractFlags,
  { seedFormat }: Targets,
  files: SeedFiles,
  stored?: Partial<Report>,
): Promise<Seed> {
  if (flags.newSeed === undefined) {
    const context = { ...flags, stored, onWarning: warn };
    return await readSeed(await openSeed(files, context), plan, context);
  }
  assertUniformSeed(plan);
  return { bytes: makeSeed(plan), form: `new, ${seedFormat}` };
}

/** Puts a new seed safely on disk. It comes before any output. */
export async function saveSeed(
  { targets, seed }: { targets: Targets; seed: Seed },
): Promise<void> {
  if (!targets.seed) return;
  await writeAll(targets.seed, encoded(seed.bytes, 8 * seed.bytes.length, targets.seedFormat));
}
