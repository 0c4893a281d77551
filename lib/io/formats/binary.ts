/** Binary files: plain bytes, one sample in each byte or word, or records of such words. */
import { bytesFor } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import { option, optionWith, spelled } from "../../base/options/spelling.ts";
import { MAX_SAMPLE_BYTES } from "../../base/types/limits.ts";
import { commas, counted } from "../../base/words.ts";
import { bitsOfRows, integerReader, partRow, pickWords, tableDecoder } from "./binary_table.ts";
import { refuseDamage } from "./containers/damage.ts";
import { hasUnknownHeader } from "./containers/unknown_header.ts";
import { HasHeader } from "./fault.ts";
import { byteText, type Form, formatOption, wordBytesFor } from "./form.ts";
import { describeColumns, type ReadOptions, type SourceOptions } from "./options.ts";
import { describeSteps } from "./steps.ts";

/** A word's bytes in words, from one. */
const SIZE_NAMES = ["one", "two", "three", "four", "five", "six", "seven", "eight"];

/** The bytes of a raw sample. Where 3 and 4 could both be meant, 4 fails aloud and 3 would not. */
function bytesOfSample(
  { sampleBits = 8, shift = 0, sampleBytes, keepLow, step, differences }: ReadOptions,
): number {
  const bits = sampleBits + shift;
  if (bits > 8 * MAX_SAMPLE_BYTES) {
    throw new InputError(
      `it is a binary file, in which a sample has ${8 * MAX_SAMPLE_BYTES} bits at most. If ` +
        `wider samples follow each other with no gap, add ${option("packed")}. Otherwise save ` +
        "them as text.",
    );
  }
  const bytes = sampleBytes ?? wordBytesFor(bits);
  const mayBeWider = keepLow && (shift || bits === 8 * bytes) ||
    (step || differences) && bytes < MAX_SAMPLE_BYTES;
  if (mayBeWider && !sampleBytes) {
    throw new InputError(
      "it is a binary file, which does not show how many bytes each number has. Say that " +
        `with ${option("sampleBytes")}.`,
    );
  }
  return bytes;
}

/** The other ways in which samples that do not fit their words may be stored. */
function doubts(options: ReadOptions, bytes: number): { gapless: string; order: string } {
  const { sampleBits: bits = 8, sampleBytes, byteOrder, shift, recordBytes } = options;
  const order = bytes > 1 && !byteOrder
    ? ` If the highest byte comes first, add ${option("byteOrder", "big")}.`
    : "";
  if (sampleBytes || shift || recordBytes || options.role !== "input" || bits === 8 * bytes) {
    return { gapless: "", order };
  }
  const flag = bytesFor(bits) < bytes ? option("sampleBytes", bytesFor(bits)) : option("packed");
  return { gapless: ` If the samples follow each other with no gap, add ${flag}.`, order };
}

/** Bytes as the options read them: as they are, or as samples. */
export function rawForm(options: ReadOptions): Form {
  const { sampleBits: bits = 8, byteOrder = "little", shift = 0, recordBytes } = options;
  const bytes = bytesOfSample(options);
  const { gapless, order } = doubts(options, bytes);
  const count = (recordBytes ?? bytes) / bytes;
  const what = `a table of records with ${counted(Math.floor(count), "column")} of ` +
    `${counted(bytes, "byte")}`;
  if (recordBytes && !options.column && !Number.isInteger(count)) {
    throw new InputError(
      `it is ${what}, and some bytes are left over. Pick the columns with ${option("column")}.`,
    );
  }
  const table = {
    bits,
    ...pickWords(
      { count, wordBytes: bytes, what, format: "raw" },
      recordBytes ? options : { role: options.role },
    ),
    // A word counts as negative if it is a sample with its sign carried upwards.
    read: integerReader(
      bytes,
      byteOrder === "little",
      bits + shift < 8 * bytes && !options.differences && !options.step
        ? -(2 ** (bits + shift - 1))
        : 0,
    ),
    // Keeping the low bit of packed bits would throw seven in eight away.
    advice: (usual: string) => bits === 1 && gapless ? gapless.trim() : usual + gapless + order,
  };
  const holder = bytes === 1
    ? "one a byte"
    : `${byteOrder}-endian in ${SIZE_NAMES[bytes - 1]} bytes`;
  const records = recordBytes
    ? `, ${describeColumns(options) || "all"} of ${commas(recordBytes)}-byte records`
    : "";
  const notes = records + describeSteps(options);
  const isPlain = bits === 8 && bytes === 1 && !notes;
  return {
    name: (options.sampleBits ? `${bits}-bit samples, ${holder}` : "raw bytes") + notes,
    format: "raw",
    sampleBits: bits,
    isRaw: true,
    wordBytes: bytes,
    bitsIn(fileBytes: number): number {
      if (fileBytes % table.rowBytes === 0) return bitsOfRows(table, fileBytes, options);
      throw new InputError(partRow(table, options) + gapless);
    },
    decoder: isPlain ? undefined : (out) => tableDecoder(out, table, options),
  };
}

/** The options for words of more than `bytes` bytes, if all but one end of each such word is zero. */
function widerWords(
  head: Uint8Array,
  bytes: number,
): { size: number; reading: SourceOptions } | undefined {
  const used = new Array<number>(8).fill(0);
  for (let at = 0; at < head.length; at++) used[at % 8] += Math.sign(head[at]);
  if (used.reduce((sum, count) => sum + count) < 32 * bytes) return undefined;
  for (const size of [8, 4, 2].filter((size) => size > bytes)) {
    const reading = { sampleBytes: size };
    if (used.every((count, at) => !count || at % size < bytes)) return { size, reading };
    if (used.every((count, at) => !count || at % size >= size - bytes)) {
      return { size, reading: { ...reading, byteOrder: "big" } };
    }
  }
}

/** Throws if lines of words stand before the bytes. They must fix 36 bits, as a container's mark does. */
function refuseBanner(head: Uint8Array, options: ReadOptions): void {
  const [banner = ""] =
    /^(\r?\n)*[\t -~]{4,}\r?\n([\t -~]{4,}\r?\n|\r\n)*/.exec(byteText(head, 4096)) ?? [];
  const breaks = banner.replace(/[^\r\n]/g, "").length;
  const isWords = /[A-Z]?[a-z]{3}|[A-Z]{3}/.test(banner) && /[\w,.:] \w|\w[=:]/.test(banner);
  if (
    options.skipBytes !== undefined || !isWords || 1.38 * (banner.length - breaks) + 8 * breaks < 36
  ) return;
  const advice = options.role === "input"
    ? `Skip it with ${option("skipBytes", banner.length)}.`
    : "Remove it.";
  throw new HasHeader(`a line of text stands in front of its binary data. ${advice}`);
}

const unknownHeader = (): string =>
  "its start looks like a header, and unlike the rest, but all of it is read as samples. A " +
  `header holds no entropy. Pass over it with ${optionWith("skipBytes", "N")}, or load the ` +
  "file with a Python library and save the samples as .npy. If there is no header, add " +
  `${option("skipBytes", 0)}.`;

/** The form of a file that is not text, or nothing if more must be seen. */
export function binaryForm(
  head: Uint8Array,
  complete: boolean,
  options: ReadOptions,
): Form | undefined {
  const { sampleBits, sampleBytes, recordBytes, role, skipBytes } = options;
  refuseDamage(head);
  refuseBanner(head, options);
  const isDoubtful = role === "input" && skipBytes === undefined && hasUnknownHeader(head);
  const form = { ...rawForm(options), doubt: isDoubtful ? unknownHeader() : undefined };
  if (sampleBytes || recordBytes) return form;
  if (sampleBits) {
    const words = widerWords(head, bytesOfSample(options));
    if (!words) return form;
    throw new InputError(
      `it holds small numbers in words of ${words.size} bytes. Add ${spelled(words.reading)}.`,
    );
  }
  if (head.some((byte) => byte > 1)) return form;
  if (!head.includes(1)) return complete ? form : undefined;
  const words = widerWords(head, 1);
  if (options.infersWidth && !words) return form;
  const flags = role === "input"
    ? spelled({ sampleBits: 1, ...words?.reading })
    : formatOption(options, "bits");
  throw new InputError(
    `every ${
      words ? `word of ${words.size} bytes` : "byte"
    } is 0 or 1. Add ${flags} to read each as one bit.`,
  );
}
