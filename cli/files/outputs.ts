/** The files that a subcommand writes, and the guards around them. */
import {
  Encoder,
  identityOf,
  isStdout,
  openOutput,
  type Output,
  type OutputFormat,
  targetOf,
} from "../../lib/files/mod.ts";
import { Breather, InputError } from "../../lib/support/mod.ts";
import type { OutputFlags } from "../flags/output.ts";
import { atExit } from "../terminal/exit.ts";
import { jsonText, warn } from "../terminal/text.ts";

type Paths = Record<string, string | undefined>;

/** Refuses one file in two roles, whatever names it goes by. The keys are the roles. */
export function assertDistinct(inputs: Paths, outputs: Paths = {}): void {
  const roles = new Map<string, string>();
  const claim = (role: string, identity: string | undefined): void => {
    if (identity === undefined) return;
    if (roles.has(identity)) {
      throw new InputError(
        `the ${role} and the ${
          roles.get(identity)
        } are the same file. Use a separate file for each.`,
      );
    }
    roles.set(identity, role);
  };
  for (const [role, path] of Object.entries(inputs)) {
    claim(role, path === undefined ? path : identityOf(path));
  }
  for (const [role, path] of Object.entries(outputs)) {
    if (path === undefined) continue;
    claim(role, targetOf(path));
  }
}

/** Prepares an output. Unless it is published, it is removed when the program ends. */
export function prepare(path: string, { force = false }: OutputFlags, secret: boolean): Output {
  if (isStdout(path)) return openOutput(path, { secret, force });
  // Signals are heard from before the file exists.
  let output: Output | undefined = undefined;
  atExit(() => output?.discard());
  return output = openOutput(path, { secret, force, onWarning: warn });
}

/** Refuses to fill a terminal with raw bytes. */
export function assertPrintable(output: Output, binary: boolean, textFlag: string): void {
  if (!binary || !output.isTerminal) return;
  throw new InputError(
    `raw bytes are not written to a terminal. Save them with -o FILE, pipe them to a program, or add ${textFlag}.`,
  );
}

/** Writes a whole output and publishes it. */
export async function writeAll(output: Output, pieces: Iterable<Uint8Array>): Promise<void> {
  const breather = new Breather();
  for (const piece of pieces) {
    // Few bytes fit in any pipe, and writing them at once saves starting a thread.
    if (output.written + piece.length <= 4096) output.writeNow(piece);
    else await output.write(piece);
    if (breather.isDue) await breather.pause();
  }
  output.publish();
}

/** Some bits in a format, as one whole output. */
export function* encoded(
  bytes: Uint8Array,
  bits: number,
  format: OutputFormat,
): Generator<Uint8Array> {
  const encoder = new Encoder(format);
  yield encoder.header(bits);
  yield* encoder.push({ bytes, bits });
  yield encoder.end();
}

/** Writes a line of text to standard output. */
export async function print(text: string): Promise<void> {
  await writeAll(prepare("-", {}, false), [new TextEncoder().encode(`${text}\n`)]);
}

/** Writes a value to standard output as JSON. */
export function printJson(value: unknown): Promise<void> {
  return print(jsonText(value, 2));
}

/** Writes text to standard output, and blocks until it is taken. */
export function printNow(text: string): void {
  prepare("-", {}, false).writeNow(new TextEncoder().encode(text));
}
