import type { Command } from "commander";
import { makeSeed } from "../../lib/extraction/mod.ts";
import { SEED_FORMATS } from "../../lib/files/mod.ts";
import { commas } from "../../lib/support/mod.ts";
import { assertDistinct, assertPrintable, encoded, prepare, writeAll } from "../files/outputs.ts";
import { examples } from "../flags/help.ts";
import { type OutputFlags, outputFormatOption, outputOptions } from "../flags/output.ts";
import {
  assertUniformSeed,
  missingLength,
  type PlanFlags,
  statedPlan,
  streamPlanOption,
  subcommand,
} from "../flags/plan.ts";
import { say } from "../terminal/text.ts";

async function run(flags: PlanFlags & OutputFlags): Promise<void> {
  const { output: path = "-", outputFormat = "raw" } = flags;
  assertDistinct({ plan: flags.plan }, { seed: path });
  const plan = await statedPlan(flags) ?? missingLength();
  assertUniformSeed(plan);
  const output = prepare(path, flags, true);
  assertPrintable(output, outputFormat === "raw", "--output-format hex");
  const seed = makeSeed(plan);
  await writeAll(
    output,
    encoded(seed, outputFormat === "bits" ? plan.seedBits : 8 * seed.length, outputFormat),
  );
  if (!flags.quiet) {
    say(
      `Wrote a seed of ${commas(plan.seedBits)} bits from the system's generator to ${output.name}`,
    );
  }
}

/** `trevisan seed`. */
export const command: Command = subcommand(
  "seed",
  "Make a seed of the right length",
  {
    Output: [...outputOptions(), outputFormatOption(SEED_FORMATS), streamPlanOption()],
  },
)
  .description(
    "Make a seed of the length that a plan needs, using the operating system's random number generator.",
  )
  .addHelpText(
    "after",
    examples(
      "trevisan seed --plan plan.json -o seed.bin",
      "trevisan seed --stream --rate 0.5 -o seed.bin",
    ),
  )
  .action(run);
