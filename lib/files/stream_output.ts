/**
 * Output to standard output, a pipe or a device, with an exact count of what was taken.
 *
 * A pipe takes a write of up to 4,096 bytes whole or not at all. So with such pieces the count is
 * right even when a signal ends a blocked write, and a piece that a non-blocking pipe turns away can be
 * sent again.
 *
 * Deno puts a line buffer of 1,024 bytes before standard output. A piece that ends with a line feed,
 * or has none and is no shorter than that, goes past it. A shorter one stays in it when it is turned
 * away, and then needs flushing, not sending again.
 */
import { fstatSync } from "node:fs";
import { sharedBytes } from "../support/bits.ts";
import { pause } from "../support/timing.ts";
import { type Output, WriteError, writeError } from "./output.ts";
import { statOf } from "./paths.ts";

const ATOMIC_BYTES = 4096;
const LINE_BUFFER_BYTES = 1024;
const LINE_FEED = 10;
const NOTHING = new Uint8Array();
/** The releases of Deno whose line buffer was tried. Under others a refusal is an error, not a guess. */
const KNOWN_BUFFER = /^2\.[7-9]\./;
const RETRY_MS = 1;

/** The two ways to hand bytes to the system. Each tells how many it took. */
type Sink = Pick<Deno.FsFile, "write" | "writeSync">;

/** An output that cannot be taken back. */
export class StreamOutput implements Output {
  readonly name: string;
  readonly isTerminal: boolean;
  written = 0;
  readonly #sink: Sink;
  readonly #lineBuffered: boolean;
  /** A regular file never makes a write wait. */
  readonly #isFile: boolean;

  private constructor(
    name: string,
    sink: Sink,
    traits: Record<"terminal" | "file" | "lineBuffered", boolean>,
  ) {
    this.name = name;
    this.isTerminal = traits.terminal;
    this.#sink = sink;
    this.#lineBuffered = traits.lineBuffered;
    this.#isFile = traits.file;
  }

  /** Standard output for 1, or standard error for 2. */
  static standard(descriptor: 1 | 2): StreamOutput {
    const sink = descriptor === 1 ? Deno.stdout : Deno.stderr;
    return new StreamOutput(descriptor === 1 ? "standard output" : "standard error", sink, {
      terminal: sink.isTerminal(),
      file: fstatSync(descriptor).isFile(),
      lineBuffered: descriptor === 1,
    });
  }

  /** A device, a named pipe, or the end of a file that is open already. */
  static open(path: string): StreamOutput {
    const file = Deno.openSync(path, statOf(path)?.isFile ? { append: true } : { write: true });
    const traits = {
      terminal: file.isTerminal(),
      file: file.statSync().isFile,
      lineBuffered: false,
    };
    return new StreamOutput(path, file, traits);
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
      throw writeError(this.name, error);
    }
  }

  /** Of a piece whose write failed: whether it waits in the line buffer. Other failures are thrown. */
  #isKept(piece: Uint8Array, error: unknown): boolean {
    if (!(error instanceof Deno.errors.WouldBlock)) throw writeError(this.name, error);
    if (!this.#lineBuffered) return false;
    const kept = piece.length < LINE_BUFFER_BYTES && piece.at(-1) !== LINE_FEED;
    // A terminal or a network socket may have taken a part, and nothing tells how much.
    if (KNOWN_BUFFER.test(Deno.version.deno) && (kept || this.#flush())) return kept;
    throw new WriteError(`${this.name} is non-blocking and full; write to a file with -o`);
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (this.#isFile) return this.writeNow(bytes);
    for (const start = this.written; this.written - start < bytes.length;) {
      const piece = this.#nextPiece(bytes.subarray(this.written - start));
      try {
        this.written += await this.#sink.write(piece);
      } catch (error) {
        const kept = this.#isKept(piece, error);
        do await pause(); while (kept && !this.#flush());
        if (kept) this.written += piece.length;
      }
    }
  }

  writeNow(bytes: Uint8Array): void {
    for (const start = this.written; this.written - start < bytes.length;) {
      const piece = this.#nextPiece(bytes.subarray(this.written - start));
      try {
        this.written += this.#sink.writeSync(piece);
      } catch (error) {
        const kept = this.#isKept(piece, error);
        do Atomics.wait(new Int32Array(sharedBytes(4).buffer), 0, 0, RETRY_MS); while (
          kept && !this.#flush()
        );
        if (kept) this.written += piece.length;
      }
    }
  }

  publish(): void {}
  truncate(): void {}
  discard(): void {}
}
