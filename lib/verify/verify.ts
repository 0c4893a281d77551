import { logTotalError } from "../extractors/error.ts";
import { BitSource, type ByteFile, byteFileOf, type Input } from "../formats/bit_source.ts";
import { ByteReader } from "../formats/byte_reader.ts";
import { readingOf } from "../formats/options.ts";
import { bitFileReading } from "../formats/read_seed.ts";
import { decodeStored, unknownFieldsWarning } from "../formats/stored/parse_plan.ts";
import type { Report } from "../formats/stored/report.ts";
import { partsOf } from "../plain/parts.ts";
import { caveatOf, withDesign } from "../plan/assert_sound.ts";
import { planChecks } from "../plan/checks.ts";
import { withLayout } from "../plan/make_plan.ts";
import { assertLength, assertWhole } from "../support/arguments.ts";
import { InputError } from "../support/errors.ts";
import { counted, probability } from "../support/words.ts";
import { type AnyPlan, type Check, layoutOf } from "../types/plan.ts";
import { findConvention, type Mismatch } from "./conventions.ts";
import {
  closeFiles,
  type Files,
  filesAgain,
  type GivenFiles,
  prepareFiles,
  seedOf,
} from "./files.ts";
import type { Verification, VerifyFiles, VerifyOptions } from "./options.ts";
import { verifySeed } from "./verify_claim.ts";
import { verifyDesign } from "./verify_design.ts";
import { verifyDigest, verifyReport } from "./verify_report.ts";
import { type Options, type Outcome, sourceChecks, warning } from "./verify_source.ts";

/** An output that was found wrong, with its plan and any report. */
type Wrong = NonNullable<Outcome["wrong"]> & { plan: AnyPlan; report?: Report };

function errorCheck(plan: AnyPlan, blocks: number): Check {
  const total = logTotalError(plan, Math.max(1, blocks));
  const stated = `the total error${blocks > 1 ? ` of ${counted(blocks, "block")}` : ""} is ${
    probability(total)
  }`;
  if (total >= 0) {
    return {
      name: "error",
      ok: true,
      warning: true,
      detail: `${stated}: an error of 1 or more guarantees nothing`,
    };
  }
  return {
    name: "error",
    ok: true,
    detail: `${stated}, if the entropy claim is true and the seed is independent of the source`,
  };
}

async function* checksOf(files: Files, options: Options): AsyncGenerator<Check, Wrong | undefined> {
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
  // A stream's blocks may be known only once its output has been read.
  const isCounted = !!files.extracted && !!(options.stream || report?.stream);
  if (!isCounted) yield errorCheck(plan, report?.blocks ?? 1);

  let parts = plan.design ? partsOf(plan) : plan;
  let isForeign = false;
  if (files.design) {
    const reader = new ByteReader(byteFileOf(files.design as Input, "design").chunks);
    const { checks, design } = await verifyDesign(
      reader,
      withDesign(plan),
      options.all ? Infinity : options.sample,
    );
    if (design) [parts, isForeign] = [{ ...partsOf(withDesign(plan)), design }, true];
    yield* checks;
  }

  const read = await seedOf(files, plan, options, report);
  const seed = read?.bytes;
  if (seed) {
    if (read.warning) yield warning("seed", read.warning);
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
    ? yield* sourceChecks(files, { plan, parts, seed, isForeign }, report, options)
    : { blocks: 1 };
  if (isCounted) yield errorCheck(plan, blocks);
  return wrong && { ...wrong, plan, report };
}

/** How to read the files of a failed verification again, with other options. */
function mismatchOf(files: Files, options: Options, wrong: Wrong, seconds: number): Mismatch {
  const { plan, report, reading } = wrong;
  const start = async (
    name: "source" | "extracted",
    how: Parameters<typeof BitSource.open>[1],
    bits: number,
  ) =>
    await (await BitSource.open((await filesAgain(files, [name]))[name] as ByteFile, how)).readUpTo(
      bits,
    );
  return {
    ...wrong,
    options,
    seconds,
    hasFixedLayout: !files.seed,
    async source(changes) {
      const { bytes, bits } = await start("source", {
        ...reading,
        ...readingOf(changes),
        role: "input",
      }, plan.inputBits);
      assertLength("input", bits, plan.inputBits);
      return bytes;
    },
    async seed(changes) {
      const again = await filesAgain(files, ["seed", "seedColumn", "seedRow"]);
      return (await seedOf(again, plan, { ...options, ...changes }, report))!.bytes;
    },
    output(changes) {
      const { extractedFormat, extractedBitOrder, extractedWordBytes } = { ...options, ...changes };
      return start(
        "extracted",
        bitFileReading("extracted", extractedFormat, extractedBitOrder, extractedWordBytes),
        1024,
      );
    },
    async confirm(changes) {
      const quiet = { onCheck: undefined, onStart: undefined, onProgress: undefined };
      const fast = { sample: 0, all: false, engine: options.engine || undefined };
      const own = files.source instanceof BitSource ? reading : {};
      const found: Record<string, Check> = {};
      for await (
        const check of checksOf(await filesAgain(files), {
          ...own,
          ...options,
          ...changes,
          ...quiet,
          ...fast,
        })
      ) {
        found[check.name] = check;
      }
      return found.length?.ok ? found.bits : undefined;
    },
  };
}

/** `verify`, for the command line. */
export async function verifyFiles(given: GivenFiles, options: Options): Promise<Verification> {
  if (given.extracted && !((given.seed ?? given.seedColumn) && given.source)) {
    throw new InputError(
      "to verify an output, the source and the seed that it was made from are needed. Give both.",
    );
  }
  if (options.stream && given.source && !given.extracted) {
    throw new InputError(
      "a stream can only be verified together with its output. Give the seed and the output.",
    );
  }
  if (options.sample !== undefined) assertWhole("the sample", options.sample, 0, 2 ** 23);
  const files = prepareFiles(given);
  const checks: Check[] = [];
  const add = (check: Check): Promise<void> | void => {
    checks.push(check);
    return options.onCheck?.(check);
  };
  try {
    const begun = performance.now();
    const steps = checksOf(files, options);
    let step = await steps.next();
    for (; !step.done; step = await steps.next()) await add(step.value);
    if (!step.value) return { ok: checks.every(({ ok }) => ok), checks };
    const { check, flags } = await findConvention(
      mismatchOf(files, options, step.value, (performance.now() - begun) / 1000),
    );
    await add(check);
    return { ok: false, checks, ...flags && { matchingFlags: flags } };
  } finally {
    closeFiles(files);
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
 * @param files The plan or report, and any of the other files.
 * @param options How they are read, and how hard to look.
 * @returns Whether all is well, and a line for each check. A check that fails is no exception.
 * @throws {InputError} If a file cannot be read, or the options make no sense.
 */
export function verify(files: VerifyFiles, options: VerifyOptions = {}): Promise<Verification> {
  return verifyFiles(files, options);
}
