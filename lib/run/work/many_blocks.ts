/** Extraction from a stream of blocks under one seed. */
import { bytesFor, type Chunk } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import { isShared, release, sharedBytes } from "../../base/shared_memory.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import { probability } from "../../base/words.ts";
import type { Job } from "../../engine/job.ts";
import { KEY_BYTES } from "../../guards/check/pieces.ts";
import { holdsBack, passedBits } from "../../guards/monitor.ts";
import type { StreamGuards } from "../../guards/screening.ts";
import type { Guarded } from "../options.ts";
import { type Batch, Batcher } from "./batcher.ts";
import { HeldBlocks, mostHeld } from "./held_blocks.ts";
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

/** The guards of a stream, with their secrets in shared memory, of which workers need no copy. */
function sharedGuards(plan: AnyPlan, { checking, givenSeed }: Guarded): StreamGuards {
  const key = sharedBytes(KEY_BYTES);
  const made = crypto.getRandomValues(new Uint8Array(KEY_BYTES));
  key.set(made);
  made.fill(0);
  let seed = checking.check ? givenSeed : undefined;
  if (seed && !isShared(seed)) (seed = sharedBytes(seed.length)).set(givenSeed!);
  return { plan, checking, seed, key };
}

/**
 * The output of each whole block of `input`, in order. If the input fails or a guard refuses it,
 * the output of all earlier blocks comes first and then the error. It reads ahead by a few batches
 * only.
 */
export async function* manyBlocks(
  job: Job,
  input: AsyncIterable<Chunk>,
  tally: Tally,
  options: Guarded & { maxBlocks?: number },
): AsyncGenerator<Batch, void> {
  const { plan, plan: { inputBits } } = job;
  const { signal, checking: { monitor, sampleBits }, maxBlocks = Infinity } = options;
  signal?.throwIfAborted();
  const route = streamRoute(plan, options);
  const guards = sharedGuards(plan, options);
  const batcher = new Batcher({ job, guards }, route, options.workers !== undefined);
  const { started } = batcher;
  const waits = holdsBack(monitor);
  const held = new HeldBlocks(
    bytesFor(plan.outputBits),
    mostHeld(options.checking, inputBits),
  );

  /** Reads up to the end of the input or the limit. */
  async function read(): Promise<void> {
    const most = maxBlocks * inputBits;
    for await (const { bytes, bits } of input) {
      const chunk = { bytes, bits: Math.min(bits, most - batcher.bits) };
      for (let at = 0; at < chunk.bits && !started.closed;) {
        at += batcher.add(chunk, at);
        if (started.full && batcher.bits < most) await started.room();
      }
      if (started.closed || batcher.bits === most) break;
    }
    if (started.closed) return;
    tally.droppedBits = batcher.bits % inputBits;
    tally.total = Math.floor(batcher.bits / inputBits);
  }

  function* counted(batches: Iterable<Batch>): Generator<Batch> {
    for (const batch of batches) {
      tally.blocks += batch.blocks;
      yield batch;
    }
  }

  const fed = read().finally(() => {
    batcher.flush();
    started.close();
  });
  fed.catch(() => {});
  const abort = (): void => void batcher.close();
  signal?.addEventListener("abort", abort);
  try {
    let passed = 0;
    for (let next; (next = await started.first());) {
      const batch = await next.item.finally(() => signal?.throwIfAborted());
      passed += batch.blocks;
      const due = waits
        ? Math.floor(passedBits(passed * inputBits, sampleBits) / inputBits)
        : passed;
      yield* counted(held.release(due, batch));
      // The blocks that wait are then in doubt, and never go out.
      if (batch.refusal) throw batch.refusal;
      batcher.recycle(batch);
    }
    signal?.throwIfAborted();
    // An input that breaks off has ended too.
    if (waits) batcher.judgeEnd();
    yield* counted(held.release(passed));
    await fed;
  } catch (error) {
    // How far it had read ahead depends on the workers, and is no part of the outcome.
    started.close();
    tally.droppedBits = 0;
    throw error;
  } finally {
    signal?.removeEventListener("abort", abort);
    await batcher.close();
    batcher.clear();
    held.clear();
    release(guards.key);
    if (guards.seed && guards.seed !== options.givenSeed) release(guards.seed);
  }
}
