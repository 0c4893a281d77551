/** The vocabulary of text files: separators, comments, and the alphabets that values are written in. */

/** What may stand between values. 0x1a is the end-of-file mark of DOS. */
export const SEPARATORS = " \t\n\f\x1a,;[](){}\"'";
/** What the JSON reader puts in place of a character that is to be passed over, and after each value. */
export const [FILLER, END_OF_VALUE] = ["\x1a", "\f"];

const SEPARATOR_CLASS = SEPARATORS.replace(/[\]\[]/g, "\\$&");
const SEPARATOR = new RegExp(`[${SEPARATOR_CLASS}]+`);
const NOT_SEPARATOR = new RegExp(`[^${SEPARATOR_CLASS}]`);

/** A value that is a word. */
export const TRUTH = /^(true|false)$/i;
/** What stands for a value that is missing. A spreadsheet's error, such as #N/A, is one. */
export const MISSING =
  /^\W*(n\/?a|nan|nat|none|null|inf|missing|error|err:\d+)\W*$|^[\s"]*#\S+\s*$/i;
const SIGNED_OR_FRACTION = /^[+-]?(\d+\.\d*|\.\d+)(e[+-]?\d+)?$|^[+-]\d+$|^\d+e[+-]\d+$/i;
/** A # that follows a blank or a quote, unless it begins a spreadsheet's error, or a quoted cell that a value follows. */
const COMMENT =
  /(?:(?<=^|\s)#|(?<=")#(?!.*?"(?=[,;\s]).*?[,;\s]"?(?:[-+.\da-fx]+|[Tt]rue|[Ff]alse)\b))(?!N\/A|N\/?[VD][,;\t"]|[A-Z/0]{3,6}[!?])/;

/** A base whose digits are also runs of bits. */
export interface Radix {
  readonly name: string;
  readonly prefix: string;
  readonly digitBits: 1 | 4;
  /** Matches a number, and captures its digits. */
  readonly pattern: RegExp;
  /** The digits of one bit in binary, or of one byte in hex. */
  readonly unit: number;
  /** A number with more digits than this is a line of wrapped text, unless it fits a sample. */
  readonly longest: number;
}

export const BINARY: Radix = {
  name: "binary",
  prefix: "0b",
  digitBits: 1,
  pattern: /^(?:0b)?([01]+)$/i,
  unit: 1,
  longest: 32,
};
export const HEX: Radix = {
  name: "hex",
  prefix: "0x",
  digitBits: 4,
  pattern: /^(?:0x)?([\da-f]+)$/i,
  unit: 2,
  longest: 16,
};

/** Most cells do, and this is far quicker than a pattern. */
function beginsWithDigit(text: string): boolean {
  const code = text.charCodeAt(0);
  return code >= 48 && code <= 57;
}
/** Whether some text has more than separators. */
export function hasValue(text: string): boolean {
  return beginsWithDigit(text) || NOT_SEPARATOR.test(text);
}

/** Where a line's comment begins, or else its length. */
export function commentStart(line: string): number {
  return COMMENT.exec(line)?.index ?? line.length;
}

/** Whether a line is only a comment. */
export function isComment(line: string): boolean {
  return /^[\s"]*#/.exec(line)?.[0].length === commentStart(line) + 1;
}

/** Whether a cell could be neither a number, nor a time, nor the mark of a missing one. */
export function isLabel(cell: string): boolean {
  return !beginsWithDigit(cell) && !/^[\s"[(]*[+-]?\.?\d|\s\d/.test(cell) && !MISSING.test(cell);
}

/**
 * What the values of a text are written in. `digits` could be decimal or hex. `numbers` are True and False,
 * or have a point or a sign.
 */
export type Alphabet = "binary" | "digits" | "numbers" | "hex" | "base64" | "unknown";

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
export function alphabetOf(all: readonly string[]): Alphabet {
  // A few rows of words among rows of numbers are faults, which the reader reports with their line.
  const wordless = all.filter((row) => !/[g-wyz]/i.test(row));
  const rows = wordless.length >= 0.9 * all.length ? wordless : all;
  const tokens = rows.flatMap(tokensOf);
  const text = tokens.join("");
  const share = (test: (token: string) => boolean): number =>
    tokens.filter(test).length / tokens.length;
  if (share((token) => TRUTH.test(token) || SIGNED_OR_FRACTION.test(token)) > 0.4) return "numbers";
  if (share((token) => /^0b[01]+$/.test(token)) > 0.9) return "binary";
  if (share((token) => /^0x|^(\w\w:){7}/i.test(token)) > 0.5) return "hex";
  if (share((token) => /^-\d+$/.test(token)) > 0.01 && mostly(text, /[\d-]+/g)) return "numbers";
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
