/** Every way that the program ends: done, failed or signalled. */
import { CommanderError } from "commander";
import { EntropyError, InputError, TrevisanError } from "../../lib/base/errors.ts";
import { withSpelling } from "../../lib/base/options/spelling.ts";
import { sleep } from "../../lib/base/timing.ts";
import { messageOf } from "../../lib/base/words.ts";
import { endingSignals } from "../../lib/io/files/platform.ts";
import { messages, say } from "./text.ts";

/** Is told the name of the signal, if one ends the program. */
type LastWord = (signal?: string) => void;

const lastWords: LastWord[] = [];
let listening = false;
let settle: (() => Promise<void> | undefined) | undefined;

/** Runs what `atExit` was given, latest first, and says what went wrong. Tells whether all worked. */
function finish(message?: string, signal?: string): boolean {
  const failures: string[] = [];
  for (let action; (action = lastWords.pop());) {
    try {
      action(signal);
    } catch (error) {
      failures.push(messageOf(error));
    }
  }
  for (const text of new Set([message, ...failures])) if (text) say(`error: ${text}`);
  return failures.length === 0;
}

/** The status of a command that ends without an error. It is 1 if a check has failed. */
export const ending = { status: 0 };

/** Does all that must be done at the end, and gives the status to exit with. */
export function conclude(status: number, message?: string): number {
  if (message) messages.instead = undefined;
  const clean = finish(message);
  return status || Number(!clean);
}

/** Ends the process in the middle of its work. */
export function exit(status: number, message?: string): never {
  Deno.exit(conclude(status, message));
}

/** Cleans up and then dies of the signal itself, which is what tells a shell to leave its loop. */
function dieOn(signal: Deno.Signal, number: number): void {
  Deno.addSignalListener(signal, async function listener() {
    await settle?.();
    withSpelling("flags", () => finish(undefined, signal));
    // Newer releases of Deno answer this one by opening their debugger.
    if (signal === "SIGUSR1") Deno.exit(128 + number);
    Deno.removeSignalListener(signal, listener);
    try {
      Deno.kill(Deno.pid, signal);
      // Another thread delivers it, and this one must do no more work meanwhile.
      sleep(1000);
    } catch {
      // Older releases of Deno let no program signal itself without permission to run others.
    }
    Deno.exit(128 + number);
  });
}

/** Has `action` run however the program ends, a signal included. What this returns takes that back. */
export function atExit(action: LastWord): () => void {
  lastWords.push(action);
  if (!listening) listen();
  return () => void (lastWords.includes(action) && lastWords.splice(lastWords.indexOf(action), 1));
}

/** Has a signal wait for `action` before it ends the program. */
export function beforeSignal(action: typeof settle): void {
  settle = action;
}

function listen(): void {
  listening = true;
  const listeners = [
    ...Object.entries(endingSignals()).map(([signal, number]) => () =>
      dieOn(signal as Deno.Signal, number)
    ),
    // Unheard, this would kill the process. Heard, it leaves a failed write like any other.
    () => Deno.addSignalListener("SIGXFSZ", () => {}),
  ];
  for (const add of listeners) {
    try {
      add();
    } catch {
      // Not every system, and not every release of Deno, has every signal.
    }
  }
}

/** The status and the line that an error calls for. */
export function outcomeOf(error: unknown): { status: number; message: string } {
  const message = messageOf(error);
  if (error instanceof EntropyError) return { status: 3, message };
  if (error instanceof InputError) return { status: 2, message };
  if (error instanceof TrevisanError) return { status: 1, message };
  const outOfMemory = error instanceof RangeError && /alloc|memory/i.test(message);
  const advice = outOfMemory
    ? "Set a lower --memory, or use shorter blocks."
    : "This is a bug, please report it.";
  return { status: 1, message: `${message}. ${advice}` };
}

/** Concludes as an error calls for. */
export function concludeWith(error: unknown): number {
  if (error instanceof CommanderError) return conclude(error.exitCode === 0 ? 0 : 2);
  const { status, message } = outcomeOf(error);
  return conclude(status, message);
}
