/** Estimates of a recording's entropy, and a look at it. */
export { type AnyEstimate, estimateSource } from "./estimate.ts";
export type { Figures } from "./estimators/figures.ts";
export { type Inspection, inspectSource } from "./inspection/inspect.ts";

export type { NoiseEstimate } from "./noise_estimate.ts";
export type { RestartEstimate } from "./restarts.ts";
export type { Estimate } from "./statistical_estimate.ts";
export { CLAIMED_POWER } from "./noise_model.ts";
