/** The files that a subcommand reads. */
import {
  assertReading,
  BitSource,
  openFile,
  openSeed,
  readColumnAndRow,
  readingOf,
  readSeed,
  replayable,
  type Report,
  reportedOf,
  type Seed,
} from "../../lib/files/mod.ts";
import type { AnyPlan } from "../../lib/plan/mod.ts";
import { InputError } from "../../lib/support/mod.ts";
import type { InputFlags } from "../flags/input.ts";
import { planOfFlags } from "../flags/plan.ts";
import type { SourceFlags } from "../flags/source.ts";
import { say, warn } from "../terminal/text.ts";

/** After this long, someone who waits on a pipe is told why. */
const HINT_AFTER_MS = 5000;
const HINT = "Still reading to the end of the pipe. If it never ends, add --stream or -n.";

/** Opens the source. If there is a report, the source is read as the report says. Any difference is pointed out. */
export async function openSource(
  path: string,
  flags: SourceFlags,
  { infersWidth, report, mayBeReadAgain }: {
    infersWidth?: boolean;
    mayBeReadAgain?: boolean;
    report?: Partial<Report>;
  } = {},
): Promise<BitSource> {
  const reading = readingOf(flags);
  assertReading(reading);
  const file = await openFile(path, "input");
  const source = await BitSource.open(mayBeReadAgain ? replayable(file) : file, {
    ...reading,
    role: "input",
    infersWidth,
    onWarning: warn,
  }, reportedOf(report, "input"));
  const { departure } = source;
  if (departure?.isSameFile && Object.keys(reading).length > 0) {
    throw new InputError(
      `${departure.message}. That gives different bits. Leave out your input flags. Or, to read the file your way, ` +
        "use the plan without the report: trevisan params --plan REPORT --json",
    );
  }
  if (departure) {
    warn(`${departure.message}. The entropy claim holds only if both readings give the same bits.`);
  }
  return source;
}

/** The plan for all of a source as one block. Finding its length may take reading it. */
export async function planForAll(source: BitSource, flags: InputFlags): Promise<AnyPlan> {
  const hint = source.kind === "pipe" && !flags.quiet
    ? setTimeout(say, HINT_AFTER_MS, HINT)
    : undefined;
  const bits = await source.measure("Give -n for one block, or --stream for many.")
    .finally(() => clearTimeout(hint));
  if (bits === 0) {
    throw new InputError(`${source.name} holds no bits. Check the file and its format.`);
  }
  return planOfFlags(flags, bits);
}

/** The first column and the first row of a Toeplitz matrix. */
export type ColumnAndRow = readonly [column: BitSource, row: BitSource];

/** Opens `--seed-column` and `--seed-row`, if they were given, and fills in the flags that they imply. */
export async function openColumnAndRow(flags: InputFlags): Promise<ColumnAndRow | undefined> {
  if (flags.seedColumn === undefined && flags.seedRow === undefined) return undefined;
  if (flags.seedColumn === undefined || flags.seedRow === undefined) {
    throw new InputError(
      "a matrix needs both its first column and its first row. Give --seed-column and --seed-row.",
    );
  }
  const column = await openSeed(
    replayable(await openFile(flags.seedColumn, "seed's column")),
    flags,
  );
  const row = await openSeed(replayable(await openFile(flags.seedRow, "seed's row")), flags);
  if (flags.plan !== undefined) return [column, row];
  flags.extractor ??= "toeplitz";
  flags.layout ??= "column-row";
  flags.outputBits ??= await column.measure("Give its length with -m.");
  flags.inputBits ??= await row.measure("Give its length with -n.");
  return [column, row];
}

/** The seed in the files that the flags name. */
export async function seedOfFlags(
  flags: InputFlags,
  plan: AnyPlan,
  report?: Partial<Report>,
  edges?: ColumnAndRow,
): Promise<Seed> {
  if (edges) return await readColumnAndRow(...edges, plan);
  const file = await openSeed(
    await openFile(flags.seed!, "seed"),
    flags,
    reportedOf(report, "seed"),
  );
  const seed = await readSeed(file, plan);
  if (seed.warning) warn(seed.warning);
  return seed;
}
