/** Writing files that appear whole or not at all, and standard output. */
import { InputError, TrevisanError } from "../support/errors.ts";
import { reasonOf } from "./input_file.ts";

/** A write failed. */
export class WriteError extends TrevisanError {}
/** The reader of a pipe has gone. */
export class ClosedPipe extends WriteError {}

/** Where output goes. */
export interface Output {
  readonly name: string;
  readonly isTerminal: boolean;
  /** The bytes written so far. */
  readonly written: number;
  /** Writes all of the bytes. A file takes them before this returns. */
  write(bytes: Uint8Array): void | Promise<void>;
  /** Writes all of the bytes, and blocks until they are taken. */
  writeNow(bytes: Uint8Array): void;
  /** Puts what was written safely on disk, under its name. Writing may go on afterwards. */
  publish(): void;
  /** Takes back all after `size` bytes, where that can be done. */
  truncate(size: number): void;
  /** Removes the file unless it was published. */
  discard(): void;
}

/** Whether a path means standard output. */
export function isStdout(path: string): boolean {
  return path === "-" || path === "/dev/stdout";
}

function writeError(name: string, error: unknown): WriteError {
  if (error instanceof WriteError) return error;
  if (error instanceof Deno.errors.BrokenPipe) return new ClosedPipe(`${name} was closed`);
  return new WriteError(
    `cannot write ${name}: ${reasonOf(error)}; check the folder and its free space`,
  );
}

function streamOutput(
  name: string,
  file: Pick<Deno.FsFile, "write" | "writeSync" | "isTerminal">,
): Output {
  const output = {
    name,
    isTerminal: file.isTerminal(),
    written: 0,
    async write(bytes: Uint8Array): Promise<void> {
      try {
        while (bytes.length > 0) {
          const count = await file.write(bytes);
          output.written += count;
          bytes = bytes.subarray(count);
        }
      } catch (error) {
        throw writeError(name, error);
      }
    },
    writeNow(bytes: Uint8Array): void {
      try {
        for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
        output.written += bytes.length;
      } catch (error) {
        throw writeError(name, error);
      }
    },
    publish(): void {},
    truncate(): void {},
    discard(): void {},
  };
  return output;
}

function statOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

const exists = (path: string): Error =>
  new InputError(`${path} exists; choose another name, or overwrite it with --force`);

/** A file that is written under a temporary name beside its own. */
class AtomicFile implements Output {
  readonly name: string;
  readonly isTerminal = false;
  written = 0;
  readonly #path: string;
  readonly #force: boolean;
  readonly #file: Deno.FsFile;
  #temporary?: string;

  constructor(name: string, path: string, mode: number, force: boolean) {
    this.name = name;
    this.#path = path;
    this.#force = force;
    this.#temporary = `${this.#folder()}.trevisan-${crypto.randomUUID()}.part`;
    this.#file = this.#guard(() =>
      Deno.openSync(this.#temporary!, { write: true, createNew: true, mode })
    );
  }

  #folder(): string {
    return this.#path.replace(Deno.build.os === "windows" ? /[^/\\]*$/ : /[^/]*$/, "");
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
      const count = this.#guard(() => this.#file.writeSync(bytes.subarray(at)));
      at += count;
      this.written += count;
    }
  }

  /** A link fails if the name was taken meanwhile. Where there are no links, a last look must do. */
  #takeName(temporary: string): void {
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
    this.#guard(() => this.#file.syncSync());
    if (!this.#temporary) return;
    this.#guard(() => this.#takeName(this.#temporary!));
    this.#temporary = undefined;
    try {
      const folder = Deno.openSync(this.#folder() || ".");
      folder.syncSync();
      folder.close();
    } catch {
      // Not every system can open a folder to flush it.
    }
  }

  truncate(size: number): void {
    this.#guard(() => this.#file.truncateSync(size));
    this.written = size;
  }

  discard(): void {
    if (this.#temporary && statOf(this.#temporary)) Deno.removeSync(this.#temporary);
    this.#temporary = undefined;
  }
}

/** Prepares a file, a device or pipe, or standard output for "-". A `secret` file gets mode 0600. */
export function openOutput(
  path: string,
  { secret, force }: { secret: boolean; force: boolean },
): Output {
  if (isStdout(path)) return streamOutput("standard output", Deno.stdout);
  const info = statOf(path);
  if (info?.isDirectory) throw new InputError(`${path} is a directory; name a file`);
  if (info?.isFile && !force) throw exists(path);
  try {
    if (info && !info.isFile) return streamOutput(path, Deno.openSync(path, { write: true }));
    return new AtomicFile(
      path,
      info ? Deno.realPathSync(path) : path,
      secret ? 0o600 : 0o666,
      force,
    );
  } catch (error) {
    throw writeError(path, error);
  }
}
