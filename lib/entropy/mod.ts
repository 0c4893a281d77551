/** Estimates of a recording's entropy. */
export { type Estimate, estimate, type Figures } from "./estimate.ts";
