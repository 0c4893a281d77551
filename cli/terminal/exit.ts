/** Every way that the program ends: done, failed or signalled. */
import { CommanderError } from "commander";
import { ClosedPipe } from "../../lib/files/mod.ts";
import { EntropyError, InputError, messageOf, TrevisanError } from "../../lib/support/mod.ts";
import { say } from "./text.ts";

const lastWords: (() => void)[] = [];
let listening = false;

/** Ends the program, after running what `atExit` was given, latest first. */
export function exit(status: number, message?: string): never {
  const messages = [message];
  for (let action; (action = lastWords.pop());) {
    try {
      action();
    } catch (error) {
      if (error instanceof ClosedPipe) continue;
      messages.push(messageOf(error));
      status ||= 1;
    }
  }
  for (const text of new Set(messages)) if (text) say(`error: ${text}`);
  // A read from standard input may still be waiting, and would keep the process alive.
  Deno.exit(status);
}

/** Has `action` run however the program ends, a signal included. */
export function atExit(action: () => void): void {
  lastWords.push(action);
  if (listening) return;
  listening = true;
  Deno.addSignalListener("SIGINT", () => exit(130));
  if (Deno.build.os === "windows") return;
  Deno.addSignalListener("SIGTERM", () => exit(143));
  // Unheard, this would kill the process; heard, it leaves a failed write like any other.
  Deno.addSignalListener("SIGXFSZ", () => {});
}

/** Ends the program with the line and the status that an error calls for. */
export function fail(error: unknown): never {
  if (error instanceof CommanderError) exit(error.exitCode === 0 ? 0 : 2);
  if (error instanceof ClosedPipe) exit(Deno.exitCode);
  if (error instanceof EntropyError) exit(3, error.message);
  if (error instanceof InputError) exit(2, error.message);
  if (error instanceof TrevisanError) exit(1, error.message);
  const outOfMemory = error instanceof RangeError && /alloc|memory/i.test(error.message);
  exit(
    1,
    `${messageOf(error)}; ${
      outOfMemory ? "use shorter blocks or fewer workers" : "this is a bug, please report it"
    }`,
  );
}
