import type { Command } from "commander";
import { SeededExtractor } from "../../../lib/extraction/mod.ts";
import { isBinary, OUTPUT_FORMATS, readStoredSets, type Report } from "../../../lib/files/mod.ts";
import { type AnyPlan, assertRunnable, withDesign } from "../../../lib/plan/mod.ts";

import { openSource, planForAll, seedFilesOf } from "../../files/inputs.ts";
import { assertUnmixed } from "../../files/outputs.ts";
import { examples } from "../../flags/help.ts";
import {
  bitFileOptions,
  checkOptions,
  columnAndRowOptions,
  maxTotalErrorOption,
  partOptions,
} from "../../flags/input.ts";
import { named } from "../../flags/options.ts";
import { outputFormatOption, outputOptions } from "../../flags/output.ts";
import { statedPlan, storedPlan, subcommand } from "../../flags/plan.ts";
import { sourceOptions } from "../../flags/source.ts";
import { resourceOptions } from "../../flags/work.ts";
import { warnOfError } from "../../terminal/describe.ts";
import { warn } from "../../terminal/text.ts";
import type { ExtractFlags } from "./flags.ts";
import { assertComplete, EXAMPLE, prepareTargets, rangeFor, seedFor } from "./targets.ts";
import { writeBlock } from "./write_block.ts";
import { writeStream } from "./write_stream.ts";

/** A report gives the plan and the reading. Which bits to take is for the flags to say, as with any plan. */
function warnOfPart(report: Partial<Report>, plan: AnyPlan, flags: ExtractFlags): void {
  const { stream, blocks, range = { from: 0, to: plan.outputBits }, forms, healthTests } = report;
  if (flags.stream || flags.range || flags.shard) return;
  if (!stream && range.to - range.from === plan.outputBits) return;
  const missing = [
    stream ? `--stream --max-blocks ${blocks}` : `--range ${range.from}:${range.to}`,
    forms && forms.output !== (flags.outputFormat ?? "raw") && `--output-format ${forms.output}`,
    report.claimChecked === false && flags.check && "--no-check",
    healthTests && !flags.healthTests && `--health-alpha "2**${healthTests.log2Alpha}"`,
  ];
  warn(
    `this gives the whole output of one block, but the report describes ${
      stream ? "a stream" : "only a part of it"
    }. ` +
      `To repeat the report's run, add: ${missing.filter(Boolean).join(" ")}`,
  );
}

async function run(given: string | undefined, flags: ExtractFlags): Promise<void> {
  assertComplete(given, flags);
  const input = given ?? "-";

  // Open. Mistakes in the flags are reported before any waiting for a pipe.
  const targets = await prepareTargets(input, flags);
  const seedFiles = await seedFilesOf(flags);
  const { plan: stated, report } = flags.plan === undefined
    ? { plan: await statedPlan(flags) }
    : await storedPlan(flags.plan);
  const source = await openSource(input, flags, { report });

  // Plan.
  const plan = stated ?? await planForAll(source, flags);
  assertRunnable(plan);
  if (report) warnOfPart(report, plan, flags);
  const range = rangeFor(plan, targets, flags);

  // Seed.
  const seed = await seedFor(plan, flags, targets, seedFiles, report);
  const { designFile } = flags;
  const sets = designFile === undefined
    ? undefined
    : await readStoredSets(designFile, withDesign(plan));
  const extractor = new SeededExtractor(plan, seed.bytes, {
    storedSets: sets,
    check: flags.check,
    isNew: flags.newSeed !== undefined,
    seedIsFixed: true,
  });

  // Run and write.
  warnOfError(plan.log2Error);
  assertUnmixed(targets.output, isBinary(targets.format), flags);
  if (targets.seed) assertUnmixed(targets.seed, isBinary(targets.seedFormat), flags);
  const write = flags.stream ? writeStream : writeBlock;
  await write({ flags, targets, source, range, seed, extractor });
}

/** `trevisan extract`. */
export const command: Command = subcommand(
  "extract",
  "Extract nearly uniform bits from a file or a pipe",
  {
    Source: [...sourceOptions(), ...checkOptions()],
    Seed: [
      ...bitFileOptions(
        "seed",
        "file that holds the seed; if it is longer than needed, its first bits are used",
      ),
      ...columnAndRowOptions(),
      named(
        "--new-seed <FILE>",
        "make a new seed with the operating system's generator, and save it in FILE",
      )
        .conflicts(["seed", "seedBitOrder", "seedWordBytes", "seedColumn", "seedRow"]),
    ],
    Output: [
      ...outputOptions(),
      outputFormatOption(OUTPUT_FORMATS),
      named(
        "--report <FILE>",
        "save a record of the run as JSON; it holds no secrets, and verify can read it",
      ),
    ],
    "Streams and parts of the output": [
      ...partOptions(),
      maxTotalErrorOption("end a stream before the errors of its blocks add up to more than E"),
    ],
    Resources: [
      ...resourceOptions(),
      named(
        "--design-file <FILE>",
        "read the weak design from a file made by trevisan design, instead of computing it",
      ),
    ],
  },
)
  .description(
    "Turn imperfect random data into nearly uniform bits. You must give three things: the data, how much min-entropy it holds, and a seed.\n\n" +
      "Use each recording only once. A second key from the same data is not independent of the first, even with a new seed.",
  )
  .argument(
    "[INPUT]",
    "file to read (default: standard input); all of it is used unless you give -n",
  )
  .addHelpText(
    "after",
    examples(
      EXAMPLE,
      "cat /dev/hwrng | trevisan extract --stream --rate 0.5 --seed seed.bin | consumer",
    ),
  )
  .action(run);
