/**
 * Everything in which operating systems differ. Linux has been tested, and Windows under Wine. The tests also try the other
 * branches by replacing the members of `system`.
 */
import type { Stats } from "node:fs";
import { messageOf } from "../../base/words.ts";

/** The two ways to hand bytes to the system. Each tells how many it took. */
export type Sink = Pick<Deno.FsFile, "write" | "writeSync" | "isTerminal">;

/** The standard streams, and the calls that the functions below make. Importing Node's modules would double the start of the thread that writes. */
export const system = {
  os: Deno.build.os as string,
  stdin: Deno.stdin as Pick<Deno.FsFile, "read" | "readSync" | "close" | "isTerminal">,
  stdout: Deno.stdout as Sink,
  stderr: Deno.stderr as Sink,
  /** The numbers under which the system knows those three. */
  descriptors: [0, 1, 2],
  fstat: (descriptor: number): Stats =>
    globalThis.process.getBuiltinModule("node:fs").fstatSync(system.descriptors[descriptor]),
  realPath: (path: string): string => Deno.realPathSync(path),
  sync: (file: Deno.FsFile): void => file.syncSync(),
  /** Opening a descriptor as a terminal's stream sets it to blocking, whatever kind of file it is. */
  makeBlocking: (descriptor: number): unknown =>
    new (globalThis.process.getBuiltinModule("node:tty").WriteStream)(descriptor),
};

/** The number of /dev/null as a device. */
const LINUX_NULL = 0x103;

/** What is known of standard input, output or error. Only a `file` has a size and an identity. */
export interface StreamInfo {
  readonly kind: "file" | "device" | "pipe";
  readonly size?: number;
  readonly identity?: string;
}

/** What a standard stream is. Where that is in doubt it counts as a pipe, which is right for any stream. */
export function streamInfo(descriptor: number): StreamInfo {
  try {
    const info = system.fstat(descriptor);
    // On Windows a pipe can pass for a regular file.
    if (!info.isFile() || system.os === "windows") {
      return { kind: info.isCharacterDevice() ? "device" : "pipe" };
    }
    return { kind: "file", size: info.size, identity: `${info.dev}:${info.ino}` };
  } catch {
    // A Windows console has no file status.
    return { kind: "pipe" };
  }
}

/** Whether a file or a pipe is the one behind a standard stream. A terminal or /dev/null keeps nothing, so it is not. */
export function isBehind(
  descriptor: number,
  other: number | Pick<Deno.FileInfo, "dev" | "ino">,
): boolean {
  try {
    const stream = system.fstat(descriptor);
    const { dev, ino } = typeof other === "number" ? system.fstat(other) : other;
    return !stream.isCharacterDevice() && !!ino && stream.ino === ino && stream.dev === dev;
  } catch {
    return false;
  }
}

/**
 * Whether standard output seems to have been closed. Deno then puts /dev/null in its place, open for reading
 * too, which a shell's `> /dev/null` is not. Python's DEVNULL looks the same.
 */
export function seemsClosed(): boolean {
  try {
    const fs = globalThis.process.getBuiltinModule("node:fs");
    return system.os === "linux" && system.fstat(1).rdev === LINUX_NULL &&
      fs.readSync(system.descriptors[1], new Uint8Array(1), 0, 1, 0) === 0;
  } catch {
    return false;
  }
}

/** Linux's flag for a descriptor that is closed when a program starts, and so cannot have been inherited. */
const CLOSE_ON_EXEC = 0o2000000;

/** Whether a descriptor above 2 is known to come from the program that started this one, and is not Deno's own. */
export function isInherited(descriptor: number): boolean {
  try {
    const info = Deno.readTextFileSync(`/proc/self/fdinfo/${descriptor}`);
    return !(parseInt(/^flags:\s*(\d+)/m.exec(info)![1], 8) & CLOSE_ON_EXEC);
  } catch {
    // That takes all permissions, and Linux. Deno's only pipes of its own are copies of the standard streams.
  }
  try {
    const info = Deno.statSync(`/dev/fd/${descriptor}`);
    return !!info.isFifo && ![0, 1, 2].some((standard) => isBehind(standard, info));
  } catch {
    return false;
  }
}

/** What tells a file or a folder from all others. */
export function fileIdentity(
  path: string,
  { dev, ino }: Pick<Deno.FileInfo, "dev" | "ino">,
): string {
  // The file ids of NTFS have 64 bits, and two different ones can round to the same JavaScript number.
  if (system.os === "windows") return system.realPath(path).toLowerCase();
  return ino ? `${dev}:${ino}` : system.realPath(path);
}

/** Whether a path is Windows' device that discards everything. It has no file status, so only its name tells. */
export function isWindowsNull(path: string): boolean {
  return system.os === "windows" && /^(\\\\\.\\)?nul:?$/i.test(path);
}

/** All of a path before its last name. */
export function folderOf(path: string): string {
  return path.replace(system.os === "windows" ? /[^/\\]*$/ : /[^/]*$/, "");
}

/** Flushes a file to its disk. Returns false if the disk has no way to do that, as on some network shares. macOS says ENOTTY for those. */
export function flushToDisk(file: Deno.FsFile): boolean {
  try {
    system.sync(file);
    return true;
  } catch (error) {
    const text = `${(error as { code?: string }).code} ${messageOf(error)}`;
    if (
      /ENOTSUP|EOPNOTSUPP|ENOSYS|EINVAL|ENOTTY|not supported|incorrect function|inappropriate ioctl/i
        .test(text)
    ) {
      return false;
    }
    throw error;
  }
}

/**
 * A file on standard output. If log rotation empties it, the shell's position stays where it was, and the
 * next write there would fill the gap with zeros. So from then on this writes at the file's end.
 */
export function appendingStdout(): Sink {
  let [least, wasEmptied] = [0, false];
  function writeSync(bytes: Uint8Array): number {
    const { size } = system.fstat(1);
    wasEmptied ||= size < least;
    const count = wasEmptied
      ? globalThis.process.getBuiltinModule("node:fs").writeSync(
        system.descriptors[1],
        bytes,
        0,
        bytes.length,
        size,
      )
      : system.stdout.writeSync(bytes);
    least = system.fstat(1).size;
    return count;
  }
  return {
    writeSync,
    write: (bytes) => Promise.resolve(writeSync(bytes)),
    isTerminal: () => false,
  };
}

let isBlocking = false;

/**
 * Makes writes to standard output wait for a slow reader, even if it was handed over in non-blocking mode.
 * If that fails, a write that is turned away is an error.
 */
export function makeStdoutBlocking(): void {
  if (isBlocking || system.os === "windows") return;
  isBlocking = true;
  try {
    system.makeBlocking(1);
  } catch {
    // The stream stays as it was.
  }
}

/** The most bytes that a pipe takes either whole or not at all. */
export function atomicPipeBytes(): number {
  return system.os === "linux" ? 4096 : 512;
}

/** The signals that end a program and can be caught, other than those of a crash, with their numbers. */
export function endingSignals(): Partial<Record<Deno.Signal, number>> {
  const everywhere = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 };
  if (system.os === "windows") return { ...everywhere, SIGBREAK: 21 };
  const unix = {
    ...everywhere,
    SIGTRAP: 5,
    SIGABRT: 6,
    SIGALRM: 14,
    SIGXCPU: 24,
    SIGVTALRM: 26,
    SIGPROF: 27,
  };
  return system.os === "linux"
    ? { ...unix, SIGUSR1: 10, SIGUSR2: 12, SIGSTKFLT: 16, SIGIO: 29, SIGPWR: 30, SIGSYS: 31 }
    : { ...unix, SIGSYS: 12, SIGUSR1: 30, SIGUSR2: 31 };
}
