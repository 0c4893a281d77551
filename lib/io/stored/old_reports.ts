/**
 * Reports of versions 1 and 2 say some things only in words. This is the one place that reads such words, and
 * it must match what those releases wrote, whatever the summary says today.
 */
import type { Format } from "../formats/form.ts";
import { readingOf, type SeedOptions, type SourceOptions } from "../formats/options.ts";

const SIZE_NAMES = ["one", "two", "three", "four", "five", "six", "seven", "eight"];

/** How the words for each format began, after those for any compression or packing. */
const BEGINNINGS: [Format, RegExp][] = [
  ["npy", /^\.npy/],
  ["wav", /^WAV/],
  ["bits", /^(0\/1|\d+-bit binary)/],
  ["hex", /^(\d+-bit )?hex/],
  ["base64", /^base64/],
  ["decimal", /^\d+-bit decimal/],
  ["digits", /^\d+-bit one-digit/],
];

/** The format and the width of a sample. */
export function formInWords(form: string): { format: Format; sampleBits: number } {
  const inner = form.replace(/(gzip|zlib) of |\d+-bit samples, packed in /g, "");
  const [format] = BEGINNINGS.find(([, words]) => words.test(inner)) ?? ["raw"];
  const [, width = /0\/1|booleans/.test(form) ? 1 : 8] = /(\d+)-bit /.exec(form) ?? [];
  return { format, sampleBits: Number(width) };
}

/** For a report that has words alone: their reading with the format told from the content, and with it named. */
export function readingsInWords(form: string): SourceOptions[] {
  const number = (pattern: RegExp): number | undefined =>
    Number(pattern.exec(form)?.[1]) || undefined;
  const size = /(one(?= a byte)|\w+(?= bytes))/.exec(form.replace("raw bytes", ""))?.[1] ?? "";
  const reading = readingOf({
    sampleBits: number(/(\d+)-bit /),
    sampleBytes: SIZE_NAMES.indexOf(size) + 1 || undefined,
    byteOrder: form.includes("big-endian") ? "big" : undefined,
    keepLow: form.includes("low bits kept"),
    bitOrder: form.includes("lowest bit first") ? "lsb" : undefined,
    column: number(/(?:column|channel) (\d+)/),
  });
  const named = /bits|hex|base64|decimal|npy|wav/.exec(
    form.replace(/0\/1|binary/, "bits").replace("low bits", "").toLowerCase(),
  );
  const inputFormat = named?.[0] ?? (form.startsWith("gzip") ? "auto" : "raw");
  return [reading, { ...reading, inputFormat } as SourceOptions];
}

/** How a seed was read. */
export function seedReadingInWords(form: string): SeedOptions {
  const [{ sampleBits = 8, bitOrder }] = readingsInWords(form);
  return {
    seedFormat: form.startsWith("1-bit samples") ? "bits" : undefined,
    seedBitOrder: bitOrder,
    seedWordBytes: Math.ceil(sampleBits / 8),
  };
}
