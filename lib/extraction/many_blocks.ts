/** Extraction from a stream of blocks under one seed. */
import { blockCosts } from "../engine/cost.ts";
import type { Job } from "../engine/job.ts";
import { MATRIX_BATCH } from "../engine/matrix.ts";
import { Pool, WORKER_START, workerCount } from "../engine/workers/pool.ts";
import { checkIndependent, checkRepeat, checkSource } from "../entropy/claim_check.ts";
import { bytesFor, sharedBytes } from "../support/bits.ts";
import { BlockCutter, type Chunk } from "../support/block_cutter.ts";
import { InputError } from "../support/errors.ts";
import { Mailbox } from "../support/mailbox.ts";
import { probability } from "../support/words.ts";
import type { Plan } from "../types/plan.ts";
import { type RunOptions, sampleBitsOf } from "./extract.ts";

/** A whole block waits this long for others to share its batch. */
const FLUSH_MS = 50;
/** Without a matrix, a batch is about this much work. */
const BATCH_SECONDS = 0.05;

/** The output of some whole blocks, each of which starts a byte. */
export interface Batch {
  readonly output: Uint8Array<ArrayBuffer>;
  readonly blocks: number;
}

/** How far a stream has come. */
export interface Tally {
  /** The blocks whose output was handed on. */
  blocks: number;
  /** The bits of a last part block. */
  droppedBits: number;
}

/** The most blocks whose errors sum to 2^log2Limit at most. */
export function blocksWithin(plan: Plan, log2Limit: number): number {
  const blocks = Math.floor(2 ** (log2Limit - plan.log2Error) * (1 + 1e-12));
  if (blocks >= 1) return blocks;
  throw new InputError(
    `one block's error, ${probability(plan.log2Error)}, is already past the limit on the total; ` +
      "raise the limit, or plan for a smaller error",
  );
}

/** Collects blocks into batches, and starts each when it is full or has waited long enough. */
class Batcher {
  /** The batches that were started, in order. */
  readonly started: Mailbox<Promise<Batch>>;
  readonly #local: Pool;
  readonly #remote: Pool;
  readonly #blockSeconds: number;
  readonly #capacity: number;
  #localSeconds: number;
  /** Buffers whose batches are done. Using them again spares the system many page faults. */
  readonly #spare: Uint8Array[] = [];
  #blocks?: Uint8Array;
  #count = 0;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(job: Job, workers: number | undefined) {
    const { block, batch } = blockCosts(job.plan);
    this.#local = new Pool(job, 0);
    this.#remote = new Pool(job, workerCount(workers, Infinity));
    this.#blockSeconds = block;
    // The first few blocks may be all there is, and then workers would not repay their start.
    this.#localSeconds = workers === undefined ? WORKER_START : 0;
    const byWork = Math.min(BATCH_SECONDS / block, 2 ** 24 / job.plan.inputBits);
    this.#capacity = batch < MATRIX_BATCH * block ? MATRIX_BATCH : Math.ceil(byWork);
    this.started = new Mailbox(
      this.#remote.workers + (this.#capacity > 1 ? this.#remote.workers : 0) + 1,
    );
  }

  add(block: Uint8Array): void {
    this.#blocks ??= this.#spare.pop() ?? sharedBytes(this.#capacity * block.length);
    this.#blocks.set(block, this.#count++ * block.length);
    if (this.#count === this.#capacity) this.flush();
    else this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }

  flush(): void {
    clearTimeout(this.#timer);
    const blocks = this.#blocks;
    const count = this.#count;
    [this.#timer, this.#blocks, this.#count] = [undefined, undefined, 0];
    if (!blocks) return;
    this.#localSeconds -= count * this.#blockSeconds;
    const pool = this.#localSeconds > 0 ? this.#local : this.#remote;
    const used = blocks.subarray(0, blocks.length / this.#capacity * count);
    const batch = pool.run({ blocks: used, count }).then((output) => ({ output, blocks: count }))
      .finally(() => {
        used.fill(0);
        this.#spare.push(blocks);
      });
    // A failure is met when the batch's turn comes, or not at all if the stream ends first.
    batch.catch(() => {});
    this.started.put(batch);
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    this.#blocks?.fill(0);
    this.started.close();
    await Promise.all([this.#local.close(), this.#remote.close()]);
  }
}

/**
 * The output of each whole block of `input`, in order. If the input fails or refutes the claim, the
 * output of all earlier blocks comes first and then the error. It reads ahead by a few batches only.
 */
export async function* extractBlocks(
  job: Job,
  input: AsyncIterable<Chunk>,
  tally: Tally,
  options: RunOptions & { maxBlocks?: number },
): AsyncGenerator<Batch, void> {
  const { plan } = job;
  const { signal, maxBlocks = Infinity } = options;
  const sampleBits = sampleBitsOf(options);
  signal?.throwIfAborted();
  const batcher = new Batcher(job, options.workers);
  const { started } = batcher;
  const cutter = new BlockCutter(plan.inputBits);
  const previous = new Uint8Array(bytesFor(plan.inputBits));

  async function feed(): Promise<void> {
    let count = 0;
    for await (const chunk of input) {
      if (started.closed) return;
      for (const block of cutter.cut(chunk)) {
        const name = `block ${count + 1}`;
        if (count === 0) checkIndependent(block, job.seed);
        checkSource(name, block, plan, sampleBits);
        if (count > 0) checkRepeat(name, block, previous, plan.minEntropy);
        previous.set(block);
        batcher.add(block);
        if (++count === maxBlocks) return;
        if (started.full) await started.room();
        if (started.closed) return;
      }
    }
    tally.droppedBits = cutter.pendingBits;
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
      yield batch;
    }
    signal?.throwIfAborted();
    await fed;
  } finally {
    signal?.removeEventListener("abort", abort);
    await batcher.close();
    cutter.clear();
    previous.fill(0);
  }
}
