/** The seed of a run. */
import { InputError } from "../../base/errors.ts";
import { forUser, option, withoutReport } from "../../base/options/spelling.ts";
import { asOwned } from "../../base/owned.ts";
import { type AnyPlan, weakSeedRate } from "../../base/types/plan.ts";
import { hasDigest, type Report } from "../../io/stored/report.ts";
import { type Settings, warnerOf } from "../settings.ts";
import { makeSeed } from "./make_seed.ts";
import { openSeed, readSeed, type Seed, type SeedFiles } from "./read_seed.ts";
import { assertWeakSeedFits } from "./two_sources.ts";

/** Throws if a seed is to be made for a plan that claims a weak one. */
export function assertUniformSeed(plan: AnyPlan): void {
  if (weakSeedRate(plan) === undefined) return;
  throw new InputError(
    `${option("seedRate")} describes a seed that comes from a second weak source, but a new ` +
      "seed would come from the system's generator. Give that second source with " +
      `${option("seed")}, or leave out ${option("seedRate")}.`,
  );
}

/** Opens a matrix's column and row, if there are any, and fills in the options that they imply. */
export async function withMatrix<Options extends Settings>(
  given: Options,
  { seed, seedColumn, seedRow }: SeedFiles,
): Promise<{ options: Options; seedFiles: SeedFiles }> {
  if (!(seedColumn ?? seedRow)) return { options: given, seedFiles: { seed } };
  const [column, row] = await openSeed({ seed, seedColumn, seedRow }, {
    ...given,
    onWarning: warnerOf(given),
  });
  const options = {
    ...given,
    extractor: given.extractor ?? "toeplitz",
    layout: given.layout ?? "column-row",
    outputBits: given.outputBits ??
      await column.measure(`Give its length with ${option("outputBits")}.`),
    inputBits: given.inputBits ?? await row.measure(`Give its length with ${option("inputBits")}.`),
  };
  return { options, seedFiles: { seedColumn: column, seedRow: row } };
}

/** The seed in some files, or a new one if there are none. */
export async function seedFor(
  plan: AnyPlan,
  files: SeedFiles,
  options: Settings,
  stored?: Partial<Report>,
): Promise<Seed> {
  if (files.seed ?? files.seedColumn ?? files.seedRow) {
    const context = { ...options, stored, onWarning: warnerOf(options) };
    const opened = await openSeed(files, context);
    if (opened.length === 1) await assertWeakSeedFits(plan, opened[0], options);
    return await readSeed(opened, plan, context);
  }
  assertUniformSeed(plan);
  if ((options.shard?.count ?? 1) > 1) {
    throw new InputError(
      "all shards need the same seed. Make it " +
        `first${forUser({ flags: " with trevisan seed", library: "" })}, then give it with ` +
        `${option("seed")}.`,
    );
  }
  return {
    bytes: asOwned(makeSeed(plan)),
    form: `new, ${options.seedFormat === "auto" ? "raw" : options.seedFormat ?? "raw"}`,
    isNew: true,
  };
}

/** Why a seed is not the one that a report names, if it is not. */
export async function otherSeed(
  seed: Seed,
  plan: AnyPlan,
  { seedSha256 }: Partial<Report>,
): Promise<string | undefined> {
  if (!seedSha256 || !seed.isNew && await hasDigest(seed.bytes, plan, seedSha256)) return undefined;
  return `${seed.isNew ? "a new seed" : "this seed"} is not the one that the report names, so it ` +
    "does not give the report's key. Give the report's seed. Or, to make another key, " +
    `${withoutReport()}`;
}
