/** `verify` for the command and for batch, where options may stand in the place of a plan. */
import { FIXED_OPTIONS, namesOf } from "../base/options/table.ts";
import { missingLength, planForAll, statedPlan } from "../run/inputs/planning.ts";
import { withMatrix } from "../run/inputs/seeding.ts";
import { sourceOf } from "../run/inputs/source.ts";
import type { Settings } from "../run/settings.ts";
import type { Files, Options, Verification } from "./options.ts";
import { isDesignAlone, verifyFiles } from "./verify.ts";

/** Checks the files against their plan, or else against the plan that a run would make of the options. */
export async function verifyJob(
  given: Partial<Files>,
  stated: Options & Settings,
): Promise<Verification> {
  const statesPlan = namesOf(FIXED_OPTIONS).some((name) => stated[name] !== undefined);
  if (given.plan !== undefined || isDesignAlone(given) && !statesPlan) {
    return await verifyFiles(given as Files, stated);
  }
  const { options, seedFiles } = await withMatrix(stated, given);
  const known = statedPlan(options);
  const source = given.source && await sourceOf(given.source, options, { plan: known });
  const plan = known ?? (source ? await planForAll(source, options) : missingLength());
  return await verifyFiles({ ...given, ...seedFiles, source, plan }, options);
}
