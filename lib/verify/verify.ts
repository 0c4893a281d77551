import { checkingOf } from "../extraction/options.ts";
import { logTotalError } from "../extractors/error.ts";
import { BitSource, byteFileOf, type Input } from "../formats/bit_source.ts";
import { ByteReader } from "../formats/byte_reader.ts";
import { readingOf } from "../formats/options.ts";
import { decodeStored } from "../formats/stored/parse_plan.ts";
import { type Report, reportedOf } from "../formats/stored/report.ts";
import { partsOf } from "../plain/parts.ts";
import { caveatOf, withDesign } from "../plan/assert_sound.ts";
import { planChecks } from "../plan/checks.ts";
import { assertWhole } from "../support/arguments.ts";
import { InputError } from "../support/errors.ts";
import { type Range, rangeOf } from "../support/range.ts";
import { counted, probability } from "../support/words.ts";
import type { AnyPlan, Check } from "../types/plan.ts";
import type { Verification, VerifyFiles, VerifyOptions } from "./options.ts";
import { OUTPUT_NAMES, readExtracted } from "./read_extracted.ts";
import type { Inputs } from "./recompute.ts";
import { SourceVerdict, verifySeed } from "./verify_claim.ts";
import { verifyDesign } from "./verify_design.ts";
import { verifyOutput } from "./verify_output.ts";
import { cutoffFault, verifyDigest, verifyReport } from "./verify_report.ts";

/** The files and options as the command line has them: with names, and told of each step. */
type Files =
  & Pick<VerifyFiles, "plan">
  & {
    readonly [Name in Exclude<keyof VerifyFiles, "plan">]?: Input | VerifyFiles[Name];
  };
type Options = VerifyOptions & {
  readonly sampleEntropy?: number;
  readonly onCheck?: (check: Check) => Promise<void> | void;
  readonly onStart?: (seconds: number) => Promise<void> | void;
};

/** What the output is said to be. `maxBlocks` is set for a stream. */
interface Run {
  readonly range: Range;
  readonly maxBlocks?: number;
  /** Set if that is the report's word: the blocks that it counts. */
  readonly blocks?: number;
}

/** The run that the options describe, or where they say nothing, the report's. */
function runOf(plan: AnyPlan, report: Report | undefined, options: Options): Run {
  const isPart = !!(options.range ?? options.shard);
  const stream = options.stream || !isPart && !!report?.stream;
  if (options.maxBlocks !== undefined) {
    assertWhole("the maximum number of blocks", options.maxBlocks, 1, Number.MAX_SAFE_INTEGER);
  }
  if (options.maxBlocks && !stream) {
    throw new InputError("--max-blocks applies only to streams. Add --stream.");
  }
  if (stream && isPart) {
    throw new InputError(
      "a stream always gives the whole output of each block. Leave out the range or shard.",
    );
  }
  const range = isPart || stream || !report ? rangeOf(options, plan.outputBits) : report.range;
  const maxBlocks = stream
    ? options.maxBlocks ?? (report?.stream ? report.blocks : Infinity)
    : undefined;
  const isReported = report?.stream === stream && (maxBlocks ?? 1) === report.blocks &&
    range.from === report.range.from && range.to === report.range.to;
  return { range, maxBlocks, blocks: isReported ? report.blocks : undefined };
}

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

const warning = (name: string, detail: string): Check => ({
  name,
  ok: true,
  warning: true,
  detail,
});

/** The checks of a source, and of its output if there is one. Returns the blocks that the output holds. */
async function* sourceChecks(
  files: Files,
  inputs: Omit<Inputs, "seed"> & { seed?: Uint8Array; isForeign: boolean },
  report: Report | undefined,
  options: Options,
): AsyncGenerator<Check, number> {
  const { plan, seed } = inputs;
  const run = runOf(plan, report, options);
  const doubts: string[] = [];
  const source = files.source instanceof BitSource ? files.source : await BitSource.open(
    files.source as Input,
    { ...readingOf(options), role: "input", onWarning: (message) => doubts.push(message) },
    reportedOf(report, "input"),
  );
  if (source.departure) {
    const isFalse = source.departure.isSameFile && Object.keys(readingOf(options)).length === 0;
    yield {
      ...warning("report", source.departure.message),
      ...isFalse && { ok: false, warning: undefined },
    };
  } else if (
    source.rawBytes !== undefined && (report?.inputBytes ?? source.rawBytes) !== source.rawBytes
  ) {
    yield warning(
      "report",
      `the report's source had ${counted(report!.inputBytes!, "byte")}, but this file has ${
        counted(source.rawBytes, "byte")
      }`,
    );
  }
  const checking = checkingOf(plan, {
    ...options,
    sampleBits: source.sampleBits,
    sampleEntropy: options.sampleBits === source.sampleBits ? options.sampleEntropy : undefined,
  });
  const stated = source.departure ? undefined : report?.healthTests;
  const fault = stated && cutoffFault(plan, stated, source.sampleBits);
  if (fault) yield { name: "report", ok: false, detail: fault };
  const health = checking.health ?? (fault ? undefined : stated);
  const verdict = new SourceVerdict(
    plan,
    seed,
    { ...checking, health },
    run.maxBlocks !== undefined && !!files.extracted,
  );
  const wasWaived = report?.claimChecked === false;
  try {
    if (!seed || !files.extracted) {
      for await (const chunk of source.start(plan.inputBits, "input")) verdict.add(chunk);
      verdict.endBlock();
      yield* verdict.results(
        source.description + (report?.stream ? " (its first block only)" : ""),
        wasWaived,
      );
      return 1;
    }
    const size = run.range.to - run.range.from;
    const { extractedFormat: inputFormat, extractedBitOrder: bitOrder, sample, all } = options;
    const due = size && size * (run.maxBlocks ?? 1);
    const written = report?.forms.output;
    const extracted = await readExtracted(
      files.extracted as Input,
      { role: "extracted", inputFormat, bitOrder },
      written,
      due,
    );
    const checks = await verifyOutput({
      ...options,
      ...inputs,
      ...run,
      seed,
      source,
      verdict,
      extracted,
      sample: all ? Infinity : sample,
    })
      .finally(() => extracted.bytes.fill(0));
    yield* doubts.map((message) => warning("reading", message));
    yield* verdict.results(
      source.description + (source.caveat ? `; ${source.caveat}` : ""),
      wasWaived,
    );
    yield* checks.map((check) =>
      check.name === "length"
        ? { ...check, detail: `${check.detail}; read as ${extracted.form}` }
        : check
    );
    const blocks = run.maxBlocks === undefined ? 1 : Math.floor(extracted.bits / size);
    if (!report) return blocks;
    if (run.blocks === undefined) {
      yield warning(
        "report",
        "the report describes a different part of the output than you asked for, so its range and blocks were not checked",
      );
    } else if (run.blocks !== blocks) {
      yield {
        name: "report",
        ok: false,
        detail: `the report counts ${counted(run.blocks, "block")}, but the output holds ${blocks}`,
      };
    }
    if (!extracted.form.startsWith(OUTPUT_NAMES[written!] ?? "?") && due > 0) {
      yield warning(
        "report",
        `the report's output was written as ${written}, but this file is ${extracted.form}`,
      );
    }
    return blocks;
  } finally {
    verdict.clear();
  }
}

async function* checksOf(files: Files, options: Options): AsyncGenerator<Check> {
  const isFile = typeof files.plan === "string" || files.plan instanceof Uint8Array;
  const stored = decodeStored(
    isFile ? files.plan as string | Uint8Array : String(JSON.stringify(files.plan)),
  );
  const { plan } = stored;
  const ofPlan = planChecks(plan);
  yield* ofPlan;
  if (!ofPlan[0].ok) return;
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

  let seed: Uint8Array | undefined;
  if (files.seed) {
    const { seedFormat: inputFormat, seedBitOrder: bitOrder } = options;
    const file = await BitSource.open(
      files.seed as Input,
      { role: "seed", inputFormat, bitOrder },
      reportedOf(report, "seed"),
    );
    seed = await file.read(plan.seedBits, "seed");
    yield verifySeed(
      seed,
      file.form,
      plan,
      options.check !== false,
      report?.claimChecked === false,
    );
    if (report) yield await verifyDigest(seed, plan, report.seedSha256);
  }
  const blocks = files.source
    ? yield* sourceChecks(files, { plan, parts, seed, isForeign }, report, options)
    : 1;
  if (isCounted) yield errorCheck(plan, blocks);
}

/** `verify`, for the command line. */
export async function verifyFiles(files: Files, options: Options): Promise<Verification> {
  if (files.extracted && !(files.seed && files.source)) {
    throw new InputError(
      "to verify an output, the source and the seed that it was made from are needed. Give both.",
    );
  }
  if (options.stream && files.source && !files.extracted) {
    throw new InputError(
      "a stream can only be verified together with its output. Give the seed and the output.",
    );
  }
  if (options.sample !== undefined) assertWhole("the sample", options.sample, 0, 2 ** 23);
  const checks: Check[] = [];
  for await (const check of checksOf(files, options)) {
    checks.push(check);
    await options.onCheck?.(check);
  }
  return { ok: checks.every(({ ok }) => ok), checks };
}

/**
 * Checks whatever it is given, as `trevisan verify` does: a plan's bounds, a report's statements, a seed and a
 * source against their claims, and an output bit for bit.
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
