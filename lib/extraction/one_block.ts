/** Extraction from a source that lies in memory. */
import { partSeconds } from "../engine/cost.ts";
import type { Job } from "../engine/job.ts";
import { runRange } from "../engine/workers/run_range.ts";
import { ENGINE } from "../engine/workers/worker.ts";
import { checkSource } from "../entropy/claim_check.ts";
import { checkIndependent } from "../entropy/seed_check.ts";
import { assertBytes, assertLength } from "../support/arguments.ts";
import { bytesFor, isShared, sharedBytes } from "../support/bits.ts";
import type { Range } from "../support/range.ts";
import { Pool, workerCount } from "../workers/pool.ts";
import { type ExtractOptions, sampleBitsOf } from "./options.ts";

/** The packed bits of a range of one block's output, and how many workers they took. */
export interface BlockOutput {
  readonly output: Uint8Array<ArrayBuffer>;
  readonly workers: number;
}

/** Checks a source against the claim, and extracts from it. */
export async function oneBlock(
  job: Job,
  source: Uint8Array,
  range: Range,
  options: ExtractOptions,
): Promise<BlockOutput> {
  const { plan } = job;
  const { signal } = options;
  const bits = range.to - range.from;
  assertBytes("the source", source);
  assertLength("input", 8 * source.length, plan.inputBits);
  const sampleBits = sampleBitsOf(options);
  if (options.check !== false) {
    checkIndependent(source, job.seed);
    await checkSource(source, plan, sampleBits, signal);
  }
  signal?.throwIfAborted();

  const workers = Math.min(
    bytesFor(bits),
    workerCount(ENGINE, options.workers, partSeconds(plan, range)),
  );
  const mustCopy = workers > 0 && !isShared(source);
  const copy = mustCopy ? sharedBytes(bytesFor(plan.inputBits)) : undefined;
  copy?.set(source.subarray(0, copy.length));

  const pool = new Pool(ENGINE, job, workers);
  const output = await pool.during(
    options,
    (report) => runRange(pool, copy ?? source, range, undefined, report),
  )
    .finally(() => copy?.fill(0));
  return { output, workers };
}
