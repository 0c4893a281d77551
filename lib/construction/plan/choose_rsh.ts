/** The native choice of integers for polynomial hashing. */
import { lastWhere } from "../../base/search.ts";
import { MAX_FIELD_BITS } from "../../base/types/limits.ts";
import type { Choice, PlanRequest } from "../../base/types/plan.ts";
import { layOutDesign } from "../designs/blocks.ts";
import { conditionsHold, designBudget } from "../extractors/bound.ts";
import { logBitError } from "../extractors/error.ts";
import { rshBound, rshSpec } from "../extractors/rsh.ts";

/** The least l >= 2 that meets the condition; one past the limit if none does. */
function fieldBits(request: PlanRequest, m: number): number {
  const logEpsilon = logBitError(request, m);
  const fails = (l: number): boolean => !conditionsHold(rshBound(l, request.inputBits, logEpsilon));
  return lastWhere(1, MAX_FIELD_BITS, fails) + 1;
}

/** The sound choice for m output bits, if there is one. */
export function chooseRsh(request: PlanRequest, m: number): Choice | undefined {
  const l = fieldBits(request, m);
  const bound = rshBound(l, request.inputBits, logBitError(request, m));
  const budget = designBudget(request.minEntropy, bound);
  if (m > budget) return undefined;
  const shape = { kind: request.design, field: request.field, setSize: bound.seedBits };
  const design = layOutDesign(shape, m, budget);
  return design.overlap <= budget ? { outputBits: m, extractor: rshSpec(l), design } : undefined;
}

/** The largest multiple of 8 that is sound, or 0. */
export function largestRshOutput(request: PlanRequest): number {
  // A larger field can overlap less, so soundness only falls with m while l stays the same. Each
  // pass searches the outputs that share the field of the largest one left.
  const covered = (b: number): boolean =>
    8 * b <= designBudget(request.minEntropy, rshBound(2, 1, logBitError(request, 8 * b)));
  let bytes = lastWhere(0, request.minEntropy / 8, covered);
  while (bytes > 0 && !chooseRsh(request, 8 * bytes)) {
    const l = fieldBits(request, 8 * bytes);
    bytes = lastWhere(
      0,
      bytes,
      (b) => fieldBits(request, 8 * b) < l || !!chooseRsh(request, 8 * b),
    );
  }
  return 8 * bytes;
}
