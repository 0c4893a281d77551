/** Extraction from one source. */
import { rangeSeconds } from "../engine/cost.ts";
import { type Job, makeJob } from "../engine/job.ts";
import { Pool, workerCount } from "../engine/workers/pool.ts";
import { runRange } from "../engine/workers/run_range.ts";
import { checkIndependent, checkSeed, checkSource } from "../entropy/claim_check.ts";
import { assertRunnable } from "../plan/assert_sound.ts";
import { assertBytes, assertLength, assertWhole } from "../support/arguments.ts";
import { bytesFor, sharedBytes } from "../support/bits.ts";
import { MAX_SAMPLE_BITS } from "../support/limits.ts";
import { type OutputOptions, outputRange, presentOutput, type Range } from "../support/range.ts";
import type { Plan } from "../types/plan.ts";

/**
 * How to run an extraction. None of this changes the bits.
 *
 * @example
 * ```ts
 * import type { RunOptions } from "@trevisan/trevisan";
 *
 * const options: RunOptions = { workers: 4, signal: AbortSignal.timeout(60_000) };
 * ```
 */
export interface RunOptions {
  /**
   * The most Web Workers to start; 0 runs on the calling thread. Default: all cores, or none for a
   * small job. Deno starts workers only with permission to read this package's files.
   */
  workers?: number;
  /** Ends the work with the signal's reason. */
  signal?: AbortSignal;
  /** The bits of one sample in the packed source, for the check of the claim. Default: 8. */
  sampleBits?: number;
}

/**
 * What {@linkcode extract} takes.
 *
 * @example
 * ```ts
 * import type { ExtractOptions } from "@trevisan/trevisan";
 *
 * const options: ExtractOptions = { onProgress: (share) => console.error(share) };
 * ```
 */
export interface ExtractOptions extends RunOptions, OutputOptions {
  /** Is told the share of the work that is done. It never falls, and ends at 1. */
  onProgress?: (share: number) => void;
}

/** Checks the plan and the seed, and joins them. */
export function prepareJob(plan: Plan, seed: Uint8Array, storedSets?: Uint16Array): Job {
  assertRunnable(plan);
  assertBytes("the seed", seed);
  assertLength("seed", 8 * seed.length, plan.seedBits);
  checkSeed(seed, plan.seedBits);
  return makeJob(JSON.parse(JSON.stringify(plan)), seed, storedSets);
}

/** The sample width that the options state, checked. */
export function sampleBitsOf({ sampleBits = 8 }: RunOptions): number {
  assertWhole("the bits of a sample", sampleBits, 1, MAX_SAMPLE_BITS);
  return sampleBits;
}

/** The packed bits of a range of one source's output, and how many workers they took. */
export async function extractJob(
  job: Job,
  source: Uint8Array,
  range: Range,
  options: ExtractOptions,
): Promise<{ output: Uint8Array<ArrayBuffer>; workers: number }> {
  const { plan } = job;
  const { signal, onProgress } = options;
  const bits = range.to - range.from;
  assertBytes("the source", source);
  assertLength("input", 8 * source.length, plan.inputBits);
  checkIndependent(source, job.seed);
  checkSource("the input", source, plan, sampleBitsOf(options));
  signal?.throwIfAborted();

  const workers = Math.min(
    bytesFor(bits),
    workerCount(options.workers, rangeSeconds(plan, Math.max(1, bits))),
  );
  const mustCopy = workers > 0 && !(source.buffer instanceof SharedArrayBuffer);
  const copy = mustCopy ? sharedBytes(bytesFor(plan.inputBits)) : undefined;
  copy?.set(source.subarray(0, copy.length));

  const pool = new Pool(job, workers);
  const ended = Promise.withResolvers<never>();
  const abort = (): void => ended.reject(signal?.reason);
  const report = (share: number): void => {
    try {
      onProgress?.(share);
    } catch (error) {
      ended.reject(error);
    }
  };
  signal?.addEventListener("abort", abort);
  try {
    const packed = await Promise.race([
      ended.promise,
      runRange(pool, copy ?? source, range, report),
    ]);
    return { output: packed, workers };
  } finally {
    signal?.removeEventListener("abort", abort);
    await pool.close();
    copy?.fill(0);
  }
}

/**
 * Turns a weak source and a seed into bits that are within the plan's error of uniform, provided that
 * the source has the plan's min-entropy and the seed is uniform and independent of it.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { extract, makePlan, makeSeed } from "@trevisan/trevisan";
 *
 * const source = crypto.getRandomValues(new Uint8Array(4096)); // Stands in for your device.
 * const plan = makePlan({ inputBits: 8 * source.length, minEntropy: 20_000, outputBits: 256 });
 * const key = await extract(plan, source, makeSeed(plan));
 * assert.equal(key.length, 32);
 * ```
 *
 * @param plan The plan. It is checked again here.
 * @param source The source, most significant bit first; a longer one is used from its start. Workers
 * read one in a `SharedArrayBuffer` where it lies, and share one copy of any other.
 * @param seed The seed, likewise.
 * @param options Progress, cancellation, workers, and which bits to return.
 * @returns The output, most significant bit first.
 * @throws {EntropyError} If the source refutes the claim, or the seed is plainly not uniform.
 * @throws {InputError} If the source or the seed is too short, or the plan is unsound.
 * @throws {WorkerError} If a worker fails.
 */
export async function extract(
  plan: Plan,
  source: Uint8Array,
  seed: Uint8Array,
  options: ExtractOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const job = prepareJob(plan, seed);
  const range = outputRange(plan.outputBits, options);
  const { output } = await extractJob(job, source, range, options);
  return presentOutput(output, range.to - range.from, options);
}
