/** What a run will take, as far as the cost model can tell. */
import type { Range } from "../../base/range.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import { kernelOf } from "../../engine/choose_kernel.ts";
import { partSeconds } from "../../engine/cost.ts";
import { measureSlowness } from "../../engine/slowness.ts";
import type { Kernel } from "../../native/variants.ts";
import type { RunOptions } from "../options.ts";
import { blockRoute, type Route, streamRoute } from "./route.ts";

/**
 * Reading or writing, checking and copying one byte of the source, seed or output, which one thread
 * does.
 */
const SECONDS_A_BYTE = 3e-9;
/** A forecast of this long is worth timing the machine for. */
const WORTH_TIMING = 20;
/** A first run is slow until its code is optimised. */
const WARM_UP_SECONDS = 0.03;

const slowness: Partial<Record<Kernel, number>> = {};

function handlingSeconds(plan: AnyPlan, outputBits: number): number {
  return SECONDS_A_BYTE * (plan.inputBits + plan.seedBits + outputBits) / 8;
}
/** The model's seconds, as this machine would take them. */
function onThisMachine(seconds: number, kernel: Kernel): number {
  return WARM_UP_SECONDS +
    (seconds < WORTH_TIMING ? seconds : seconds * (slowness[kernel] ??= measureSlowness(kernel)));
}

/**
 * The seconds on one core for `bits` bits of a plan's output, given all the memory that is of use.
 */
export function forecastSeconds(
  plan: AnyPlan,
  options: Pick<RunOptions, "kernel"> = {},
  bits: number = plan.outputBits,
): number {
  const kernel = kernelOf(plan, options);
  const seconds = partSeconds(plan, { from: 0, to: Math.max(1, bits), kernel });
  return onThisMachine(seconds + handlingSeconds(plan, bits), kernel);
}

/**
 * The seconds and bytes that a plan would take here, and its workers. Throws if it does not fit.
 */
export function forecastRun(
  plan: AnyPlan,
  options: RunOptions,
  range: Range = { from: 0, to: plan.outputBits },
): Pick<Route, "seconds" | "bytes" | "workers" | "pieceBits"> {
  const route = blockRoute(plan, range, { ...options, kernel: kernelOf(plan, options) });
  const seconds = route.seconds + handlingSeconds(plan, range.to - range.from);
  return { ...route, seconds: onThisMachine(seconds, route.means.kernel) };
}

/**
 * The blocks that a stream would take in a second here, and its workers. Throws if it does not fit.
 */
export function forecastStream(
  plan: AnyPlan,
  options: RunOptions,
): { blocks: number; workers: number } {
  const { seconds, workers } = streamRoute(plan, {
    ...options,
    kernel: kernelOf(plan, options, true),
  });
  return { blocks: 1 / seconds, workers };
}
