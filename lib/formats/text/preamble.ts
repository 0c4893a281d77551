/** The titles and settings that an instrument writes above its data. */
import { type Alphabet, alphabetOf, tokensOf, TRUTH } from "./alphabet.ts";

const MOST_LINES = 1000;
/** What stands for a value that is missing, a spreadsheet's error among them. */
const MISSING = /^"?(n\/?a|nan|nat|none|null|inf|missing|error|err:\d+|#\S+)"?$/i;
const NUMBER = /^[+-]?(0[xb])?[\d.]+(e[+-]?\d+)?$/i;
const HEX_NUMBER = /^(0x)?[\da-f:]+$/i;
const WORD_FIRST = /^[^\p{L}\d]*\p{L}/u;

/** A line that is not empty. */
export interface Line {
  readonly text: string;
  /** Its first field. */
  readonly first: string;
  /** The part of it that is to be read. */
  readonly cell: string;
}

/** Whether a cell is words, and not data with a fault in it. `below` is the next line's cell. */
function isTitle(cell: string, isFirst: boolean, alphabet: Alphabet, below: string): boolean {
  // Under a title, a word and a number are a spoiled value.
  if (cell.trim().startsWith("#") || !isFirst && /^\S+(?<![:=]) +[\d.]+\s*$/.test(cell)) {
    return false;
  }
  const tokens = tokensOf(cell);
  const count = (pattern: RegExp): number => cell.match(pattern)?.length ?? 0;
  if (!WORD_FIRST.test(cell) || /[\da-z+/]{24}/i.test(cell)) return false;
  if (TRUTH.test(tokens[0]) || MISSING.test(tokens[0])) return false;
  if (alphabet === "base64") return tokens.length > 1 || cell.trim().length < below.trim().length;
  const foreign = count(alphabet === "hex" ? /(?![a-f])\p{L}/giu : /\p{L}/gu);
  const digits = count(/\d/g);
  if (/^[\p{L}\s]*(?![a-f])\p{L}[\p{L}\s]*[:=]/iu.test(cell)) return true;
  return foreign >= 3 && digits <= 20 || foreign >= count(/[\p{L}\d]/gu) / 4 && digits < foreign;
}

function isData(cell: string, alphabet: Alphabet): boolean {
  const tokens = tokensOf(cell);
  if (alphabet === "base64") return /^\W*[\w+/=-]{16,}\W*$/.test(cell);
  const fits = (token: string): boolean =>
    NUMBER.test(token) || TRUTH.test(token) || alphabet === "hex" && HEX_NUMBER.test(token);
  return tokens.length > 0 && tokens.every(fits);
}

/**
 * How many lines to skip: up to the last title before the first line of data. Words further down are
 * faults, to be reported. It is undefined if there are only words so far. Below the row that
 * names the columns there are no settings.
 */
export function preambleLength(lines: readonly Line[], isTitled: boolean): number | undefined {
  // The data may be a few lines only, so ever fewer of the last are tried.
  const tails = [50, 8, 2].map((count) =>
    lines.slice(-Math.min(count, Math.ceil(lines.length / 2)))
  );
  const alphabets = tails.map((tail) => alphabetOf(tail.map(({ cell }) => cell)));
  const alphabet = alphabets.find((each) => each !== "unknown") ?? "unknown";
  // Where the rows of data begin with a time or an index, one that begins with a word is a setting.
  const indexed = !isTitled && tails[1].every(({ first }) => /^[\s"]*[+-]?[\d.]/.test(first));
  let length = 0;
  for (const [i, { text, first, cell }] of lines.slice(0, MOST_LINES).entries()) {
    const below = lines[i + 1]?.cell;
    const isSetting = indexed && cell !== text && /[\p{L}\ufffd]/u.test(first) &&
      !/^[\s"]*[+-]?[\d.]+(\S*$|[-/:.]\d)/.test(first) && !MISSING.test(first.trim());
    if (below !== undefined && (isSetting || isTitle(cell || text, i === 0, alphabet, below))) {
      length = i + 1;
    } else if (!isSetting && isData(cell, alphabet)) return length;
  }
  return lines.length < MOST_LINES ? undefined : 0;
}
