import type { Command } from "commander";
import { type AnyEstimate, estimateSource, USUAL_SAMPLES } from "../../../lib/analysis/mod.ts";
import type { BitSource } from "../../../lib/files/mod.ts";
import {
  commas,
  counted,
  FEWEST_ESTIMATED,
  InputError,
  MAX_ESTIMATED,
} from "../../../lib/support/mod.ts";
import { openSource } from "../../files/inputs.ts";
import { assertDistinct, prepare, print, printJson, writeAll } from "../../files/outputs.ts";
import { examples } from "../../flags/help.ts";
import { assertOneStdin } from "../../flags/input.ts";
import { number, whole } from "../../flags/numbers.ts";
import { grouped, named, parsed, plain } from "../../flags/options.ts";
import type { OutputFlags } from "../../flags/output.ts";
import { sampleBitsOption, type SourceFlags, sourceOptions } from "../../flags/source.ts";
import { workersOption } from "../../flags/work.ts";
import { showProgress } from "../../terminal/progress.ts";
import { say, warn, widthOf } from "../../terminal/text.ts";
import { describe } from "./describe.ts";
import { warningsOf, warnOfLayout } from "./warnings.ts";

interface Flags extends SourceFlags, OutputFlags {
  noise?: string;
  restartTest?: number;
  maxSamples?: number;
  workers?: number;
  json?: boolean;
}

function assertFiles(input: string, { noise, output, json }: Flags): void {
  if (output !== undefined && noise === undefined) {
    throw new InputError(
      "-o draws the two recordings of the noise model, so it needs --noise. For plots of one recording, use trevisan inspect -o.",
    );
  }
  assertOneStdin([input, noise]);
  const outputs = { page: output, ...json && { figures: "-" } };
  assertDistinct({ input }, outputs);
  assertDistinct({ noise }, outputs);
}

function describeInput(source: BitSource, found: AnyEstimate & { truncated: boolean }): string {
  const { samples, sampleBits, truncated } = found;
  return `${truncated ? "the first" : "all"} ${commas(samples)} samples of ${
    counted(sampleBits, "bit")
  }` +
    `${truncated ? " (--max-samples reads more)" : ""}; read as ${source.description}`;
}

async function run(input: string = "-", flags: Flags): Promise<void> {
  assertFiles(input, flags);
  const page = flags.output === undefined ? undefined : await prepare(flags.output, flags, true);
  const open = (path: string): Promise<BitSource> => openSource(path, flags, { infersWidth: true });
  const source = await open(input);
  const noise = flags.noise === undefined ? undefined : await open(flags.noise);
  await warnOfLayout(source, flags);

  const progress = await showProgress(!flags.quiet && !noise);
  const { workers, maxSamples, restartTest } = flags;
  const found = await estimateSource(source, {
    workers,
    maxSamples,
    restartTest,
    noise,
    onProgress: progress.update,
  })
    .finally(progress.stop);
  warningsOf(found, flags).forEach(warn);

  const used = describeInput(source, found);
  if (page && "clearance" in found) {
    const { noisePage } = await import("./page.ts");
    await writeAll(page, [new TextEncoder().encode(noisePage(input, flags.noise!, found))]);
    if (flags.output === "-") return;
    if (!flags.quiet) say(`Wrote ${page.name}.`);
  }
  if (!flags.json) return await print(describe(found, used, Math.min(80, widthOf(Deno.stdout))));
  if (found.truncated && !flags.quiet) say(`Used ${used}`);
  await printJson({ ...found, claim: undefined });
}

/** `trevisan estimate`. */
export const command: Command = grouped(
  "estimate",
  "Estimate how much min-entropy a recording holds",
  {
    Source: [
      sampleBitsOption(),
      ...sourceOptions(),
      parsed(
        "--max-samples <N>",
        `maximum number of samples to read (default: ${commas(USUAL_SAMPLES)})`,
        whole(FEWEST_ESTIMATED, MAX_ESTIMATED),
      ),
    ],
    "Other methods": [
      named(
        "--noise <FILE>",
        "use a model for generators of Gaussian noise, such as vacuum noise; INPUT is recorded with the laser on, and FILE with it off",
      ),
      parsed(
        "--restart-test <H>",
        "run the restart tests of SP 800-90B; INPUT holds 1,000 samples from each of 1,000 restarts, and H is the estimate per sample from an ordinary recording",
        number,
      ).conflicts(["noise", "maxSamples"]),
    ],
    Output: [
      plain("--json", "print the figures as JSON"),
      named("-o, --output <FILE>", "with --noise, save the spectra and histograms as an HTML page"),
      plain("--force", "overwrite an existing file (an input is never overwritten)"),
    ],
    Resources: [workersOption()],
  },
)
  .description(
    "Estimate the min-entropy of a recording, and print the flags to give to extract. Min-entropy measures how hard the data is to guess. By default this runs the ten estimators of NIST SP 800-90B.",
  )
  .argument("[INPUT]", "file to read (default: standard input)")
  .addHelpText(
    "after",
    examples(
      "trevisan estimate noise.bin",
      "trevisan estimate on.npy --noise off.npy --sample-bits 12",
      "trevisan estimate restarts.bin --restart-test 6.5",
      "trevisan estimate times.csv --column 2 --differences --sample-bits 4 --keep-low",
    ),
  )
  .action(run);
