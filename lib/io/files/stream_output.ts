/** Output to standard output, a pipe or a device, which cannot be taken back. */

import { sleep, within } from "../../base/timing.ts";
import { type Output, writeError } from "./output.ts";
import { statOf } from "./paths.ts";
import { LAST_PIECE_MS, PieceWriter, Progress } from "./piece_writer.ts";
import {
  appendingStdout,
  isBehind,
  makeStdoutBlocking,
  type Sink,
  streamInfo,
  system,
} from "./platform.ts";
import type { WriteThread } from "./write_thread.ts";

/** Past this much, standard output is worth a thread of its own. */
const THREAD_FROM_BYTES = 2 ** 21;

/** Such an output, with an exact count of what it has taken. */
export class StreamOutput implements Output {
  readonly name: string;
  readonly isTerminal: boolean;
  readonly takesMessages: boolean;
  readonly #progress = new Progress();
  readonly #pieces: PieceWriter;
  readonly #isStdout: boolean;
  /** A regular file never makes a write wait. */
  readonly #isFile: boolean;
  /** The size that the file on standard output had at first. */
  readonly #startSize?: number;
  #thread?: WriteThread;
  /** The write that is under way. */
  #writing?: Promise<void>;

  private constructor(name: string, sink: Sink, isFile: boolean, takesMessages: boolean) {
    this.name = name;
    this.takesMessages = takesMessages;
    this.isTerminal = sink.isTerminal();
    this.#isStdout = sink === system.stdout;
    this.#isFile = isFile;
    this.#startSize = this.#isStdout ? streamInfo(1).size : undefined;
    if (this.#isStdout && isFile) sink = appendingStdout();
    this.#pieces = new PieceWriter(name, sink, this.#isStdout, this.#progress, isFile);
  }

  /** Standard output for 1, or standard error for 2. */
  static standard(descriptor: 1 | 2): StreamOutput {
    const isFile = streamInfo(descriptor).kind === "file";
    if (descriptor === 1 && !isFile) makeStdoutBlocking();
    return descriptor === 1
      ? new StreamOutput("standard output", system.stdout, isFile, isBehind(2, 1))
      : new StreamOutput("standard error", system.stderr, isFile, true);
  }

  /** A device, a named pipe, or the end of a file that is open already. */
  static async open(path: string): Promise<StreamOutput> {
    try {
      // A named pipe makes this wait for its reader, and signals must be heard meanwhile.
      const file = await Deno.open(path, statOf(path)?.isFile ? { append: true } : { write: true });
      const info = file.statSync();
      return new StreamOutput(path, file, info.isFile, isBehind(2, info));
    } catch (error) {
      throw writeError(path, error);
    }
  }

  get written(): number {
    return this.#progress.written;
  }

  async expect(bytes: number): Promise<void> {
    // The thread can reach only the standard output of the process itself.
    const isReached = this.#isStdout && system.stdout === Deno.stdout;
    if (this.#thread || this.#isFile || !isReached || bytes <= THREAD_FROM_BYTES) return;
    this.#thread = new (await import("./write_thread.ts")).WriteThread();
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (this.#isFile) return this.writeNow(bytes);
    await this.expect(this.written + bytes.length);
    await (this.#writing = this.#thread?.isReady
      ? this.#thread.write(this.name, bytes, this.#progress)
      : this.#pieces.write(bytes));
    this.#writing = undefined;
    // The program is ending, and must not take a write that was cut off for a whole one.
    if (this.#progress.isHalted) await new Promise(() => {});
  }

  writeNow(bytes: Uint8Array): void {
    const before = this.written;
    try {
      this.#pieces.writeNow(bytes);
    } catch (error) {
      // A write to standard output that fails does not say how much of it went through. A file's size does.
      const grown = (this.#startSize === undefined ? 0 : streamInfo(1).size! - this.#startSize) -
        this.written;
      if (grown > 0) this.#progress.add(Math.min(grown, before + bytes.length - this.written));
      throw error;
    }
  }

  async settle(): Promise<void> {
    if (!this.#writing) return;
    this.#progress.halt();
    await within(LAST_PIECE_MS, this.#writing.catch(() => {}));
  }

  halt(): void {
    if (!this.#thread || this.#progress.isHalted) return;
    this.#progress.halt();
    sleep(LAST_PIECE_MS);
  }

  publish(): void {}
  truncate(): void {}
  discard(): void {}
}
