/** The files that a subcommand writes, and the guards around them. */
import { InputError } from "../../lib/base/errors.ts";
import { Breather } from "../../lib/base/timing.ts";
import type { Output } from "../../lib/io/files/output.ts";
import { openOutput } from "../../lib/io/files/output_file.ts";
import { isStdout } from "../../lib/io/files/paths.ts";
import { StreamOutput } from "../../lib/io/files/stream_output.ts";
import type { OutputFormat } from "../../lib/io/formats/encode.ts";
import { atExit, exit } from "../terminal/exit.ts";
import { jsonText, messages, warn } from "../terminal/text.ts";

/** Prepares an output. Unless it is published, it is removed when the program ends. */
export async function prepare(
  path: string,
  { force = false }: { force?: boolean },
  secret: boolean,
): Promise<Output> {
  // Signals are heard from before the file exists.
  let output: Output | undefined = undefined;
  if (!isStdout(path)) atExit(() => output?.discard());
  return output = await openOutput(path, { secret, force, onWarning: warn });
}

/** Refuses to fill a terminal with raw bytes. */
export function assertPrintable(output: Output, binary: boolean, textFlag: string): void {
  if (!binary || !output.isTerminal) return;
  throw new InputError(
    `raw bytes are not written to a terminal. Save them with -o FILE, pipe them to a program, or add ${textFlag}.`,
  );
}

/** Refuses to mix messages with raw bytes. A quiet run goes on, but ends if it has something to say after all. */
export function assertUnmixed(
  output: Output,
  binary: boolean,
  { quiet }: { quiet?: boolean },
): void {
  if (!binary || !output.takesMessages) return;
  const refusal =
    `messages go to the same file or pipe as ${output.name}, as they do after 2>&1 or under nohup, and would get mixed into its bytes. ` +
    "Save the bytes with -o FILE, or send the messages elsewhere with 2> FILE.";
  if (!quiet || messages.haveBegun) throw new InputError(refusal);
  messages.instead = (text) => exit(2, `${refusal} Discard this output. The message was: ${text}`);
}

/** The formats that the ending of a file's name suggests. */
const FORMAT_BY_ENDING: Record<string, OutputFormat> = {
  npy: "npy",
  hex: "hex",
  b64: "base64",
  base64: "base64",
  bits: "bits",
  txt: "bits",
  csv: "bits",
};

/** The format to write. It is raw unless one is given, with a warning if the file's name promises another. */
export function formatFor(
  path: string,
  given: OutputFormat | undefined,
  flag = "--output-format",
): OutputFormat {
  const ending = /\.(\w+)$/.exec(path.toLowerCase())?.[1] ?? "";
  if (!given && Object.hasOwn(FORMAT_BY_ENDING, ending)) {
    warn(
      `${path} will hold raw bytes, although its name ends in .${ending}. Add ${flag} ` +
        `${FORMAT_BY_ENDING[ending]} to write that format, or ${flag} raw if you do want bytes.`,
    );
  }
  return given ?? "raw";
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

/** Writes a line of text to standard output. */
export async function print(text: string): Promise<void> {
  await writeAll(StreamOutput.standard(1), [new TextEncoder().encode(`${text}\n`)]);
}

/** Writes a value to standard output as JSON. */
export function printJson(value: unknown): Promise<void> {
  return print(jsonText(value, 2));
}

/** Writes text to standard output, and blocks until it is taken. */
export function printNow(text: string): void {
  StreamOutput.standard(1).writeNow(new TextEncoder().encode(text));
}
