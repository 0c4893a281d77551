/** Estimates of a recording's entropy, and a look at it. */
export { type AnyEstimate, estimateSource, USUAL_SAMPLES } from "./estimate.ts";
export type { Figures } from "./estimators/figures.ts";
export { inspect, type Inspection } from "./inspection/inspect.ts";
export { structureOf } from "./inspection/structure.ts";
export type { NoiseEstimate } from "./noise_estimate.ts";
export type { RestartEstimate } from "./restarts.ts";
export type { Estimate } from "./statistical_estimate.ts";
