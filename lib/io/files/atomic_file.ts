import { InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import { type Output, WriteError, writeError } from "./output.ts";
import { identityOf, statOf } from "./paths.ts";
import { flushToDisk, folderOf } from "./platform.ts";

/** The files that this process has given a name, and has not yet let go of. */
const published = new Set<string | undefined>();

/** The refusal to overwrite a file. */
export const exists = (path: string): Error =>
  new InputError(
    `${path} already exists. Choose another name, or overwrite it with ${option("force")}.`,
  );

/** What changes if a file is replaced or written to. It is nothing if there is no file. */
function stampOf(path: string): string | undefined {
  const info = statOf(path);
  return info && `${identityOf(path)} ${info.size} ${info.mtime?.getTime()}`;
}

/** A file that is written under a temporary name beside its own. */
export class AtomicFile implements Output {
  readonly name: string;
  readonly isTerminal = false;
  written = 0;
  #path: string;
  readonly #force: boolean;
  readonly #mode: number;
  readonly #file: Deno.FsFile;
  /** The same file, for writing at its end wherever that is. Log rotation may empty it at any time. */
  readonly #end: Deno.FsFile;
  /** How it was when it was last published. */
  #stamp?: string;
  /** Set once another file has taken its name. */
  #hasMoved = false;
  #isOpen = true;
  #temporary?: string;
  #onWarning?: (message: string) => void;

  constructor(
    name: string,
    path: string,
    mode: number,
    force: boolean,
    onWarning?: (message: string) => void,
  ) {
    this.#onWarning = onWarning;
    this.name = name;
    this.#path = path;
    this.#force = force;
    this.#mode = mode;
    this.#temporary = `${folderOf(path)}.trevisan-${crypto.randomUUID()}.part`;
    this.#file = this.#guard(() =>
      Deno.openSync(this.#temporary!, { write: true, createNew: true, mode })
    );
    this.#end = this.#guard(() => Deno.openSync(this.#temporary!, { append: true }));
  }

  #guard<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw error instanceof InputError ? error : writeError(this.name, error);
    }
  }

  write(bytes: Uint8Array): void {
    this.writeNow(bytes);
  }

  writeNow(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      const count = this.#guard(() => this.#end.writeSync(bytes.subarray(at)));
      at += count;
      this.written += count;
    }
  }

  /** A link fails if the name was taken meanwhile. Where there are no links, a last look must do. */
  #takeName(temporary: string): void {
    // Two names can turn out to be one only now, on a disk that ignores letter case.
    if (statOf(this.#path) && published.has(identityOf(this.#path))) {
      throw new InputError(
        `${this.name} is a file that this run has just written. Use a separate file for each output.`,
      );
    }
    if (this.#force) return Deno.renameSync(temporary, this.#path);
    try {
      Deno.linkSync(temporary, this.#path);
    } catch (error) {
      if (error instanceof Deno.errors.AlreadyExists || statOf(this.#path)) throw exists(this.name);
      return Deno.renameSync(temporary, this.#path);
    }
    Deno.removeSync(temporary);
  }

  publish(): void {
    if (!this.#guard(() => flushToDisk(this.#file))) {
      this.#onWarning?.(
        `${this.name} was written, but its disk cannot confirm that it is stored. A power cut could lose it.`,
      );
      this.#onWarning = undefined;
    }
    if (!this.#temporary) return;
    this.#guard(() => this.#takeName(this.#temporary!));
    this.#temporary = undefined;
    published.add(identityOf(this.#path));
    this.#stamp = stampOf(this.#path);
    try {
      const folder = Deno.openSync(folderOf(this.#path) || ".");
      folder.syncSync();
      folder.close();
    } catch {
      // Not every system can open a folder to flush it.
    }
  }

  replace(bytes: Uint8Array): void {
    // Windows does not let a file be replaced while it is open.
    this.discard();
    const stamp = stampOf(this.#path);
    if (!this.#force && stamp !== undefined && stamp !== this.#stamp) {
      this.#path += `.${crypto.randomUUID().slice(0, 8)}`;
      this.#hasMoved = true;
    }
    const next = new AtomicFile(this.name, this.#path, this.#mode, true);
    try {
      next.writeNow(bytes);
      next.publish();
      this.#stamp = next.#stamp;
    } finally {
      next.discard();
    }
    if (!this.#hasMoved) return;
    throw new WriteError(
      `another program has put a file at ${this.name}, which was left alone. Look in ${this.#path} instead.`,
    );
  }

  rewriteStart(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.#guard(() => {
      if (this.#file.statSync().size !== this.written) {
        throw new WriteError(
          `${this.name} has lost its header, because another program changed it. Use another format than npy for a file that is rotated.`,
        );
      }
      this.#file.seekSync(0, Deno.SeekMode.Start);
      for (let at = 0; at < bytes.length;) at += this.#file.writeSync(bytes.subarray(at));
    });
  }

  truncate(size: number): void {
    // It is measured from its end, because a file that was emptied would grow by zeros.
    const surplus = this.written - size;
    this.#guard(() => this.#file.truncateSync(Math.max(0, this.#file.statSync().size - surplus)));
    this.written = size;
  }

  discard(): void {
    // On Windows, a name that was removed can stay until its file is closed.
    if (this.#isOpen) [this.#file, this.#end].forEach((file) => file.close());
    if (this.#isOpen && !this.#temporary) published.delete(identityOf(this.#path));
    this.#isOpen = false;
    if (this.#temporary && statOf(this.#temporary)) Deno.removeSync(this.#temporary);
    this.#temporary = undefined;
  }
}
