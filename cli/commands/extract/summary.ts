/** What `extract` says when a run has ended. */
import { familyOf, hasTable } from "../../../lib/base/types/plan.ts";
import { commas, counted, duration, probability } from "../../../lib/base/words.ts";
import { logTotalError } from "../../../lib/construction/extractors/error.ts";
import { MODULE_CAVEAT } from "../../../lib/construction/plan/advice.ts";
import { describeCutoffs } from "../../../lib/guards/health.ts";
import { describeMonitor } from "../../../lib/guards/monitor.ts";
import type { BitSource } from "../../../lib/io/formats/bit_source.ts";
import type { Extraction } from "../../../lib/run/extraction.ts";
import { describeParts, describeWeakSeed, neededRows } from "../../terminal/describe.ts";
import type { Targets } from "./targets.ts";

/** What went out, and how long that took. */
export interface Written {
  readonly blocks: number;
  /** The bytes of an incomplete block that could not be taken back. */
  readonly spareBytes: number;
  readonly seconds: number;
}

type Row = readonly [label: string, text: string];

function unusedNote({ left }: BitSource): string {
  if (left.orMore) return `; the rest was left unused (${commas(left.bits)} bits or more)`;
  return left.bits > 0 ? `; ${commas(left.bits)} more bits were left unused` : "";
}

/** What differs between one block and a stream. */
interface Account {
  readonly input: string;
  readonly output: string;
  readonly more: Row[];
}

function ofBlock(
  { plan, source, range, blockBits, route }: Extraction,
  { seconds }: Written,
): Account {
  const part = blockBits < plan.outputBits
    ? ` (${range.from}:${range.to} of ${commas(plan.outputBits)})`
    : "";
  const workers = route!.workers ? counted(route!.workers, "worker") : "no workers";
  return {
    input: `${commas(plan.inputBits)} bits, claimed to hold ${commas(plan.minEntropy)} bits of ` +
      `min-entropy${unusedNote(source)}`,
    output: `${commas(blockBits)} bits${part}`,
    more: [
      ["Error", probability(plan.log2Error)],
      ["Time", `${duration(seconds)}, with ${workers}${route!.pieceBits ? ", in one pass" : ""}`],
    ],
  };
}

function ofStream(
  { plan, tally: { droppedBits } }: Extraction,
  { blocks, spareBytes }: Written,
): Account {
  const dropped = droppedBits
    ? `; an incomplete last block of ${commas(droppedBits)} bits was dropped`
    : "";
  const spare = spareBytes
    ? ` (and ${counted(spareBytes, "byte")} of an incomplete block, which you should discard)`
    : "";
  return {
    input: `${counted(blocks, "block")} of ${commas(plan.inputBits)} bits, each claimed to hold ` +
      `${commas(plan.minEntropy)} bits of min-entropy${dropped}`,
    output: `${commas(blocks * plan.outputBits)} bits${spare}`,
    more: [[
      "Error",
      blocks ? `${probability(logTotalError(plan, blocks))}, summed over the blocks` : "none",
    ]],
  };
}

/** The labelled lines. */
export function summaryOf(run: Extraction, targets: Targets, written: Written): Row[] {
  const { plan, source, seed, options, checking: { check, health, monitor }, ending, startTime } =
    run;
  const { input, output, more } = (options.stream ? ofStream : ofBlock)(run, written);
  const origin = targets.seed
    ? `from the system's generator, saved to ${targets.seed.name}`
    : `read as ${seed.form}`;
  const weak = describeWeakSeed(plan);
  const kernel = run.kernel;
  const [from, to] = [startTime, run.endTime!].map((time) => time.replace(/\.\d+/, ""));
  const rows: (Row | false | undefined | "")[] = [
    ["Input", `${input}; read as ${source.description}`],
    ...neededRows(plan, options),
    options.stream && source.caveat && ["Caution", source.caveat],
    !check && ["Check", "none: the source was not checked against the entropy claim (--no-check)"],
    health && ["Health tests", describeCutoffs(health)],
    monitor && ["Monitor", describeMonitor(monitor)],
    ["Seed", `${commas(plan.seedBits)} bits, ${origin}`],
    weak && ["Assumed", weak],
    (hasTable(plan) || !!familyOf(plan).module) && ["Method", describeParts(plan)],
    familyOf(plan).module && ["Caution", MODULE_CAVEAT],
    ["Output", `${output} to ${targets.output.name}`],
    ...more,
    ["Kernel", kernel === "wasm" ? "WebAssembly" : `native (${kernel.toUpperCase()})`],
    ["Outcome", `${ending.outcome}: ${ending.reason} (from ${from} to ${to})`],
  ];
  return rows.flatMap((row) => row ? [row] : []);
}
