/** What every output can do, and how writing fails. */
import { TrevisanError } from "../support/errors.ts";
import { messageOf } from "../support/words.ts";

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
  /** Writes all of the bytes. A file takes them before this returns. */
  write(bytes: Uint8Array): void | Promise<void>;
  /** Writes all of the bytes, and blocks until they are taken. */
  writeNow(bytes: Uint8Array): void;
  /** Ends a write that is under way for good, so that `written` is final. */
  halt?(): void;
  /** Puts what was written safely on disk, under its name. Writing may go on afterwards. */
  publish(): void;
  /** Writes over the first bytes. Only a named file can. */
  rewriteStart?(bytes: Uint8Array): void;
  /** Takes back all after `size` bytes, where that can be done. */
  truncate(size: number): void;
  /** Removes the file unless it was published. */
  discard(): void;
}

/** The system's reason for a failure, without the call and the path that Deno adds. */
export function reasonOf(error: unknown): string {
  if (error instanceof Deno.errors.NotCapable) return "Deno does not let this program open it";
  return messageOf(error).replace(/ \(os error.*/s, "").toLowerCase();
}

/** The error for a failed write. */
export function writeError(name: string, error: unknown): WriteError {
  if (error instanceof WriteError) return error;
  if (error instanceof Deno.errors.BrokenPipe) {
    return new ClosedPipe(
      `${name} was closed before everything was written. Check the program that reads it.`,
    );
  }
  return new WriteError(
    `cannot write ${name}: ${reasonOf(error)}. Check the folder and its free space.`,
  );
}
