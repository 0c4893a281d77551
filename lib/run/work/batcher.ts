import { bytesFor } from "../../base/bits.ts";
import { Mailbox } from "../../base/mailbox.ts";
import { sharedBytes, wipe } from "../../base/shared.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import { Pool } from "../../base/workers/pool.ts";
import { startSeconds } from "../../base/workers/warm.ts";
import type { Means } from "../../engine/job.ts";
import { blockCosts } from "../../engine/stream_methods.ts";
import { leadOf, longestLead } from "../../guards/claim_check.ts";
import { STREAM, type StreamJob, type StreamTask, type Verdict } from "./stream_worker.ts";

/** A whole block waits this long for others to share its batch. */
const FLUSH_MS = 50;
/** A batch has about this much work, bits or blocks, but no less than its method takes at once. */
const BATCH_SECONDS = 0.1;
const BATCH_BITS = 2 ** 24;
const BATCH_BLOCKS = 8192;
/** About what the workers' share of the check costs for one bit. */
export const CHECKING_SECONDS = 1.5e-9;

/**
 * The output of some whole blocks, each of which starts a byte. It is valid until the next is asked
 * for.
 */
export interface Batch {
  readonly output: Uint8Array;
  readonly blocks: number;
}

/** Room for a batch. Its blocks come after the earlier ones that the check looks back on. */
interface Room {
  readonly blocks: Uint8Array;
  readonly output: Uint8Array;
}

/**
 * A batch that is done. If it has a finding, that refutes the claim for the block after its last.
 */
type Finished = Batch & { readonly room: Room; readonly finding?: string };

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
  const isLight = capacity * plan.inputBits <= 1.1 * BATCH_BITS;
  // Light batches are so quick that a short queue would run dry whenever a read or a write is late.
  return { capacity, waiting: (capacity === 1 ? 1 : isLight ? 3 : 2) * workers + 1 };
}

/** Collects blocks into batches, and starts each when it is full or has waited long enough. */
export class Batcher {
  /** The batches that were started, in order. */
  readonly started: Mailbox<Promise<Finished>>;
  readonly #local: Pool<StreamJob, StreamTask, Verdict>;
  readonly #remote: Pool<StreamJob, StreamTask, Verdict>;
  readonly #blockSeconds: number;
  readonly #capacity: number;
  readonly #means: Means;
  #localSeconds: number;
  readonly #plan: AnyPlan;
  readonly #isChecked: boolean;
  readonly #rooms: Room[] = [];
  /** Those whose output was taken. Using them again spares the system many page faults. */
  readonly #spare: Room[] = [];
  #room?: Room;
  /**
   * The blocks of earlier batches, those of them that the room begins with, and the blocks after
   * those.
   */
  #first = 0;
  #lead = 0;
  #count = 0;
  #timer?: ReturnType<typeof setTimeout>;

  /** Unless `workers` were `asked` for, the first few blocks are done on this thread. */
  constructor(
    stream: StreamJob,
    { workers, means }: { workers: number; means: Means },
    asked: boolean,
  ) {
    const { plan } = stream.job;
    const { capacity, waiting } = batchSizes(plan, workers, means);
    const { block, method } = blockCosts(plan, means);
    this.#local = new Pool(STREAM, stream, 0);
    this.#remote = new Pool(STREAM, stream, workers, capacity > 1 ? 2 : 1);
    this.#isChecked = stream.sampleBits !== undefined;
    this.#blockSeconds = method?.isNative
      ? method.batch / method.blocks + CHECKING_SECONDS * plan.inputBits
      : block;
    // They may be all there is, and then workers would not repay their start.
    this.#localSeconds = asked ? 0 : startSeconds(STREAM);
    this.#plan = plan;
    this.#capacity = capacity;
    this.#means = means;
    this.started = new Mailbox(waiting);
  }

  #takeRoom(): Room {
    if (this.#spare.length > 0) return this.#spare.pop()!;
    const { inputBits, outputBits } = this.#plan;
    const lead = this.#isChecked ? longestLead(inputBits) : 0;
    const blocks = sharedBytes((lead + this.#capacity) * bytesFor(inputBits));
    this.#rooms.push({ blocks, output: sharedBytes(this.#capacity * bytesFor(outputBits)) });
    return this.#rooms.at(-1)!;
  }

  add(block: Uint8Array): void {
    this.#room ??= this.#takeRoom();
    this.#room.blocks.set(block, (this.#lead + this.#count++) * block.length);
    if (this.#count === this.#capacity) this.flush();
    else this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const [room, first, count] = [this.#room, this.#first, this.#count];
    if (!room || count === 0) return;
    const [size, outSize] = [this.#plan.inputBits, this.#plan.outputBits].map(bytesFor);
    const held = room.blocks.subarray(0, (this.#lead + count) * size);
    const lead = held.subarray(0, this.#lead * size);

    this.#first += count;
    this.#count = 0;
    this.#lead = this.#isChecked ? leadOf(this.#first, this.#plan.inputBits) : 0;
    this.#room = this.#lead ? this.#takeRoom() : undefined;
    this.#room?.blocks.set(held.subarray(held.length - this.#lead * size));

    this.#localSeconds -= count * this.#blockSeconds;
    // A source that fills a whole batch at once is likely to have many more.
    if (count === this.#capacity && count * size >= BATCH_BITS / 8) this.#localSeconds = 0;
    const pool = this.#localSeconds > 0 ? this.#local : this.#remote;
    const output = room.output.subarray(0, count * outSize);
    const batch = pool.run({
      first,
      lead,
      blocks: held.subarray(lead.length),
      count,
      output,
      ...this.#means,
    })
      .then(({ passed, finding }) => ({
        output: output.subarray(0, passed * outSize),
        blocks: passed,
        finding,
        room,
      }));
    // A failure is met when the batch's turn comes, or not at all if the stream ends first.
    batch.catch(() => wipe(held));
    this.started.put(batch);
  }

  /** Takes back the room of a batch whose output has been used. */
  recycle({ output, room }: Finished): void {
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
