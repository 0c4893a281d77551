import type { Kernel } from "../native/variants.ts";
import { fieldOn } from "./field/field_on.ts";
import { Machine } from "./machine.ts";

/** GF(2^190), a field of the size that long jobs have. */
const MODULUS = [190, 8, 7, 6, 0];
const TRIAL_MS = 30;
/** A shared machine swings by this factor either way, so the trial counts only for what lies past it. */
const NOISE = 1.4;

/** How many times as long as the cost model says a product takes on this machine. */
export function measureSlowness(kernel: Kernel): number {
  const field = fieldOn(new Machine(), MODULUS, kernel);
  const slab = field.slab();
  const times: number[] = [];
  for (const begun = performance.now(); performance.now() - begun < TRIAL_MS || times.length < 4;) {
    const start = performance.now();
    for (let i = 0; i < 200; i++) field.multiply(slab, slab, slab);
    times.push((performance.now() - start) / 1000 / 200);
  }
  // The first rounds run before the kernel is optimised.
  const later = times.slice(times.length >> 1).sort((a, b) => a - b);
  const ratio = later[later.length >> 1] / field.costs.productSeconds;
  return ratio > 0 ? Math.min(ratio * NOISE, Math.max(1, ratio / NOISE)) : 1;
}
