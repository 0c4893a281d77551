/** Reading files and standard input. */
import { readSync } from "node:fs";
import { InputError } from "../../base/errors.ts";
import { Breather, pause } from "../../base/timing.ts";
import type { ByteFile } from "../formats/byte_file.ts";
import { Unreadable } from "../formats/fault.ts";
import { reasonOf } from "./output.ts";
import { assertInherited, isStdin } from "./paths.ts";
import { streamInfo, system } from "./platform.ts";

const BUFFER_BYTES = 2 ** 20;
const AHEAD_FROM_BYTES = 4 * BUFFER_BYTES;

/** Reads from a pipe that may have been handed over in non-blocking mode. */
export async function patientRead(
  file: Pick<Deno.FsFile, "read">,
  buffer: Uint8Array,
): Promise<number | null> {
  for (;; await pause()) {
    try {
      return await file.read(buffer);
    } catch (error) {
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
    }
  }
}

/**
 * Each asynchronous call costs a hop to another thread. So a file that fits the buffer is read without,
 * and in a long one the next read is under way while a chunk is used.
 */
async function* chunksOf(
  name: string,
  file: Pick<Deno.FsFile, "read" | "readSync" | "close">,
  size = Infinity,
): AsyncGenerator<Uint8Array, void> {
  let buffer = new Uint8Array(Math.min(size, BUFFER_BYTES));
  let other: typeof buffer | undefined;
  let next: Promise<number | null> | undefined;
  try {
    for (let total = 0;;) {
      const count = size <= BUFFER_BYTES
        ? file.readSync(buffer)
        : await (next ?? patientRead(file, buffer));
      if (count === null) return;
      const chunk = buffer.subarray(0, count);
      if ((total += count) > AHEAD_FROM_BYTES) {
        [buffer, other] = [other ?? new Uint8Array(buffer.length), buffer];
        // A failure is met when the chunk's turn comes, or not at all.
        (next = patientRead(file, buffer)).catch(() => {});
      }
      yield chunk;
    }
  } catch (error) {
    throw new Unreadable(`cannot read ${name}: ${reasonOf(error)}. Check the file or device.`);
  } finally {
    const clear = (): void => void [buffer.fill(0), other?.fill(0)];
    clear();
    next?.then(clear, clear);
    file.close();
  }
}

/** A file on standard input. It may have been partly read, so where it starts shows only at its end. */
function redirected(name: string, size: number): ByteFile {
  const breather = new Breather();
  let length = 0;
  const reader = (read: (buffer: Uint8Array) => number | null): AsyncGenerator<Uint8Array, void> =>
    chunksOf(name, {
      readSync: read,
      async read(buffer) {
        if (breather.isDue) await breather.pause();
        return read(buffer);
      },
      close() {},
    });
  return {
    name,
    kind: "file",
    chunks: reader((buffer) => {
      const count = system.stdin.readSync(buffer);
      length += count ?? 0;
      return count;
    }),
    again() {
      let at = size - length;
      if (streamInfo(0).size !== size) {
        throw new InputError(`${name} changed while it was being read. Try again.`);
      }
      return Promise.resolve(reader((buffer) => {
        const count = readSync(system.descriptors[0], buffer, 0, buffer.length, at);
        at += count;
        return count || null;
      }));
    },
  };
}

/** Opens a file, or standard input for "-". `role` says what it is for. */
export async function openFile(path: string, role: string): Promise<ByteFile> {
  if (isStdin(path)) {
    const name = `the ${role} (standard input)`;

    if (system.stdin.isTerminal()) {
      throw new InputError(
        `the ${role} would come from the keyboard. Give the name of a file, or pipe the data in.`,
      );
    }
    const { kind, size } = streamInfo(0);
    return kind === "file"
      ? redirected(name, size!)
      : { name, kind, chunks: chunksOf(name, system.stdin) };
  }
  assertInherited(path);
  const name = `the ${role} ${path}`;
  let info: Deno.FileInfo;
  let file: Deno.FsFile;
  try {
    info = Deno.statSync(path);
    // Opening a named pipe waits for its writer.
    file = info.isFile ? Deno.openSync(path) : await Deno.open(path);
  } catch (error) {
    const advice = error instanceof Deno.errors.NotCapable
      ? `Let the shell open it instead, with < ${path}`
      : "Check the path.";
    throw new InputError(`cannot read ${name}: ${reasonOf(error)}. ${advice}`);
  }

  if (info.isDirectory) {
    file.close();
    throw new InputError(`${name} is a directory. Give the name of a file.`);
  }
  const kind = info.isFile ? "file" : info.isCharDevice ? "device" : "pipe";
  const size = info.isFile && info.size > 0 ? info.size : undefined;
  let reopened: ByteFile | undefined;
  const again = size ? async () => (reopened = await openFile(path, role)).chunks : undefined;
  let isOpen = true;
  function closeOwn(): void {
    if (isOpen) file.close();
    isOpen = false;
  }
  const reads = { read: file.read.bind(file), readSync: file.readSync.bind(file), close: closeOwn };
  const close = (): void => (closeOwn(), reopened?.close?.());
  return { name, kind, size, chunks: chunksOf(name, reads, size), again, close };
}
