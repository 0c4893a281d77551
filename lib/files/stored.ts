/** Stored plans and designs. Their readers are loaded when one is met, to keep the start short. */
import { MAX_PLAN_BYTES } from "../support/limits.ts";
import type { AnyPlan, Plan } from "../types/plan.ts";
import { openReader } from "./input_file.ts";

/** The plan in a file, not yet checked for soundness. */
export async function readPlanFile(path: string): Promise<AnyPlan> {
  const { decodePlan } = await import("../formats/stored/parse_plan.ts");
  const reader = await openReader(path, "plan");
  return decodePlan(await reader.read(MAX_PLAN_BYTES + 1));
}

/** The sets in a design file, as the engine takes them. */
export async function readStoredSets(path: string, plan: Plan): Promise<Uint16Array> {
  const { loadStoredSets } = await import("../formats/stored/design_file.ts");
  return await loadStoredSets(await openReader(path, "design file"), plan);
}
