/** Stored plans and designs. Their readers are loaded when one is met, to keep the start short. */
import { MAX_PLAN_BYTES } from "../types/limits.ts";
import type { Stored } from "../stored/parse_plan.ts";
import type { Plan } from "../types/plan.ts";
import { openReader } from "./input_file.ts";

/** The bytes of a plan file or report, and one more if it is too long. */
export async function readPlanBytes(path: string): Promise<Uint8Array> {
  return await (await openReader(path, "plan")).read(MAX_PLAN_BYTES + 1);
}

/** What such a file holds, not yet checked for soundness. */
export async function readPlanFile(path: string): Promise<Stored & { warning?: string }> {
  const { decodeStored, unknownFieldsWarning } = await import("../stored/parse_plan.ts");
  const stored = decodeStored(await readPlanBytes(path));
  return { ...stored, warning: unknownFieldsWarning(stored) };
}

/** The sets in a design file, as the engine takes them. */
export async function readStoredSets(path: string, plan: Plan): Promise<Uint16Array> {
  const { loadStoredSets } = await import("../stored/design_file.ts");
  return await loadStoredSets(await openReader(path, "design file"), plan);
}
