/**
 * Cuts a stream into batches, and takes each through its screening, its verdict and its extraction.
 */
import { bytesFor, type Chunk, copyBits } from "../../base/bits.ts";
import { Mailbox } from "../../base/mailbox.ts";
import { sharedBytes, wipe } from "../../base/shared_memory.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import { Pool } from "../../base/workers/pool.ts";
import { startSeconds } from "../../base/workers/warm.ts";
import type { Means } from "../../engine/job.ts";
import { blockCosts } from "../../engine/stream_methods.ts";
import { Judge, type Verdict } from "../../guards/judge.ts";
import { notesRoom, type Screened } from "../../guards/screening.ts";
import { leadOf } from "../../guards/source_check.ts";
import type { Stretch } from "../../guards/stretch.ts";
import { routinesOn } from "../../native/load.ts";
import { STREAM, type StreamJob, type StreamTask } from "./stream_worker.ts";

/** A whole block waits this long for others to share its batch. */
const FLUSH_MS = 50;
/** A batch has about this much work, bits or blocks, but no less than its method takes at once. */
const BATCH_SECONDS = 0.1;
const BATCH_BITS = 2 ** 24;
const BATCH_BLOCKS = 8192;
/** About what screening costs for one bit. */
export const CHECKING_SECONDS = 2e-9;

/**
 * The output of some whole blocks, each of which starts a byte. It is valid until the next is asked
 * for.
 */
export interface Batch {
  readonly output: Uint8Array;
  readonly blocks: number;
}

/** Room for a batch. Its blocks come after the earlier ones that the checks look back on. */
interface Room {
  readonly source: Uint8Array;
  readonly notes: Uint8Array;
  readonly output: Uint8Array;
}

/** A batch that is done. If it has a refusal, that is for the block after its last. */
type Finished = Batch & Pick<Verdict, "refusal"> & { readonly room: Room };

type StreamPool = Pool<StreamJob, StreamTask, Screened | undefined>;

/** The blocks in a batch, and the batches that may wait behind the one that is being written. */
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
  // One thread that is short of memory does not read ahead.
  if (workers === 0 && means.memory! < Infinity) return { capacity, waiting: 0 };
  const isLight = capacity * plan.inputBits <= 1.1 * BATCH_BITS;
  // Light batches are so quick that a short queue would run dry whenever a read or a write is late.
  const spare = isLight && capacity > 1 ? Math.min(workers, 2) : 0;
  return { capacity, waiting: (capacity === 1 ? 1 : 2) * workers + spare + 1 };
}

/** Starts each batch when it is full or has waited long enough. */
export class Batcher {
  /** The batches that were started, in order. */
  readonly started: Mailbox<Promise<Finished>>;
  /** The bits of the stream so far. */
  bits = 0;
  readonly #stream: StreamJob;
  readonly #local: StreamPool;
  readonly #remote: StreamPool;
  readonly #blockSeconds: number;
  readonly #capacity: number;
  readonly #means: Means;
  #localSeconds: number;
  readonly #judge?: Judge;
  /** The verdict on the latest batch. */
  #verdict: Promise<Verdict> = Promise.resolve({ passed: 0 });
  readonly #rooms: Room[] = [];
  /** Those whose output was taken. Using them again spares the system many page faults. */
  readonly #spare: Room[] = [];
  /**
   * The room that is being filled, the bits of the stream before it, and its batch's first block.
   */
  #room: Room;
  #start = 0;
  #first = 0;
  #timer?: ReturnType<typeof setTimeout>;
  #isStopped = false;

  /** Unless `workers` were `asked` for, the first few blocks are done on this thread. */
  constructor(
    stream: StreamJob,
    { workers, means }: { workers: number; means: Means },
    asked: boolean,
  ) {
    const { plan, checking: { check, health, monitor } } = stream.guards;
    const { capacity, waiting } = batchSizes(plan, workers, means);
    const { block, method } = blockCosts(plan, means);
    this.#stream = stream;
    this.#local = new Pool(STREAM, stream, 0);
    this.#remote = new Pool(STREAM, stream, workers, capacity > 1 ? 2 : 1);
    this.#blockSeconds = method?.isNative
      ? method.batch / method.blocks + CHECKING_SECONDS * plan.inputBits
      : block;
    // They may be all there is, and then workers would not repay their start.
    this.#localSeconds = asked ? 0 : startSeconds(STREAM);
    this.#capacity = capacity;
    this.#means = means;
    this.#room = this.#takeRoom();
    if (check || health || monitor) {
      this.#judge = new Judge(stream.guards, routinesOn(means.kernel));
    }
    this.started = new Mailbox(waiting + 1);
  }

  #takeRoom(): Room {
    if (this.#spare.length > 0) return this.#spare.pop()!;
    const { guards, guards: { plan, checking } } = this.#stream;
    this.#rooms.push({
      source: sharedBytes(bytesFor((leadOf(plan, checking) + this.#capacity) * plan.inputBits) + 8),
      notes: notesRoom(guards, this.#capacity),
      output: sharedBytes(this.#capacity * bytesFor(plan.outputBits)),
    });
    return this.#rooms.at(-1)!;
  }

  /** What the room holds so far. */
  get #held(): Stretch {
    const start = this.#start;
    return { bytes: this.#room.source.subarray(0, bytesFor(this.bits - start)), start };
  }

  /**
   * Takes a chunk's bits from one on, as far as they fit in the batch. Returns how many it took.
   */
  add({ bytes, bits }: Chunk, from: number): number {
    const { inputBits } = this.#stream.job.plan;
    const end = (this.#first + this.#capacity) * inputBits;
    const count = Math.min(bits - from, end - this.bits);
    copyBits(this.#room.source, this.bits - this.#start, bytes, from, count);
    if ((this.bits += count) === end) this.flush();
    else if (this.bits >= (this.#first + 1) * inputBits) {
      this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
    }
    return count;
  }

  /** Starts the whole blocks that wait. */
  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const { plan, checking } = this.#stream.guards;
    const [room, held, first] = [this.#room, this.#held, this.#first];
    const count = Math.floor(this.bits / plan.inputBits) - first;
    if (count === 0 || this.started.closed) return;

    this.#first += count;
    const needed = (this.#first - leadOf(plan, checking, this.#first)) * plan.inputBits;
    // Shared memory is copied a word at a time only if both sides are aligned alike.
    this.#start = needed - needed % 64;
    this.#room = this.#takeRoom();
    this.#room.source.set(held.bytes.subarray((this.#start - held.start) / 8));

    this.#localSeconds -= count * this.#blockSeconds;
    // A source that fills a whole batch at once is likely to have many more.
    if (count === this.#capacity && count * plan.inputBits >= BATCH_BITS) this.#localSeconds = 0;
    const pool = this.#localSeconds > 0 ? this.#local : this.#remote;
    const batch = this.#run(pool, { first, count, held, notes: room.notes, ...this.#means }, room);
    // A failure is met when the batch's turn comes, or not at all if the stream ends first.
    batch.catch(() => {});
    this.started.put(batch);
  }

  async #verdictOn(pool: StreamPool, task: StreamTask): Promise<Verdict> {
    if (!this.#judge) return { passed: task.count };
    const [{ refusal }, screened] = await Promise.all([this.#verdict, pool.run(task)]);
    if (this.#isStopped) throw new Error("the job was stopped");
    return refusal ? { passed: 0, refusal } : this.#judge.verdictOn(task, screened!);
  }

  async #run(pool: StreamPool, task: StreamTask, room: Room): Promise<Finished> {
    const { passed, refusal } = await (this.#verdict = this.#verdictOn(pool, task));
    const output = room.output.subarray(0, passed * bytesFor(this.#stream.job.plan.outputBits));
    if (passed > 0) await pool.run({ ...task, output });
    return { output, blocks: passed, refusal, room };
  }

  /** Throws if the stream fails by ending here. All of its batches must have passed. */
  judgeEnd(): void {
    this.#judge?.endBefore(this.#first, this.#held);
  }

  /** Takes back the room of a batch whose output has been used. */
  recycle({ output, room }: Finished): void {
    wipe(output);
    this.#spare.push(room);
    this.started.drop();
  }

  /** Stops the work, and forgets the source. */
  async close(): Promise<void> {
    const wasStopped = this.#isStopped;
    this.#isStopped = true;
    clearTimeout(this.#timer);
    this.started.close();
    if (!wasStopped) this.#judge?.clear();
    await Promise.all([this.#local.close(), this.#remote.close()]);
    const used = this.#rooms.filter((room) => !this.#spare.includes(room));
    for (const { source, notes } of used) [source, notes].forEach(wipe);
  }

  /** Clears all output. It is called when none is in use. */
  clear(): void {
    for (const { output } of this.#rooms) wipe(output);
  }
}
