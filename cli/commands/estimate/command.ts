import type { Command } from "commander";
import { estimateSource } from "../../../lib/analysis/estimate.ts";
import type { AnyEstimate } from "../../../lib/analysis/warnings.ts";
import { InputError } from "../../../lib/base/errors.ts";
import { SOURCE_OPTIONS } from "../../../lib/base/options/table.ts";
import { commas, counted } from "../../../lib/base/words.ts";
import { assertDistinct } from "../../../lib/io/files/paths.ts";
import { system } from "../../../lib/io/files/platform.ts";
import type { BitSource } from "../../../lib/io/formats/bit_source.ts";
import { assertOneStdin, openSource } from "../../files/inputs.ts";
import { prepare, print, printJson, writeAll } from "../../files/outputs.ts";
import { defineCommand, READING_FLAGS } from "../../flags/define.ts";
import { flag, type Flags, flagsFor, ownSwitch } from "../../flags/from_table.ts";
import { showProgress } from "../../terminal/progress.ts";
import { say, widthOf } from "../../terminal/text.ts";
import { describe } from "./describe.ts";

function assertFiles(input: string, flags: Flags): void {
  const { noise, output, json } = flags;
  if (output !== undefined && noise === undefined) {
    throw new InputError(
      "-o draws the two recordings of the noise model, so it needs --noise. For plots of one recording, use trevisan inspect -o.",
    );
  }
  assertOneStdin(input, flags);
  const outputs = { page: output, ...json && { figures: "-" } };
  assertDistinct({ input }, outputs);
  assertDistinct({ noise }, outputs);
}

function describeInput(source: BitSource, found: AnyEstimate & { truncated: boolean }): string {
  const { samples, sampleBits, truncated } = found;
  return `${truncated ? "the first" : "all"} ${commas(samples)} samples of ` +
    `${counted(sampleBits, "bit")}${truncated ? " (--max-samples reads more)" : ""}; read as ` +
    `${source.description}`;
}

async function run(input: string = "-", flags: Flags): Promise<void> {
  assertFiles(input, flags);
  const page = flags.output === undefined ? undefined : await prepare(flags.output, flags, true);
  const open = (path: string): Promise<BitSource> => openSource(path, flags, { infersWidth: true });
  const source = await open(input);
  const noise = flags.noise === undefined ? undefined : await open(flags.noise);

  const progress = await showProgress(!flags.quiet && !noise);

  const found = await estimateSource(source, {
    ...flags,
    noise,
    onProgress: progress.update,
  })
    .finally(progress.stop);

  const used = describeInput(source, found);
  if (page && "clearance" in found) {
    const { estimatePage } = await import("./page.ts");
    await writeAll(page, [
      new TextEncoder().encode(estimatePage(found, `${input} and ${flags.noise}`)),
    ]);
    if (flags.output === "-") return;
    if (!flags.quiet) say(`Wrote ${page.name}.`);
  }
  if (!flags.json) return await print(describe(found, used, Math.min(80, widthOf(system.stdout))));
  if (found.truncated && !flags.quiet) say(`Used ${used}`);
  await printJson({ ...found, monitor: found.claim?.monitor });
}

/** `trevisan estimate`. */
export function command(): Command {
  return defineCommand("estimate", {
    summary: "Estimate how much min-entropy a recording holds",
    description:
      "Estimate the min-entropy of a recording, and print the flags to give to extract. Min-entropy measures how hard the data is to guess. By default this runs the ten estimators of NIST SP 800-90B.",
    input: "file to read (default: standard input)",
    examples: [
      "trevisan estimate noise.bin",
      "trevisan estimate on.npy --noise off.npy --sample-bits 12",
      "trevisan estimate restarts.bin --restart-test 6.5",
      "trevisan estimate times.txt --differences --sample-bits 4 --keep-low",
    ],
    groups: {
      Source: [...flagsFor(SOURCE_OPTIONS), flag("maxSamples")],
      "Other methods": [flag("noise"), flag("restartTest")],
      Output: [
        ownSwitch("--json", "print the figures as JSON"),
        flag("output", "with --noise, save the spectra and histograms as an HTML page"),
        flag("force"),
      ],
      Resources: [flag("workers")],
    },
    common: {
      ...READING_FLAGS,
      "--noise": "recording with the laser off, for the noise model",
      "--restart-test": "run the restart tests against the estimate H",
      "--output": "with --noise, save the plots as an HTML page",
      "--json": "print the figures as JSON",
    },
  }).action(run);
}
