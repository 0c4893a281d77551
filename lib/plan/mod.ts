/** From a claim and an error to a plan, and what can be said of one. */
export { logBitError, logTotalError } from "../extractors/error.ts";
export {
  type AnyPlan,
  bitsPerSet,
  type Check,
  DESIGN_KINDS,
  EXTRACTOR_KINDS,
  FIELD_KINDS,
  isUniversalKind,
  LAYOUTS,
  type Plan,
  type PlanRequest,
  TOOLS,
  TREVISAN_KINDS,
  UNIVERSAL_KINDS,
  weakSeedRate,
} from "../types/plan.ts";
export {
  assertRunnable,
  assertSound,
  caveatOf,
  whyNotRunnable,
  withDesign,
} from "./assert_sound.ts";
export { planChecks } from "./checks.ts";
export { makePlan, requestOf, sameJobWith, tryPlan } from "./make_plan.ts";
export { entropyOf, rateOf, streamBlockBits } from "./claim.ts";
export { type AnyPlanOptions, type ClaimedOptions } from "./options.ts";
export { paperFigures } from "./paper.ts";
export { universalSeedBits } from "../extractors/universal.ts";
export { twoIsPrimitive } from "../fields/circulant_prime.ts";
export { RAZ_CAVEAT } from "./advice.ts";
