import type { Command } from "commander";
import { SeededExtractor } from "../../../lib/extraction/mod.ts";
import { OUTPUT_FORMATS, readStoredSets, type Report } from "../../../lib/files/mod.ts";
import { assertRunnable, withDesign } from "../../../lib/plan/mod.ts";
import type { Range } from "../../../lib/support/mod.ts";
import { openSource, planForAll } from "../../files/inputs.ts";
import { examples } from "../../flags/help.ts";
import { bitFileOptions, checkOptions, partOptions } from "../../flags/input.ts";
import { log2Probability } from "../../flags/numbers.ts";
import { named, parsed } from "../../flags/options.ts";
import { outputFormatOption, outputOptions } from "../../flags/output.ts";
import { statedPlan, storedPlan, subcommand } from "../../flags/plan.ts";
import { sourceOptions } from "../../flags/source.ts";
import { memoryOption, workersOption } from "../../flags/work.ts";
import { say } from "../../terminal/text.ts";
import type { ExtractFlags } from "./flags.ts";
import { prepareTargets, rangeFor, seedFor } from "./targets.ts";
import { writeBlock } from "./write_block.ts";
import { writeStream } from "./write_stream.ts";

/** A report gives the plan and the reading. Which bits to take is for the flags to say, as with any plan. */
function warnOfPart(
  { stream, blocks, range }: Partial<Report>,
  taken: Range,
  flags: ExtractFlags,
): void {
  if (flags.stream || flags.range || flags.shard) return;
  const isPart = range && (range.from !== taken.from || range.to !== taken.to);
  if (!stream && !isPart) return;
  const part = stream ? `--stream --max-blocks ${blocks}` : `--range ${range!.from}:${range!.to}`;
  say(`warning: this is the whole output of one block; for that of the report's run, add ${part}`);
}

async function run(input: string = "-", flags: ExtractFlags): Promise<void> {
  // Open. Whatever the flags alone can get wrong shows before a pipe is waited for.
  const targets = prepareTargets(input, flags);
  const { plan: stated, report } = flags.plan === undefined
    ? { plan: await statedPlan(flags) }
    : await storedPlan(flags.plan);
  const source = await openSource(input, flags, { report });

  // Plan.
  const plan = stated ?? await planForAll(source, flags);
  assertRunnable(plan);
  const range = rangeFor(plan, targets, flags);

  if (report) warnOfPart(report, range, flags);

  // Seed.
  const seed = await seedFor(plan, flags, report);
  const { designFile } = flags;
  const sets = designFile === undefined
    ? undefined
    : await readStoredSets(designFile, withDesign(plan));
  const extractor = new SeededExtractor(plan, seed.bytes, {
    storedSets: sets,
    check: flags.check,
    seedIsFixed: true,
  });

  // Run and write.
  const write = flags.stream ? writeStream : writeBlock;
  await write({ flags, targets, source, range, seed, extractor });
}

/** `trevisan extract`. */
export const command: Command = subcommand(
  "extract",
  "Extract near-uniform bits from a file or a pipe",
  {
    Source: [...sourceOptions(), ...checkOptions()],
    Seed: [
      ...bitFileOptions("seed", "the seed; a longer one is used from its start"),
      named("--new-seed <FILE>", "make a seed with the system's generator, and save it here")
        .conflicts(["seed", "seedBitOrder"]),
    ],
    Output: [
      ...outputOptions(),
      outputFormatOption(OUTPUT_FORMATS),
      named("--report <FILE>", "write a record of the run, free of secrets"),
    ],
    Work: [
      ...partOptions(),
      parsed(
        "--max-total-error <E>",
        "end a stream before its blocks' errors sum to more",
        log2Probability,
      ),
      workersOption(),
      memoryOption(),
      named("--design-file <FILE>", "take the sets from a stored design"),
    ],
  },
)
  .argument("[INPUT]", "the source; standard input if - or left out. All of it, unless -n is given")
  .addHelpText(
    "after",
    examples(
      "trevisan extract noise.bin --rate 0.5 --new-seed seed.bin -o key.bin",
      "cat /dev/hwrng | trevisan extract --stream --rate 0.5 --seed seed.bin | consumer",
    ),
  )
  .action(run);
