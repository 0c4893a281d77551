import { blockCosts } from "../engine/cost.ts";
import type { Job } from "../engine/job.ts";
import { MATRIX_BATCH } from "../engine/matrix.ts";
import { ENGINE, type EnginePool } from "../engine/workers/worker.ts";
import { sharedBytes } from "../support/bits.ts";
import { Mailbox } from "../support/mailbox.ts";
import type { Plan } from "../types/plan.ts";
import { Pool, WORKER_START } from "../workers/pool.ts";

/** A whole block waits this long for others to share its batch. */
const FLUSH_MS = 50;
/** Without a matrix, a batch is about this much work. */
const BATCH_SECONDS = 0.1;

/** The output of some whole blocks, each of which starts a byte. */
export interface Batch {
  readonly output: Uint8Array<ArrayBuffer>;
  readonly blocks: number;
}

/** The blocks in a batch, and the batches that may wait to be taken. */
export function batchSizes(
  plan: Plan,
  workers: number,
  memory: number,
): { capacity: number; waiting: number } {
  const { block, batch } = blockCosts(plan, memory);
  const byWork = Math.min(BATCH_SECONDS / block, 2 ** 24 / plan.inputBits);
  const capacity = batch < MATRIX_BATCH * block ? MATRIX_BATCH : Math.ceil(byWork);
  return { capacity, waiting: (capacity > 1 ? 2 : 1) * workers + 1 };
}

/** Collects blocks into batches, and starts each when it is full or has waited long enough. */
export class Batcher {
  /** The batches that were started, in order. */
  readonly started: Mailbox<Promise<Batch>>;
  readonly #local: EnginePool;
  readonly #remote: EnginePool;
  readonly #blockSeconds: number;
  readonly #capacity: number;
  readonly #memory: number;
  #localSeconds: number;
  /** Buffers whose batches are done. Using them again spares the system many page faults. */
  readonly #spare: Uint8Array[] = [];
  #blocks?: Uint8Array;
  #count = 0;
  #timer?: ReturnType<typeof setTimeout>;

  /** Unless `workers` were `asked` for, the first few blocks are done on this thread. */
  constructor(job: Job, { workers, memory }: { workers: number; memory: number }, asked: boolean) {
    const { capacity, waiting } = batchSizes(job.plan, workers, memory);
    this.#local = new Pool(ENGINE, job, 0);
    this.#remote = new Pool(ENGINE, job, workers);
    this.#blockSeconds = blockCosts(job.plan, memory).block;
    // They may be all there is, and then workers would not repay their start.
    this.#localSeconds = asked ? 0 : WORKER_START;
    this.#capacity = capacity;
    this.#memory = memory;
    this.started = new Mailbox(waiting);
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
    const batch = pool.run({ blocks: used, count, memory: this.#memory }).then((output) => ({
      output,
      blocks: count,
    }))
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
