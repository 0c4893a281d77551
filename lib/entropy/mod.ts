/** Estimates of a recording's entropy, and a look at it. */
export { type Estimate, estimate, type Figures } from "./estimate.ts";
export { inspect, type Inspection } from "./inspection/inspect.ts";
export { structureOf } from "./inspection/structure.ts";
