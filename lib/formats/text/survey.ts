/** Looks at the start of a text: where its data is, and what the data is written in. */
import { InputError } from "../../support/errors.ts";
import { counted } from "../../support/words.ts";
import { columnsOf, type ReadOptions } from "../options.ts";
import { type Alphabet, alphabetOf, tokensOf } from "./alphabet.ts";
import { type Columns, fieldsOf, findColumns } from "./columns.ts";
import { isStampedLog, refuseWords } from "./lookalikes.ts";
import { SHEET_ERROR } from "./parsers.ts";
import { preambleLength } from "./preamble.ts";

const LONGEST_VALUE = 1100;

/** What the start of a text shows. */
export interface Survey {
  /** The lines up to the last title row. */
  readonly skippedLines: number;
  readonly titles: readonly string[];
  /** The lines with data, or the cells of the columns that are asked for. */
  readonly rows: readonly string[];
  /** Whether the lines so far are all words, so that they may be a preamble. */
  readonly allWords: boolean;
  /** Set if the rows are the list of a JSON object, or the values of a field. */
  readonly json?: { readonly field?: string };
  readonly columns?: Columns;
  readonly delimiter: string;
  readonly alphabet: Alphabet;
}

function withoutComment(line: string): string {
  return line.replace(/(?:^|[\s"])#(.*)/s, (all, rest) => SHEET_ERROR.test(rest) ? all : "");
}

/** Words above many rows of numbers are faults, to be reported with their line. */
function dataAlphabet(rows: readonly string[]): Alphabet {
  const ofAll = alphabetOf(rows);
  if (ofAll !== "unknown" || rows.length < 100) return ofAll;
  const ofLast = alphabetOf(rows.slice(-50));
  return ofLast === "base64" ? ofAll : ofLast;
}

/** Throws if a table plainly lacks a column. */
function assertHasColumn(
  column: number,
  rows: readonly string[],
  typical: string,
  delimiter: string,
  complete: boolean,
): void {
  const count = fieldsOf(typical, delimiter).length;
  const isPlain = complete || /^[\W\d]+$/.test(typical) && rows.length > 100;
  if (
    !isPlain || rows.length === 0 || rows.some((row) => fieldsOf(row, delimiter).length >= column)
  ) return;
  throw new InputError(
    `it has only ${counted(count, "column")}, so there is no column ${column}; ` +
      (count > 1 ? "pick one that it has" : "leave out --column"),
  );
}

/** Surveys `text`, which is the whole file if `complete`. */
export function survey(
  text: string,
  complete: boolean,
  options: ReadOptions,
  json?: Survey["json"],
): Survey {
  const wanted = options.recordBytes || json?.field !== undefined ? [] : columnsOf(options);
  // A value that the end of the excerpt cuts would mislead.
  const whole = complete ? text : text.slice(0, -LONGEST_VALUE) +
    text.slice(-LONGEST_VALUE).replace(/(?<=[\s,;])[^\s,;]*$/, "");
  const all = whole.split(/\r\n?|\n/);
  const isLog = isStampedLog(all, wanted.length > 0, options);
  const filled = all
    .map((line, index) => ({ index, text: isLog && line[0] !== "#" ? line : withoutComment(line) }))
    .filter((line) => tokensOf(line.text).length > 0);
  // So would a row.
  if (!complete && filled.length > 8) filled.pop();
  if (complete && !json) refuseWords(filled.map((line) => line.text), options);
  const typical = filled.at(-Math.ceil(Math.min(filled.length, 10) / 2))?.text ?? "";
  const delimiter = isLog ? "#" : ["\t", ";", ","].find((mark) => typical.includes(mark)) ?? " ";
  const { numbers, titleLine } = findColumns(wanted, all, typical, delimiter);
  const lines = filled.map(({ text }) => {
    const fields = numbers.length ? fieldsOf(text, delimiter) : [text];
    const cells = numbers.length ? numbers.map((number) => fields[number - 1] ?? "") : fields;
    return { text, first: fields[0], cell: cells[0], cells };
  });
  if (numbers.length) {
    assertHasColumn(
      Math.max(...numbers),
      lines.map((line) => line.text),
      typical,
      delimiter,
      complete,
    );
  }

  // pandas heads a table with its column numbers, after an empty cell above the index.
  const numbered = Number(numbers.length > 0 && lines.length > 1 && /^,0(,|$)/.test(lines[0].text));
  const known = Math.max(numbered, filled.findLastIndex(({ index }) => index <= titleLine) + 1);
  const preamble = json ? 0 : preambleLength(lines.slice(known), titleLine >= 0);
  const titles = known + (preamble ?? 0);
  const rows = lines.slice(titles).flatMap(({ cells }) => cells).filter((cell) =>
    tokensOf(cell).length > 0
  );
  return {
    skippedLines: titles ? filled[titles - 1].index + 1 : 0,
    titles: lines.slice(0, titles).map((line) => line.text),
    rows,
    allWords: preamble === undefined && lines.length > 1,
    json,
    columns: numbers.length ? { numbers, delimiter } : undefined,
    delimiter,
    alphabet: rows.length ? dataAlphabet(rows) : "binary",
  };
}
