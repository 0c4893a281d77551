/** A plan for one block, put to use for a stream. */
import { InputError } from "../../base/errors.ts";
import type { Warn } from "../../base/given_options.ts";
import { option } from "../../base/options/spelling.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { planChecks } from "./checks.ts";
import { entropyOf } from "./claim.ts";

/** The claim per sample of a plan that does not state one, if its k is its whole samples times a round figure. */
function impliedEntropy(
  { inputBits, minEntropy }: AnyPlan,
  sampleBits: number,
): number | undefined {
  const each = minEntropy / Math.floor(inputBits / sampleBits);
  return Math.abs(1000 * each - Math.round(1000 * each)) < 1e-9 && each <= sampleBits
    ? each
    : undefined;
}

/**
 * A plan for one block may count on its block beginning with a whole sample, which the later blocks of a stream
 * do not. This gives the same function with the claim that holds for them. It throws if that is too little.
 * `sampleBits` is the width that the source is read with.
 */
export function streamPlanOf(plan: AnyPlan, sampleBits: number, warn: Warn): AnyPlan {
  const isStated = plan.sampleEntropy !== undefined;
  const claim = isStated ? plan : {
    sampleBits,
    sampleEntropy: plan.version < 3 ? impliedEntropy(plan, sampleBits) : undefined,
  };
  if (claim.sampleEntropy === undefined) return plan;
  const minEntropy = entropyOf({ ...claim, minEntropy: undefined, stream: true }, plan.inputBits);
  if (minEntropy >= plan.minEntropy) return plan;
  const fault = "its block beginning with a whole sample, which later blocks do not. They hold " +
    `${commas(minEntropy)} bits of min-entropy, and not ${commas(plan.minEntropy)}.`;
  const advice = `Make the plan again with ${option("stream")}.`;
  if (!isStated) {
    warn(
      `this plan may count on ${fault} That is so if you claimed ` +
        `${commas(claim.sampleEntropy)} bits per sample. ${advice}`,
    );
    return plan;
  }
  const lowered = { ...plan, minEntropy };
  if (!planChecks(lowered).every(({ ok }) => ok)) {
    throw new InputError(`this plan counts on ${fault} ${advice}`);
  }
  warn(
    `this plan counts on ${fault} That is still enough for its output, so the run claims the lower figure.`,
  );
  return lowered;
}
