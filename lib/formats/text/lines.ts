/**
 * Goes through a text line by line. Each line is blank, a comment, a header line above the data, or data.
 * Below the header, a line that is none of these is an error.
 */
import { commas } from "../../support/words.ts";
import { Fault } from "../fault.ts";
import type { Decoder } from "../form.ts";
import { commentStart, hasValue, isComment, isLabel } from "./alphabet.ts";
import { JsonValues } from "./json_values.ts";
import { Ledger } from "./ledger.ts";
import type { Layout, TableLayout } from "./survey.ts";
import type { ValueReader } from "./values.ts";

/** The longest line that is held, and the most lines that one row of a table may have. */
const LONGEST_LINE = 2 ** 24;
const MOST_ROW_LINES = 1000;
/** The CSV library is quickest when it gets about this many lines at a time. */
const BATCH_LINES = 200;

/** Takes the lines below the header, and enters each in the ledger. */
interface Body {
  /** Takes a line. If it has not ended yet, it may take its start, and returns where it stopped. */
  take(text: string, from: number, to: number, ends: boolean): number;
  /** Is called after each chunk of text. */
  flush?(isLast: boolean): void;
}

/** Places a fault. The line is the one after those that have been counted. */
type Refuse = (error: unknown, column?: number, line?: number) => never;

/** Lines that hold nothing but values, and perhaps a comment after them. A long one is never held whole. */
function listBody(
  reader: ValueReader,
  ledger: Ledger,
  { isWrapped }: Layout,
  refuse: Refuse,
): Body {
  /** How much of the line has been taken, and its last character so far. */
  let [taken, before] = [0, " "];
  let found = 0;
  let hash = -1;
  let suspect: number | undefined;
  return {
    take(text, from, to, ends) {
      if (hash < from) hash = text.indexOf("#", from) >>> 0;
      // It takes the end of the line to tell whether a # begins a comment.
      const end = hash >= to
        ? to
        : ends
        ? from + commentStart(before + text.slice(from, to)) - 1
        : hash;
      let stop: number;
      try {
        stop = reader.read(text, from, end, ends);
      } catch (error) {
        refuse(error, error instanceof Fault ? taken + error.offset - from + 1 : 0);
      }
      if (reader.found > found && suspect) {
        refuse(new Fault("unexpected words among the base64"), 1, suspect);
      }
      if (!ends) {
        if (stop > from) [taken, before] = [taken + stop - from, text[stop - 1]];
        return stop;
      }
      if (reader.found === found) ledger[end < to ? "comment" : "blank"]++;
      else {
        ledger.data++;
        // Words are valid base64, and can only be told from it by their shape.
        if (isWrapped && !taken && isWords(text.slice(from, end).trim())) suspect = ledger.lines;
      }
      taken = 0;
      before = " ";
      found = reader.found;
      return to;
    },
    flush: () => hash = -1,
  };
}

function isWords(line: string): boolean {
  return line.includes(" ") || line.length < 24 && !line.endsWith("=") &&
      (line.length % 4 > 0 || /^([A-Z]?[a-z]+|[A-Z]+)$/.test(line));
}

/** The rows of a table, of which some columns are read. */
function tableBody(reader: ValueReader, ledger: Ledger, table: TableLayout, refuse: Refuse): Body {
  const { splitter, picked, isIndexed } = table;
  const needed = Math.max(...picked) + 1;
  /** Lines that wait for the CSV library, and whether they end inside quotes. */
  const waiting: string[] = [];
  let isOpen = false;

  function takeRow(cells: readonly string[]): void {
    let filled = 0;
    for (const place of picked) filled += Number(place < cells.length && hasValue(cells[place]));
    if (filled === 0 && !cells.some(hasValue)) return void ledger.blank++;
    if (filled === 0 && cells.length >= needed && !cells.every(isLabel)) return void ledger.empty++;
    if (filled < picked.length) {
      refuse(
        new Fault(
          filled
            ? "a row with values in only some of the picked columns"
            : `unexpected text, with no value in column ${needed}`,
        ),
      );
    }
    if (isIndexed && isLabel(cells[0])) {
      refuse(new Fault("unexpected words where the other rows begin with a number"));
    }
    for (const place of picked) {
      const cell = cells[place];
      const isPlain = !cell.includes("#") || cell.trimStart()[0] === "#";
      try {
        reader.read(cell, 0, isPlain ? cell.length : commentStart(cell), true);
      } catch (error) {
        refuse(error, place + 1);
      }
    }
    ledger.data++;
  }

  function flush(isLast: boolean): void {
    if (waiting.length === 0) return;
    const first = ledger.lines;
    const { rows, stop } = splitter.parse(waiting);
    for (const cells of rows) {
      takeRow(cells);
      if (rows.length < waiting.length) ledger.continued += cells.join("").split("\n").length - 1;
    }
    waiting.splice(0, ledger.lines - first);
    isOpen = stop === "open";
    if (stop === "wrong") refuse(new Fault("a quoted cell that goes on after its closing quote"));
    if (isOpen && (isLast || waiting.length > MOST_ROW_LINES)) {
      refuse(new Fault("a quote that is never closed"));
    }
  }

  return {
    take(text, from, to, ends) {
      if (!ends) return from;
      const written = text.slice(from, to);
      const isRemark = written.includes("#") && isComment(written);
      const line = splitter.tidy(written);
      const isSimple = isRemark ||
        !(waiting.length && line.includes('"')) && splitter.isSimple(line);
      // Whether a line stands by itself depends on the quotes in the lines before it.
      if (isSimple && !isOpen) flush(false);
      if (!isSimple || isOpen) {
        waiting.push(line);
        isOpen = false;
        if (waiting.length % BATCH_LINES === 0) flush(false);
      } else if (isRemark) ledger.comment++;
      else takeRow(cellsOf(line, splitter.delimiter));
      return to;
    },
    flush,
  };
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

/** Feeds the data of a text to a reader. `advice` is what to do about anything unexpected. */
export function textDecoder(layout: Layout, reader: ValueReader, advice: string): Decoder {
  const ledger = new Ledger();
  const refuse: Refuse = (error, column, line = ledger.lines + 1) => {
    if (!(error instanceof Fault)) throw error;
    throw error.at(`line ${commas(line)}${column ? `, column ${commas(column)}` : ""}: `, advice);
  };
  const body = layout.table
    ? tableBody(reader, ledger, layout.table, refuse)
    : listBody(reader, ledger, layout, refuse);
  const decoder = new TextDecoder(layout.encoding);
  const json = layout.json && new JsonValues(layout.json.field);
  let held = "";
  let afterReturn = false;
  let headerLeft = layout.headerLines;
  let isInLine = false;

  function feed(chunk: string, isLast: boolean): void {
    let fresh = chunk.slice(Number(afterReturn && chunk[0] === "\n")).replace(/\r\n?/g, "\n");
    if (chunk) afterReturn = chunk.endsWith("\r");
    if (fresh) isInLine = !fresh.endsWith("\n");
    if (isLast && isInLine) fresh += "\n";
    const { values, fault } = json ? json.filter(fresh) : { values: fresh, fault: undefined };
    // Joining gives one flat string, which is quicker to read than a sum of two.
    const text = [held, values].join("");
    let from = 0;
    for (let to; (to = text.indexOf("\n", Math.max(from, held.length))) >= 0; from = to + 1) {
      if (headerLeft-- <= 0) body.take(text, from, to, true);
      else {
        const line = text.slice(from, to);
        ledger[isComment(line) ? "comment" : hasValue(line) ? "header" : "blank"]++;
      }
    }
    held = text.slice(headerLeft > 0 ? from : body.take(text, from, text.length, false));
    body.flush?.(isLast);
    if (fault) refuse(fault);
    if (held.length > LONGEST_LINE) {
      refuse(new Fault("a line of over 16 MiB, which is no row of a table"));
    }
  }

  return {
    push: (bytes) => feed(decoder.decode(bytes, { stream: true }), false),
    end() {
      json?.assertWhole();
      feed(decoder.decode(), true);
      try {
        reader.end?.();
      } catch (error) {
        refuse(error, 0, ledger.lines);
      }
      ledger.isComplete = true;
    },
    account: json ? undefined : () => String(ledger),
  };
}
