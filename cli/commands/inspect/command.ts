import type { Command } from "commander";
import { inspect } from "../../../lib/entropy/mod.ts";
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
  const page = flags.output === undefined ? undefined : prepare(flags.output, flags, true);
  const source = await openSource(input, flags, { infersWidth: true });
  const { sampleBits } = source;
  const { more, ...chunk } = await source.readUpTo(
    sampleBits * Math.min(MOST_SAMPLES, Math.floor(MOST_BITS / sampleBits)),
  );
  if (chunk.bits < sampleBits) {
    throw new InputError(`${source.name} holds no whole sample; check the file and its form`);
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
      more ? " (--skip-bytes looks further on)" : ""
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
  "Look at a recording, and find what is wrong with it",
  {
    Source: [sampleBitsOption(), ...sourceOptions()],
    Output: [
      named("-o, --output <FILE>", "write a page of plots, as HTML that needs no network"),
      plain("--force", "overwrite a file that exists, but never the input"),
      plain("--json", "print the figures as JSON"),
    ],
  },
)
  .argument("[INPUT]", "the recording; standard input if - or left out")
  .addHelpText(
    "after",
    examples("trevisan inspect noise.bin", "trevisan inspect noise.wav --column 1 -o noise.html"),
  )
  .action(run);
