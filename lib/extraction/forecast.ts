/** What a run will take, as far as the cost model can tell. */
import { partSeconds } from "../engine/cost.ts";
import type { Plan } from "../types/plan.ts";

/** The seconds on one core for `bits` bits of a plan's output. */
export function forecastSeconds(plan: Plan, bits: number = plan.outputBits): number {
  return partSeconds(plan, { from: 0, to: Math.max(1, bits) });
}
