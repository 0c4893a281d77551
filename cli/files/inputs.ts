/** The files that a subcommand reads. */
import { InputError } from "../../lib/base/errors.ts";
import { INPUT_OPTIONS, namesOf } from "../../lib/base/options/table.ts";
import type { AnyPlan } from "../../lib/base/types/plan.ts";
import { openFile } from "../../lib/io/files/input_file.ts";
import { isStdin, ROLES } from "../../lib/io/files/paths.ts";
import { readPlanBytes } from "../../lib/io/files/stored.ts";
import type { BitSource } from "../../lib/io/formats/bit_source.ts";
import type { ByteFile } from "../../lib/io/formats/byte_file.ts";
import { assertReading, readingOf } from "../../lib/io/formats/options.ts";
import { planAlone } from "../../lib/run/inputs/planning.ts";
import { type SourceContext, sourceOf } from "../../lib/run/inputs/source.ts";
import type { Flags } from "../flags/from_table.ts";
import { showProgress } from "../terminal/progress.ts";
import { say } from "../terminal/text.ts";

/** After this long, someone who waits on a pipe is told why. */
const HINT_AFTER_MS = 5000;
const HINT = "Still reading to the end of the pipe. If it never ends, add --stream or -n.";

/** Opens the source at a path. */
export async function openSource(
  path: string,
  flags: Flags,
  context?: SourceContext,
): Promise<BitSource> {
  assertReading(readingOf(flags));
  return await sourceOf(await openFile(path, "input"), flags, context);
}

/** The bytes of the plan file, if the flags name one. */
async function planFileOf({ plan }: Flags): Promise<Uint8Array | undefined> {
  return plan === undefined ? plan : await readPlanBytes(plan);
}

/** The plan that the flags give, where there is no source. */
export async function planOfFlags(flags: Flags): Promise<AnyPlan> {
  const { plan, designFile } = await openInputs(flags);
  return await planAlone(withHint(flags), plan, designFile);
}

/** The files of a run or a verification that the flags name, besides the source. */
export async function openInputs(
  flags: Flags,
): Promise<
  & { plan?: Uint8Array }
  & { [Name in "seed" | "seedColumn" | "seedRow" | "designFile" | "extracted"]?: ByteFile }
> {
  const open = async (name: keyof typeof ROLES & keyof Flags): Promise<ByteFile | undefined> =>
    flags[name] === undefined ? undefined : await openFile(flags[name], ROLES[name]);
  return {
    seed: await open("seed"),
    seedColumn: await open("seedColumn"),
    seedRow: await open("seedRow"),
    plan: await planFileOf(flags),
    designFile: await open("designFile"),
    extracted: await open("extracted"),
  };
}

/** The flags, with a hint for someone who waits on a pipe that may never end. */
export function withHint<Given extends Flags>(flags: Given): Given {
  function onMeasure(): () => void {
    const timer = setTimeout(say, HINT_AFTER_MS, HINT);
    return () => clearTimeout(timer);
  }
  async function onCount(): Promise<(share: number) => void> {
    say("Counting the overlap of the design");
    const progress = await showProgress(true);
    return (share) => share < 1 ? progress.update(share) : progress.stop();
  }
  return flags.quiet ? flags : { ...flags, onMeasure, onCount };
}

/** Refuses two files on standard input. */
export function assertOneStdin(input: string | undefined, flags: Flags): void {
  const paths = [input, ...namesOf(INPUT_OPTIONS).map((name) => flags[name])];
  if (paths.filter((path) => path !== undefined && isStdin(path)).length > 1) {
    throw new InputError(
      "only one file can come from standard input. Give file names for the others.",
    );
  }
}
