/** The files that a subcommand reads. */
import {
  assertReading,
  BitSource,
  openFile,
  readingOf,
  type Report,
  reportedOf,
} from "../../lib/files/mod.ts";
import type { AnyPlan } from "../../lib/plan/mod.ts";
import { InputError } from "../../lib/support/mod.ts";
import type { InputFlags } from "../flags/input.ts";
import { planOfFlags } from "../flags/plan.ts";
import type { SourceFlags } from "../flags/source.ts";
import { say } from "../terminal/text.ts";

/** After this long, someone who waits on a pipe is told why. */
const HINT_AFTER_MS = 5000;
const HINT = "Still reading to the end of the pipe. If it never ends, add --stream or -n.";

/** Opens the source. If there is a report, the source is read as the report says. Any difference is pointed out. */
export async function openSource(
  path: string,
  flags: SourceFlags,
  { infersWidth, report }: { infersWidth?: boolean; report?: Partial<Report> } = {},
): Promise<BitSource> {
  const reading = readingOf(flags);
  assertReading(reading);
  const file = await openFile(path, "input");
  const source = await BitSource.open(
    file,
    { ...reading, role: "input", infersWidth, onWarning: (message) => say(`warning: ${message}`) },
    reportedOf(report, "input"),
  );
  const { departure } = source;
  if (departure?.isSameFile && Object.keys(reading).length > 0) {
    throw new InputError(
      `${departure.message}. That gives different bits. Leave out your input flags. Or, to read the file your way, ` +
        "use the plan without the report: trevisan params --plan REPORT --json",
    );
  }
  if (departure) {
    say(
      `warning: ${departure.message}. The entropy claim holds only if both readings give the same bits.`,
    );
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

/** A seed, and in words how it was read or made. */
export interface Seed {
  readonly bytes: Uint8Array;
  readonly form: string;
}

/** The seed that `--seed` names. */
export async function readSeed(
  flags: InputFlags,
  plan: AnyPlan,
  report?: Partial<Report>,
): Promise<Seed> {
  const { seedFormat: inputFormat, seedBitOrder: bitOrder } = flags;
  const file = await BitSource.open(await openFile(flags.seed!, "seed"), {
    role: "seed",
    inputFormat,
    bitOrder,
  }, reportedOf(report, "seed"));
  return { bytes: await file.read(plan.seedBits, "seed"), form: file.form };
}
