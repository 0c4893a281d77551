import { EntropyError, InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import { MAX_HELD_BITS, MAX_SEED_BITS, VERSIONS } from "../../base/types/limits.ts";
import {
  type AnyPlan,
  familyOf,
  hasTable,
  isUniversalKind,
  type Plan,
  type PlanRequest,
} from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { takesOneBlock } from "../compat/nist.ts";
import { whatWouldWork } from "./advice.ts";
import { neededEntropy, planChecks } from "./checks.ts";

/** The request that a plan answers. */
function requestOf(plan: AnyPlan): PlanRequest {
  const { extractor, design } = plan;
  return {
    ...plan,
    perBit: false,
    extractor: extractor.kind,
    width: extractor.kind === "wide" ? extractor.width : undefined,
    design: design?.kind ?? "tight",
    field: design?.field ?? "gfp",
  };
}

/** Throws unless every check of the plan passes. */
export function assertSound(plan: AnyPlan, request?: PlanRequest): void {
  if (plan?.format !== "trevisan-plan" || !VERSIONS.includes(plan.version)) {
    throw new InputError("this is not a plan. Make one with makePlan, or read one with parsePlan.");
  }
  const failed = planChecks(plan).find((check) => !check.ok);
  if (failed?.name === "entropy") {
    const isOwn = hasTable(plan) || familyOf(plan).module;
    throw new EntropyError(
      `too little entropy, so the plan is unsound: the security proof does not cover it (${failed.detail}). ` +
        (isOwn
          ? `These parts need ${
            commas(Math.ceil(neededEntropy(plan)))
          } bits of min-entropy. Ask for less output, or use a design with less overlap.`
          : whatWouldWork(request ?? requestOf(plan))),
    );
  }
  if (failed?.name === "condition") {
    throw new InputError(
      `the plan is unsound: the security proof does not cover it (${failed.detail}). Make a ` +
        `new plan for these numbers, without ${option("compat")}.`,
    );
  }
  if (failed) {
    throw new InputError(
      `the plan is malformed: ${failed.detail}. Make a new one with trevisan params --json.`,
    );
  }
}

/** Why a sound plan is too large to run, if it is. */
export function whyNotRunnable(plan: AnyPlan): string | undefined {
  if (plan.inputBits > MAX_HELD_BITS && familyOf(plan).sample) {
    return `an input of ${commas(plan.inputBits)} bits is above the limit of ` +
      `${commas(MAX_HELD_BITS)} for ${plan.extractor.kind}. Use rsh or wide, or a stream of ` +
      "shorter blocks.";
  }
  if (plan.seedBits > MAX_SEED_BITS) {
    return `a seed of ${commas(plan.seedBits)} bits is above the limit of ` +
      `${commas(MAX_SEED_BITS)}. Use the default extractor and design, or ` +
      `${plan.design ? "ask for less output" : "use a stream of shorter blocks"}.`;
  }
}

/** Throws unless the plan is sound and within the limits of a run. */
export function assertRunnable(plan: AnyPlan): void {
  assertSound(plan);
  const reason = whyNotRunnable(plan);
  if (reason) throw new InputError(reason);
}

/** What the user of a sound plan should know all the same. */
export function caveatOf(plan: AnyPlan): string | undefined {
  if (plan.profile !== "nist" || takesOneBlock(plan, plan.outputBits)) return undefined;
  return "the plan is sound, but for these numbers NIST's program uses a different design and gives different bits.";
}

/** Throws if an extractor has no design to store or to load. */
export function assertHasDesign(kind: string): void {
  if (!isUniversalKind(kind)) return;
  throw new InputError(
    `${kind} has no weak design, because it uses the seed directly. Only rsh, wide, xor and lu have one.`,
  );
}

/** The plan, unless it has no design. */
export function withDesign(plan: AnyPlan): Plan {
  assertHasDesign(plan.extractor.kind);
  return plan as Plan;
}
