/** What a plan is asked for with, and the checks of that. */
import { assertChoice, assertOption, assertWhole } from "../../base/arguments.ts";
import { EntropyError, InputError } from "../../base/errors.ts";
import { flagOf, flagsOf, option, tool } from "../../base/options/spelling.ts";
import { PLAN_OPTIONS } from "../../base/options/table.ts";
import {
  MAX_FIELD_BITS,
  MAX_MONITORED_BITS,
  MAX_PLANNED_BITS,
  MAX_SAMPLE_BITS,
} from "../../base/types/limits.ts";
import {
  type AnyPlan,
  isUniversalKind,
  LAYOUTS,
  type MonitorSpec,
  type Plan,
  type PlanRequest,
  type UniversalPlan,
} from "../../base/types/plan.ts";
import { commas, counted } from "../../base/words.ts";
import { tools } from "../compat/conventions.ts";
import { twoIsPrimitive } from "../fields/circulant_prime.ts";
import { type EntropyClaim, entropyOf } from "./claim.ts";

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

/**
 * What {@linkcode makePlan} takes for a universal hash. The default output is all that is sound.
 *
 * @example
 * ```ts
 * import type { UniversalOptions } from "@trevisan/trevisan";
 *
 * const options: UniversalOptions = { inputBits: 8192, minEntropy: 6000, extractor: "circulant" };
 * ```
 */
export interface UniversalOptions
  extends Omit<PlanOptions, "extractor" | "width" | "design" | "field" | "compat"> {
  /** The hash, or `raz` for two weak sources. Each is far faster than Trevisan's construction, with a seed as long as the source. */
  extractor: UniversalPlan["extractor"]["kind"];
  /**
   * R, the min-entropy that you claim for each bit of the seed. Default: 1. Below that, the source and the
   * seed must be independent given all that an adversary holds.
   */
  seedRate?: number;
  /** For `toeplitz`: the order in which the seed fills the matrix. Default: `wrapped`. */
  layout?: UniversalPlan["extractor"]["layout"];
}

/**
 * The options for either kind of plan, where the extractor is not known until the program runs.
 *
 * @example
 * ```ts
 * import { type AnyPlanOptions, makePlan } from "@trevisan/trevisan";
 *
 * const planWith = (extractor: AnyPlanOptions["extractor"]) =>
 *   makePlan({ inputBits: 8192, minEntropy: 6000, extractor });
 * ```
 */
export interface AnyPlanOptions extends Omit<PlanOptions, "extractor"> {
  /** Any extractor. */
  extractor?: AnyPlan["extractor"]["kind"];
  /** As in {@linkcode UniversalOptions}. */
  seedRate?: number;
  /** As in {@linkcode UniversalOptions}. */
  layout?: UniversalPlan["extractor"]["layout"];
}

/** The options with the entropy claim stated in any way. */
export type ClaimedOptions = Omit<AnyPlanOptions, "minEntropy"> & EntropyClaim;

/** Why Trevisan's extractors take no weak seed. */
export const NEEDS_UNIFORM_SEED: string =
  "the proof of Trevisan's construction needs a uniform seed, so a seed rate is only for the hashes, such as toeplitz, and for raz. " +
  "Choose one of those, or first use one to make a uniform seed.";

/** Throws unless the layout is one that the extractor has. */
export function assertLayout(extractor: string | undefined, layout: string): void {
  assertChoice("the layout", layout, LAYOUTS);
  if (extractor === "toeplitz") return;
  throw new InputError(
    "a layout applies only to the toeplitz extractor. Choose that extractor, or leave out the layout.",
  );
}

function assertDodisLength(n: number): void {
  if (twoIsPrimitive(n)) return;
  let below = n;
  while (below > 0 && !twoIsPrimitive(below)) below--;
  throw new InputError(
    `dodis needs an input length that is a prime of which 2 is a primitive root, and ${
      commas(n)
    } is not one. ` +
      `Use circulant, which does the same job for a source of any length${
        below ? `, or take only ${commas(below)} bits` : ""
      }.`,
  );
}
/** Throws if an option belongs to the other kind of extractor. */
function assertOwnOptions(options: ClaimedOptions): void {
  const { extractor, inputBits, outputBits = 0, seedRate = 1 } = options;
  if (!(typeof seedRate === "number" && seedRate > 0 && seedRate <= 1)) {
    throw new InputError(
      `the seed rate is the min-entropy per seed bit, so it must be above 0 and at most 1, not ${seedRate}`,
    );
  }
  if (options.layout !== undefined) assertLayout(extractor, options.layout);
  if (extractor === "dodis") assertDodisLength(inputBits);
  if (!isUniversalKind(extractor)) {
    if (seedRate < 1) throw new InputError(NEEDS_UNIFORM_SEED);
    return;
  }
  if (options.design !== undefined || options.field !== undefined) {
    throw new InputError(
      `${extractor} has no weak design. Leave out the design and field options.`,
    );
  }
  if (outputBits >= inputBits) {
    throw new EntropyError(
      `${extractor} must give fewer bits than the input's ${commas(inputBits)}. Ask for less ` +
        "output.",
    );
  }
}

/** What is wrong with the settings of the monitor, or false. */
export function monitorFault(monitor: MonitorSpec, sampleBits = 8): string | false {
  const { level, lowest, highest, residual = 1 } = monitor ?? {};
  if (sampleBits > MAX_MONITORED_BITS) {
    return `the monitor takes samples of up to ${MAX_MONITORED_BITS} bits`;
  }
  if (!(Number.isFinite(level) && level > 0)) return "the monitor's level must be above 0";
  if (!(Number.isFinite(residual) && residual > 0)) return "the monitor's residual must be above 0";
  const size = 2 ** sampleBits;
  const fits = Number.isInteger(lowest) && Number.isInteger(highest) && lowest < highest &&
    lowest >= -size / 2 && highest < (lowest < 0 ? size / 2 : size);
  return !fits &&
    "the monitor's lowest and highest values must be two samples of " +
      `${counted(sampleBits, "bit")}, in that order`;
}

function errorOf(options: ClaimedOptions): Pick<PlanRequest, "log2Error" | "perBit"> {
  const given = (["error", "log2Error", "bitError", "log2BitError"] as const)
    .filter((name) => options[name] !== undefined);
  if (given.length === 0) return { log2Error: -64, perBit: false };
  if (given.length > 1) throw new InputError(`give only one of ${given.join(" and ")}`);
  const [name] = given;
  const value = options[name]!;
  const log2Error = name.startsWith("log2") ? value : Math.log2(value);
  if (!(Number.isFinite(log2Error) && log2Error < 0)) {
    throw new InputError(
      `the error must lie between 0 and 1, such as 2^-64, but ${name} is ${value}`,
    );
  }
  return { log2Error, perBit: name === "bitError" || name === "log2BitError" };
}

/** The options, checked and with their defaults. */
export function toRequest(options: ClaimedOptions): PlanRequest {
  const { inputBits, outputBits, compat, width } = options;
  assertWhole("the input length", inputBits, 1, MAX_PLANNED_BITS);
  const minEntropy = entropyOf(options, inputBits);
  if (!(Number.isFinite(minEntropy) && minEntropy >= 0 && minEntropy <= inputBits)) {
    throw new InputError(
      `the min-entropy must be from 0 to the input's ${commas(inputBits)} bits, not ${minEntropy}`,
    );
  }
  if (outputBits !== undefined) assertWhole("the output length", outputBits, 1, MAX_PLANNED_BITS);
  for (const name of ["compat", "extractor", "design", "field"] as const) {
    assertOption(`the ${name}`, options[name], PLAN_OPTIONS[name]);
  }
  const usual = compat ? tools[compat] : { design: "tight", field: "gfp" } as const;
  const { extractor = "rsh", design = usual.design, field = usual.field } = options;
  if (compat && (extractor !== "rsh" || design !== usual.design || field !== usual.field)) {
    throw new InputError(
      `${compat} always runs rsh on the ${usual.design} design over ${usual.field}. Leave out the extractor, design and field options.`,
    );
  }
  if (design as string === "greedy") {
    throw new InputError(
      "the greedy design is slow to make, so it is made once and stored. First run trevisan design " +
        `with the flags of this plan and ${flagsOf({ design })} ${
          flagOf("output")
        } design.npy. Then give that file with ` +
        `${option("designFile", "design.npy")}, in place of ${option("design")}.`,
    );
  }
  assertOwnOptions(options);
  if (width !== undefined) {
    assertWhole("the width", width, 1, MAX_FIELD_BITS);
    if (extractor !== "wide") {
      throw new InputError(
        "a width applies only to the wide extractor. Choose that extractor, or leave out the width.",
      );
    }
  }
  const { sampleBits, sampleEntropy, monitor } = options;
  const fault = monitor !== undefined && monitorFault(monitor, sampleBits);
  if (fault) {
    throw new InputError(`${fault}. Give ${option("monitor")} as ${tool("estimate")} gave it.`);
  }
  const stated = {
    ...sampleBits && { sampleBits },
    ...sampleEntropy !== undefined && { sampleEntropy },
    ...monitor &&
      {
        monitor: {
          level: monitor.level,
          lowest: monitor.lowest,
          highest: monitor.highest,
          ...monitor.residual !== undefined && { residual: monitor.residual },
        },
      },
  };
  if (sampleBits !== undefined) assertWhole(option("sampleBits"), sampleBits, 1, MAX_SAMPLE_BITS);
  return {
    inputBits,
    minEntropy,
    samples: sampleBits || monitor ? stated : undefined,
    outputBits,
    ...errorOf(options),
    extractor,
    seedRate: options.seedRate === 1 ? undefined : options.seedRate,
    layout: options.layout,
    width,
    design,
    field,
  };
}
