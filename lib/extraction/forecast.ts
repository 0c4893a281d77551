/** What a run will take, as far as the cost model can tell. */
import { rangeSeconds } from "../engine/cost.ts";
import type { Plan } from "../types/plan.ts";

/** The seconds on one core for `bits` bits of a plan's output. */
export function forecastSeconds(plan: Plan, bits: number = plan.outputBits): number {
  return rangeSeconds(plan, Math.max(1, bits));
}
