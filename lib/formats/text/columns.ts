/** The cells of a text table: which columns are meant, and their text in the order asked for. */
import { joinBytes } from "../../support/bits.ts";
import { InputError } from "../../support/errors.ts";
import { counted } from "../../support/words.ts";
import { byteText } from "../form.ts";
import { assertEachOnce } from "../options.ts";
import { SHEET_ERROR, sheetError, Stray, type TextParser } from "./parsers.ts";

const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const LONGEST_LINE = 2 ** 24;

/** The columns to read, from 1, and what parts them. A space stands for any blanks. */
export interface Columns {
  readonly numbers: readonly number[];
  readonly delimiter: string;
}

/** The cells of a line. */
export function fieldsOf(line: string, delimiter: string): string[] {
  const unquoted = line.replace(/"[^"]*"/g, (quoted) => quoted.replaceAll(delimiter, "_"));
  return delimiter === " " ? unquoted.trim().split(/\s+/) : unquoted.split(delimiter);
}

/** The numbers of some columns, and if any has a name, the line that holds the titles. `row` is one of data. */
export function findColumns(
  columns: readonly (number | string)[],
  lines: readonly string[],
  row: string,
  delimiter: string,
): { numbers: number[]; titleLine: number } {
  const plain = (title: string): string =>
    title.replaceAll(delimiter, "_").replace(/^[\s"']+|[\s"']+$/g, "").toLowerCase();
  const cellsOf = (line: string): string[] =>
    fieldsOf(line.replace(/^\s*#\s*|[\s,;]+$/g, ""), delimiter);
  const names = columns.filter((column) => typeof column === "string").map(plain);
  if (names.length === 0) return { numbers: columns as number[], titleLine: -1 };
  const rows = lines.slice(0, 1001).map((line) => cellsOf(line).map(plain));
  const fitting = (titles: string[]): boolean => names.every((name) => titles.includes(name));
  // A setting above the table may have the same name.
  const titleLine = [
    rows.findIndex((titles) => fitting(titles) && titles.length === cellsOf(row).length),
    rows.findIndex(fitting),
  ]
    .find((line) => line >= 0);
  if (titleLine === undefined) {
    const titles = lines.slice(0, 1001).findLast((line) =>
      cellsOf(line).every((cell) => /^\W*\p{L}{2}/u.test(cell))
    );
    throw new InputError(
      `it has no column titled ${
        columns.filter((column) => typeof column === "string").join(" and ")
      }; ` +
        `give a number${titles ? `, or one of: ${cellsOf(titles).slice(0, 12).join(", ")}` : ""}`,
    );
  }
  const titles = rows[titleLine];
  if (
    titles.length < cellsOf(row).length || delimiter === " " && titles.length > cellsOf(row).length
  ) {
    throw new InputError(
      `it has ${counted(titles.length, "title")} above ${
        counted(cellsOf(row).length, "column")
      }, so they may not line up; give a number`,
    );
  }
  const numbers = columns.map((column) => {
    if (typeof column === "number") return column;
    if (titles.indexOf(plain(column)) === titles.lastIndexOf(plain(column))) {
      return titles.indexOf(plain(column)) + 1;
    }
    throw new InputError(`it has two columns titled ${column}; give a number`);
  });
  assertEachOnce(numbers);
  return { numbers, titleLine };
}

/** Writes where each cell of a line begins, and after the last where one more would. Returns their count. */
function splitLine(
  text: Uint8Array,
  from: number,
  to: number,
  delimiter: number,
  starts: number[],
): number {
  let count = 0;
  let inQuotes = false;
  if (delimiter !== SPACE) starts[count++] = from;
  for (let i = from, before = LF; i < to; before = text[i++]) {
    const byte = text[i];
    if (
      byte === HASH && (before <= SPACE || before === QUOTE) && (delimiter !== HASH || i === from)
    ) {
      if (!SHEET_ERROR.test(byteText(text.subarray(i + 1, to), 8))) to = i;
    }
    if (!inQuotes && i < to) {
      if (delimiter === SPACE ? byte > SPACE && before <= SPACE : byte === delimiter) {
        starts[count++] = delimiter === SPACE ? i : i + 1;
      }
    }
    if (byte === QUOTE) inQuotes = !inQuotes;
  }
  starts[count] = to + 1;
  return count;
}

/** Gives a parser the picked cells of each line, one a line. A line waits for its end. */
export function columnParser({ numbers, delimiter }: Columns, parse: TextParser): TextParser {
  const mark = delimiter.charCodeAt(0);
  const starts: number[] = [];
  let held = new Uint8Array();
  return (chunk) => {
    const text = joinBytes([held, chunk]);
    const cells = new Uint8Array(text.length + 1);
    /** For each cell, where it lies in `cells` and how much further on in the chunk. */
    const origins: number[] = [];
    let length = 0;
    let line = 0;
    let gap: Stray | undefined;
    for (let end = 0; end < text.length && !gap; end++) {
      if (text[end] !== LF && text[end] !== CR) continue;
      const count = splitLine(text, line, end, mark, starts);
      let filled = 0;
      for (const number of numbers) {
        if (number > count) continue;
        origins.push(length, starts[number - 1] - held.length - length);
        let isFilled = false;
        for (let i = starts[number - 1]; i < starts[number] - 1; i++) {
          isFilled ||= text[i] > SPACE && text[i] !== QUOTE;
          cells[length++] = text[i];
        }
        cells[length++] = LF;
        filled += Number(isFilled);
      }
      if (filled % numbers.length) {
        gap = new Stray(line - held.length, "a row with values in only some of the picked columns");
      }
      line = end + 1;
    }
    held.fill(0);
    held = text.slice(line);
    try {
      if (!gap && held.length > LONGEST_LINE) {
        throw new InputError("a line is longer than 16 MiB, so it is no table; leave out --column");
      }
      const hash = cells.indexOf(HASH);
      const error = hash < 0 ? undefined : sheetError(cells, hash);
      parse(cells.subarray(0, error ? hash : length));
      if (error) throw error;
    } catch (error) {
      if (!(error instanceof Stray)) throw error;
      const cell = origins.findLastIndex((start, i) => i % 2 === 0 && start <= error.offset);
      throw new Stray(error.offset + origins[cell + 1], error.message, error.mend);
    } finally {
      text.fill(0);
      cells.fill(0);
    }
    if (gap) throw gap;
  };
}
