/** What every output can do, and how writing fails. */
import { TrevisanError } from "../../base/errors.ts";
import { messageOf } from "../../base/words.ts";

/** A write failed. */
export class WriteError extends TrevisanError {}
/** The reader of a pipe has gone. */
export class ClosedPipe extends WriteError {}

/** Where output goes. */
export interface Output {
  readonly name: string;
  readonly isTerminal: boolean;
  /** Set if standard error goes to the same file or pipe. */
  readonly takesMessages?: boolean;
  /** The bytes that were taken so far. */
  readonly written: number;
  /** Gets ready for about so many bytes, while other work goes on. */
  expect?(bytes: number): Promise<void>;
  /** Writes all of the bytes. A file takes them before this returns. */
  write(bytes: Uint8Array): void | Promise<void>;
  /** Writes all of the bytes, and blocks until they are taken. */
  writeNow(bytes: Uint8Array): void;
  /** Does what `halt` does, and also waits for a piece that this thread has under way. */
  settle?(): Promise<void>;
  /** Ends a write that is under way for good, so that `written` is final. */
  halt?(): void;
  /** Puts what was written safely on disk, under its name. Writing may go on afterwards. */
  publish(): void;
  /** Once it is published: puts other bytes in its place, whole or not at all. That ends all other writing. Only a named file can. */
  replace?(bytes: Uint8Array): void;
  /** Writes over the first bytes. Only a named file can. */
  rewriteStart?(bytes: Uint8Array): void;
  /** Takes back all after `size` bytes, where that can be done. */
  truncate(size: number): void;
  /** Ends the output, and removes the file unless it was published. */
  discard(): void;
}

/** The system's reason for a failure, without the call and the path that Deno adds. */
export function reasonOf(error: unknown): string {
  if (error instanceof Deno.errors.NotCapable) return "Deno does not let this program open it";
  return messageOf(error).replace(/\.?\s*\(os error.*/s, "").toLowerCase();
}

/** What to do about a failed write, by the system's code or words for it. */
const ADVICE: [RegExp, string][] = [
  [
    /ENOSPC|EDQUOT|no space|not enough space|disk full|quota/i,
    "Free some space, or write to another disk.",
  ],
  [
    /EFBIG|too large/i,
    "The disk, or a limit on the size of files, allows no more. Write less, or write somewhere else.",
  ],
  [/ENOENT|ENOTDIR|not found|cannot find/i, "Check that the folder exists."],
  [/EACCES|EPERM|EROFS|denied|read-only/i, "Choose a place where you may write."],
  [
    /does not let/,
    "A file is written under a temporary name and then renamed, so give --allow-read and --allow-write its folder, not only the file. Or send the output to standard output, and let the shell redirect it.",
  ],
];

/** Windows has three errors for a pipe whose reader has gone, and Deno knows only two as such. */
const PIPE_NOT_CONNECTED = /\(os error 233\)/;

/** The error for a failed write. */
export function writeError(name: string, error: unknown): WriteError {
  if (error instanceof WriteError) return error;
  if (error instanceof Deno.errors.BrokenPipe || PIPE_NOT_CONNECTED.test(messageOf(error))) {
    return new ClosedPipe(
      `${name} was closed before everything was written. Check the program that reads it.`,
    );
  }
  const reason = reasonOf(error);
  const cause = `${(error as { code?: string })?.code} ${reason}`;
  const advice = ADVICE.find(([pattern]) => pattern.test(cause))?.[1] ??
    "Check the file or device.";
  return new WriteError(`cannot write ${name}: ${reason}. ${advice}`);
}
