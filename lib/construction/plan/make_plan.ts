import { EntropyError, InputError } from "../../base/errors.ts";
import { warnOfUnknown } from "../../base/given_options.ts";
import { namesOf, PLAN_OPTIONS } from "../../base/options/table.ts";
import { lastWhere } from "../../base/search.ts";
import { MAX_FIELD_BITS } from "../../base/types/limits.ts";
import {
  type AnyPlan,
  type Choice,
  familyOf,
  hasTable,
  isUniversalKind,
  type Layout,
  type Plan,
  type PlanRequest,
  type UniversalKind,
  type UniversalPlan,
  weakSeedRate,
} from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { conventionOf, tools } from "../compat/conventions.ts";
import { seedLength } from "../designs/sets.ts";
import { razField } from "../fields/trinomials.ts";
import { universalSeedBits } from "../hashes/universal.ts";
import { whatWouldWork } from "./advice.ts";
import { assertSound } from "./assert_sound.ts";
import { chooseModule } from "./choose_module.ts";
import { chooseRsh, largestRshOutput } from "./choose_rsh.ts";
import { chooseSampler, longestSeed } from "./choose_sampler.ts";
import { largestUniversalOutput, universalCovers } from "./choose_universal.ts";
import { chooseWide, widthIsTooLarge } from "./choose_wide.ts";
import type { EntropyClaim } from "./claim.ts";
import {
  type AnyPlanOptions,
  assertLayout,
  type ClaimedOptions,
  type PlanOptions,
  toRequest,
  type UniversalOptions,
} from "./options.ts";

/** The share of the entropy that `xor` and `lu` extract by default: the paper's best μ. */
const SAMPLER_SHARE = 0.05;

const CHOOSERS = {
  rsh: chooseRsh,
  wide: chooseWide,
  xor: chooseSampler,
  lu: chooseSampler,
  module: chooseModule,
};

function isSampler({ extractor }: PlanRequest): boolean {
  return extractor === "xor" || extractor === "lu";
}

/** The request's own output length, or the default. It may be 0. */
export function outputLength(request: PlanRequest): number {
  if (request.outputBits !== undefined) return request.outputBits;
  if (isUniversalKind(request.extractor)) return largestUniversalOutput(request);
  if (!isSampler(request)) return largestRshOutput(request);
  return 8 * Math.floor(request.minEntropy / (8 / SAMPLER_SHARE));
}

/** The native plan for a request, or in a few words why there is none. Refusing costs no search. */
export function tryPlan(
  request: PlanRequest,
): AnyPlan | "too little entropy" | "too large a field" | "absurd seed" {
  const { extractor: kind } = request;
  const m = outputLength(request);
  if (m === 0) return "too little entropy";
  if (isUniversalKind(kind)) {
    return universalCovers(request, m) ? universalPlan(request, kind, m) : "too little entropy";
  }
  const choice = CHOOSERS[kind](request, m);
  if (!choice) {
    return kind === "wide" && widthIsTooLarge(request, m)
      ? "too large a field"
      : "too little entropy";
  }
  const plan = assemblePlan(request, "native", choice);
  return isSampler(request) && plan.seedBits > longestSeed(request) ? "absurd seed" : plan;
}

/** The least whole min-entropy that gives the request's own output length, if the input can hold so much. */
function leastEntropy(
  request: PlanRequest,
  compat?: ClaimedOptions["compat"],
): number | undefined {
  const fails = (minEntropy: number): boolean => {
    const trial = { ...request, minEntropy };
    try {
      return typeof (compat ? tools[compat].choose(trial) : tryPlan(trial)) === "string";
    } catch (error) {
      if (error instanceof EntropyError) return true;
      throw error;
    }
  };
  const { inputBits: n, outputBits: m } = request;
  return m === undefined || fails(n) ? undefined : lastWhere(m - 1, n, fails) + 1;
}

/** The options as a request, in which a claim of `"needed"` has become a number. */
export function requestOf(
  options: ClaimedOptions,
  moduleFor?: PlanRequest["moduleFor"],
): PlanRequest {
  const request: PlanRequest = {
    ...toRequest(options),
    ...moduleFor && { extractor: "module", moduleFor },
  };
  const needed = options.minEntropy === "needed" && leastEntropy(request, options.compat);
  return needed ? { ...request, minEntropy: needed } : request;
}

/** The plan for the same job with another extractor, if that extractor can do the job. */
export function sameJobWith(
  plan: AnyPlan,
  extractor: AnyPlan["extractor"]["kind"],
): AnyPlan | undefined {
  const { inputBits, minEntropy, outputBits, log2Error } = plan;
  const isFixed = plan.profile !== "native" || hasTable(plan) || !!familyOf(plan).module ||
    weakSeedRate(plan) !== undefined;
  if (isFixed || plan.extractor.kind === extractor || log2Error >= 0) return undefined;
  const request = toRequest({ inputBits, minEntropy, log2Error, extractor });
  const other = tryPlan({ ...request, outputBits });
  return typeof other === "string" ? undefined : other;
}

function refusal(request: PlanRequest, reason: string): Error {
  const m = outputLength(request);
  const weak = request.seedRate ? ` and a seed rate of ${request.seedRate}` : "";
  const parts = request.extractor +
    (isUniversalKind(request.extractor) ? weak : ` on the ${request.design} design`);
  if (reason === "too large a field") {
    return new InputError(
      `wide would need a field of more than ${commas(MAX_FIELD_BITS)} bits, which is the limit. ` +
        `Allow a larger error${request.width ? ", or choose a smaller width" : ""}.`,
    );
  }
  if (reason === "absurd seed") {
    return new InputError(
      `${parts} would need a seed of more than ${commas(longestSeed(request))} bits for ` +
        `${commas(m)} output bits. ${whatWouldWork(request)}`,
    );
  }
  const needed = leastEntropy(request);
  const enough = needed ? `That output needs ${commas(needed)} bits of min-entropy. ` : "";
  if (request.moduleFor) {
    const { requiredEntropy } = request.moduleFor(m);
    return new EntropyError(
      `too little entropy: the module needs ${
        commas(requiredEntropy)
      } bits, and the design at least one more for each of the ${
        commas(m)
      } output bits, but the claim is ${
        commas(request.minEntropy)
      }. ${enough}Ask for less output, or collect more input.`,
    );
  }
  const even = request.minEntropy === request.inputBits ? "even the input's full " : "";
  return new EntropyError(
    `too little entropy: ${even}${
      commas(request.minEntropy)
    } bits of min-entropy are not enough for ` +
      `${m ? `${commas(m)} output bits` : "a byte of output"} with ${parts}${
        isSampler(request) ? " at any usable seed length" : ""
      }. ${enough}${whatWouldWork(request)}`,
  );
}

/** The fields that every plan has, in the order of the file. */
function commonFields<Profile>(
  { inputBits, minEntropy, samples, log2Error, perBit, seedRate }: PlanRequest,
  profile: Profile,
  outputBits: number,
  seedBits: number,
): Omit<UniversalPlan, "profile" | "extractor" | "design"> & {
  version: 1 | 3 | 4;
  profile: Profile;
} {
  return {
    format: "trevisan-plan",
    version: samples?.monitor?.residual ? 4 : samples ? 3 : 1,
    profile,
    inputBits,
    minEntropy,
    ...samples,
    outputBits,
    seedBits,
    ...seedRate && { seedRate },
    log2Error: log2Error + (perBit ? Math.log2(outputBits) : 0),
  };
}

/** The plan that a choice makes of a request. */
function assemblePlan(request: PlanRequest, profile: Plan["profile"], choice: Choice): Plan {
  const { outputBits, extractor, design } = choice;
  const seedBits = seedLength(design, conventionOf({ profile, extractor }));
  const common = commonFields(request, profile, outputBits, seedBits);
  return { ...common, ...extractor.kind === "module" && { version: 4 }, extractor, design };
}

function universalPlan(request: PlanRequest, kind: UniversalKind, m: number): AnyPlan {
  const seedBits = universalSeedBits(kind, request.inputBits, m);
  const common = commonFields(request, "native" as const, m, seedBits);
  if (kind !== "raz") return withLayout({ ...common, extractor: { kind } }, request.layout);
  return {
    ...common,
    version: common.version === 1 ? 2 : common.version,
    extractor: { kind, ...razField(request.inputBits) },
  };
}

/** The same plan with another layout, if one is given. Releases that read only version 1 would ignore a layout. */
export function withLayout(plan: AnyPlan, layout: Layout | undefined): AnyPlan {
  if (layout === undefined) return plan;
  assertLayout(plan.extractor.kind, layout);
  const kind = "toeplitz";
  const isWrapped = layout === "wrapped";
  const version = plan.version >= 3 ? plan.version : isWrapped ? 1 : 2;
  return { ...plan as UniversalPlan, version, extractor: isWrapped ? { kind } : { kind, layout } };
}

/**
 * Works out a sound plan: the output length, the seed length and every integer in between.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { makePlan } from "@trevisan/trevisan";
 *
 * const plan = makePlan({ inputBits: 65536, minEntropy: 32868, outputBits: 32768, bitError: 1e-7 });
 * assert.equal(plan.seedBits, 119888);
 * ```
 *
 * @param options The source, your claim about it, and the error you accept.
 * @returns The plan.
 * @throws {EntropyError} If the entropy does not cover the output. The message says what would work.
 * @throws {InputError} If the options make no sense.
 */
export function makePlan(options: Omit<PlanOptions, "minEntropy"> & EntropyClaim): Plan;
/** The same for a universal hash. */
export function makePlan(
  options: Omit<UniversalOptions, "minEntropy"> & EntropyClaim,
): UniversalPlan;
/** The same for any extractor. */
export function makePlan(options: Omit<AnyPlanOptions, "minEntropy"> & EntropyClaim): AnyPlan;
/** The first again, since `ReturnType` and callbacks see only the last. */
export function makePlan(options: PlanOptions): Plan;
export function makePlan(options: ClaimedOptions): AnyPlan {
  warnOfUnknown("makePlan", options, namesOf(PLAN_OPTIONS));
  return planOf(options);
}

/** The same, where the one-bit extractor may be one in a module. */
export function planOf(options: ClaimedOptions, moduleFor?: PlanRequest["moduleFor"]): AnyPlan {
  const request = requestOf(options, moduleFor);
  const { compat } = options;
  const plan = compat
    ? assemblePlan(request, compat, tools[compat].choose(request))
    : tryPlan(request);
  if (typeof plan === "string") throw refusal(request, plan);
  assertSound(plan, request);

  return plan;
}
