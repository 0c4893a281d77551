/** Finds the header of a text: the titles, units and settings that stand above its data. */
import { type Alphabet, isLabel, MISSING, tokensOf, TRUTH } from "./alphabet.ts";
import type { Row as Cells } from "./rows.ts";

/** The most lines that a header may have. */
export const MOST_HEADER_LINES = 1000;

const NUMBER = /^[+-]?(0[xb])?[\d.]+(e[+-]?\d+)?$/i;
const HEX_NUMBER = /^(0x)?[\da-f:]+$/i;

/** A line of named settings, as Python or JSON writes them. */
const SETTINGS = /^\s*\{\s*["']?\p{L}[^:]*:.*\}\s*$/u;

/** A row that is neither blank nor a comment. */
interface Row extends Pick<Cells, "text" | "cells"> {
  /** The first picked cell, or the whole line if no column is picked. */
  readonly value: string;
}

function isData(value: string, alphabet: Alphabet): boolean {
  if (alphabet === "base64") return /^\W*[\w+/=-]{16,}\W*$/.test(value);
  const fits = (token: string): boolean =>
    NUMBER.test(token) || TRUTH.test(token) || alphabet === "hex" && HEX_NUMBER.test(token);
  return tokensOf(value).length > 0 && tokensOf(value).every(fits);
}

/** Whether a row that is not data is words. Otherwise it may be data with a fault in it. */
function isWords(
  { text, value: picked }: Row,
  isFirst: boolean,
  alphabet: Alphabet,
  below: Row,
): boolean {
  const value = picked || text;
  const count = (pattern: RegExp): number => value.match(pattern)?.length ?? 0;
  if (SETTINGS.test(text)) return true;
  if (MISSING.test(value) || /[\da-z+/]{24}/i.test(value)) return false;
  // Under a title, a word and a number are a spoiled value.
  if (!isFirst && /^\S+(?<![:=]) +[\d.]+\s*$/.test(value)) return false;
  if (alphabet === "base64") {
    return tokensOf(value).length > 1 || value.trim().length < below.value.trim().length;
  }
  if (!/\d/.test(text) || /^\W*[a-z]{0,3}[g-z]\d\W*$/i.test(value)) return true;
  if (!/^[^\p{L}\d]*\p{L}/u.test(value)) return false;
  if (/^[\p{L}\s]*(?![a-f])\p{L}[\p{L}\s]*[:=]/iu.test(value)) return true;
  const letters = count(alphabet === "hex" ? /(?![a-f])\p{L}/giu : /\p{L}/gu);
  const digits = count(/\d/g);
  return letters >= 3 && digits <= 20 || letters >= count(/[\p{L}\d]/gu) / 4 && digits < letters;
}

/**
 * How many rows the header has. It ends with the last row of words before the first row that can be read as
 * data, and is undefined if there is none so far. If the data rows begin with a time or an index, then
 * a row that begins with a word is not data: it is a setting, such as "Length,300".
 */
export function headerLength(
  rows: readonly Row[],
  alphabet: Alphabet,
  hasSettings: boolean,
): number | undefined {
  let length = 0;
  for (const [i, row] of rows.slice(0, MOST_HEADER_LINES).entries()) {
    const isSetting = hasSettings && /[\p{L}\ufffd]/u.test(row.cells[0]) &&
      (isLabel(row.cells[0]) ||
        !/^[\s"]*[+-]?[\d.]+(\S*$|[-/:.]\d)/.test(row.cells[0]) && !MISSING.test(row.cells[0]));
    if (!isSetting && isData(row.value, alphabet)) return length;
    if (rows[i + 1] && (isSetting || isWords(row, i === 0, alphabet, rows[i + 1]))) length = i + 1;
  }
  return rows.length < MOST_HEADER_LINES ? undefined : 0;
}
