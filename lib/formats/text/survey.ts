/** Looks at the start of a text: where its data is, and what the data is written in. */
import { SHEET_ERROR } from "./decoder.ts";
import { SEPARATORS } from "./parsers.ts";

const SEPARATOR = new RegExp(`[${SEPARATORS.replace(/[\]\[]/g, "\\$&")}]+`);
const TRUTH = /^(true|false)$/i;
const SPELLED_NUMBER = /^[+-]?(\d+\.\d*|\.\d+)(e[+-]?\d+)?$|^[+-]\d+$|^\d+e[+-]\d+$/i;
const MISSING = /^(n\/?a|nan|none|null|inf|missing|error)$/i;
const MOST_TITLES = 4;

/**
 * `digits` are decimal or hex, and `spelled` values are True, False or numbers with a point or sign.
 */
export type Alphabet = "binary" | "digits" | "spelled" | "hex" | "base64" | "unknown";

/** What the start of a text shows. */
export interface Survey {
  /** The lines up to the last title row. */
  readonly skippedLines: number;
  readonly titles: readonly string[];
  /** The lines with data, or of them the one column asked for. */
  readonly rows: readonly string[];
  readonly delimiter: string;
  readonly alphabet: Alphabet;
}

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

function alphabetOf(rows: readonly string[]): Alphabet {
  const tokens = rows.flatMap(tokensOf);
  const text = tokens.join("");
  const share = (test: (token: string) => boolean): number =>
    tokens.filter(test).length / tokens.length;
  if (share((token) => TRUTH.test(token) || SPELLED_NUMBER.test(token)) > 0.4) return "spelled";
  if (share((token) => /^0x|^(\w\w:){7}/i.test(token)) > 0.5) return "hex";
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

/** Whether a line is words above the data, and not data with a fault in it. */
function isTitle(line: string, isFirst: boolean, below: readonly string[]): boolean {
  // Under a title, a word and a number are a spoiled value.
  if (line.trim().startsWith("#") || !isFirst && /^\S+\s+[\d.]+\s*$/.test(line)) return false;
  const tokens = tokensOf(line);
  const count = (pattern: RegExp): number => line.match(pattern)?.length ?? 0;
  if (!/^[^\p{L}\d]*\p{L}/u.test(line) || /[\da-z+/]{24}/i.test(line)) return false;
  if (tokens.some((token) => TRUTH.test(token) || MISSING.test(token))) {
    return false;
  }
  const alphabet = alphabetOf(below.slice(-50));
  if (alphabet === "base64") {
    return tokens.length > 1 || line.trim().length < below[0].trim().length;
  }
  const foreign = count(alphabet === "hex" ? /(?![a-f])\p{L}/giu : /\p{L}/gu);
  const digits = count(/\d/g);
  return foreign >= 3 && digits <= 20 || foreign >= count(/[\p{L}\d]/gu) / 4 && digits < foreign;
}

function withoutComment(line: string): string {
  return line.replace(/(?:^|[\s"])#(.*)/s, (all, rest) => SHEET_ERROR.test(rest) ? all : "");
}

function fieldsOf(line: string, delimiter: string): string[] {
  const unquoted = line.replace(/"[^"]*"/g, (quoted) => quoted.replaceAll(delimiter, "_"));
  return delimiter === " " ? unquoted.trim().split(/\s+/) : unquoted.split(delimiter);
}

/** Surveys `text`, which is the whole file if `complete`. */
export function survey(text: string, complete: boolean, column: number | undefined): Survey {
  // A value that the end of the excerpt cuts would mislead.
  const whole = complete
    ? text
    : text.slice(0, -64) + text.slice(-64).replace(/(?<=[\s,;])[^\s,;]*$/, "");
  const lines = whole.split(/\r\n?|\n/)
    .map((line, index) => ({ index, text: withoutComment(line) }))
    .filter((line) => tokensOf(line.text).length > 0);
  const typical = lines[lines.length >> 1]?.text ?? "";
  const delimiter = ["\t", ";", ","].find((mark) => typical.includes(mark)) ?? " ";
  const cells = lines.map(({ text }) =>
    column ? fieldsOf(text, delimiter)[column - 1] ?? "" : text
  );

  let titles = 0;
  // pandas heads a table with its column numbers, after an empty cell above the index.
  if (column && lines.length > 1 && /^,0(,|$)/.test(lines[0].text)) titles++;
  while (
    titles < Math.min(MOST_TITLES, lines.length - 1) &&
    isTitle(cells[titles] || lines[titles].text, titles === 0, cells.slice(titles + 1))
  ) titles++;
  const rows = cells.slice(titles).filter((cell) => tokensOf(cell).length > 0);
  return {
    skippedLines: titles ? lines[titles - 1].index + 1 : 0,
    titles: lines.slice(0, titles).map((line) => line.text),
    rows,
    delimiter,
    alphabet: rows.length ? alphabetOf(rows) : "binary",
  };
}
