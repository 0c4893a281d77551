import { type Command, Option } from "commander";
import { InputError } from "../../../lib/base/errors.ts";
import { RESOURCE_OPTIONS, SOURCE_OPTIONS } from "../../../lib/base/options/table.ts";
import { MAX_PLANNED_BITS } from "../../../lib/base/types/limits.ts";
import type { AnyPlan } from "../../../lib/base/types/plan.ts";
import { byteSize, commas, counted, duration, probability } from "../../../lib/base/words.ts";
import { whyNotRunnable } from "../../../lib/construction/plan/assert_sound.ts";
import { system } from "../../../lib/io/files/platform.ts";
import {
  missingLength,
  planOptionsOf,
  statedInputBits,
  warnOfError,
} from "../../../lib/run/inputs/planning.ts";
import { assertStreamOptions } from "../../../lib/run/settings.ts";
import { forecastRun, forecastSeconds } from "../../../lib/run/work/forecast.ts";
import { planOfFlags } from "../../files/inputs.ts";
import { print, printJson } from "../../files/outputs.ts";
import { CLAIM_FLAGS, defineCommand } from "../../flags/define.ts";
import {
  flag,
  type Flags,
  flagsFor,
  ownSwitch,
  partsGroup,
  planGroup,
} from "../../flags/from_table.ts";
import { span } from "../../flags/numbers.ts";
import { adviceOn } from "../../terminal/advice.ts";
import {
  describeBitError,
  describeParts,
  describeWeakSeed,
  neededRows,
  proofCaveat,
} from "../../terminal/describe.ts";
import { labelled, summarise, warn, widthOf } from "../../terminal/text.ts";
import { comparison, comparisonAsData, sweepTable } from "./compare.ts";
import { runRows } from "./run_rows.ts";

interface ParamsFlags extends Flags {
  compare?: boolean;
  sweep?: { from: number; to: number } | true;
}

/** A job that takes one core this long is also forecast for this machine. */
const LONG_SECONDS = 20;

/** The time on one core, and for a long job also on this machine. */
function describeTime(plan: AnyPlan, { workers, memory, kernel }: Flags): string {
  const tooLarge = whyNotRunnable(plan);
  if (tooLarge) return `cannot be run: ${tooLarge}`;
  const seconds = forecastSeconds(plan, { kernel });
  const onOneCore = `roughly ${duration(seconds)} on one core`;
  if (seconds < LONG_SECONDS && memory === undefined && workers === undefined) return onOneCore;
  try {
    const run = forecastRun(plan, { workers, memory, kernel });
    return `${onOneCore}; on this machine ${duration(run.seconds)} with ` +
      `${counted(run.workers, "worker")} and ${byteSize(run.bytes)} of ` +
      `memory${run.pieceBits ? ", in one pass" : ""}`;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${onOneCore}; but on this machine ${error.message}`;
  }
}

function describe(plan: AnyPlan, flags: Flags): string {
  const { inputBits: n, minEntropy: k, outputBits: m, seedBits: d } = plan;
  const weak = describeWeakSeed(plan);
  const rows: [string, string][] = [
    ["Input", `${commas(n)} bits, which you claim hold ${commas(k)} bits of min-entropy`],
    ...neededRows(plan, flags),
    ["Output", `${commas(m)} bits${m % 8 ? "" : ` (${commas(m / 8)} bytes)`}`],
    [
      "Seed",
      `${commas(d)} bits (${commas(Math.ceil(d / 8))} bytes)${
        weak
          ? `; you claim that ${weak}`
          : ". It must be uniform and independent of the input, and it may be public"
      }`,
    ],
    ["Entropy lost", `${commas(k - m)} bits of the claimed entropy do not reach the output`],
    [
      "Total error",
      `${probability(plan.log2Error)}. ${
        plan.log2Error < 0
          ? "No adversary has a larger advantage than this in telling the output from perfect bits"
          : "An error of 1 or more guarantees nothing"
      }`,
    ],
    ["Error per bit", describeBitError(plan)],
    ["Method", describeParts(plan)],
    ["Time", describeTime(plan, flags)],
    ...runRows(plan, flags),
  ];
  const caveat = proofCaveat(plan);
  if (caveat) rows.push(["Caution", caveat]);
  for (const text of adviceOn(plan, flags)) rows.push(["Advice", text]);
  return labelled(rows, widthOf(system.stdout));
}

async function sweep(
  flags: ParamsFlags,
  { from, to }: { from: number; to: number },
): Promise<void> {
  if (from < 1 || to > MAX_PLANNED_BITS) {
    throw new InputError("--sweep must lie within 1:2^50. Choose a narrower range.");
  }
  const lengths = Array.from(
    { length: Math.floor(Math.log2(to / from)) + 1 },
    (_, i) => from * 2 ** i,
  );
  await print(sweepTable(lengths.map((n) => planOptionsOf(flags, n)), !!flags.compare, flags));
}

async function run(flags: ParamsFlags): Promise<void> {
  assertStreamOptions(flags);
  if (flags.sweep) {
    return await sweep(flags, flags.sweep === true ? { from: 2 ** 10, to: 2 ** 40 } : flags.sweep);
  }
  if (flags.compare) {
    const options = planOptionsOf(flags, statedInputBits(flags) ?? missingLength());
    if (flags.json) return await printJson(comparisonAsData(options, flags));
    return await print(comparison(options, widthOf(system.stdout), flags));
  }
  const plan = await planOfFlags(flags);
  warnOfError(plan.log2Error, warn);
  if (!flags.json) return await print(describe(plan, flags));
  // A plan file has no place for these.
  const rows = [...neededRows(plan, flags), ...runRows(plan, flags)];
  if (rows.length > 0 && !flags.quiet) summarise(rows);
  await print(JSON.stringify(plan, null, 2));
}

/** `trevisan params`. */
export function command(): Command {
  return defineCommand("params", {
    summary: "Show the output length, seed length, error and time of a job",
    description:
      "Work out a plan without reading any data. A plan fixes the length of the output, the length of the seed and the error. Give the length of the source with -n.",
    examples: [
      "trevisan params -n 1MiB --rate 0.5 --json > plan.json",
      "trevisan params -n 2^30 --rate 0.9 -m 2^20 --compare",
    ],
    groups: {
      ...planGroup(),
      ...partsGroup(),
      Output: [
        ownSwitch("--json", "print the plan as JSON, to save and use with --plan"),
        ownSwitch(
          "--compare",
          "print a table of the extractors, with their output length, seed length and time",
        ).conflicts(["plan", "compat", "designFile", "extractorModule"]),
        ownSwitch(
          "--all",
          "do what --compare does, for every combination of extractor, design and field",
        ).implies({ compare: true }),
        new Option(
          "--sweep [FROM:TO]",
          "print a CSV table for source lengths that double from FROM to TO (default: 2^10:2^40)",
        ).argParser(span).conflicts([
          "json",
          "plan",
          "compat",
          "inputBits",
          "stream",
          "designFile",
          "extractorModule",
        ]),
      ],
      "Streams and health tests": [
        flag(
          "stream",
          "plan one block of a stream as extract --stream would, and forecast the throughput",
        ),
        ...[
          flag(
            "maxTotalError",
            "show how many blocks a stream may have before their errors add up to more than E",
          ),
          flag(
            "healthTests",
            "show the cutoffs of the two continuous health tests of NIST SP 800-90B",
          ),
          flag("healthAlpha"),
        ].map((each) => each.conflicts(["compare", "sweep"])),
      ],
      "Source (accepted so that you can paste the flags from estimate; they do not change the plan)":
        flagsFor(SOURCE_OPTIONS, "sampleBits"),
      "Resources to assume in the time forecast": flagsFor(RESOURCE_OPTIONS),
    },
    common: {
      "--input-bits": "length of the source, in bits",
      ...CLAIM_FLAGS,
      "--output-bits": "length of the output (default: the most that the entropy allows)",
      "--error": "how far the output may be from uniform (default: 2^-64)",
      "--extractor": "rsh (the default), or another extractor",
      "--compare": "compare the extractors",
      "--json": "print the plan file",
    },
  }).action(run);
}
