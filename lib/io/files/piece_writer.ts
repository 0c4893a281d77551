/**
 * Writing to a pipe, a socket or a device, so that no byte is ever sent twice.
 *
 * A byte is sent again only if it is known not to have been taken. Deno keeps a buffer in front of
 * standard output, and a failed write there does not tell how much was taken. So standard output is
 * first set to blocking, and if a write to it is turned away even so, that is an error. Other
 * outputs have no such buffer.
 *
 * The bytes go out in pieces that a pipe takes whole or not at all, so that the count is still
 * right when a signal ends a blocked write. Longer ones would need a second, non-blocking
 * descriptor, which Deno opens only for a program that has all permissions.
 */
import { option } from "../../base/options/spelling.ts";
import { sharedBytes } from "../../base/shared_memory.ts";
import { pause, sleep } from "../../base/timing.ts";
import { WriteError, writeError } from "./output.ts";
import { atomicPipeBytes, type Sink } from "./platform.ts";

const LINE_FEED = 10;
const RETRY_MS = 1;
/** A piece that is under way when the writing is halted has this long to be counted. */
export const LAST_PIECE_MS = 30;

/** The bytes that were taken, and whether to stop, where two threads can see them. */
export class Progress {
  readonly cells: BigInt64Array;

  constructor(cells: BigInt64Array = new BigInt64Array(sharedBytes(16).buffer)) {
    this.cells = cells;
  }

  get written(): number {
    return Number(Atomics.load(this.cells, 0));
  }

  get isHalted(): boolean {
    return Atomics.load(this.cells, 1) !== 0n;
  }

  /** Returns the count that it was given. */
  add(count: number): number {
    Atomics.add(this.cells, 0, BigInt(count));
    return count;
  }

  /** Lets no other piece begin. */
  halt(): void {
    Atomics.store(this.cells, 1, 1n);
  }
}

/** Cuts what is written into such pieces. */
export class PieceWriter {
  readonly #name: string;
  readonly #sink: Sink;
  readonly #isBuffered: boolean;
  readonly #progress: Progress;
  /** A regular file takes any length at once. */
  readonly #isFile: boolean;

  constructor(name: string, sink: Sink, isBuffered: boolean, progress: Progress, isFile = false) {
    this.#name = name;
    this.#sink = sink;
    this.#isBuffered = isBuffered;
    this.#progress = progress;
    this.#isFile = isFile;
  }

  /** The piece that begins at a place in some bytes. */
  #pieceAt(bytes: Uint8Array, at: number): Uint8Array {
    if (this.#isFile) return bytes.subarray(at);
    const most = Math.min(bytes.length, at + atomicPipeBytes());
    let end = most;
    // The buffer would split a piece at its last line feed.
    while (this.#isBuffered && end > at && bytes[end - 1] !== LINE_FEED) end--;
    return bytes.subarray(at, end > at ? end : most);
  }

  /** Throws unless a failed write is known to have taken nothing, and may be tried again. */
  #assertRepeatable(error: unknown): void {
    if (!(error instanceof Deno.errors.WouldBlock)) throw writeError(this.#name, error);
    if (!this.#isBuffered) return;
    throw new WriteError(
      `${this.#name} is full and was set to non-blocking mode by another program, so the output is incomplete. ` +
        `Write to a file or a named pipe with ${option("output")}.`,
    );
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length && !this.#progress.isHalted;) {
      try {
        at += this.#progress.add(await this.#sink.write(this.#pieceAt(bytes, at)));
      } catch (error) {
        this.#assertRepeatable(error);
        await pause();
      }
    }
  }

  writeNow(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length && !this.#progress.isHalted;) {
      try {
        at += this.#progress.add(this.#sink.writeSync(this.#pieceAt(bytes, at)));
      } catch (error) {
        this.#assertRepeatable(error);
        sleep(RETRY_MS);
      }
    }
  }
}
