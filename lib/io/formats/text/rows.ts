/**
 * Splits a text into rows of cells. The survey and the reader both get their rows here. A row is a line, or
 * several lines if a quoted cell has line breaks, or an inner list among nested lists.
 */
import { InputError } from "../../../base/errors.ts";
import { commentStart, hasValue, isComment } from "./alphabet.ts";

/** The most lines that one row may have. The CSV library is quickest with about a batch at a time. */
const MOST_ROW_LINES = 1000;
const BATCH_LINES = 200;
/** In place of a delimiter: the rows are inner lists. */
export const NESTED = "[";

interface Papa {
  parse(text: string, config: { delimiter: string; newline: string }): {
    data: string[][];
    errors: { code: string; row: number }[];
  };
}

let papa: Papa | undefined;

/** Loads Papa Parse. A web page may lack it, and can then still read every table whose quotes do not matter. */
export async function loadCsvLibrary(): Promise<void> {
  papa ??= (globalThis as { Papa?: Papa }).Papa ??
    await import("papaparse").then((module) => module.default, () => undefined);
}

/** A row. A comment has no cells. */
export interface Row {
  readonly text: string;
  readonly cells: readonly string[];
  /** Its first line, counting from 1, and how many line ends it takes. */
  readonly line: number;
  readonly lines: number;
  /** What is wrong with its punctuation. That does no harm in a header. */
  readonly fault?: string;
}

/** The same as `line.split`, but several times as fast on short lines. */
function cellsOf(line: string, delimiter: string): string[] {
  const cells: string[] = [];
  let from = 0;
  for (let to; (to = line.indexOf(delimiter, from)) >= 0; from = to + 1) {
    cells.push(line.slice(from, to));
  }
  cells.push(line.slice(from));
  return cells;
}

/** Splits at one delimiter. A space stands for any run of blanks. */
export class RowSplitter {
  readonly #delimiter: string;
  readonly #take: (row: Row) => void;
  /** Matches a line whose quotes each enclose a whole cell that has no delimiter in it. */
  readonly #isSimple: RegExp;
  /** Lines that wait for the CSV library, and whether they end inside quotes. */
  readonly #waiting: string[] = [];
  #isOpen = false;
  /** Among nested lists: the text since the last closing bracket. */
  #unclosed = "";
  #line = 1;

  constructor(delimiter: string, take: (row: Row) => void) {
    const cell = `(?:"[^"${delimiter}]*"|[^"${delimiter}]*)`;
    this.#delimiter = delimiter;
    this.#take = take;
    this.#isSimple = new RegExp(`^${cell}(?:[${delimiter}]${cell})*$`);
  }

  #give(text: string, cells: readonly string[], lines = 1, fault?: string): void {
    this.#take({ text, cells, line: this.#line, lines, fault });
    this.#line += lines;
  }

  /** Takes a line. Among nested lists it also takes a part of one. */
  push(written: string, ends = true): void {
    if (this.#delimiter === NESTED) return this.#pushLists(written, ends);
    const isRemark = written.includes("#") && isComment(written);
    const line = this.#delimiter !== " " ? written : written
      .replace(written.includes('"') ? /\s+/g : /\s+(#(?![A-Z/0]{3}).*)?/g, " ")
      .replace(/(?<=[[({]) | (?=[\])}])/g, "").replace(/\](?=[\w-])/, "] ").trim();
    const isSimple = isRemark || !line.includes('"') ||
      this.#waiting.length === 0 && this.#isSimple.test(line);
    // Whether a line stands by itself depends on the quotes in the lines before it.
    if (isSimple && !this.#isOpen) this.flush(false);
    if (isSimple && !this.#isOpen) {
      return this.#give(written, isRemark ? [] : cellsOf(line, this.#delimiter));
    }
    this.#isOpen = false;
    if (this.#waiting.push(line) % BATCH_LINES === 0) this.flush(false);
  }

  #pushLists(written: string, ends: boolean): void {
    // MATLAB ends a row with a semicolon.
    const fresh = written.slice(0, commentStart(written)).replaceAll(";", "][");
    const pieces = fresh.split(/[\])}]/);
    pieces[0] = this.#unclosed + pieces[0];
    this.#unclosed = pieces.pop()! + (ends ? " " : "");
    for (const piece of pieces) {
      const start = Math.max(...[..."[({"].map((opener) => piece.lastIndexOf(opener)));
      this.#giveStray(start < 0 ? piece : piece.slice(0, start));
      const text = piece.slice(start + 1);
      if (start >= 0) this.#give(text, text.match(/"[^"]*"|'[^']*'|[^\s,]+/g) ?? [""], 0);
    }
    this.#line += Number(ends);
  }

  #giveStray(text: string): void {
    if (hasValue(text)) this.#give(text, [text], 0, "text that is in no whole inner list");
  }

  /** Splits the lines that wait by the rules of CSV, as far as their quotes are closed. */
  flush(isLast: boolean): void {
    const [waiting, delimiter] = [this.#waiting, this.#delimiter];
    if (isLast) this.#giveStray(this.#unclosed);
    while (waiting.length > 0) {
      if (!papa) {
        throw new InputError(
          "it has quoted cells, which need the package papaparse. Load that first.",
        );
      }
      // CSV itself allows neither blanks before an opening quote nor a comment after a closing one.
      const text = `${waiting.join("\n")}\n`
        .replace(new RegExp(`(^|${delimiter}) +"`, "gm"), '$1"').replace(/" #[^"\n]*$/gm, '"');
      const { data, errors: [error] } = papa.parse(text, { delimiter, newline: "\n" });
      for (const cells of data.slice(0, error ? error.row : -1)) {
        const count = cells.join("").split("\n").length;
        this.#give(waiting.splice(0, count)[0], cells, count);
      }
      const isOpen = error?.code === "MissingQuotes";
      this.#isOpen = isOpen && !isLast && waiting.length <= MOST_ROW_LINES;
      if (!error || this.#isOpen) return;
      const fault = isOpen
        ? "a quote that is never closed"
        : "a quoted cell that goes on after its closing quote";
      this.#give(waiting[0], cellsOf(waiting.shift()!, delimiter), 1, fault);
    }
  }
}

/** The rows of some lines, without the blank ones and the comments. */
export function rowsOf(lines: readonly string[], delimiter: string): Row[] {
  const rows: Row[] = [];
  const splitter = new RowSplitter(delimiter, (row) => row.cells.some(hasValue) && rows.push(row));
  for (const line of lines) splitter.push(line);
  splitter.flush(true);
  return rows;
}
