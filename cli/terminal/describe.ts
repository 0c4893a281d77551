/** Plans in words. */
import { type AnyPlan, type Plan, weakSeedRate } from "../../lib/base/types/plan.ts";
import { commas, counted, probability } from "../../lib/base/words.ts";
import { logBitError } from "../../lib/construction/extractors/error.ts";
import { MODULE_CAVEAT, RAZ_CAVEAT } from "../../lib/construction/plan/advice.ts";

/** What is said wherever `wide` is offered. */
export const WIDE_CAVEAT =
  "The security proof for wide is this project's own and has had no peer review.";

/** What is said wherever a plan rests on a proof that has not been published. */
export function proofCaveat(plan: AnyPlan): string | undefined {
  if (plan.extractor.kind === "module") return MODULE_CAVEAT;
  if (plan.extractor.kind === "wide") return WIDE_CAVEAT;
  if (plan.extractor.kind === "raz") return RAZ_CAVEAT;
  return weakSeedRate(plan) === undefined
    ? undefined
    : "The proof for a hash with a weak seed is this project's own and has had no peer review.";
}

/** The line of a summary for a claim that was worked out from the length of the output, if it was. */
export function neededRows(
  plan: AnyPlan,
  { minEntropy }: { minEntropy?: unknown },
): [string, string][] {
  if (minEntropy !== "needed") return [];
  const text =
    `this output needs ${commas(plan.minEntropy)} bits of min-entropy. It is safe only if ` +
    "the input really has that much, so compare the figure with your security proof";
  return [["Needed", text]];
}

function describeExtractor(extractor: Plan["extractor"]): string {
  switch (extractor.kind) {
    case "rsh":
      return `polynomial hashing in GF(2^${extractor.fieldBits})`;
    case "wide":
      return `${counted(extractor.width, "bit")} of each polynomial hash in ` +
        `GF(2^${extractor.fieldBits})`;
    case "module":
      return `your own one-bit extractor, which needs ${
        commas(extractor.requiredEntropy)
      } bits of min-entropy`;
    case "xor":
      return `the XOR of ${counted(extractor.samples, "source bit")}`;
    case "lu":
      return `${counted(extractor.samples, "sample")} of an expander walk, ${extractor.stride} ` +
        "steps apart";
  }
}

const HASHES = {
  "toeplitz": "a Toeplitz matrix",
  "modified-toeplitz": "a Toeplitz matrix beside an identity matrix",
  "circulant": "a circulant matrix",
  "dodis": "a square circulant matrix",
};

/** What is assumed of a weak seed, if the plan has one. */
export function describeWeakSeed(plan: AnyPlan): string | undefined {
  const rate = weakSeedRate(plan);
  return rate === undefined
    ? undefined
    : `the seed holds ${commas(rate * plan.seedBits)} bits of min-entropy, and the source and ` +
      "the seed are independent, given everything that an adversary knows";
}

/** The parts and their integers. */
export function describeParts({ extractor, design, profile }: AnyPlan): string {
  if (extractor.kind === "raz") {
    return `raz (Raz's extractor for two sources, in the field of X^${extractor.degree} + X^${extractor.middleTerm} + 1), with no weak design`;
  }
  if (!design) {
    return `${extractor.kind} (${HASHES[extractor.kind as keyof typeof HASHES]} made of the seed${
      extractor.layout ? `, in the layout ${extractor.layout}` : ""
    }), with no weak design`;
  }
  const details = describeExtractor(extractor);
  if (design.kind === "table") {
    return `${extractor.kind} (${details}) on a table of ${counted(design.sets!, "set")} of ${
      commas(design.setSize)
    }, with an overlap of ${commas(design.overlap)}`;
  }
  return `${extractor.kind} (${details}) on the ${design.kind} design (${
    counted(design.blocks.length, "block")
  } ` +
    `over GF(${design.order}), sets of ${commas(design.setSize)})${
      profile === "native" ? "" : `, following the conventions of ${profile}`
    }`;
}

/** The error of one bit. */
export function describeBitError(plan: AnyPlan): string {
  return probability(logBitError(plan, plan.outputBits));
}
