/** Reads the output that is to be verified. */
import type { Chunk } from "../base/bits.ts";
import { flagsOf } from "../base/options/spelling.ts";
import { SOURCE_OPTIONS } from "../base/options/table.ts";
import { trial } from "../io/formats/as_reported.ts";
import { BitSource } from "../io/formats/bit_source.ts";
import { byteFileOf, type Input } from "../io/formats/byte_file.ts";
import { HEAD_BYTES, lookAhead } from "../io/formats/look_ahead.ts";
import { readingOf, type ReadOptions } from "../io/formats/options.ts";

/**
 * The bits of an output, and its form. A few bytes cannot show their form, so one that was `written` in a format
 * is read in that if it then has its `due` bits.
 */
export async function readExtracted(
  input: Input | BitSource,
  given: ReadOptions,
  written: string | undefined,
  due: number,
): Promise<Chunk & { form: string; source?: BitSource }> {
  if (input instanceof BitSource) {
    return { ...await input.readAll(), form: input.form, source: input };
  }
  const file = byteFileOf(input, given.role);
  const inputFormat = SOURCE_OPTIONS.inputFormat.type.find((format) => format === written);
  if (due === 0) {
    let bytes = 0;
    for await (const chunk of file.chunks) bytes += chunk.filter((byte) => byte !== 10).length;
    // An .npy file of no bits still has its header.
    return {
      bytes: new Uint8Array(),
      bits: written === "npy" && bytes < 128 ? 0 : 8 * bytes,
      form: written ?? "raw bytes",
    };
  }
  const { verdict: options, bytes: chunks } = !inputFormat || flagsOf(readingOf(given))
    ? { verdict: given, bytes: file.chunks }
    : await lookAhead(file.chunks, async (head, complete) => {
      if (!complete) return head.length < HEAD_BYTES ? undefined : given;
      const tried = (await trial(head, true, { ...given, inputFormat }))!;
      tried.start.bytes.fill(0);
      return !tried.failed && tried.start.bits === due ? tried.options : given;
    }, HEAD_BYTES);
  const output = await BitSource.open({ ...file, chunks }, options);
  return { ...await output.readAll("Save it to a file first."), form: output.form, source: output };
}
