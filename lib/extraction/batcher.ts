import { blockCosts } from "../engine/cost.ts";
import type { Job } from "../engine/job.ts";
import { MATRIX_BATCH } from "../engine/matrix.ts";
import { ENGINE, type EnginePool } from "../engine/workers/worker.ts";
import { sharedBytes } from "../support/bits.ts";
import { Mailbox } from "../support/mailbox.ts";
import { Pool, WORKER_START, workerCount } from "../workers/pool.ts";

/** A whole block waits this long for others to share its batch. */
const FLUSH_MS = 50;
/** Without a matrix, a batch is about this much work. */
const BATCH_SECONDS = 0.05;

/** The output of some whole blocks, each of which starts a byte. */
export interface Batch {
  readonly output: Uint8Array<ArrayBuffer>;
  readonly blocks: number;
}

/** Collects blocks into batches, and starts each when it is full or has waited long enough. */
export class Batcher {
  /** The batches that were started, in order. */
  readonly started: Mailbox<Promise<Batch>>;
  readonly #local: EnginePool;
  readonly #remote: EnginePool;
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
    this.#local = new Pool(ENGINE, job, 0);
    this.#remote = new Pool(ENGINE, job, workerCount(ENGINE, workers, Infinity));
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
