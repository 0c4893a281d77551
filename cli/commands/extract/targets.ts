/** What `extract` writes to, and the guards on its flags. */
import { InputError } from "../../../lib/base/errors.ts";
import { assertOptions } from "../../../lib/base/given_options.ts";
import { option } from "../../../lib/base/options/spelling.ts";
import { OPTIONS, OUTPUT_FORMATS } from "../../../lib/base/options/table.ts";
import { type Output, WriteError } from "../../../lib/io/files/output.ts";
import { assertDistinctRoles, isStdout } from "../../../lib/io/files/paths.ts";
import { seemsClosed, streamInfo, system } from "../../../lib/io/files/platform.ts";
import { isBinary, type OutputFormat } from "../../../lib/io/formats/encode.ts";
import { assertReading, readingOf } from "../../../lib/io/formats/options.ts";
import { assertOneStdin } from "../../files/inputs.ts";
import { assertPrintable, formatFor, prepare } from "../../files/outputs.ts";
import type { Flags } from "../../flags/from_table.ts";
import { warn } from "../../terminal/text.ts";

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
export function assertComplete(input: string | undefined, flags: Flags): void {
  const lacks = (...values: unknown[]): boolean => values.every((value) => value === undefined);
  const fromProof = flags.outputBits
    ? ", and -k needed fits a key length from a security proof"
    : "";
  const missing = [
    lacks(flags.plan, flags.minEntropy, flags.rate, flags.sampleEntropy) &&
    `an entropy claim (-k, --rate, --sample-entropy or --plan; there is no safe default, but trevisan estimate gives a figure for a recording${fromProof})`,
    lacks(flags.seed, flags.newSeed, flags.seedColumn, flags.seedRow) &&
    "a seed (--seed FILE, or --new-seed FILE to make one)",
  ].filter(Boolean);
  if (
    input === undefined &&
    (system.stdin.isTerminal() || missing.length > 0 && streamInfo(0).kind === "device")
  ) {
    missing.unshift("an input (a file name, unless you pipe the data in)");
  }
  if (missing.length === 0) return;
  const list = [missing.slice(0, -1).join(", "), missing.at(-1)].filter(Boolean).join(" and ");
  throw new InputError(`extract needs ${list}. For example: ${EXAMPLE}`);
}

function checkFlags(input: string, flags: Flags): void {
  const { newSeed, report, output = "-" } = flags;
  for (const name of ["newSeed", "report"] as const) {
    if (flags[name] === undefined || !isStdout(flags[name])) continue;
    throw new InputError(
      `${option(name)} cannot write to standard output. Give the name of a file.`,
    );
  }
  if (isStdout(output) && seemsClosed()) {
    const loss = "standard output is closed or leads nowhere, so the output";
    // Programs do discard the output on purpose, but a report would say that it had been delivered.
    if (report !== undefined) throw new WriteError(`${loss} would be lost. Save it with -o FILE.`);
    warn(`${loss} is lost. Save it with -o FILE.`);
  }
  assertOptions({ note: flags.note }, OPTIONS);
  if (flags.note !== undefined && report === undefined) {
    throw new InputError("--note goes into the report, so it needs --report FILE.");
  }
  assertReading(readingOf(flags));
  assertOneStdin(input, flags);
  assertDistinctRoles({ ...flags, source: input }, { output, "new seed": newSeed, report });
}

/** Checks the flags, and that every file can be written, before anything is read. */
export async function prepareTargets(input: string, flags: Flags): Promise<Targets> {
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
