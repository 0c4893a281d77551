/** The files that a subcommand reads. */
import {
  assertReading,
  BitSource,
  type ByteFile,
  openFile,
  readingOf,
  type Report,
  reportedOf,
} from "../../lib/files/mod.ts";
import type { AnyPlan } from "../../lib/plan/mod.ts";
import { openSeed, type SeedFiles } from "../../lib/run/mod.ts";
import { InputError } from "../../lib/support/mod.ts";
import type { InputFlags } from "../flags/input.ts";
import { planOfFlags } from "../flags/plan.ts";
import type { SourceFlags } from "../flags/source.ts";
import { say, warn } from "../terminal/text.ts";

/** After this long, someone who waits on a pipe is told why. */
const HINT_AFTER_MS = 5000;
const HINT = "Still reading to the end of the pipe. If it never ends, add --stream or -n.";

/** How a command takes its source, apart from the user's own options. */
export interface SourceUse {
  readonly infersWidth?: boolean;
  readonly report?: Partial<Report>;
}

/** Opens the source at a path. */
export async function openSource(
  path: string,
  flags: SourceFlags,
  use: SourceUse = {},
): Promise<BitSource> {
  const reading = readingOf(flags);
  assertReading(reading);
  return await sourceIn(await openFile(path, "input"), reading, use);
}

/** The source in a file. If there is a report, the source is read as the report says. Any difference is pointed out. */
export async function sourceIn(
  file: ByteFile | Uint8Array | BitSource,
  reading: ReturnType<typeof readingOf>,
  { infersWidth, report }: SourceUse,
): Promise<BitSource> {
  const source = await BitSource.open(file, {
    ...reading,
    role: "input",
    infersWidth,
    onWarning: warn,
  }, reportedOf(report));
  assertSameReading(source, reading);
  return source;
}

/** Refuses, or warns of, a source that is read in another way than its report's was. `reading` is the user's own. */
function assertSameReading({ departure }: BitSource, reading: object): void {
  if (departure?.isSameFile && Object.keys(reading).length > 0) {
    throw new InputError(
      `${departure.message}. That gives different bits. Leave out your input flags. Or, to read the file your way, ` +
        "use the plan without the report: trevisan params --plan REPORT --json",
    );
  }
  if (departure) {
    warn(`${departure.message}. The entropy claim holds only if both readings give the same bits.`);
  }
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

/** The files of the seed. Without a plan file, a column and a row are opened, and fill in the flags that they imply. */
export async function seedFilesOf(flags: InputFlags): Promise<SeedFiles> {
  const open = async (path: string | undefined, role: string) =>
    path === undefined ? path : await openFile(path, role);
  const files = {
    seed: await open(flags.seed, "seed"),
    seedColumn: await open(flags.seedColumn, "seed's column"),
    seedRow: await open(flags.seedRow, "seed's row"),
  };
  if (flags.plan !== undefined || !(files.seedColumn ?? files.seedRow)) return files;
  const [seedColumn, seedRow] = await openSeed(files, { ...flags, onWarning: warn });
  flags.extractor ??= "toeplitz";
  flags.layout ??= "column-row";
  flags.outputBits ??= await seedColumn.measure("Give its length with -m.");
  flags.inputBits ??= await seedRow.measure("Give its length with -n.");
  return { seedColumn, seedRow };
}
