import { warnOfUnknown, warnOnConsole } from "../../base/given_options.ts";
import { namesOf, SOURCE_OPTIONS } from "../../base/options/table.ts";
import { Intake } from "../../base/owned.ts";
import { BitSource } from "./bit_source.ts";
import { byteFileOf } from "./byte_file.ts";
import { readingOf, type SourceOptions } from "./options.ts";

/**
 * A source whose form is known. It is read once: by `extract`, by `verify`, or by `readAll`.
 *
 * @example
 * ```ts
 * import type { Source } from "@trevisan/trevisan";
 *
 * const samplesIn = async (source: Source) => (await source.readAll()).bits / source.sampleBits;
 * ```
 */
export interface Source {
  /** In words, how it is read. */
  readonly form: string;
  /** The bits of one sample, as stated or as the form has them. */
  readonly sampleBits: number;
  /** All of its bits, first bit highest, and how many they are. */
  readAll(): Promise<{ bytes: Uint8Array; bits: number }>;
}

/**
 * Reads a file's samples as the command line does: raw bytes, text, tables, JSON, .npy, WAV, gzip or zlib.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readSource } from "@trevisan/trevisan";
 *
 * const file = new TextEncoder().encode("time,code\n0.0,5\n0.1,12\n0.2,7\n");
 * const source = await readSource(file, { column: "code", sampleBits: 4 });
 * assert.deepEqual(await source.readAll(), { bytes: Uint8Array.of(0x5c, 0x70), bits: 12 });
 * ```
 *
 * @param file The file's bytes, or a `ReadableStream` or other async iterable of them. They are left as they are.
 * @param options Where the samples are: the flags of the command line, or the `reading` of a report.
 * `onWarning` is told if the values do not lie near multiples of `step`. By default that goes to the console.
 * @returns The source, once its start has shown its form.
 * @throws {InputError} If the form is not read or could be two things. A fault further on is thrown when it is met.
 */
export async function readSource(
  file: Uint8Array | AsyncIterable<Uint8Array>,
  options: SourceOptions & { onWarning?: (message: string) => void } = {},
): Promise<Source> {
  const { onWarning = warnOnConsole } = options;
  warnOfUnknown("readSource", options, [...namesOf(SOURCE_OPTIONS), "onWarning"]);
  const intake = new Intake();
  const bytes = { ...byteFileOf(intake.take(file), "input"), close: () => intake.cancel() };
  const reading = intake.take(readingOf(options));
  return await BitSource.open(bytes, { ...reading, role: "input", onWarning });
}
