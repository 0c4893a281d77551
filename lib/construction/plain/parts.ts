/** The built-in one-bit extractors and designs, behind the public interfaces. */
import { assertChoice, assertWhole } from "../../base/arguments.ts";
import { InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import { MAX_PLANNED_BITS, MAX_SET_SIZE } from "../../base/types/limits.ts";
import type { Bits, OneBitExtractor, WeakDesign } from "../../base/types/parts.ts";
import {
  type AnyPlan,
  DESIGN_KINDS,
  FIELD_KINDS,
  hasTable,
  type Plan,
  setCountOf,
  type UniversalPlan,
} from "../../base/types/plan.ts";
import { conventionOf } from "../compat/conventions.ts";
import { native } from "../compat/native.ts";
import { layOutDesign } from "../designs/blocks.ts";
import { PolynomialDesign } from "../designs/sets.ts";
import { luBit } from "../extractors/lu.ts";
import { rshBit } from "../extractors/rsh.ts";
import { wideBits } from "../extractors/wide.ts";
import { xorBit } from "../extractors/xor.ts";
import { assertSound } from "../plan/assert_sound.ts";
import { boundOf } from "../plan/checks.ts";

/**
 * A one-bit extractor, a design and a claim: what {@linkcode extractPlain} runs.
 *
 * @example
 * ```ts
 * import { makePlan, type Parts, planParts } from "@trevisan/trevisan";
 *
 * const parts: Parts = planParts(makePlan({ inputBits: 1024, minEntropy: 512 }));
 * ```
 */
export interface Parts {
  /** Gives each output bit. */
  readonly extractor: OneBitExtractor;
  /** Gives each output bit's sub-seed. */
  readonly design: WeakDesign;
  /** k, the min-entropy claimed for the source. */
  readonly minEntropy: number;
  /** m, where the last set has bits to spare. Default: all that the sets give. */
  readonly outputBits?: number;
}

/** The user's own parts of a plan, where it has any. */
export interface OwnParts {
  /** The positions of the sets that are used, row by row. */
  readonly table?: Uint32Array;
  readonly extractor?: OneBitExtractor;
}

/** The error for a plan that is run without its table. */
export function lacksTable(): InputError {
  return new InputError(
    `the plan's design is a table, which is not part of the plan. Give its file with ${
      option("designFile")
    }.`,
  );
}

/** The same for its module. */
export function lacksModule(): InputError {
  return new InputError(
    "the plan's one-bit extractor is in a module, and a plan never causes code to be loaded. " +
      `If you trust that module, name it with ${option("extractorModule")}.`,
  );
}

/** The plan behind each built-in one-bit extractor that has been given out. */
const plans = new WeakMap<OneBitExtractor, Plan>();

/** The plan that a one-bit extractor came from, if it is a built-in one. */
export function planBehind(extractor: OneBitExtractor): Plan | undefined {
  return plans.get(extractor);
}

function tableDesign(plan: Plan, table: Uint32Array): WeakDesign {
  const { seedBits, design: { setSize, overlap } } = plan;
  const set = (i: number): Uint32Array => table.subarray(i * setSize, (i + 1) * setSize);
  return { setCount: setCountOf(plan), setSize, seedBits, overlap, set };
}

/** The built-in design of a plan. */
export function designOf(plan: Plan): PolynomialDesign {
  if (hasTable(plan)) throw lacksTable();
  const { design: spec, profile } = plan;
  return new PolynomialDesign({ spec, profile, convention: conventionOf(plan) });
}

/** The parts of a plan whose integers agree, be it sound or not. */
export function partsOf(plan: Plan, own: OwnParts = {}): Parts {
  const { extractor: spec, inputBits, minEntropy } = plan;
  const design = own.table ? tableDesign(plan, own.table) : designOf(plan);
  if (spec.kind === "module") {
    if (!own.extractor) throw lacksModule();
    return { extractor: own.extractor, design, minEntropy };
  }
  const convention = conventionOf(plan);
  const { seedBits, requiredEntropy } = boundOf(plan);
  const bit = (x: Bits, z: Bits): number => {
    if ("fieldBits" in spec) return rshBit(spec, convention, x, z);
    return spec.kind === "xor" ? xorBit(spec, x, z) : luBit(spec, x, z);
  };
  const wide = spec.kind === "wide" &&
    { width: spec.width, bits: (x: Bits, z: Bits) => wideBits(spec, convention, x, z) };
  const extractor = { inputBits, seedBits, requiredEntropy, bit, ...wide && { wide } };
  plans.set(extractor, plan);
  return { extractor, design, minEntropy, ...wide && { outputBits: plan.outputBits } };
}

/**
 * The parts of a plan, to run on the plain path or to combine with parts of your own.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { makePlan, planParts } from "@trevisan/trevisan";
 *
 * const { extractor, design } = planParts(makePlan({ inputBits: 1024, minEntropy: 512 }));
 * assert.equal(design.set(0).length, extractor.seedBits);
 * ```
 *
 * @param plan A sound plan.
 * @returns Its one-bit extractor, its design and its claim. A universal hash has no parts, so its plan
 * stands for itself.
 */
export function planParts<Kind extends AnyPlan = Plan>(
  plan: Kind,
): Kind extends UniversalPlan ? UniversalPlan : Parts;
/** The same for Trevisan's construction alone. */
export function planParts(plan: Plan): Parts;
export function planParts(plan: AnyPlan): Parts | UniversalPlan {
  assertSound(plan);
  return plan.design ? partsOf(structuredClone(plan)) : plan;
}

/**
 * A built-in design for a one-bit extractor of your own. The `tight` kind keeps its overlap within
 * the number of sets.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { makeDesign } from "@trevisan/trevisan";
 *
 * assert.deepEqual(makeDesign(9, 3, { kind: "basic" }).set(4), [1, 5, 6]);
 * ```
 *
 * @param setCount m, the number of sets.
 * @param setSize t, the size of each.
 * @param options The kind (default `tight`) and the field (default `gfp`).
 * @returns The design.
 */
export function makeDesign(
  setCount: number,
  setSize: number,
  options: { kind?: Plan["design"]["kind"]; field?: Plan["design"]["field"] } = {},
): WeakDesign {
  const { kind = "tight", field = "gfp" } = options;
  assertChoice("the design", kind, DESIGN_KINDS);
  assertChoice("the field", field, FIELD_KINDS);
  assertWhole("the number of sets", setCount, 1, MAX_PLANNED_BITS);
  // With smaller sets the paper's formulas give empty blocks, or none.
  assertWhole("the set size", setSize, kind === "block" ? 13 : 1, MAX_SET_SIZE);
  const spec = layOutDesign({ kind, field, setSize }, setCount, setCount);
  return new PolynomialDesign({ spec, profile: "native", convention: native });
}
