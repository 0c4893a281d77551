import type { Command } from "commander";
import { SeededExtractor } from "../../../lib/extraction/mod.ts";
import { OUTPUT_FORMATS, readStoredSets } from "../../../lib/files/mod.ts";
import { assertRunnable } from "../../../lib/plan/mod.ts";
import { openSource, planForAll } from "../../files/inputs.ts";
import { examples } from "../../flags/help.ts";
import { bitFileOptions, checkOption, partOptions } from "../../flags/input.ts";
import { log2Probability } from "../../flags/numbers.ts";
import { named, parsed } from "../../flags/options.ts";
import { outputFormatOption, outputOptions } from "../../flags/output.ts";
import { statedPlan, subcommand, withDesign } from "../../flags/plan.ts";
import { sourceOptions } from "../../flags/source.ts";
import { memoryOption, workersOption } from "../../flags/work.ts";
import type { ExtractFlags } from "./run.ts";
import { prepareTargets, rangeFor, seedFor } from "./targets.ts";
import { writeBlock } from "./write_block.ts";
import { writeStream } from "./write_stream.ts";

async function run(input: string = "-", flags: ExtractFlags): Promise<void> {
  // Open. Whatever the flags alone can get wrong shows before a pipe is waited for.
  const targets = prepareTargets(input, flags);
  const stated = await statedPlan(flags);
  const source = await openSource(input, flags);

  // Plan.
  const plan = stated ?? await planForAll(source, flags);
  assertRunnable(plan);
  const range = rangeFor(plan, targets, flags);

  // Seed.
  const seed = await seedFor(plan, flags);
  const { designFile } = flags;
  const sets = designFile === undefined
    ? undefined
    : await readStoredSets(designFile, withDesign(plan));
  const extractor = new SeededExtractor(plan, seed.bytes, { storedSets: sets, check: flags.check });

  // Run and write.
  const write = flags.stream ? writeStream : writeBlock;
  await write({ flags, targets, source, range, seed, extractor });
}

/** `trevisan extract`. */
export const command: Command = subcommand(
  "extract",
  "Extract near-uniform bits from a file or a pipe",
  {
    Source: [...sourceOptions(), checkOption()],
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
