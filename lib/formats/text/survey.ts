/** Looks at the start of a text: where its data begins, how its cells are separated, and what they hold. */
import { InputError } from "../../support/errors.ts";
import { counted } from "../../support/words.ts";
import { pickColumns, plainTitle } from "../columns.ts";
import { columnsOf, type ReadOptions } from "../options.ts";
import {
  type Alphabet,
  alphabetOf,
  commentStart,
  hasValue,
  isComment,
  isLabel,
  medianLength,
} from "./alphabet.ts";
import { CellSplitter } from "./csv.ts";
import { headerLength, MOST_HEADER_LINES, type Row } from "./header.ts";
import { isStampedLog, refuseWords } from "./lookalikes.ts";

/** More than the longest value, and the most lines of a row that the survey looks for. */
const LONGEST_VALUE = 1100;
const MOST_ROW_LINES = 50;

/** Numbers between blanks, of which one has a comma. That may be a decimal comma. */
const WITH_COMMAS = /^(?=.*,)(\s*"?[+-]?\d+(,\d+)?(e[+-]?\d+)?"?(?=\s|$))+\s*$/i;

/** Which cells of a table are read. */
export interface TableLayout {
  readonly splitter: CellSplitter;
  /** The places of the columns, from 0. */
  readonly picked: readonly number[];
  /** Whether its rows begin with a number, such as a time, that is not picked. */
  readonly isIndexed: boolean;
}

/** Where the data of a text is. */
export interface Layout {
  readonly encoding: string;
  /** The lines up to the end of the header. */
  readonly headerLines: number;
  /** Set if it is JSON, of which only one list or a named field is data. */
  readonly json?: { readonly field?: string };
  /** Set if columns are picked. Otherwise all of each line is read. */
  readonly table?: TableLayout;
  /** Whether it is base64 in lines of one length. */
  readonly isWrapped?: boolean;
}

/** What the start of a text shows. */
export interface Survey extends Layout {
  readonly header: readonly string[];
  /** The lines of data, or the picked cells. */
  readonly values: readonly string[];
  readonly alphabet: Alphabet;
  readonly delimiter: string;
  /** Whether a comma between digits could be a decimal comma. */
  readonly mayHaveDecimalCommas: boolean;
  /** Whether all lines so far are words, so that the data may be yet to come. */
  readonly isAllWords: boolean;
}

/** The mark that separates the cells in most of the last lines, and around the title that is asked for. */
function delimiterOf(lines: readonly string[], options: ReadOptions): string {
  const last = lines.slice(-Math.min(20, Math.ceil(lines.length / 2))).map((line) =>
    line.replace(/"[^"]*"/g, "")
  );
  const isUsual = (mark: string): boolean =>
    2 * last.filter((line) => line.includes(mark)).length >= last.length;
  const marks = [...["\t", ";", ","].filter(isUsual), " "];
  const name = columnsOf(options).find((column) => typeof column === "string");
  const givesTitle = (mark: string): boolean =>
    lines.slice(0, MOST_HEADER_LINES).some((line) =>
      line.split(mark).map(plainTitle).includes(plainTitle(name!))
    );
  return name && isUsual(" ") && marks.find(givesTitle) || marks[0];
}

/** The cells of the row that begins at a line, and how many lines it has. Faulty quotes are left to the reader. */
function rowAt(
  lines: readonly string[],
  first: number,
  splitter: CellSplitter,
): [string[], number] {
  const line = splitter.tidy(lines[first]);
  for (let count = 1; !splitter.isSimple(line) && count <= MOST_ROW_LINES; count++) {
    const { rows, stop } = splitter.parse([line, ...lines.slice(first + 1, first + count)]);
    if (rows.length > 0) return [rows[0], count];
    if (stop === "wrong") break;
  }
  return [line.split(splitter.delimiter), 1];
}

/** The row of titles, which may be written as a comment. Its `line` is -1 unless it has every title asked for. */
function findTitles(
  lines: readonly string[],
  splitter: CellSplitter,
  count: number,
  options: ReadOptions,
): { line: number; titles?: string[] } {
  const names = columnsOf(options).filter((column) => typeof column === "string");
  if (names.length === 0) return { line: -1 };
  const bare = lines.slice(0, MOST_HEADER_LINES + 1).map((line) =>
    line.replace(/^\s*#\s*|[\s,;]+$/g, "")
  );
  const rows = bare.map((_, i) => rowAt(bare, i, splitter));
  const fitting = rows.filter(([cells]) =>
    names.every((name) => cells.map(plainTitle).includes(plainTitle(name)))
  );
  // A setting above the table may have the same name.
  const row = fitting.find(([cells]) => cells.length === count) ?? fitting[0];
  if (!row) {
    return {
      line: -1,
      titles: rows.findLast(([cells]) => cells.every((cell) => /^\W*\p{L}/u.test(cell)))?.[0],
    };
  }
  const [titles, lineCount] = row;
  if (titles.length < count || splitter.delimiter === " " && titles.length > count) {
    throw new InputError(
      `it has ${counted(titles.length, "title")} above ${
        counted(count, "column")
      }, so they may not line up. Give the column's number.`,
    );
  }
  return { line: rows.indexOf(row) + lineCount - 1, titles };
}

/** What the data is written in. It may be only a few lines, so ever fewer of the last rows are tried. */
function alphabetAtEnd(rows: readonly Row[], { inputFormat }: ReadOptions): Alphabet {
  if (inputFormat === "hex" || inputFormat === "base64") return inputFormat;
  // Hex words need not have a letter in their last rows, as when zeros fill up a memory.
  const width = rows.at(-1)?.value.length;
  const words = rows.filter(({ value }) =>
    value.length === width && /^\d*[a-f][\da-f]*$/i.test(value)
  );
  if (words.length > 2) return "hex";
  return [50, 8, 2].map((count) => rows.slice(-Math.min(count, Math.ceil(rows.length / 2))))
    .map((last) => alphabetOf(last.map(({ value }) => value)))
    .find((alphabet) => alphabet !== "unknown") ?? "unknown";
}

/** Whether lines such as 1,469 are better taken for numbers with a decimal comma than for two columns. */
function suggestsDecimalCommas(lines: readonly string[]): boolean {
  const data = lines.filter((line) => WITH_COMMAS.test(line));
  const titles = lines[lines.indexOf(data[0]) - 1] ?? "";
  const counts = data.every((line, i) => i === 0 || parseInt(line) === parseInt(data[i - 1]) + 1);
  return 2 * data.length > lines.length && !counts && !titles.includes(",");
}

/** Surveys `text`, which is the whole file if `complete`. */
export function survey(
  text: string,
  complete: boolean,
  options: ReadOptions,
  { encoding, json }: Pick<Layout, "encoding" | "json">,
): Survey {
  const isTable = !!options.column && !options.recordBytes && json?.field === undefined;
  // A value that the end of the excerpt cuts would mislead.
  const whole = complete ? text : text.slice(0, -LONGEST_VALUE) +
    text.slice(-LONGEST_VALUE).replace(/(?<=[\s,;])[^\s,;]*$/, "");
  const lines = whole.split(/\r\n?|\n/);
  const filled = lines.map((line) => line.slice(0, commentStart(line))).filter(hasValue);
  if (complete && !json) refuseWords(filled, options);

  const hasCommas = !json && suggestsDecimalCommas(filled);
  const found = isStampedLog(lines, isTable, options) ? "#" : delimiterOf(filled, options);
  const delimiter = hasCommas && options.step && found === "," ? " " : found;
  const splitter = new CellSplitter(delimiter);
  const all: { end: number; text: string; cells: string[] }[] = [];
  for (let end = 0; end < lines.length;) {
    const line = isTable ? lines[end] : lines[end].slice(0, commentStart(lines[end]));
    const isRow = hasValue(line) && !isComment(line);
    const [cells, count] = isRow && isTable ? rowAt(lines, end, splitter) : [[line], 1];
    end += count;
    if (isRow) all.push({ end, text: line, cells });
  }
  // So would a row that it cuts.
  if (!complete && all.length > 8) all.pop();

  const last = all.slice(-Math.min(20, Math.ceil(all.length / 2)));
  const usual = medianLength(
    last.map(({ cells }) => cells.slice(0, cells.findLastIndex(hasValue) + 1)),
  );
  const { line: titleLine, titles } = isTable
    ? findTitles(lines, splitter, usual, options)
    : { line: -1 };
  // While there are only words, the table's width is not yet known.
  const isSeen = complete && all.length > 0 ||
    all.length > 100 && last.some(({ cells }) => !cells.every(isLabel));
  const count = isSeen
    ? all.reduce((most, { cells }) => Math.max(most, cells.length), 0)
    : Infinity;
  const what = `a table${isSeen ? ` of ${counted(count, "column")}` : ""}`;
  const picked = isTable
    ? pickColumns({
      what,
      count: isSeen || !titles ? count : Math.max(usual, titles.length),
      titles,
    }, options)
    : [0];

  const rows = all.map((row) => ({
    ...row,
    value: (row.cells[picked[0]] ?? "").replace(/(?<=\S)\s+#.*/s, ""),
  }));
  // pandas heads a table with its column numbers, after an empty cell above the index.
  const isNumbered = isTable && rows.length > 1 && /^,0(,|$)/.test(rows[0].text);
  const titled = Math.max(
    Number(isNumbered),
    rows.findLastIndex(({ end }) => end <= titleLine + 1) + 1,
  );
  const isIndexed = isTable && !picked.includes(0) &&
    last.filter(({ cells }) => /^[\s"]*[+-]?[\d.]/.test(cells[0])).length >= 0.9 * last.length;
  const more = json ? 0 : headerLength(
    rows.slice(titled),
    alphabetAtEnd(rows.slice(titled), options),
    isIndexed && titleLine < 0,
  );
  const length = titled + (more ?? 0);

  const values = rows.slice(length).flatMap(({ cells, value }) =>
    picked.map((place, i) => i ? cells[place] ?? "" : value)
  ).filter(hasValue);

  return {
    encoding,
    json,
    headerLines: rows[length - 1]?.end ?? 0,
    table: isTable ? { splitter, picked, isIndexed } : undefined,
    header: rows.slice(0, length).map((row) => row.text),
    values,
    alphabet: values.length ? alphabetOf(values) : "binary",
    delimiter,
    mayHaveDecimalCommas: isTable || hasCommas ||
      !json && (delimiter === ";" || delimiter === "\t"),
    isAllWords: more === undefined && rows.length > 1,
  };
}
