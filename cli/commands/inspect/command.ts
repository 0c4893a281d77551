import type { Command } from "commander";
import { inspectSource } from "../../../lib/analysis/inspection/inspect.ts";
import { SOURCE_OPTIONS } from "../../../lib/base/options/table.ts";
import { counted } from "../../../lib/base/words.ts";
import { assertDistinct } from "../../../lib/io/files/paths.ts";
import { system } from "../../../lib/io/files/platform.ts";
import { openSource } from "../../files/inputs.ts";
import { prepare, print, printJson, writeAll } from "../../files/outputs.ts";
import { defineCommand, READING_FLAGS } from "../../flags/define.ts";
import { flag, type Flags, flagsFor, ownSwitch } from "../../flags/from_table.ts";
import { say, widthOf } from "../../terminal/text.ts";
import { describe, REVEALS } from "./describe.ts";

async function run(
  input: string = "-",
  flags: Flags,
): Promise<void> {
  assertDistinct({ input }, { page: flags.output, ...flags.json && { figures: "-" } });
  const page = flags.output === undefined ? undefined : await prepare(flags.output, flags, true);
  const source = await openSource(input, flags, { infersWidth: true });
  const { found, chunk, looked } = await inspectSource(source);
  if (page) {
    const { pageOf } = await import("./page.ts");
    await writeAll(page, [new TextEncoder().encode(pageOf(source.name, looked, found, chunk))]);
    if (!flags.quiet) {
      say(
        `Wrote ${page.name}, with ${counted(found.findings.length, "finding")}: ${looked}. ` +
          `${REVEALS}`,
      );
    }
  }
  chunk.bytes.fill(0);
  if (flags.json) {
    if (!flags.quiet && !page) say(`Looked at ${looked}. ${REVEALS}`);
    await printJson(found);
  } else if (!page) await print(describe(looked, found, Math.min(100, widthOf(system.stdout))));
}

/** `trevisan inspect`. */
export function command(): Command {
  return defineCommand("inspect", {
    summary: "Look for bias, patterns and other faults in a recording",
    description:
      "Show the histogram, bias and correlations of a recording, and list anything that looks wrong. The output reveals the data, so do not share it if you extract a key from the same recording.",
    input: "file to read (default: standard input)",
    examples: ["trevisan inspect noise.bin", "trevisan inspect noise.wav --column 1 -o noise.html"],
    groups: {
      Source: flagsFor(SOURCE_OPTIONS),
      Output: [
        flag("output", "save the plots as an HTML page, which works offline"),
        flag("force"),
        ownSwitch("--json", "print the figures as JSON"),
      ],
    },
    common: {
      ...READING_FLAGS,
      "--output": "save the plots as an HTML page",
      "--json": "print the figures as JSON",
    },
  }).action(run);
}
