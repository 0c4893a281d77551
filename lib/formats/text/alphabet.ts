/** The values on lines of text, and what they are written in. */
import { SEPARATORS } from "./parsers.ts";

const SEPARATOR = new RegExp(`[${SEPARATORS.replace(/[\]\[]/g, "\\$&")}]+`);
/** A value that is a word. */
export const TRUTH = /^(true|false)$/i;
const SPELLED_NUMBER = /^[+-]?(\d+\.\d*|\.\d+)(e[+-]?\d+)?$|^[+-]\d+$|^\d+e[+-]\d+$/i;

/**
 * `digits` are decimal or hex, and `spelled` values are True, False or numbers with a point or sign.
 */
export type Alphabet = "binary" | "digits" | "spelled" | "hex" | "base64" | "unknown";

/** The values on a line. */
export function tokensOf(line: string): string[] {
  return line.split(SEPARATOR).filter(Boolean);
}

/** The usual length of some lines or lists. */
export function medianLength(items: readonly { length: number }[]): number {
  return items.map(({ length }) => length).sort((a, b) => a - b)[items.length >> 1];
}

/** Whether all but a few faults fit. Many misfits of many kinds are no faults but a wider alphabet. */
function mostly(text: string, fitting: RegExp): boolean {
  const odd = text.replace(fitting, "");
  return odd.length <= text.length / 4 && (odd.length < text.length / 100 || new Set(odd).size < 4);
}

/** What some rows are written in. */
export function alphabetOf(rows: readonly string[]): Alphabet {
  const tokens = rows.flatMap(tokensOf);
  const text = tokens.join("");
  const share = (test: (token: string) => boolean): number =>
    tokens.filter(test).length / tokens.length;
  if (share((token) => TRUTH.test(token) || SPELLED_NUMBER.test(token)) > 0.4) return "spelled";
  if (share((token) => /^0b[01]+$/.test(token)) > 0.9) return "binary";
  if (share((token) => /^0x|^(\w\w:){7}/i.test(token)) > 0.5) return "hex";
  if (share((token) => /^-\d+$/.test(token)) > 0.01 && mostly(text, /[\d-]+/g)) return "spelled";
  if (mostly(text, /[01]+/g)) return "binary";
  if (mostly(text, /\d+/g)) return "digits";
  if (mostly(text, /[\da-f]+/gi)) return "hex";
  const lines = rows.map((row) => row.trim());
  const width = medianLength(lines);
  const even =
    lines.slice(0, -1).filter((line) => line.length !== width).length <= 1 + lines.length / 10;
  const joined = lines.join("");
  const blanks = joined.split(" ").length - 1;
  return even && blanks <= Math.max(1, joined.length / 100) && mostly(joined, /[\w+/=-]+/g)
    ? "base64"
    : "unknown";
}
