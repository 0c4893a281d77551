import type { Command } from "commander";
import {
  planParts,
  storedSetCount,
  writeDesignFile,
  writeDesignTable,
} from "../../lib/stored/mod.ts";
import { withDesign } from "../../lib/plan/mod.ts";
import { assertWhole, commas, counted, InputError, MAX_SEED_BITS } from "../../lib/support/mod.ts";
import {
  assertDistinct,
  assertPrintable,
  assertUnmixed,
  prepare,
  print,
  writeAll,
} from "../files/outputs.ts";
import { examples } from "../flags/help.ts";
import { whole } from "../flags/numbers.ts";
import { chosen, parsed } from "../flags/options.ts";
import { type OutputFlags, outputOptions } from "../flags/output.ts";
import {
  missingLength,
  type PlanFlags,
  statedPlan,
  streamPlanOption,
  subcommand,
} from "../flags/plan.ts";
import { say } from "../terminal/text.ts";

const FORMATS = ["binary", "csv", "npy"] as const;

interface Flags extends PlanFlags, OutputFlags {
  format?: (typeof FORMATS)[number];
  set?: number;
}

async function run(flags: Flags): Promise<void> {
  const { output: path = "-" } = flags;
  assertDistinct({ plan: flags.plan }, { design: path });
  const plan = withDesign(await statedPlan(flags) ?? missingLength());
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
export const command: Command = subcommand(
  "design",
  "Save the weak design of a plan",
  {
    Output: [
      ...outputOptions(),
      chosen(
        "--format <FORMAT>",
        "format of the file (default: binary, unless the file name ends in .csv or .npy)",
        FORMATS,
      ),
      parsed("--set <I>", "print only the seed positions of set I, counting from 0", whole(0))
        .conflicts([
          "output",
          "format",
        ]),
      streamPlanOption(),
    ],
  },
)
  .description(
    "Save the weak design of a plan. This is the list of sets that says which seed bits each output bit uses. You need it only for other programs or hardware, because extract computes it as it runs.",
  )
  .addHelpText(
    "after",
    examples(
      "trevisan design --plan plan.json -o design.npy",
      "trevisan design --plan plan.json --set 0",
    ),
  )
  .action(run);
