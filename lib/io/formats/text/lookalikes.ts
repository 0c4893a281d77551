/** Texts that would pass for a form that is read, and give bits that the source never held. */
import { InputError } from "../../../base/errors.ts";
import { option } from "../../../base/options/spelling.ts";
import { rawAdvice } from "../form.ts";
import type { ReadOptions } from "../options.ts";
import { tokensOf, TRUTH } from "./alphabet.ts";

const OFFSET = /^\s*(?:0x)?([\da-f]{4,16})(:?)(?:\s|$)/i;
const MOST_BYTES_A_LINE = 256;

/** Throws if lines begin with offsets that count up from near zero, as xxd, hexdump and od print. */
export function refuseDump(text: string): void {
  const lines = text.split(/\r\n?|\n/, 64).filter((line) => line.trim() && line.trim() !== "*");
  const found = lines.flatMap((line) => OFFSET.exec(line) ? [OFFSET.exec(line)!] : []);
  const full = found.filter((match) => match.input.trim().length > match[0].trim().length + 1);
  if (found.length < 2 || full.length === 0 || full.length < (lines.length - 4) / 2) return;
  const [, first, colon] = found[0];
  if (!colon && !first.startsWith("00")) return;
  const countsUp = (radix: number): boolean => {
    const offsets = full.map((match) => parseInt(match[1], radix));
    const steps = offsets.slice(1).map((offset, i) => offset - offsets[i]);
    if (steps.length === 0) return offsets[0] === 0 && found.length === 2;
    const least = Math.min(...steps);
    // An index that counts the lines is a column of a table. Equal lines that are left out make gaps.
    return least >= (colon ? 1 : 2) && least <= MOST_BYTES_A_LINE &&
      steps.every((step) => step % least === 0);
  };
  if (![16, 8, 10].some(countsUp)) return;
  throw new InputError(
    "it is a dump with offsets, as xxd, hexdump and od print it. Give the original file, or " +
      (colon ? "turn the dump back with xxd -r." : "dump it again with xxd -p."),
  );
}

/** Throws if a text that seems base64 has letters of one case only. Real base64 soon has both. */
export function refuseBase32(rows: readonly string[], options: ReadOptions): void {
  const text = rows.join("").replace(/[\s="'[\],]/g, "");
  if (!/^([A-Z\d]+|[a-z\d]+)$/.test(text)) return;
  // The base64 of a sparse source is mostly A, and needs longer to show a small letter.
  const telling = text.replace(/a/gi, "").length;
  if (telling < 128 && (telling < 24 || new Set(text).size < 14)) return;
  throw new InputError(
    "its letters are all of one case, so it is not base64. " +
      `If it is base32, decode it first with base32 -d. ${rawAdvice(options)}`,
  );
}

/** Throws if the data is an array that was printed with its middle left out. */
export function refuseShortenedArray(rows: readonly string[]): void {
  if (
    !rows.some((row) => tokensOf(row).includes("...") && !/\p{L}{8}/u.test(row)) ||
    !/^\s*(array\()?\[/.test(rows[0])
  ) return;
  throw new InputError(
    'it is a numpy array that was printed with "..." in place of most of its values. Save the array with numpy.save.',
  );
}
const WORD = /^(\p{Lu}?[\p{Ll}_]{1,22}|[\p{Lu}_]{2,12})[\d.:]{0,2}$|^\p{L}\d?$/u;

/** Throws if a whole source is a few words, which could pass for base64: a title row, or a query's `null`. */
export function refuseWords(lines: readonly string[], { role, inputFormat }: ReadOptions): void {
  const distinct = [...new Set(lines)];
  if (role !== "input" || inputFormat === "base64" || distinct.length !== 1) return;
  const words = tokensOf(distinct[0]).flatMap((token) => token.split("/"));
  if (words.length > 40 || !words.every((word) => WORD.test(word) && !TRUTH.test(word))) return;
  if (words.every((word) => /^[\da-f]+$/i.test(word)) && !distinct[0].includes(",")) return;
  const kind = /^(null|none|nil|nan|undefined)$/i.test(words[0])
    ? "which is what a query that finds nothing prints"
    : "a title row or a message";
  throw new InputError(
    `it holds only "${distinct[0].trim().slice(0, 60)}", ${kind}, and no data. Check the ` +
      "program that wrote it.",
  );
}

const CLOCK =
  /^\W*(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T])?\d\d?:\d\d(:\d\d)?([.,:]\d+)?(Z| ?[+-]\d\d:?\d\d| [A-Z]{2,4})?\W*$/;

/**
 * Whether lines are a time stamp, a # and a value, so that the # separates two columns and begins no comment. Unless
 * a column `isPicked`, that is refused.
 */
export function isStampedLog(
  lines: readonly string[],
  isPicked: boolean,
  { role }: ReadOptions,
): boolean {
  const some = lines.slice(-201, -1);
  const stamps = some.flatMap((line) =>
    /^([^#]*[^#\s])\s*#[\s\d.,+a-fx-]*[\da-f]\s*$/i.exec(line)?.[1] ?? []
  );
  if (stamps.length < Math.max(2, some.length / 2)) return false;
  const times = stamps.map((stamp) => Number(stamp.replace(/[[\]]/g, "")));
  const grows = times.length >= 8 && times[0] + 1e-9 < times.at(-1)! && new Set(times).size > 2 &&
    times.every((time, i) => i === 0 || time >= times[i - 1]);
  if (!grows && !stamps.every((stamp) => CLOCK.test(stamp))) return false;
  if (isPicked) return true;
  throw new InputError(
    "its lines hold a time stamp, a # and a value, but a # usually begins a comment. " +
      (role === "input" ? `Read the values with ${option("column", 2)}.` : "Keep only the values."),
  );
}
