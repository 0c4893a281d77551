/** Every way that the program ends: done, failed or signalled. */
import { CommanderError } from "commander";
import { EntropyError, InputError, messageOf, TrevisanError } from "../../lib/support/mod.ts";
import { say } from "./text.ts";

/** The signals that end the program, and their numbers. */
const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 } as const;
type Signal = keyof typeof SIGNALS;

const lastWords: (() => void)[] = [];
let listening = false;

/** Runs what `atExit` was given, latest first, and says what went wrong. Tells whether all worked. */
function finish(message?: string): boolean {
  const failures: string[] = [];
  for (let action; (action = lastWords.pop());) {
    try {
      action();
    } catch (error) {
      failures.push(messageOf(error));
    }
  }
  for (const text of new Set([message, ...failures])) if (text) say(`error: ${text}`);
  return failures.length === 0;
}

/** Ends the program. */
export function exit(status: number, message?: string): never {
  const clean = finish(message);
  // A read from standard input may still be waiting, and would keep the process alive.
  Deno.exit(status || Number(!clean));
}

/** Cleans up and then dies of the signal itself, which is what tells a shell to leave its loop. */
function dieOn(signal: Signal): void {
  Deno.addSignalListener(signal, function listener() {
    finish();
    Deno.removeSignalListener(signal, listener);
    try {
      Deno.kill(Deno.pid, signal);
      // Another thread delivers it, and this one must do no more work meanwhile.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
    } catch {
      // Older releases of Deno let no program signal itself without permission to run others.
    }
    Deno.exit(128 + SIGNALS[signal]);
  });
}

/** Has `action` run however the program ends, a signal included. */
export function atExit(action: () => void): void {
  lastWords.push(action);
  if (listening) return;
  listening = true;
  dieOn("SIGINT");
  if (Deno.build.os === "windows") return;
  dieOn("SIGTERM");
  dieOn("SIGQUIT");
  dieOn("SIGHUP");
  // Unheard, this would kill the process; heard, it leaves a failed write like any other.
  Deno.addSignalListener("SIGXFSZ", () => {});
}

/** Ends the program with the line and the status that an error calls for. */
export function fail(error: unknown): never {
  if (error instanceof CommanderError) exit(error.exitCode === 0 ? 0 : 2);
  if (error instanceof EntropyError) exit(3, error.message);
  if (error instanceof InputError) exit(2, error.message);
  if (error instanceof TrevisanError) exit(1, error.message);
  const outOfMemory = error instanceof RangeError && /alloc|memory/i.test(error.message);
  exit(
    1,
    `${messageOf(error)}; ${
      outOfMemory
        ? "set a lower --memory, or use shorter blocks"
        : "this is a bug, please report it"
    }`,
  );
}
