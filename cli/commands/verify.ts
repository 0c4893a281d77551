import type { Command } from "commander";
import {
  CHECK_OPTIONS,
  PART_OPTIONS,
  RESOURCE_OPTIONS,
  SEED_OPTIONS,
  SOURCE_OPTIONS,
} from "../../lib/base/options/table.ts";
import type { Check } from "../../lib/base/types/plan.ts";
import { duration } from "../../lib/base/words.ts";
import { openFile } from "../../lib/io/files/input_file.ts";
import { assertDistinctRoles } from "../../lib/io/files/paths.ts";
import { system } from "../../lib/io/files/platform.ts";
import type { VerifyOptions } from "../../lib/verify/options.ts";
import { assertComplete } from "../../lib/verify/verify.ts";
import { verifyJob } from "../../lib/verify/verify_job.ts";
import { assertOneStdin, openInputs, withHint } from "../files/inputs.ts";
import { print, printJson } from "../files/outputs.ts";
import { defineCommand } from "../flags/define.ts";
import { flag, type Flags, flagsFor, ownSwitch, planGroup } from "../flags/from_table.ts";
import { ending } from "../terminal/exit.ts";
import { type Progress, showProgress } from "../terminal/progress.ts";
import { paint, say, widthOf, wrap } from "../terminal/text.ts";

/** A bar on a terminal. Elsewhere a long wait gets a line, so that it is not taken for a hang. */
function showWait(seconds: number, { quiet }: Flags): Promise<Progress> {
  if (!quiet && seconds > 5 && !system.stderr.isTerminal()) {
    say(`Recomputing, which takes about ${duration(seconds)}`);
  }
  return showProgress(!quiet && seconds > 0.5);
}

function markOf({ ok, warning }: Check): string {
  if (!ok) return paint("FAIL", "red");
  return warning ? paint("warn", "yellow") : paint("ok  ", "green");
}

async function run(given: string | undefined, flags: Flags & VerifyOptions): Promise<void> {
  const input = given ?? (flags.extracted === undefined ? undefined : "-");
  assertComplete({ ...flags, source: input }, flags);
  assertOneStdin(input, flags);
  assertDistinctRoles({ ...flags, source: input });
  const { designFile: design, ...others } = await openInputs(flags);
  const files = {
    ...others,
    design,
    source: input === undefined ? input : await openFile(input, "input"),
  };
  let progress: Progress | undefined;
  const verification = await verifyJob(files, {
    ...withHint(flags),
    onStart: async (seconds) => void (progress = await showWait(seconds, flags)),
    onProgress: (share) => progress?.update(share),
    async onCheck(check) {
      progress?.stop();
      if (flags.json || check.ok && flags.quiet && !check.warning) return;
      await print(
        `${markOf(check)} ` +
          `${check.name.padEnd(10)}${wrap(check.detail, widthOf(system.stdout), 15)}`,
      );
    },
  });
  ending.status = Number(!verification.ok);
  if (flags.json) await printJson(verification);
}

/** `trevisan verify`. */
export function command(): Command {
  return defineCommand("verify", {
    summary: "Check an output by computing it again, or check a plan or design",
    description:
      "Check everything that you give it, and print one line per check. Given a source, a seed and an output, it computes the output again and compares the bits. If they differ, it looks for another matrix layout or bit order under which they match.",
    input: "file that holds the source, or - for standard input",
    examples: [
      "trevisan verify noise.bin --plan report.json --seed seed.bin --extracted key.bin",
      "trevisan verify --design-file design.bin",
    ],
    groups: {
      ...planGroup(),
      Source: [
        ...flagsFor(SOURCE_OPTIONS, "sampleBits"),
        ...flagsFor(PART_OPTIONS),
        ...flagsFor(CHECK_OPTIONS),
      ],
      "What to check": [
        flag("seed"),
        ...flagsFor(SEED_OPTIONS),
        flag("seedColumn"),
        flag("seedRow"),
        flag("extracted"),
        flag("extractedFormat"),
        flag("extractedBitOrder"),
        flag("extractedWordBytes"),
        flag(
          "designFile",
          "weak design to check: a file made by trevisan design, or a table of sets as CSV or .npy",
        ),
        flag("extractorModule"),
        flag("engine"),
        ownSwitch(
          "--no-engine",
          "use only the plain implementation, which is slow but short enough to audit",
        ),
        flag("sample"),
        flag("all"),
        ownSwitch("--json", "print the checks as JSON"),
      ],
      Resources: flagsFor(RESOURCE_OPTIONS),
    },
    common: {
      "--plan": "the run's report, or its plan file",
      "--seed": "file that holds the seed",
      "--extracted": "file that holds the output to check",
      "--design-file": "weak design to check",
      "--layout": "layout of a Toeplitz matrix, to match another program",
      "--all": "check every bit with the plain implementation",
      "--json": "print the checks as JSON",
    },
    overrides: ["layout"],
  }).action(run);
}
