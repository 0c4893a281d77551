import type { Command } from "commander";
import { MAX_WORKERS } from "../../../lib/support/limits.ts";
import { examples } from "../../flags/help.ts";
import { bitFileOptions, openSource, partOptions, sourceOptions } from "../../flags/input.ts";
import { log2Probability, whole } from "../../flags/numbers.ts";
import { parsed, plain } from "../../flags/options.ts";
import { outputFormatOption, outputOptions } from "../../flags/output.ts";
import { statedPlan, subcommand } from "../../flags/plan.ts";
import { type ExtractFlags, prepareTargets } from "./targets.ts";
import { extractBlock } from "./write_block.ts";

async function run(input: string = "-", flags: ExtractFlags): Promise<void> {
  const targets = prepareTargets(input, flags);
  const plan = await statedPlan(flags);
  const file = await openSource(input, flags);
  if (!flags.stream) return await extractBlock(file, plan, targets, flags);
  const { extractStream } = await import("./write_stream.ts");
  await extractStream(file, plan!, targets, flags);
}

/** `trevisan extract`. */
export const command: Command = subcommand(
  "extract",
  "Extract near-uniform bits from a file or a pipe",
  {
    Source: sourceOptions(),
    Seed: [
      ...bitFileOptions("seed", "the seed; a longer one is used from its start"),
      plain("--new-seed <FILE>", "make a seed with the system's generator, and save it here")
        .conflicts(["seed", "seedBitOrder"]),
    ],
    Output: [
      ...outputOptions(),
      outputFormatOption(),
      plain("--report <FILE>", "write a record of the run, free of secrets"),
    ],
    Work: [
      ...partOptions(),
      parsed(
        "--max-total-error <E>",
        "end a stream before its blocks' errors sum to more",
        log2Probability,
      ),
      parsed(
        "--workers <N>",
        "threads to use (default: all cores, or none for a small job)",
        whole(1, MAX_WORKERS),
      ),
      plain("--design-file <FILE>", "take the sets from a stored design"),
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
