import type { Command } from "commander";
import { assertWhole } from "../../lib/base/arguments.ts";
import { InputError } from "../../lib/base/errors.ts";
import { flagOf } from "../../lib/base/options/spelling.ts";
import { FIXED_OPTIONS, namesOf } from "../../lib/base/options/table.ts";
import type { WeakDesign } from "../../lib/base/types/parts.ts";
import { commas, counted } from "../../lib/base/words.ts";
import { designOf, makeDesign } from "../../lib/construction/plain/parts.ts";
import { withDesign } from "../../lib/construction/plan/assert_sound.ts";
import { assertDistinct } from "../../lib/io/files/paths.ts";
import { system } from "../../lib/io/files/platform.ts";
import { DESIGN_FORMATS, designPieces } from "../../lib/io/stored/designs.ts";
import { planOfFlags } from "../files/inputs.ts";
import { assertPrintable, assertUnmixed, prepare, print, writeAll } from "../files/outputs.ts";
import { defineCommand } from "../flags/define.ts";
import { flag, type Flags, ownFlag, planGroup, streamPlanFlag } from "../flags/from_table.ts";
import { showProgress } from "../terminal/progress.ts";
import { summarise } from "../terminal/text.ts";

interface DesignFlags extends Flags {
  format?: (typeof DESIGN_FORMATS)[number];
  set?: number;
  sets?: number;
  setSize?: number;
}

const from = (least: number) => ({ least, most: Number.MAX_SAFE_INTEGER });

async function greedyFor(flags: DesignFlags): Promise<WeakDesign> {
  if (flags.sets ?? flags.setSize ?? flags.compat) {
    throw new InputError(
      "a greedy design is fitted to the entropy of a plan. Give -n, the claim and -m, and leave out --sets, --set-size and --compat.",
    );
  }
  const plan = withDesign(await planOfFlags({ ...flags, design: undefined }));
  const { greedyDesign } = await import("../../lib/run/work/design_worker.ts");
  const progress = await showProgress(!flags.quiet);
  return await greedyDesign(plan, { ...flags, onProgress: progress.update }).finally(progress.stop);
}

async function designFor(flags: DesignFlags): Promise<WeakDesign> {
  const { sets, setSize, design: kind, field } = flags;
  if (kind as string === "greedy") return await greedyFor(flags);
  if (sets === undefined && setSize === undefined) {
    return designOf(withDesign(await planOfFlags(flags)));
  }
  if (sets === undefined || setSize === undefined) {
    throw new InputError(
      "a design without a plan needs both --sets and --set-size. Add the other one.",
    );
  }
  const other = [...namesOf(FIXED_OPTIONS), "plan" as const, "stream" as const]
    .find((name) => name !== "design" && name !== "field" && flags[name] !== undefined);
  if (!other) return makeDesign(sets, setSize, { kind, field });
  throw new InputError(
    `${flagOf(other)} belongs to a plan, which chooses its own sets. Leave it out, or leave ` +
      "out --sets and --set-size.",
  );
}

function summaryOf({ setCount, setSize, seedBits, overlap }: WeakDesign): [string, string][] {
  return [
    ["Sets", `${commas(setCount)}, of ${counted(setSize, "position")} each`],
    ["Seed", counted(seedBits, "bit")],
    ["Overlap", `${commas(overlap)}, which is ${(overlap / setCount).toFixed(2)} per set`],
  ];
}

async function run(flags: DesignFlags): Promise<void> {
  const { output: path = "-" } = flags;
  assertDistinct({ plan: flags.plan }, { design: path });
  if (flags.set !== undefined) {
    const design = await designFor(flags);
    assertWhole("--set", flags.set, 0, design.setCount - 1);
    return await print(Array.from(design.set(flags.set)).join());
  }
  if (flags.output === undefined && !flags.format && system.stdout.isTerminal()) {
    const rows = summaryOf(await designFor(flags));
    return summarise([...rows, ["Output", "none; add -o FILE to save the sets"]]);
  }
  const isGreedy = flags.design as string === "greedy";
  const format = flags.format ??
    DESIGN_FORMATS.find((ending) => path.toLowerCase().endsWith(`.${ending}`)) ??
    (isGreedy ? "npy" : "binary");
  if (isGreedy && format === "binary") {
    throw new InputError("the binary format cannot hold a greedy design. Choose csv or npy.");
  }
  // The file is tried first, because a greedy design takes long to make.
  const output = await prepare(path, flags, false);
  assertPrintable(output, format !== "csv", "--format csv");
  assertUnmixed(output, format !== "csv", flags);
  const design = await designFor(flags);
  await writeAll(output, designPieces(design, format));
  if (flags.quiet) return;
  const saved = `${counted(output.written, "byte")} to ${output.name} (${format})`;
  summarise([...summaryOf(design), ["Output", saved]]);
}

/** `trevisan design`. */
export function command(): Command {
  return defineCommand("design", {
    summary: "Make a weak design, and save it",
    description:
      "Make a weak design, print its seed length and overlap, and save it. A weak design is the list of sets that says which seed bits each output bit uses. Give its size, or the plan that it is for. Only the greedy design is worth saving: it is slow to make, and can need a far shorter seed.",
    examples: [
      "trevisan design -n 1MB -k 1.9e6 -m 256 --design greedy -o design.npy",
      "trevisan design --plan plan.json -o design.csv",
    ],
    groups: {
      "Size, for a design without a plan (--design and --field also apply)": [
        ownFlag("--sets", {
          type: from(1),
          value: "M",
          help: "number of sets, one for each output bit",
        }),
        ownFlag("--set-size", {
          type: from(1),
          value: "T",
          help: "number of seed positions in each set",
        }),
      ],
      ...planGroup(),
      "For a greedy design": [flag("extractorModule"), flag("workers")],
      Output: [
        flag("output"),
        flag("force"),
        ownFlag("--format", {
          type: DESIGN_FORMATS,
          value: "FORMAT",
          help: "format of the file",
          default: "binary, or npy for a greedy design, unless the file name ends in .csv or .npy",
        }),
        ownFlag("--set", {
          type: from(0),
          value: "I",
          help: "print only the seed positions of set I, counting from 0",
        }).conflicts(["output", "format"]),
        streamPlanFlag(),
      ],
    },
    common: {
      "--sets": "number of sets, one for each output bit",
      "--set-size": "number of seed positions in each set",
      "--design": "kind of design: tight, block, basic or greedy",
      "--plan": "plan file or report whose design to save",
      "--output": "file to write (default: standard output)",
      "--format": "binary, csv or npy",
      "--set": "print only set I, counting from 0",
    },
  }).action(run);
}
