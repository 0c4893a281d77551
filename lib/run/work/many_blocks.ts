/** Extraction from a stream of blocks under one seed. */
import type { Chunk } from "../../base/bits.ts";
import { BlockCutter } from "../../base/block_cutter.ts";
import { InputError } from "../../base/errors.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import { probability } from "../../base/words.ts";
import type { Job } from "../../engine/job.ts";
import { canShare, refutation } from "../../guards/claim_check.ts";
import { reasonOfRefusal } from "../../guards/refusal.ts";
import { SourceCheck } from "../../guards/source_check.ts";
import { routinesOn } from "../../native/load.ts";
import type { Guarded } from "../options.ts";
import { type Batch, Batcher } from "./batcher.ts";
import { HeldBlocks } from "./held_blocks.ts";
import { streamRoute } from "./route.ts";

/** How far a stream has come. */
export interface Tally {
  /** The blocks whose output was handed on. */
  blocks: number;
  /** Once all the input that counts has been read, and had no fault: its blocks. */
  total?: number;
  /** The bits of an incomplete last block. */
  droppedBits: number;
}

/** The most blocks whose errors sum to 2^log2Limit at most. */
export function blocksWithin(plan: AnyPlan, log2Limit: number): number {
  const blocks = Math.floor(2 ** (log2Limit - plan.log2Error) * (1 + 1e-12));
  if (blocks >= 1) return blocks;
  throw new InputError(
    `the error of one block, ${probability(plan.log2Error)}, is already above the limit on ` +
      "the total error. Raise the limit, or choose a smaller error per block.",
  );
}

/**
 * The output of each whole block of `input`, in order. If the input fails or refutes the claim, the
 * output of all earlier blocks comes first and then the error. It reads ahead by a few batches
 * only.
 *
 * This thread looks for copies, which takes all that came before. The workers do the rest of the
 * check.
 */
export async function* manyBlocks(
  job: Job,
  input: AsyncIterable<Chunk>,
  tally: Tally,
  options: Guarded & { maxBlocks?: number },
): AsyncGenerator<Batch, void> {
  const { plan } = job;
  const { signal, checking, maxBlocks = Infinity } = options;
  signal?.throwIfAborted();
  const isShared = checking.check && canShare(plan);
  const stream = { job, sampleBits: isShared ? checking.sampleBits : undefined };
  const route = streamRoute(plan, options);
  const batcher = new Batcher(stream, route, options.workers !== undefined);
  const { started } = batcher;
  const cutter = new BlockCutter(plan.inputBits);
  const check = new SourceCheck(
    plan,
    options.givenSeed,
    checking,
    true,
    isShared ? "copies" : "all",
    routinesOn(route.means.kernel),
  );

  const held = new HeldBlocks(plan.inputBits);
  let count = 0;

  /** Reads up to the end of the input or the limit. */
  async function read(): Promise<void> {
    for await (const chunk of input) {
      if (started.closed) return;
      for (const block of cutter.cut(chunk)) {
        check.add({ bytes: block, bits: plan.inputBits });
        check.endBlock();
        for (const passed of held.release(check.passedBits, block)) batcher.add(passed);
        if (++count === maxBlocks) return;
        if (started.full) await started.room();
        if (started.closed) return;
      }
    }
    tally.droppedBits = cutter.pendingBits;
  }

  function releaseRest(): void {
    if (started.closed) return;
    check.endStream();
    for (const passed of held.release(Infinity)) batcher.add(passed);
  }

  async function feed(): Promise<void> {
    try {
      await read();
    } catch (error) {
      // An input that breaks off has ended too. After a refusal, the blocks that wait are in doubt.
      if (!reasonOfRefusal(error)) releaseRest();
      throw error;
    }
    releaseRest();
    if (!started.closed) tally.total = count;
  }

  const fed = feed().finally(() => {
    if (!started.closed) batcher.flush();
    started.close();
  });
  fed.catch(() => {});
  const abort = (): void => void batcher.close();
  signal?.addEventListener("abort", abort);
  try {
    for (let next; (next = await started.take());) {
      const batch = await next.item.finally(() => signal?.throwIfAborted());
      tally.blocks += batch.blocks;
      if (batch.blocks > 0) yield batch;
      if (batch.finding !== undefined) {
        throw refutation(`block ${tally.blocks + 1}`, plan.minEntropy, batch.finding);
      }
      batcher.recycle(batch);
    }
    signal?.throwIfAborted();
    await fed;
  } finally {
    signal?.removeEventListener("abort", abort);
    await batcher.close();
    batcher.clear();
    cutter.clear();
    held.clear();
    check.clear();
  }
}
