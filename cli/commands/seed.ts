import type { Command } from "commander";
import { makeSeed } from "../../lib/extraction/mod.ts";
import { isBinary, needsWholeBytes, OUTPUT_FORMATS } from "../../lib/files/mod.ts";
import { commas } from "../../lib/support/mod.ts";
import {
  assertDistinct,
  assertPrintable,
  assertUnmixed,
  encoded,
  formatFor,
  prepare,
  writeAll,
} from "../files/outputs.ts";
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
  const { output: path = "-" } = flags;
  const format = formatFor(path, flags.outputFormat);
  assertDistinct({ plan: flags.plan }, { seed: path });
  const plan = await statedPlan(flags) ?? missingLength();
  assertUniformSeed(plan);
  const output = await prepare(path, flags, true);
  assertPrintable(output, isBinary(format), "--output-format hex");
  assertUnmixed(output, isBinary(format), flags);
  const seed = makeSeed(plan);
  await writeAll(
    output,
    encoded(seed, needsWholeBytes(format) ? 8 * seed.length : plan.seedBits, format),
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
    Output: [...outputOptions(), outputFormatOption(OUTPUT_FORMATS), streamPlanOption()],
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
