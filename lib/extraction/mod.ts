/** A plan, a seed and a source in, bits out. */
export { forecastRun, forecastSeconds, forecastStream } from "./forecast.ts";
export { makeSeed } from "./make_seed.ts";
export { debiased } from "./von_neumann.ts";
export { blocksWithin, type Tally } from "./many_blocks.ts";
export type { Batch } from "./batcher.ts";

export { checkingOf, kernelOf, type RunOptions } from "./options.ts";
export { describeCutoffs } from "../guards/health.ts";
export { describeMonitor } from "../guards/monitor.ts";
