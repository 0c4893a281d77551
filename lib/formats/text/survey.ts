/** Looks at the start of a text: where its data is, and what the data is written in. */
import { InputError } from "../../support/errors.ts";
import { counted } from "../../support/words.ts";
import { type Alphabet, alphabetOf, tokensOf } from "./alphabet.ts";
import { SHEET_ERROR } from "./decoder.ts";
import { preambleLength } from "./preamble.ts";

const LONGEST_VALUE = 1100;

/** What the start of a text shows. */
export interface Survey {
  /** The lines up to the last title row. */
  readonly skippedLines: number;
  readonly titles: readonly string[];
  /** The lines with data, or of them the one column asked for. */
  readonly rows: readonly string[];
  /** Whether the lines so far are all words, so that they may be a preamble. */
  readonly allWords: boolean;
  /** Whether the rows are the list of a JSON object. */
  readonly json: boolean;
  readonly delimiter: string;
  readonly alphabet: Alphabet;
}

function withoutComment(line: string): string {
  return line.replace(/(?:^|[\s"])#(.*)/s, (all, rest) => SHEET_ERROR.test(rest) ? all : "");
}

function fieldsOf(line: string, delimiter: string): string[] {
  const unquoted = line.replace(/"[^"]*"/g, (quoted) => quoted.replaceAll(delimiter, "_"));
  return delimiter === " " ? unquoted.trim().split(/\s+/) : unquoted.split(delimiter);
}

/** Words above many rows of numbers are faults, to be reported with their line. */
function dataAlphabet(rows: readonly string[]): Alphabet {
  const ofAll = alphabetOf(rows);
  if (ofAll !== "unknown" || rows.length < 100) return ofAll;
  const ofLast = alphabetOf(rows.slice(-50));
  return ofLast === "base64" ? ofAll : ofLast;
}

/** Surveys `text`, which is the whole file if `complete`. */
export function survey(text: string, complete: boolean, json: boolean, column?: number): Survey {
  // A value that the end of the excerpt cuts would mislead.
  const whole = complete ? text : text.slice(0, -LONGEST_VALUE) +
    text.slice(-LONGEST_VALUE).replace(/(?<=[\s,;])[^\s,;]*$/, "");
  const filled = whole.split(/\r\n?|\n/)
    .map((line, index) => ({ index, text: withoutComment(line) }))
    .filter((line) => tokensOf(line.text).length > 0);
  // So would a row.
  if (!complete && filled.length > 8) filled.pop();
  const typical = filled.at(-Math.ceil(Math.min(filled.length, 10) / 2))?.text ?? "";
  const delimiter = ["\t", ";", ","].find((mark) => typical.includes(mark)) ?? " ";
  const lines = filled.map(({ text }) => {
    const fields = column ? fieldsOf(text, delimiter) : [text];
    return { text, first: fields[0], cell: fields[(column ?? 1) - 1] ?? "" };
  });
  if (column && lines.length > 0 && fieldsOf(typical, delimiter).length < column) {
    const columns = fieldsOf(typical, delimiter).length;
    const short = filled.filter(({ text }) => fieldsOf(text, delimiter).length < column).length;
    if (short === filled.length && (complete || /^[\W\d]+$/.test(typical) && short > 100)) {
      throw new InputError(
        `it has only ${counted(columns, "column")}, so there is no column ${column}; ` +
          (columns > 1 ? "pick one that it has" : "leave out --column"),
      );
    }
  }

  // pandas heads a table with its column numbers, after an empty cell above the index.
  const numbered = Number(!!column && lines.length > 1 && /^,0(,|$)/.test(lines[0].text));
  const preamble = json ? 0 : preambleLength(lines.slice(numbered));
  const titles = numbered + (preamble ?? 0);
  const rows = lines.slice(titles).map(({ cell }) => cell).filter((cell) =>
    tokensOf(cell).length > 0
  );
  return {
    skippedLines: titles ? filled[titles - 1].index + 1 : 0,
    titles: lines.slice(0, titles).map((line) => line.text),
    rows,
    allWords: preamble === undefined && lines.length > 1,
    json,
    delimiter,
    alphabet: rows.length ? dataAlphabet(rows) : "binary",
  };
}
