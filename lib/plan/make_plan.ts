import { conventionOf, tools } from "../compat/conventions.ts";
import { native } from "../compat/native.ts";
import { seedLength } from "../designs/sets.ts";
import { assertChoice, assertWhole } from "../support/arguments.ts";
import { EntropyError, InputError } from "../support/errors.ts";
import { MAX_FIELD_BITS, MAX_PLANNED_BITS } from "../support/limits.ts";
import { commas } from "../support/words.ts";
import {
  type Choice,
  DESIGN_KINDS,
  EXTRACTOR_KINDS,
  FIELD_KINDS,
  type Plan,
  type PlanRequest,
  TOOLS,
} from "../types/plan.ts";
import { whatWouldWork } from "./advice.ts";
import { assertSound } from "./assert_sound.ts";
import { chooseRsh, largestRshOutput } from "./choose_rsh.ts";
import { chooseSampler, longestSeed } from "./choose_sampler.ts";
import { chooseWide, widthIsTooLarge } from "./choose_wide.ts";

/**
 * What {@linkcode makePlan} takes. Give at most one of the four errors; the default is a total error
 * of 2^-64.
 *
 * @example
 * ```ts
 * import type { PlanOptions } from "@trevisan/trevisan";
 *
 * const options: PlanOptions = { inputBits: 2 ** 20, minEntropy: 2 ** 19, error: 1e-10 };
 * ```
 */
export interface PlanOptions {
  /** n, the length of the source. */
  inputBits: number;
  /** k, the min-entropy of the whole source given all that an adversary holds. Your claim. */
  minEntropy: number;
  /** m. Default: for `rsh` and `wide` the largest multiple of 8 that is sound for `rsh`; else 5% of k, in whole bytes. */
  outputBits?: number;
  /** The distance of the whole output from uniform. */
  error?: number;
  /** The logarithm of `error`, for values too small for a number. */
  log2Error?: number;
  /** The error of one bit: `error` / m. */
  bitError?: number;
  /** The logarithm of `bitError`. */
  log2BitError?: number;
  /**
   * The extractor. Default: `rsh`. `wide` has a far shorter seed and is faster, but its bound is this
   * project's own and has had no peer review.
   */
  extractor?: Plan["extractor"]["kind"];
  /** For `wide`: the output bits of one set. Default: the most that keep the seed near its shortest. */
  width?: number;
  /** The weak design. Default: `tight`. */
  design?: Plan["design"]["kind"];
  /** The design's field. Default: `gfp`. */
  field?: Plan["design"]["field"];
  /** Follow another tool, bit for bit. It fixes the extractor, the design and the field. */
  compat?: Exclude<Plan["profile"], "native">;
}

/** The share of the entropy that `xor` and `lu` extract by default: the paper's best μ. */
const SAMPLER_SHARE = 0.05;

const CHOOSERS = { rsh: chooseRsh, wide: chooseWide, xor: chooseSampler, lu: chooseSampler };

function isSampler({ extractor }: PlanRequest): boolean {
  return extractor === "xor" || extractor === "lu";
}

function errorOf(options: PlanOptions): Pick<PlanRequest, "log2Error" | "perBit"> {
  const given = (["error", "log2Error", "bitError", "log2BitError"] as const)
    .filter((name) => options[name] !== undefined);
  if (given.length === 0) return { log2Error: -64, perBit: false };
  if (given.length > 1) throw new InputError(`give only one of ${given.join(" and ")}`);
  const [name] = given;
  const value = options[name]!;
  const log2Error = name.startsWith("log2") ? value : Math.log2(value);
  if (!(Number.isFinite(log2Error) && log2Error < 0)) {
    throw new InputError(`the error must lie between 0 and 1, such as 2^-64; ${name} is ${value}`);
  }
  return { log2Error, perBit: name === "bitError" || name === "log2BitError" };
}

/** The options, checked and with their defaults. */
export function toRequest(options: PlanOptions): PlanRequest {
  const { inputBits, minEntropy, outputBits, compat, width } = options;
  assertWhole("the input length", inputBits, 1, MAX_PLANNED_BITS);
  if (!(Number.isFinite(minEntropy) && minEntropy >= 0 && minEntropy <= inputBits)) {
    throw new InputError(
      `the min-entropy must be from 0 to the input's ${commas(inputBits)} bits, not ${minEntropy}`,
    );
  }
  if (outputBits !== undefined) assertWhole("the output length", outputBits, 1, MAX_PLANNED_BITS);
  if (compat !== undefined) assertChoice("compat", compat, TOOLS);
  const usual = compat ? tools[compat] : { design: "tight", field: "gfp" } as const;
  const { extractor = "rsh", design = usual.design, field = usual.field } = options;
  assertChoice("the extractor", extractor, EXTRACTOR_KINDS);
  assertChoice("the design", design, DESIGN_KINDS);
  assertChoice("the field", field, FIELD_KINDS);
  if (compat && (extractor !== "rsh" || design !== usual.design || field !== usual.field)) {
    throw new InputError(
      `${compat} runs rsh on the ${usual.design} design over ${usual.field}; choose no other parts with it`,
    );
  }
  if (width !== undefined) {
    assertWhole("the width", width, 1, MAX_FIELD_BITS);
    if (extractor !== "wide") {
      throw new InputError("a width is for the wide extractor; choose that, or leave it out");
    }
  }
  return {
    inputBits,
    minEntropy,
    outputBits,
    ...errorOf(options),
    extractor,
    width,
    design,
    field,
  };
}

/** The request's own output length, or the default. It may be 0. */
export function outputLength(request: PlanRequest): number {
  if (request.outputBits !== undefined) return request.outputBits;
  if (!isSampler(request)) return largestRshOutput(request);
  return 8 * Math.floor(request.minEntropy / (8 / SAMPLER_SHARE));
}

/** The native choice for a request, or the reason that there is none. */
function chooseNative(
  request: PlanRequest,
): Choice | "too little entropy" | "too large a field" | "absurd seed" {
  const m = outputLength(request);
  const choice = m > 0 && CHOOSERS[request.extractor](request, m);
  if (!choice) {
    return m > 0 && request.extractor === "wide" && widthIsTooLarge(request, m)
      ? "too large a field"
      : "too little entropy";
  }
  const seedBits = seedLength(choice.design, native);
  return isSampler(request) && seedBits > longestSeed(request) ? "absurd seed" : choice;
}

function refusal(request: PlanRequest, reason: string): Error {
  const m = outputLength(request);
  const parts = `${request.extractor} on the ${request.design} design`;
  if (reason === "too large a field") {
    return new InputError(
      `wide would need a field of more than ${commas(MAX_FIELD_BITS)} bits, which is the limit; ` +
        `${request.width ? "take a smaller width, or " : ""}allow a larger error`,
    );
  }
  if (reason === "absurd seed") {
    return new InputError(
      `${parts} would need a seed of more than ${commas(longestSeed(request))} bits for ` +
        `${commas(m)} output bits; ${whatWouldWork(request)}`,
    );
  }
  return new EntropyError(
    `too little entropy: ${commas(request.minEntropy)} bits do not cover ` +
      `${m ? `${commas(m)} output bits` : "a byte of output"} with ${parts}${
        isSampler(request) ? " at any usable seed length" : ""
      }; ${whatWouldWork(request)}`,
  );
}

/** The plan that a choice makes of a request. */
function assemblePlan(request: PlanRequest, profile: Plan["profile"], choice: Choice): Plan {
  const { outputBits, extractor, design } = choice;
  return {
    format: "trevisan-plan",
    version: 1,
    profile,
    inputBits: request.inputBits,
    minEntropy: request.minEntropy,
    outputBits,
    seedBits: seedLength(design, conventionOf({ profile, extractor })),
    log2Error: request.log2Error + (request.perBit ? Math.log2(outputBits) : 0),
    extractor,
    design,
  };
}

/** The native plan for a request, or in a few words why there is none. Refusing costs no search. */
export function tryPlan(request: PlanRequest): Plan | string {
  const choice = chooseNative(request);
  return typeof choice === "string" ? choice : assemblePlan(request, "native", choice);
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
export function makePlan(options: PlanOptions): Plan {
  const request = toRequest(options);
  const { compat } = options;
  const choice = compat ? tools[compat].choose(request) : chooseNative(request);
  if (typeof choice === "string") throw refusal(request, choice);
  const plan = assemblePlan(request, compat ?? "native", choice);
  assertSound(plan, request);
  return plan;
}
