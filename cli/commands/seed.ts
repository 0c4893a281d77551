import type { Command } from "commander";
import { commas } from "../../lib/base/words.ts";
import { assertDistinct } from "../../lib/io/files/paths.ts";
import { encoded, isBinary, needsWholeBytes } from "../../lib/io/formats/encode.ts";
import { makeSeed } from "../../lib/run/inputs/make_seed.ts";
import { assertUniformSeed } from "../../lib/run/inputs/seeding.ts";
import { planOfFlags } from "../files/inputs.ts";
import { assertPrintable, assertUnmixed, formatFor, prepare, writeAll } from "../files/outputs.ts";
import { CLAIM_FLAGS, defineCommand } from "../flags/define.ts";
import { flag, type Flags, partsGroup, planGroup, streamPlanFlag } from "../flags/from_table.ts";
import { say } from "../terminal/text.ts";

async function run(flags: Flags): Promise<void> {
  const { output: path = "-" } = flags;
  const format = formatFor(path, flags.outputFormat);
  assertDistinct({ plan: flags.plan }, { seed: path });
  const plan = await planOfFlags(flags);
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
export function command(): Command {
  return defineCommand("seed", {
    summary: "Make a seed of the right length",
    description:
      "Make a seed of the length that a plan needs, using the operating system's random number generator.",
    examples: [
      "trevisan seed --plan plan.json -o seed.bin",
      "trevisan seed --stream --rate 0.5 -o seed.bin",
    ],
    groups: {
      ...planGroup(),
      ...partsGroup(),
      Output: [flag("output"), flag("force"), flag("outputFormat"), streamPlanFlag()],
    },
    common: {
      "--plan": "plan file or report to make the seed for",
      "--input-bits": "or the length of the source, in bits",
      ...CLAIM_FLAGS,
      "--extractor": "rsh (the default), or another extractor",
      "--stream": "make the seed for extract --stream",
      "--output": "file to write (default: standard output)",
    },
  }).action(run);
}
