import { assertWhole } from "../base/arguments.ts";
import { InputError } from "../base/errors.ts";
import { warnOfUnknown } from "../base/given_options.ts";
import { option } from "../base/options/spelling.ts";
import { namesOf, VERIFY_OPTIONS } from "../base/options/table.ts";
import { extractorFor } from "../base/own_module.ts";
import { Intake } from "../base/owned.ts";
import { abortable } from "../base/timing.ts";
import type { WeakDesign } from "../base/types/parts.ts";
import {
  type AnyPlan,
  type Check,
  hasTable,
  layoutOf,
  type ModulePlan,
  type Plan,
  type UniversalPlan,
} from "../base/types/plan.ts";
import { counted, probability } from "../base/words.ts";
import { logTotalError } from "../construction/extractors/error.ts";
import { partsOf } from "../construction/plain/parts.ts";
import { caveatOf, withDesign } from "../construction/plan/assert_sound.ts";
import { planChecks } from "../construction/plan/checks.ts";
import { withLayout } from "../construction/plan/make_plan.ts";
import { BitSource } from "../io/formats/bit_source.ts";
import { byteFileOf, type Input } from "../io/formats/byte_file.ts";
import { ByteReader } from "../io/formats/byte_reader.ts";
import { decodeStored, unknownFieldsWarning } from "../io/stored/parse_plan.ts";
import type { Report } from "../io/stored/report.ts";
import { assertSupplied } from "../run/inputs/own_parts.ts";
import { openSeed, readSeed, seedLengths } from "../run/inputs/read_seed.ts";
import { passed, warning } from "./check.ts";
import { findConvention, type Mismatch } from "./conventions.ts";
import type { Files, Options, Verification, VerifyFiles, VerifyOptions } from "./options.ts";
import { Holdings } from "./reorder.ts";
import { verifySeed } from "./verify_claim.ts";
import { verifyDesign } from "./verify_design.ts";
import { partsChecks, verifyParts } from "./verify_parts.ts";
import { verifyDigest, verifyOutcome, verifyReport } from "./verify_report.ts";
import { type Outcome, sourceChecks } from "./verify_source.ts";

function errorCheck(plan: AnyPlan, blocks: number): Check {
  const total = logTotalError(plan, Math.max(1, blocks));
  const stated = `the total error${blocks > 1 ? ` of ${counted(blocks, "block")}` : ""} is ${
    probability(total)
  }`;
  if (total >= 0) return warning("error", `${stated}: an error of 1 or more guarantees nothing`);
  return passed(
    "error",
    `${stated}, if the entropy claim is true and the seed is independent of the source`,
  );
}

/** Whether there is a design to check, and no other file that would need a plan. */
export function isDesignAlone({ design, ...others }: Partial<Files>): boolean {
  return !!design && Object.values(others).every((file) => file === undefined);
}

async function* checksOf(
  files: Files,
  options: Options,
  held: Holdings,
): AsyncGenerator<Check, Mismatch | undefined> {
  const ofDesign = (plan?: Plan): ReturnType<typeof verifyDesign> =>
    verifyDesign(
      files.opened?.design ?? new ByteReader(byteFileOf(files.design as Input, "design").chunks),
      plan,
      options.all ? Infinity : options.sample,
    );
  if (files.plan === undefined && isDesignAlone(files)) {
    return void (yield* (await ofDesign()).checks);
  }
  const isFile = typeof files.plan === "string" || files.plan instanceof Uint8Array;
  const stored = decodeStored(
    isFile ? files.plan as string | Uint8Array : String(JSON.stringify(files.plan)),
  );
  const ofPlan = planChecks(stored.plan);
  yield* ofPlan;
  if (!ofPlan[0].ok) return;
  const plan = withLayout(stored.plan, options.layout);
  if (stored.report && layoutOf(plan) !== layoutOf(stored.plan)) {
    yield warning(
      "report",
      `the report's layout is ${layoutOf(stored.plan)}, but ${layoutOf(plan)} is checked`,
    );
  }
  const ignored = !stored.report && unknownFieldsWarning(stored);
  if (ignored) yield warning("plan", ignored);
  const caveat = caveatOf(plan);
  if (caveat) yield warning("profile", caveat);
  const ofReport = stored.report && verifyReport(plan, stored.report, stored.unknown);
  if (ofReport) yield ofReport;
  if (ofReport?.ok === false) return;
  const report = stored.report as Report | undefined;
  const ofOutcome = report && verifyOutcome(report);
  if (ofOutcome) yield ofOutcome;
  if (report?.note) {
    yield passed("note", `the report says, and nothing here checks: ${report.note}`);
  }
  // A stream's blocks may be known only once its output has been read.
  const isCounted = !!files.extracted && !!(options.stream || report?.stream);
  if (!isCounted) yield errorCheck(plan, report?.blocks ?? 1);

  const supplies = files.opened?.supplies ??
    (yield* verifyParts(plan, files.design as Input, options));
  if (!supplies) return;
  if (files.opened) yield* partsChecks(plan, supplies);
  let foreign: WeakDesign | undefined;
  if (files.design && !hasTable(plan)) {
    const { checks, design } = await ofDesign(withDesign(plan));
    foreign = design;
    yield* checks;
  }
  if (files.extracted) assertSupplied(plan, supplies);
  const { table, module } = supplies;
  const extractor = module && extractorFor(module, plan as ModulePlan);
  const parts = plan.design && files.extracted
    ? { ...partsOf(plan, { table, extractor }), ...foreign && { design: foreign } }
    : plan as UniversalPlan;
  const isForeign = !!foreign;

  const doubts: Check[] = [];
  const onWarning = (message: string): void => void doubts.push(warning("seed", message));
  const context = { ...options, stored: report, onWarning };
  const seedFiles = await openSeed(files, context);
  for (const [i, source] of files.extracted ? seedFiles.entries() : []) {
    held.seed.push({ ...await source.peek(seedLengths(seedFiles, plan)[i]), source });
  }
  const read = seedFiles[0] && await readSeed(seedFiles, plan, context);
  const seed = read?.bytes;
  if (seed) {
    yield* doubts;
    yield verifySeed(
      seed,
      read.form,
      plan,
      options.check !== false,
      report?.claimChecked === false,
    );
    if (report) yield await verifyDigest(seed, plan, report.seedSha256);
  }
  const { blocks, wrong }: Outcome = files.source
    ? yield* sourceChecks(files, { plan, parts, seed, isForeign, supplies }, report, options, held)
    : { blocks: 1 };
  if (isCounted) yield errorCheck(plan, blocks);
  return wrong;
}

/** Throws if a file is given without those that it needs. */
export function assertComplete(
  given: Partial<Record<keyof Files, unknown>>,
  { stream }: VerifyOptions,
): void {
  if (given.extracted && !((given.seed ?? given.seedColumn ?? given.seedRow) && given.source)) {
    throw new InputError(
      "to check an output, the source and the seed that it was made from are needed. Give " +
        `the source and ${option("seed")}.`,
    );
  }
  if (stream && given.source && !given.extracted) {
    throw new InputError(
      `a stream can only be verified together with its output. Add ${option("seed")} and ` +
        `${option("extracted")}.`,
    );
  }
}

/** The checks alone, with little of the plain path. They confirm what the search for a convention has found. */
async function quickChecks(files: Files, options: Options): Promise<Check[]> {
  const quiet = { onStart: undefined, onProgress: undefined };
  const fast = { sample: 0, all: false, engine: options.engine || undefined };
  const held = new Holdings();
  const checks: Check[] = [];
  try {
    for await (const check of checksOf(files, { ...options, ...quiet, ...fast }, held)) {
      checks.push(check);
    }
    return checks;
  } finally {
    held.clear();
  }
}

/** `verify`, for the command line. */
export async function verifyFiles(files: Files, options: Options): Promise<Verification> {
  assertComplete(files, options);
  if (options.sample !== undefined) assertWhole("the sample", options.sample, 0, 2 ** 23);
  const held = new Holdings();
  const checks: Check[] = [];
  const add = (check: Check): Promise<void> | void => {
    checks.push(check);
    return options.onCheck?.(check);
  };
  try {
    const begun = performance.now();
    const steps = checksOf(files, options, held);
    let step = await steps.next();
    for (; !step.done; step = await steps.next()) await add(step.value);
    if (!step.value) return { ok: checks.every(({ ok }) => ok), checks };
    const wrong = step.value;
    const { check, flags } = await findConvention(
      wrong,
      held,
      options,
      (performance.now() - begun) / 1000,
      (others, changes) =>
        quickChecks({ plan: files.plan, opened: { supplies: wrong.supplies }, ...others }, {
          ...options,
          ...changes,
        }),
    );
    await add(check);
    return { ok: false, checks, ...flags && { matchingFlags: flags } };
  } finally {
    held.clear();
  }
}

/**
 * Checks whatever it is given, as `trevisan verify` does: a plan's bounds, a report's statements, a seed and a
 * source against their claims, and an output bit for bit. If the output is wrong, it looks for another matrix
 * layout or order of the bits under which it is right.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { extract, makePlan, makeSeed, verify } from "@trevisan/trevisan";
 *
 * const source = crypto.getRandomValues(new Uint8Array(1024));
 * const plan = makePlan({ inputBits: 8192, minEntropy: 4096 });
 * const seed = makeSeed(plan);
 * const extracted = await extract(plan, source, seed);
 * assert((await verify({ plan, source, seed, extracted })).ok);
 * extracted[100] ^= 1;
 * assert(!(await verify({ plan, source, seed, extracted })).ok);
 * ```
 *
 * @param files The plan or report, and any of the other files. A design can also be checked alone.
 * @param options How they are read, and how hard to look.
 * @returns Whether all is well, and a line for each check. A check that fails is no exception.
 * @throws {InputError} If a file cannot be read, or the options make no sense.
 */
export async function verify(
  files: VerifyFiles | Required<Pick<VerifyFiles, "design">>,
  options: VerifyOptions = {},
): Promise<Verification> {
  warnOfUnknown("verify", options, [...namesOf(VERIFY_OPTIONS), "signal", "onProgress"]);
  const intake = new Intake();
  const taken = intake.take({ ...files }) as Files;
  options = intake.take({ ...options });
  try {
    return await abortable(verifyFiles(taken, options), options.signal);
  } finally {
    if (options.signal?.aborted) intake.cancel();
    else intake.close();
    if (options.signal?.aborted && taken.source instanceof BitSource) taken.source.close();
  }
}
