import type { Choice, PlanRequest } from "../../base/types/plan.ts";
import { layOutDesign } from "../designs/blocks.ts";
import { designBudget } from "../extractors/bound.ts";

/**
 * The sound choice for a one-bit extractor in a module, if there is one. Only the design is ours to
 * choose.
 */
export function chooseModule(request: PlanRequest, m: number): Choice | undefined {
  const extractor = request.moduleFor!(m);
  const budget = designBudget(request.minEntropy, { ...extractor, conditions: [] });
  if (m > budget) return undefined;
  const shape = { kind: request.design, field: request.field, setSize: extractor.seedBits };
  const design = layOutDesign(shape, m, budget);
  return design.overlap <= budget ? { outputBits: m, extractor, design } : undefined;
}
