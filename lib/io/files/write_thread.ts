/**
 * A thread for long output to a pipe. Each piece of 4 KiB that the main thread writes costs it a hop to
 * another thread and back, which would hold up a stream's workers. This module is also what the thread runs.
 */
import { isShared, sharedBytes, wipe } from "../../base/shared_memory.ts";
import { deferred } from "../../base/timing.ts";
import { messageOf } from "../../base/words.ts";
import {
  portToParent,
  startThread,
  type Thread,
  workersAllowed,
} from "../../base/workers/threads.ts";
import { ClosedPipe, WriteError } from "./output.ts";
import { PieceWriter, Progress } from "./piece_writer.ts";

const SCRIPT = { url: import.meta.url, path: "lib/io/files/write_thread" };

interface Request {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly progress: BigInt64Array;
}

/** It comes once when the thread has started, and then after each request. */
interface Reply {
  readonly failure?: string;
  readonly closed?: boolean;
}

/** Writes to standard output, one request at a time. */
export class WriteThread {
  /** Until it has started, or if it cannot, the caller writes for itself. */
  isReady = false;
  readonly #thread?: Thread;
  #buffer = sharedBytes(0);
  #reply = deferred<Reply>();

  constructor() {
    if (!workersAllowed(SCRIPT)) return;
    const settle = (isReady: boolean, reply: Reply): void => {
      this.isReady = isReady;
      this.#reply.resolve(reply);
    };
    this.#thread = startThread(SCRIPT);
    this.#thread.listen(
      (reply) => settle(true, reply),
      (reason) =>
        settle(false, { failure: `the thread that writes failed (${reason}). Try again.` }),
    );
  }

  #copyOf(bytes: Uint8Array): Uint8Array {
    if (this.#buffer.length < bytes.length) this.#buffer = sharedBytes(bytes.length);
    this.#buffer.set(bytes);
    return this.#buffer.subarray(0, bytes.length);
  }

  async write(name: string, bytes: Uint8Array, progress: Progress): Promise<void> {
    const shared = isShared(bytes) ? bytes : this.#copyOf(bytes);
    this.#reply = deferred();
    this.#thread!.send({ name, bytes: shared, progress: progress.cells } satisfies Request);
    const { failure, closed } = await this.#reply.promise;
    if (shared !== bytes) wipe(shared);
    if (failure) throw new (closed ? ClosedPipe : WriteError)(failure);
  }
}

const port = portToParent<Request, Reply>(SCRIPT.path);
port?.listen(({ name, bytes, progress }) => {
  try {
    new PieceWriter(name, Deno.stdout, true, new Progress(progress)).writeNow(bytes);
    port.send({});
  } catch (error) {
    port.send({ failure: messageOf(error), closed: error instanceof ClosedPipe });
  }
});
port?.send({});
