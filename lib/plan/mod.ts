/** From a claim and an error to a plan, and what can be said of one. */
export { logBitError, logTotalError } from "../extractors/error.ts";
export {
  bitsPerSet,
  type Check,
  DESIGN_KINDS,
  EXTRACTOR_KINDS,
  FIELD_KINDS,
  type Plan,
  type PlanRequest,
  TOOLS,
} from "../types/plan.ts";
export { assertRunnable, assertSound, caveatOf, whyNotRunnable } from "./assert_sound.ts";
export { planChecks } from "./checks.ts";
export { makePlan, type PlanOptions, toRequest, tryPlan } from "./make_plan.ts";
export { paperFigures, toeplitzSeedBits } from "./paper.ts";
