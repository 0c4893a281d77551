import type { Command } from "commander";
import { inspect } from "../../../lib/analysis/mod.ts";
import { commas, counted, InputError } from "../../../lib/support/mod.ts";
import { openSource } from "../../files/inputs.ts";
import { assertDistinct, prepare, print, printJson, writeAll } from "../../files/outputs.ts";
import { examples } from "../../flags/help.ts";
import { grouped, named, plain } from "../../flags/options.ts";
import type { OutputFlags } from "../../flags/output.ts";
import { sampleBitsOption, type SourceFlags, sourceOptions } from "../../flags/source.ts";
import { say, widthOf } from "../../terminal/text.ts";
import { describe, REVEALS } from "./describe.ts";

/** So much of a recording is looked at, which takes about a second. */
const MOST_SAMPLES = 2 ** 20;
const MOST_BITS = 2 ** 24;

async function run(
  input: string = "-",
  flags: SourceFlags & OutputFlags & { json?: boolean },
): Promise<void> {
  assertDistinct({ input }, { page: flags.output, ...flags.json && { figures: "-" } });
  const page = flags.output === undefined ? undefined : await prepare(flags.output, flags, true);
  const source = await openSource(input, flags, { infersWidth: true });
  const { sampleBits } = source;
  const { more, ...chunk } = await source.readUpTo(
    sampleBits * Math.min(MOST_SAMPLES, Math.floor(MOST_BITS / sampleBits)),
  );
  if (chunk.bits < sampleBits) {
    throw new InputError(
      `${source.name} does not hold one complete sample. Check the file and its format.`,
    );
  }
  const found = inspect(chunk, sampleBits, flags.recordBytes ? undefined : source.wordBytes);

  const all = source.bits === undefined
    ? ""
    : ` of ${commas(Math.floor(source.bits / sampleBits))}`;
  const looked =
    `${
      more ? `the first ${commas(found.samples)}${all}` : `all ${commas(found.samples)}`
    } samples of ` +
    `${counted(sampleBits, "bit")}${
      more ? " (use --skip-bytes to look at a later part)" : ""
    }; read as ${source.description}`;
  if (page) {
    const { pageOf } = await import("./page.ts");
    await writeAll(page, [new TextEncoder().encode(pageOf(source.name, looked, found, chunk))]);
    if (!flags.quiet) {
      say(
        `Wrote ${page.name}, with ${
          counted(found.findings.length, "finding")
        }: ${looked}. ${REVEALS}`,
      );
    }
  }
  chunk.bytes.fill(0);
  if (flags.json) {
    if (!flags.quiet && !page) say(`Looked at ${looked}. ${REVEALS}`);
    await printJson({ form: source.form, truncated: more, ...found });
  } else if (!page) await print(describe(looked, found, Math.min(100, widthOf(Deno.stdout))));
}

/** `trevisan inspect`. */
export const command: Command = grouped(
  "inspect",
  "Look for bias, patterns and other faults in a recording",
  {
    Source: [sampleBitsOption(), ...sourceOptions()],
    Output: [
      named("-o, --output <FILE>", "save the plots as an HTML page, which works offline"),
      plain("--force", "overwrite an existing file (the input is never overwritten)"),
      plain("--json", "print the figures as JSON"),
    ],
  },
)
  .description(
    "Show the histogram, bias and correlations of a recording, and list anything that looks wrong. The output reveals the data, so do not share it if you extract a key from the same recording.",
  )
  .argument("[INPUT]", "file to read (default: standard input)")
  .addHelpText(
    "after",
    examples("trevisan inspect noise.bin", "trevisan inspect noise.wav --column 1 -o noise.html"),
  )
  .action(run);
