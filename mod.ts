/**
 * Trevisan's randomness extractor: a weak source and a short seed in, bits that are provably close to
 * uniform out, even to an adversary with quantum side information.
 *
 * ```ts
 * import { openRun } from "@trevisan/trevisan";
 *
 * const source = crypto.getRandomValues(new Uint8Array(4096)); // Stands in for your device.
 * await using run = await openRun(source, { minEntropy: 20_000 });
 * const key = await new Response(run.readable).bytes();
 * ```
 *
 * @module
 */
export { openRun, type OpenRunOptions, type Run } from "./lib/run/open_run.ts";
export type { SampleArray } from "./lib/io/formats/arrays.ts";
export type { Report } from "./lib/io/stored/report.ts";
export { makePlan } from "./lib/construction/plan/make_plan.ts";
export type {
  AnyPlanOptions,
  PlanOptions,
  UniversalOptions,
} from "./lib/construction/plan/options.ts";
export type { EntropyClaim } from "./lib/construction/plan/claim.ts";
export { parsePlan } from "./lib/io/stored/parse_plan.ts";
export type { AnyPlan, Plan, UniversalPlan } from "./lib/base/types/plan.ts";
export { makeSeed } from "./lib/run/inputs/make_seed.ts";
export { vonNeumann } from "./lib/run/von_neumann.ts";
export { extract } from "./lib/run/extract.ts";
export type { ExtractOptions, RunOptions } from "./lib/run/options.ts";
export { ExtractStream, type StreamOptions } from "./lib/run/extract_stream.ts";
export type { OutputOptions } from "./lib/base/range.ts";
export { estimate, type EstimateOptions } from "./lib/analysis/estimate.ts";
export type { Figures } from "./lib/analysis/estimators/figures.ts";
export type { NoiseEstimate } from "./lib/analysis/noise_estimate.ts";
export type { Samples } from "./lib/analysis/recording.ts";
export type { RestartEstimate } from "./lib/analysis/restarts.ts";
export type { Estimate } from "./lib/analysis/statistical_estimate.ts";
export { readSource, type Source } from "./lib/io/formats/read_source.ts";
export type { SourceOptions } from "./lib/io/formats/options.ts";
export { verify } from "./lib/verify/verify.ts";
export type { Verification, VerifyFiles, VerifyOptions } from "./lib/verify/options.ts";
export { EntropyError, InputError, TrevisanError, WorkerError } from "./lib/base/errors.ts";

export { extractPlain } from "./lib/construction/plain/extract_plain.ts";
export { makeDesign, type Parts, planParts } from "./lib/construction/plain/parts.ts";
export { overlapOf, readDesign, writeDesign } from "./lib/io/stored/designs.ts";
export type { Bits, OneBitExtractor, WeakDesign } from "./lib/base/types/parts.ts";
