import { blockCosts } from "../engine/stream_methods.ts";
import type { Job, Means } from "../engine/job.ts";
import { ENGINE, type EnginePool } from "../engine/workers/worker.ts";
import { bytesFor } from "../support/bits.ts";
import { Mailbox } from "../support/mailbox.ts";
import { sharedBytes, wipe } from "../support/shared.ts";
import type { AnyPlan } from "../types/plan.ts";
import { Pool } from "../workers/pool.ts";
import { startSeconds } from "../workers/warm.ts";

/** A whole block waits this long for others to share its batch. */
const FLUSH_MS = 50;
/** A batch has about this much work, bits or blocks, but no less than its method takes at once. */
const BATCH_SECONDS = 0.1;
const BATCH_BITS = 2 ** 23;
const BATCH_BLOCKS = 512;

/** The output of some whole blocks, each of which starts a byte. It is valid until the next is asked for. */
export interface Batch {
  readonly output: Uint8Array;
  readonly blocks: number;
}

/** Room for a batch. */
interface Room {
  readonly blocks: Uint8Array;
  readonly output: Uint8Array;
}

/** The blocks in a batch, and the batches that may wait to be taken. */
export function batchSizes(
  plan: AnyPlan,
  workers: number,
  means: Means,
): { capacity: number; waiting: number } {
  const costs = blockCosts(plan, means);
  const { blocks, batch } = costs.method ?? { blocks: 1, batch: costs.block };
  const rounds = Math.min(
    BATCH_SECONDS / batch,
    BATCH_BITS / blocks / plan.inputBits,
    BATCH_BLOCKS / blocks,
  );
  const capacity = blocks * Math.ceil(rounds);
  const isLight = capacity * plan.inputBits <= BATCH_BITS;
  // Light batches are so quick that a short queue would run dry whenever a read or a write is late.
  return { capacity, waiting: (capacity === 1 ? 1 : isLight ? 6 : 2) * workers + 1 };
}

/** Collects blocks into batches, and starts each when it is full or has waited long enough. */
export class Batcher {
  /** The batches that were started, in order. */
  readonly started: Mailbox<Promise<Batch & { room: Room }>>;
  readonly #local: EnginePool;
  readonly #remote: EnginePool;
  readonly #blockSeconds: number;
  readonly #capacity: number;
  readonly #means: Means;
  #localSeconds: number;
  readonly #plan: AnyPlan;
  readonly #rooms: Room[] = [];
  /** Those whose output was taken. Using them again spares the system many page faults. */
  readonly #spare: Room[] = [];
  #room?: Room;
  #count = 0;
  #timer?: ReturnType<typeof setTimeout>;

  /** Unless `workers` were `asked` for, the first few blocks are done on this thread. */
  constructor(job: Job, { workers, means }: { workers: number; means: Means }, asked: boolean) {
    const { capacity, waiting } = batchSizes(job.plan, workers, means);
    this.#local = new Pool(ENGINE, job, 0);
    this.#remote = new Pool(ENGINE, job, workers);
    this.#blockSeconds = blockCosts(job.plan, means).block;
    // They may be all there is, and then workers would not repay their start.
    this.#localSeconds = asked ? 0 : startSeconds(ENGINE);
    this.#plan = job.plan;
    this.#capacity = capacity;
    this.#means = means;
    this.started = new Mailbox(waiting);
  }

  #newRoom(): Room {
    const [blocks, output] = [this.#plan.inputBits, this.#plan.outputBits]
      .map((bits) => sharedBytes(this.#capacity * bytesFor(bits)));
    this.#rooms.push({ blocks, output });
    return this.#rooms.at(-1)!;
  }

  add(block: Uint8Array): void {
    this.#room ??= this.#spare.pop() ?? this.#newRoom();
    this.#room.blocks.set(block, this.#count++ * block.length);
    if (this.#count === this.#capacity) this.flush();
    else this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }

  flush(): void {
    clearTimeout(this.#timer);
    const room = this.#room;
    const count = this.#count;
    [this.#timer, this.#room, this.#count] = [undefined, undefined, 0];
    if (!room) return;
    this.#localSeconds -= count * this.#blockSeconds;
    const pool = this.#localSeconds > 0 ? this.#local : this.#remote;
    const blocks = room.blocks.subarray(0, count * bytesFor(this.#plan.inputBits));
    const output = room.output.subarray(0, count * bytesFor(this.#plan.outputBits));
    const batch = pool.run({ blocks, count, output, ...this.#means })
      .then(() => ({ output, blocks: count, room }))
      .finally(() => wipe(blocks));
    // A failure is met when the batch's turn comes, or not at all if the stream ends first.
    batch.catch(() => {});
    this.started.put(batch);
  }

  /** Takes back the room of a batch whose output has been used. */
  recycle({ output, room }: Batch & { room: Room }): void {
    wipe(output);
    this.#spare.push(room);
  }

  /** Stops the work. */
  async close(): Promise<void> {
    clearTimeout(this.#timer);
    if (this.#room) wipe(this.#room.blocks);
    this.started.close();
    await Promise.all([this.#local.close(), this.#remote.close()]);
  }

  /** Clears all output. It is called when none is in use. */
  clear(): void {
    for (const { output } of this.#rooms) wipe(output);
  }
}
