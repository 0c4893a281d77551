/** Jobs through the command line, from the start of Deno to the last byte. */
import { flagOf } from "../lib/base/options/spelling.ts";
import type { OptionName } from "../lib/base/options/table.ts";
import type { AnyPlanOptions } from "../mod.ts";
import { PROJECT } from "../scripts/native_build.ts";
import { SCRATCH, shell, TREVISAN } from "./programs.ts";
import { inTurns } from "./workloads.ts";

/** Another copy of the project to compare with, whose native kernel has been built. */
export const BEFORE: string | undefined = Deno.env.get("BEFORE");
/** How often each job runs. The median counts. */
export const ROUNDS: number = Number(Deno.env.get("ROUNDS") ?? 5);

/** What one run took. */
export interface Cost {
  seconds: number;
  /** The most resident memory. */
  mebibytes: number;
}

/** The same options as flags. */
export function flagsOf(options: AnyPlanOptions): string {
  return Object.entries(options).map(([name, value]) => `${flagOf(name as OptionName)} ${value}`)
    .join(" ");
}

/** One run of a subcommand, which a shell command may feed. Its output goes through a pipe. */
export async function timed(args: string, { feed = "", project = PROJECT } = {}): Promise<Cost> {
  const start = performance.now();
  const command = `env time -f %M -o peak ${TREVISAN.replaceAll(PROJECT, project)} ${args} | wc -c`;
  await shell(feed ? `${feed} | ${command}` : command);
  const seconds = (performance.now() - start) / 1000;
  return { seconds, mebibytes: Number(await Deno.readTextFile(`${SCRATCH}/peak`)) / 1024 };
}

/** The median time and the most memory of each of some runs, which take turns. */
export async function costsOf(runs: (() => Promise<Cost>)[], rounds = ROUNDS): Promise<Cost[]> {
  const peaks = runs.map(() => 0);
  const times = await inTurns(
    runs.map((run, i) => async () => {
      const { seconds, mebibytes } = await run();
      peaks[i] = Math.max(peaks[i], mebibytes);
      return seconds;
    }),
    rounds,
  );
  return times.map((seconds, i) => ({ seconds, mebibytes: peaks[i] }));
}
