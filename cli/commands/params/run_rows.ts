/** What `params` says of a run beyond its plan: the health tests, and a stream's speed and length. */
import { InputError } from "../../../lib/base/errors.ts";
import type { AnyPlan } from "../../../lib/base/types/plan.ts";
import { commas, counted, probability } from "../../../lib/base/words.ts";
import { whyNotRunnable } from "../../../lib/construction/plan/assert_sound.ts";
import { describeCutoffs } from "../../../lib/guards/health.ts";
import { describeMonitor } from "../../../lib/guards/monitor.ts";
import { checkingOf } from "../../../lib/run/options.ts";
import { forecastStream } from "../../../lib/run/work/forecast.ts";
import { blocksWithin } from "../../../lib/run/work/many_blocks.ts";
import type { Flags } from "../../flags/from_table.ts";

/** A rate to two figures. */
function roughly(value: number): string {
  const rounded = Number(value.toPrecision(2));
  return rounded >= 1e6 ? `${commas(rounded / 1e6)} million` : commas(rounded);
}

function describeThroughput(plan: AnyPlan, flags: Flags): string {
  const tooLarge = whyNotRunnable(plan);
  if (tooLarge) return `cannot be run: ${tooLarge}`;
  try {
    const { blocks, workers } = forecastStream(plan, flags);
    const bits = blocks * plan.inputBits;
    const samples = flags.sampleBits ? ` (${roughly(bits / flags.sampleBits)} samples)` : "";
    return `each second roughly ${roughly(bits)} source bits${samples} go in, and ` +
      `${roughly(blocks * plan.outputBits)} bits come out, with ${counted(workers, "worker")}`;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `on this machine ${error.message}`;
  }
}

function describeLimit(plan: AnyPlan, log2Limit: number): string {
  const blocks = blocksWithin(plan, log2Limit);
  const size = (value: number): string =>
    value <= Number.MAX_SAFE_INTEGER
      ? commas(Math.floor(value))
      : `about 2^${Math.log2(value).toFixed(1)}`;
  if (blocks * plan.inputBits === Infinity) return "no stream could ever reach that total error";
  return `a total error of ${probability(log2Limit)} allows ${size(blocks)} blocks, which take ` +
    `${size(blocks * plan.inputBits / 8)} bytes of packed samples and give ` +
    `${size(blocks * plan.outputBits / 8)} bytes`;
}

/** The labelled lines that the flags ask for. */
export function runRows(plan: AnyPlan, flags: Flags): [string, string][] {
  const rows: [string, string][] = [];
  if (flags.healthTests || flags.healthAlpha) {
    const assumed = flags.sampleBits ?? plan.sampleBits
      ? ""
      : ". That is for samples of 8 bits; give --sample-bits for others";
    rows.push(["Health tests", describeCutoffs(checkingOf(plan, flags).health!) + assumed]);
  }
  if (plan.monitor) rows.push(["Monitor", describeMonitor(plan.monitor)]);
  if (flags.stream) rows.push(["Throughput", describeThroughput(plan, flags)]);
  if (flags.log2MaxTotalError) rows.push(["Limit", describeLimit(plan, flags.log2MaxTotalError)]);
  return rows;
}
