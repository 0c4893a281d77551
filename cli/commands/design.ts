import type { Command } from "commander";
import { assertDistinct } from "../../lib/files/mod.ts";
import { withDesign } from "../../lib/plan/mod.ts";
import { planAlone } from "../../lib/run/mod.ts";
import {
  planParts,
  storedSetCount,
  writeDesignFile,
  writeDesignTable,
} from "../../lib/stored/mod.ts";
import { assertWhole, commas, counted, InputError, MAX_SEED_BITS } from "../../lib/support/mod.ts";
import { planFileOf } from "../files/inputs.ts";
import { assertPrintable, assertUnmixed, prepare, print, writeAll } from "../files/outputs.ts";
import { defineCommand } from "../flags/define.ts";
import { flag, type Flags, ownFlag, planGroup, streamPlanFlag } from "../flags/from_table.ts";
import { say } from "../terminal/text.ts";

const FORMATS = ["binary", "csv", "npy"] as const;

interface DesignFlags extends Flags {
  format?: (typeof FORMATS)[number];
  set?: number;
}

async function run(flags: DesignFlags): Promise<void> {
  const { output: path = "-" } = flags;
  assertDistinct({ plan: flags.plan }, { design: path });
  const plan = withDesign(await planAlone(flags, await planFileOf(flags)));
  const { design } = planParts(plan);
  if (flags.set !== undefined) {
    assertWhole("--set", flags.set, 0, design.setCount - 1);
    return await print(Array.from(design.set(flags.set)).join());
  }
  if (plan.seedBits > MAX_SEED_BITS) {
    throw new InputError(
      "the seed positions of this design do not fit in 32 bits, so it cannot be saved. Keep the plan instead, and print single sets with --set.",
    );
  }
  const format = flags.format ??
    FORMATS.find((ending) => path.toLowerCase().endsWith(`.${ending}`)) ?? "binary";
  const output = await prepare(path, flags, false);
  assertPrintable(output, format !== "csv", "--format csv");
  assertUnmixed(output, format !== "csv", flags);
  await writeAll(
    output,
    format === "binary" ? writeDesignFile(plan) : writeDesignTable(plan, format),
  );
  const sets = format === "binary"
    ? `the longest block's ${counted(storedSetCount(plan), "set")}`
    : counted(design.setCount, "set");
  if (!flags.quiet) {
    say(
      `Wrote ${sets} of ${commas(design.setSize)} positions to ${output.name} (${format}, ${
        commas(output.written)
      } bytes)`,
    );
  }
}

/** `trevisan design`. */
export const command: Command = defineCommand("design", {
  summary: "Save the weak design of a plan",
  description:
    "Save the weak design of a plan. This is the list of sets that says which seed bits each output bit uses. You need it only for other programs or hardware, because extract computes it as it runs.",
  examples: [
    "trevisan design --plan plan.json -o design.npy",
    "trevisan design --plan plan.json --set 0",
  ],
  groups: {
    ...planGroup(),
    Output: [
      flag("output"),
      flag("force"),
      ownFlag("--format", {
        type: FORMATS,
        value: "FORMAT",
        help: "format of the file",
        default: "binary, unless the file name ends in .csv or .npy",
      }),
      ownFlag("--set", {
        type: { least: 0, most: Number.MAX_SAFE_INTEGER },
        value: "I",
        help: "print only the seed positions of set I, counting from 0",
      }).conflicts(["output", "format"]),
      streamPlanFlag(),
    ],
  },
  common: {
    "--plan": "plan file or report whose design to save",
    "--output": "file to write (default: standard output)",
    "--format": "binary, csv or npy",
    "--set": "print only set I, counting from 0",
  },
}).action(run);
