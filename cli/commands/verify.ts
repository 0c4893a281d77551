import type { Command } from "commander";
import { openFile, readPlanBytes } from "../../lib/files/mod.ts";
import type { Check } from "../../lib/plan/mod.ts";
import { duration } from "../../lib/support/mod.ts";
import { assertComplete, verifyFiles, type VerifyOptions } from "../../lib/verify/mod.ts";
import { openSource, planForAll, seedFilesOf } from "../files/inputs.ts";
import { assertDistinct, print, printJson } from "../files/outputs.ts";
import { examples } from "../flags/help.ts";
import {
  assertOneStdin,
  bitFileOptions,
  checkOptions,
  columnAndRowOptions,
  type InputFlags,
  partOptions,
} from "../flags/input.ts";
import { whole } from "../flags/numbers.ts";
import { named, parsed, plain } from "../flags/options.ts";
import { missingLength, statedPlan, subcommand } from "../flags/plan.ts";
import { sourceOptions } from "../flags/source.ts";
import { resourceOptions } from "../flags/work.ts";
import { type Progress, showProgress } from "../terminal/progress.ts";
import { paint, say, widthOf, wrap } from "../terminal/text.ts";

type Flags = InputFlags & VerifyOptions & { extracted?: string; json?: boolean };

/** A bar on a terminal. Elsewhere a long wait gets a line, so that it is not taken for a hang. */
function showWait(seconds: number, { quiet }: Flags): Promise<Progress> {
  if (!quiet && seconds > 5 && !Deno.stderr.isTerminal()) {
    say(`Recomputing, which takes about ${duration(seconds)}`);
  }
  return showProgress(!quiet && seconds > 0.5);
}

function markOf({ ok, warning }: Check): string {
  if (!ok) return paint("FAIL", "red");
  return warning ? paint("warn", "yellow") : paint("ok  ", "green");
}

/** The plan and the source. A plan from flags may need the source's length, and a report says how to read it. */
async function planAndSource(
  input: string | undefined,
  flags: Flags,
): Promise<Pick<Parameters<typeof verifyFiles>[0], "plan" | "source">> {
  if (flags.plan !== undefined) {
    return {
      plan: await readPlanBytes(flags.plan),
      source: input === undefined ? undefined : await openFile(input, "input"),
    };
  }
  const stated = await statedPlan(flags);
  const source = input === undefined ? undefined : await openSource(input, flags);
  return { plan: stated ?? (source ? await planForAll(source, flags) : missingLength()), source };
}

async function run(given: string | undefined, flags: Flags): Promise<void> {
  const { seed, seedColumn, seedRow, extracted, plan, designFile } = flags;
  const input = given ?? (extracted === undefined ? undefined : "-");
  assertComplete({ ...flags, source: input }, flags);
  assertOneStdin([input, seed, seedColumn, seedRow, extracted, plan, designFile]);
  assertDistinct({ input, seed, "seed's column": seedColumn, "seed's row": seedRow });

  const open = async (path: string | undefined, role: string) =>
    path === undefined ? path : await openFile(path, role);
  const files = {
    ...await seedFilesOf(flags),
    ...await planAndSource(input, flags),
    design: await open(designFile, "design file"),

    extracted: await open(extracted, "output"),
  };
  let progress: Progress | undefined;
  const verification = await verifyFiles(files, {
    ...flags,
    onStart: async (seconds) => void (progress = await showWait(seconds, flags)),
    onProgress: (share) => progress?.update(share),
    async onCheck(check) {
      progress?.stop();
      if (flags.json || check.ok && flags.quiet && !check.warning) return;
      await print(
        `${markOf(check)} ${check.name.padEnd(10)}${wrap(check.detail, widthOf(Deno.stdout), 15)}`,
      );
    },
  });
  Deno.exitCode = Number(!verification.ok);
  if (flags.json) await printJson(verification);
}

/** `trevisan verify`. */
export const command: Command = subcommand(
  "verify",
  "Check an output by computing it again, or check a plan or design",
  {
    Source: [...sourceOptions(), ...partOptions(), ...checkOptions()],
    "What to check": [
      ...bitFileOptions("seed", "file that holds the seed"),
      ...columnAndRowOptions(),
      ...bitFileOptions("extracted", "file that holds the output to check"),
      named(
        "--design-file <FILE>",
        "weak design to check: a file made by trevisan design, or a table of sets as CSV or .npy",
      ),
      plain(
        "--engine",
        "check every bit with the fast implementation, even if that takes over a minute",
      ),
      plain(
        "--no-engine",
        "use only the plain implementation, which is slow but short enough to audit",
      ),
      parsed(
        "--sample <N>",
        "check N randomly chosen output bits (sets, for wide) with the plain implementation, besides the first and last (default: as many as take a few seconds)",
        whole(0, 2 ** 23),
      ).conflicts("all"),
      plain("--all", "check every output bit with the plain implementation, which is slow"),
      plain("--json", "print the checks as JSON"),
    ],
    Resources: resourceOptions(),
  },
)
  .description(
    "Check everything that you give it, and print one line per check. Given a source, a seed and an output, it computes the output again and compares the bits. If they differ, it looks for another matrix layout or bit order under which they match.",
  )
  .argument("[INPUT]", "file that holds the source, or - for standard input")
  .addHelpText(
    "after",
    examples(
      "trevisan verify noise.bin --plan report.json --seed seed.bin --extracted key.bin",
      "trevisan verify --plan plan.json --design-file sets.csv",
    ),
  )
  .action(run);
