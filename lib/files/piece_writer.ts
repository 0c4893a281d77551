/**
 * Writing to a pipe or a device, with an exact count of what was taken.
 *
 * A pipe takes a write of up to 4,096 bytes whole or not at all. So with such pieces the count is
 * right even when a signal ends a blocked write, and a piece that a non-blocking pipe turns away can be
 * sent again.
 *
 * Deno puts a line buffer of 1,024 bytes before standard output. A piece that ends with a line feed,
 * or has none and is no shorter than that, goes past it. A shorter one stays in it when it is turned
 * away, and then needs flushing, not sending again.
 */
import { sharedBytes } from "../support/shared.ts";
import { pause, sleep } from "../support/timing.ts";
import { WriteError, writeError } from "./output.ts";

const ATOMIC_BYTES = 4096;
const LINE_BUFFER_BYTES = 1024;
const LINE_FEED = 10;
const NOTHING = new Uint8Array();
/** The releases of Deno whose line buffer was tried. Under others a refusal is an error, not a guess. */
const KNOWN_BUFFER = /^2\.[7-9]\./;
const RETRY_MS = 1;
const LAST_PIECE_MS = 30;

/** The two ways to hand bytes to the system. Each tells how many it took. */
export type Sink = Pick<Deno.FsFile, "write" | "writeSync" | "isTerminal">;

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

  add(count: number): void {
    Atomics.add(this.cells, 0, BigInt(count));
  }

  /** Lets no piece begin, and gives one that another thread has under way the time to be counted. */
  halt(): void {
    Atomics.store(this.cells, 1, 1n);
    sleep(LAST_PIECE_MS);
  }
}

/** Cuts what is written into such pieces. */
export class PieceWriter {
  readonly #name: string;
  readonly #sink: Sink;
  readonly #lineBuffered: boolean;
  readonly #progress: Progress;
  /** A regular file takes any length at once. */
  readonly #isFile: boolean;

  constructor(name: string, sink: Sink, lineBuffered: boolean, progress: Progress, isFile = false) {
    this.#name = name;
    this.#sink = sink;
    this.#lineBuffered = lineBuffered;
    this.#progress = progress;
    this.#isFile = isFile;
  }

  /** The pieces of some bytes, each from where the count then stands. */
  *#piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
    const progress = this.#progress;
    const start = progress.written;
    for (let at = 0; at < bytes.length && !progress.isHalted; at = progress.written - start) {
      yield this.#nextPiece(bytes.subarray(at));
    }
  }

  #nextPiece(bytes: Uint8Array): Uint8Array {
    if (this.#isFile) return bytes;
    const piece = bytes.subarray(0, ATOMIC_BYTES);
    return this.#lineBuffered
      ? piece.subarray(0, piece.lastIndexOf(LINE_FEED) + 1 || piece.length)
      : piece;
  }

  /** Whether the line buffer is empty, after one more try at that. */
  #flush(): boolean {
    try {
      this.#sink.writeSync(NOTHING);
      return true;
    } catch (error) {
      if (error instanceof Deno.errors.WouldBlock) return false;
      throw writeError(this.#name, error);
    }
  }

  /** Of a piece whose write failed: whether it waits in the line buffer. Other failures are thrown. */
  #isKept(piece: Uint8Array, error: unknown): boolean {
    if (!(error instanceof Deno.errors.WouldBlock)) throw writeError(this.#name, error);
    if (!this.#lineBuffered) return false;
    const kept = piece.length < LINE_BUFFER_BYTES && piece.at(-1) !== LINE_FEED;
    // A terminal or a network socket may have taken a part, and nothing tells how much.
    if (KNOWN_BUFFER.test(Deno.version.deno) && (kept || this.#flush())) return kept;
    throw new WriteError(`${this.#name} is non-blocking and full; write to a file with -o`);
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (const piece of this.#piecesOf(bytes)) {
      try {
        this.#progress.add(await this.#sink.write(piece));
      } catch (error) {
        const kept = this.#isKept(piece, error);
        do await pause(); while (kept && !this.#flush());
        if (kept) this.#progress.add(piece.length);
      }
    }
  }

  writeNow(bytes: Uint8Array): void {
    for (const piece of this.#piecesOf(bytes)) {
      try {
        this.#progress.add(this.#sink.writeSync(piece));
      } catch (error) {
        const kept = this.#isKept(piece, error);
        do sleep(RETRY_MS); while (kept && !this.#flush());
        if (kept) this.#progress.add(piece.length);
      }
    }
  }
}
