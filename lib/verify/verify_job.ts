/** `verify` for the command and for batch, where options may stand in the place of a plan. */
import { EntropyError, InputError } from "../base/errors.ts";
import { FIXED_OPTIONS, namesOf } from "../base/options/table.ts";
import type { Input } from "../io/formats/byte_file.ts";
import { loadParts, supplied } from "../run/inputs/own_parts.ts";
import { missingLength, planForAll, statedPlan } from "../run/inputs/planning.ts";
import { withMatrix } from "../run/inputs/seeding.ts";
import { sourceOf } from "../run/inputs/source.ts";
import type { Settings } from "../run/settings.ts";
import { failed } from "./check.ts";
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
  const parts = await loadParts(given.design as Input | undefined, options);
  const known = statedPlan(options, parts);
  const source = given.source && await sourceOf(given.source, options, { plan: known });
  const usual = known ?? (source ? await planForAll(source, options, parts) : missingLength());
  const isOwn = parts.table && usual.profile === "native";
  let made;
  try {
    made = await supplied(usual, isOwn ? parts : { module: parts.module }, options, false);
  } catch (error) {
    if (!isOwn || !(error instanceof InputError || error instanceof EntropyError)) throw error;
    // A table that does not fit is a finding, and not a mistake in the call.
    const check = failed(error instanceof EntropyError ? "overlap" : "set sizes", error.message);
    await options.onCheck?.(check);
    return { ok: false, checks: [check] };
  }
  const { plan, ...supplies } = made;
  return await verifyFiles({
    ...given,
    ...seedFiles,
    source,
    plan,
    opened: { design: parts.binary ?? parts.table, supplies },
  }, options);
}
