/** Looks at the start of a text: where its data begins, how its cells are separated, and what they hold. */
import { InputError } from "../../../base/errors.ts";
import { counted } from "../../../base/words.ts";
import { pickColumns, plainTitle } from "../columns.ts";
import { columnsOf, type ReadOptions } from "../options.ts";
import {
  type Alphabet,
  alphabetOf,
  commentStart,
  hasValue,
  isLabel,
  medianLength,
  tokensOf,
} from "./alphabet.ts";
import { headerLength, MOST_HEADER_LINES } from "./header.ts";
import { isStampedLog, refuseWords } from "./lookalikes.ts";
import { NESTED, rowsOf } from "./rows.ts";
import { type Shape, usualShape } from "./shape.ts";

/** More than the longest value. */
const LONGEST_VALUE = 1100;
/** A list that begins with a list, or a row that MATLAB's semicolon ends. */
const OUTER_LIST =
  /^[^\d\n]*(?:[[({]\s*[[({]\s*[^\s[({][^]*?[\])}][\s,]*[[({]|\[[^\];\n]*\d[ ,]+-?\d[^\];\n]*;)/m;
/** Lists of several values that follow each other on a line, or as the values of a JSON field. */
const SIDE_BY_SIDE = /^\s*[[({][^\s,\])}]+[\s,][^\])}]*[\])}](?: *, *|\s*\f\s*)[[({]/;

/** Numbers between blanks, of which one has a comma. That may be a decimal comma. */
const WITH_COMMAS = /^(?=.*,)(\s*"?[+-]?\d+(,\d+)?(e[+-]?\d+)?"?(?=\s|$))+\s*$/i;

/** Which cells of a table are read. */
export interface TableLayout {
  readonly shape: Shape;
  /** The places of the columns, from 0. */
  readonly picked: readonly number[];
  /** Whether its rows begin with a number, such as a time, that is not picked. */
  readonly isIndexed: boolean;
}

/** Where the data of a text is. */
export interface Layout {
  readonly encoding: string;
  /** The rows of the header, not counting blank lines and comments. */
  readonly headerRows: number;
  readonly delimiter: string;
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
  /** If no column is picked: the values of the first rows, unless the text is plainly one list. */
  readonly grid: readonly string[][];
  /** Whether those rows are lists of their own that a JSON field holds again and again. */
  readonly areBatches: boolean;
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

/** The row of titles, which may be written as a comment. Its `line` is -1 unless it has every title asked for. */
function findTitles(
  lines: readonly string[],
  delimiter: string,
  count: number,
  options: ReadOptions,
): { line: number; titles?: readonly string[] } {
  const names = columnsOf(options).filter((column) => typeof column === "string");
  if (names.length === 0) return { line: -1 };
  const bare = lines.slice(0, MOST_HEADER_LINES + 1).map((line) =>
    line.replace(/^\s*#\s*|[\s,;]+$/g, "")
  );
  const rows = rowsOf(bare, delimiter);
  const fitting = rows.filter(({ cells }) =>
    names.every((name) => cells.map(plainTitle).includes(plainTitle(name)))
  );
  // A setting above the table may have the same name.
  const row = fitting.find(({ cells }) => cells.length === count) ?? fitting[0];
  if (!row) {
    const words = rows.findLast(({ cells }) => cells.every((cell) => /^\W*\p{L}/u.test(cell)));
    return { line: -1, titles: words?.cells };
  }
  const titles = row.cells;
  if (titles.length < count || delimiter === " " && titles.length > count) {
    throw new InputError(
      `it has ${counted(titles.length, "title")} above ${counted(count, "column")}, so they ` +
        "may not line up. Give the column's number.",
    );
  }
  return { line: row.line, titles };
}

/** What the data is written in. It may be only a few lines, so ever fewer of the last rows are tried. */
function alphabetAtEnd(rows: readonly { value: string }[], { inputFormat }: ReadOptions): Alphabet {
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
  const isTable = columnsOf(options).length > 0 && !options.recordBytes;
  // A value that the end of the excerpt cuts would mislead.
  const whole = complete ? text : text.slice(0, -LONGEST_VALUE) +
    text.slice(-LONGEST_VALUE).replace(/(?<=[\s,;])[^\s,;]*$/, "");
  const start = whole.slice(0, 2 ** 16).replace(/^\s*#.*/gm, "");
  const isNested = OUTER_LIST.test(start) || SIDE_BY_SIDE.test(start);
  // Each value of a JSON field gets a line of its own.
  const lines = json?.field && !isNested
    ? whole.trimStart().split(/[\s[\]]*[\f\n][\s[\]]*/)
    : whole.split(/\r\n?|\n/);
  const filled = lines.map((line) => line.slice(0, commentStart(line))).filter(hasValue);
  if (complete && !json) refuseWords(filled, options);

  const hasCommas = !json && suggestsDecimalCommas(filled);
  const found = isStampedLog(lines, isTable, options) ? "#" : delimiterOf(filled, options);
  const delimiter = isNested ? NESTED : hasCommas && options.step && found === "," ? " " : found;
  const all = isTable
    ? rowsOf(lines, delimiter)
    : filled.map((text) => ({ text, cells: [text], line: 0, lines: 1 }));
  // So would a row that it cuts.
  if (!complete && all.length > 8) all.pop();

  const last = all.slice(-Math.min(20, Math.ceil(all.length / 2)));
  const usual = medianLength(
    last.map(({ cells }) => cells.slice(0, cells.findLastIndex(hasValue) + 1)),
  );
  const { line: titleLine, titles } = isTable
    ? findTitles(lines, delimiter, usual, options)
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
    // Nested rows may share their line with the titles.
    isNested && titleLine > 0
      ? rows.findIndex(({ cells }) => String(cells) === String(titles)) + 1
      : rows.findLastIndex(({ line }) => line <= titleLine) + 1,
  );
  const isIndexed = isTable && !picked.includes(0) &&
    last.filter(({ cells }) => /^[\s"[(]*[+-]?[\d.]/.test(cells[0])).length >= 0.9 * last.length;
  const more = json && !isTable ? 0 : headerLength(
    rows.slice(titled),
    alphabetAtEnd(rows.slice(titled), options),
    isIndexed && titleLine < 0,
  );
  const length = titled + (more ?? 0);

  const values = rows.slice(length).flatMap(({ cells, value }) =>
    picked.map((place, i) => i ? cells[place] ?? "" : value)
  ).filter(hasValue);

  const isOneList = json || /^\s*[[({][^\])}]*$/.test(values[0]);
  const inner = isNested && !isTable
    ? rowsOf(lines, NESTED).flatMap(({ text, fault }) => fault ? [] : text)
    : undefined;

  return {
    encoding,
    json,
    headerRows: length,
    table: isTable
      ? { shape: usualShape(rows.slice(length), picked), picked, isIndexed }
      : undefined,
    grid: isTable ? [] : (inner ?? (isOneList ? [] : values)).slice(0, 1000).map(tokensOf),
    areBatches: !!json?.field && !OUTER_LIST.test(start),
    header: rows.slice(0, length).map((row) => row.text),
    values,
    alphabet: values.length ? alphabetOf(values) : "binary",
    delimiter,
    mayHaveDecimalCommas: isTable || hasCommas ||
      !json && (delimiter === ";" || delimiter === "\t"),
    isAllWords: more === undefined && rows.length > 1,
  };
}
