/** The choice of integers for `wide`. */
import { lastWhere } from "../../base/search.ts";
import { MAX_FIELD_BITS } from "../../base/types/limits.ts";
import type { Choice, DesignSpec, PlanRequest } from "../../base/types/plan.ts";
import { packed } from "../compat/native.ts";
import { layOutDesign } from "../designs/blocks.ts";
import { seedLength } from "../designs/sets.ts";
import { type Bound, conditionsHold, designBudget } from "../extractors/bound.ts";
import { wideBound } from "../extractors/wide.ts";

/** A wider plan is a faster one, and may have this many times the shortest seed. */
const SEED_SLACK = 9 / 8;

interface Option {
  readonly width: number;
  readonly fieldBits: number;
  readonly design: DesignSpec;
  readonly seedBits: number;
}

/** The sound option of width b, unless its seed is sure to be longer than `longest`. */
function optionOf(request: PlanRequest, m: number, b: number, longest: number): Option | undefined {
  const M = Math.ceil(m / b);
  if (2 * b * Math.min(M, 2 * b) > longest) return undefined;
  const logDelta = request.log2Error + (request.perBit ? Math.log2(m) : 0);
  const boundAt = (l: number): Bound => wideBound(b, l, request.inputBits, M, logDelta);
  const budget = designBudget(request.minEntropy, boundAt(MAX_FIELD_BITS));
  if (budget < M - 1) return undefined;
  const l = lastWhere(Math.max(1, b - 1), MAX_FIELD_BITS, (l) => !conditionsHold(boundAt(l))) + 1;
  if (l > MAX_FIELD_BITS || 2 * l * Math.min(M, 2 * l) > longest) return undefined;
  const design = layOutDesign(
    { kind: request.design, field: request.field, setSize: 2 * l },
    M,
    budget,
  );
  if (design.overlap > budget) return undefined;
  return { width: b, fieldBits: l, design, seedBits: seedLength(design, packed) };
}

/** Sound options, narrowest first. Each one's seed is within the slack of all before it. */
function* options(request: PlanRequest, m: number): Generator<Option> {
  const { width } = request;
  let shortest = Infinity;
  for (let b = width ?? 1; b <= (width ?? Math.min(m, MAX_FIELD_BITS)); b++) {
    const option = optionOf(request, m, b, SEED_SLACK * shortest);
    if (!option || option.seedBits > SEED_SLACK * shortest) continue;
    shortest = Math.min(shortest, option.seedBits);
    yield option;
  }
}

/** The widest sound choice whose seed is within the slack of the shortest, if there is one. */
export function chooseWide(request: PlanRequest, m: number): Choice | undefined {
  // The shortest seed is at or before the last option, so that one has been held against it.
  const option = [...options(request, m)].at(-1);
  if (!option) return undefined;
  const { width, fieldBits, design } = option;
  const modulus = packed.modulus(fieldBits);
  return { outputBits: m, extractor: { kind: "wide", width, fieldBits, modulus }, design };
}

/** The largest multiple of 8 that is sound, or 0. */
export function largestWideOutput(request: PlanRequest): number {
  return 8 *
    lastWhere(0, request.minEntropy / 8, (bytes) => !options(request, 8 * bytes).next().done);
}

/** Whether a stated width fails for want of a field that is large enough, whatever the entropy. */
export function widthIsTooLarge(request: PlanRequest, m: number): boolean {
  return !optionOf(
    { ...request, minEntropy: Infinity, design: "basic" },
    m,
    request.width ?? 1,
    Infinity,
  );
}
