/** The checks of a plan's table and of its module. */
import { EntropyError, InputError } from "../base/errors.ts";
import { option } from "../base/options/spelling.ts";
import { type AnyPlan, type Check, familyOf, hasTable } from "../base/types/plan.ts";
import { commas } from "../base/words.ts";
import { MODULE_CAVEAT } from "../construction/plan/advice.ts";
import type { Supplies } from "../engine/job.ts";
import type { Input } from "../io/formats/byte_file.ts";
import { loadParts, supplied } from "../run/inputs/own_parts.ts";
import { failed, passed, warning } from "./check.ts";
import type { Options } from "./options.ts";

/** What there is to say of them, once they have been held against the plan. */
export function* partsChecks(plan: AnyPlan, { table, module }: Supplies): Generator<Check> {
  if (hasTable(plan)) {
    const overlap = commas(plan.design!.overlap);
    yield table
      ? passed(
        "overlap",
        `the table is the plan's, and its overlap of ${overlap} was counted over all of its sets`,
      )
      : warning(
        "overlap",
        `the plan's overlap of ${overlap} was not counted. Give its table with ${
          option("designFile")
        }`,
      );
  }
  if (familyOf(plan).module) {
    const state = module
      ? `${module.name} is the plan's module`
      : "the plan's module was not named, so it was not loaded";
    yield warning("module", `${state}. ${MODULE_CAVEAT}`);
  }
}

/** Holds the files that the call names against a stored plan. Gives nothing if they fail. */
export async function* verifyParts(
  plan: AnyPlan,
  design: Input | undefined,
  options: Options,
): AsyncGenerator<Check, Supplies | undefined> {
  try {
    const parts = await loadParts(hasTable(plan) ? design : undefined, options, plan);
    const { plan: _, ...supplies } = await supplied(plan, parts, {
      ...options,
      onProgress: undefined,
    }, true);
    yield* partsChecks(plan, supplies);
    return supplies;
  } catch (error) {
    if (!(error instanceof InputError || error instanceof EntropyError)) throw error;
    yield failed(hasTable(plan) && design ? "design" : "module", error.message);
  }
}
