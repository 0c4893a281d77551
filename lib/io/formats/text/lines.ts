/**
 * Goes through a text line by line. Each line is blank, a comment, a header line above the data, or data.
 * Below the header, a line that is none of these is an error.
 */
import { commas } from "../../../base/words.ts";
import { Fault } from "../fault.ts";
import type { Decoder } from "../form.ts";
import { commentStart, hasValue, isComment, isLabel } from "./alphabet.ts";
import { JsonValues } from "./json_values.ts";
import { Ledger } from "./ledger.ts";
import { NESTED, type Row, RowSplitter } from "./rows.ts";
import { misfit, shapeOf } from "./shape.ts";
import type { Layout, TableLayout } from "./survey.ts";
import type { ValueReader } from "./values.ts";

/** The longest line that is held. */
const LONGEST_LINE = 2 ** 24;

/** Takes the lines, and enters each in the ledger. */
interface Body {
  /** Takes a line. If it has not ended yet, it may take its start, and returns where it stopped. */
  take(text: string, from: number, to: number, ends: boolean): number;
  /** Is called after each chunk of text. */
  flush(isLast: boolean): void;
}

/** Places a fault. Unless the line is given, it is the one after those that have been counted. */
type Refuse = (error: unknown, column?: number, line?: number) => never;

/** How instruments write a value beyond their range. */
const OVER_RANGE = /∞|\b(inf(inity)?|over(load|flow|range)?|9\.9+0*e\+?37)\b/i;

/** Removing such a value would hide that the signal was clipped, so it gets other advice. */
function orClipping(error: unknown, value: string): unknown {
  if (!(error instanceof Fault && OVER_RANGE.test(value))) return error;
  return new Fault(
    `${error.message}. That stands for a value beyond the range, so the signal was clipped`,
    "Removing such values would hide that. Choose a wider range or a lower gain, and record again.",
  );
}

/** Lines that hold nothing but values, and perhaps a comment after them. A long one is never held whole. */
function listBody(reader: ValueReader, ledger: Ledger, layout: Layout, refuse: Refuse): Body {
  /** How much of the line has been taken, and its last character so far. */
  let [taken, before] = [0, " "];
  let headerLeft = layout.headerRows;
  let found = 0;
  let hash = -1;
  let suspect: number | undefined;
  return {
    take(text, from, to, ends) {
      if (headerLeft > 0) {
        if (!ends) return from;
        const line = text.slice(from, to);
        if (isComment(line)) ledger.addComment(line);
        else ledger[hasValue(line.slice(0, commentStart(line))) ? "header" : "blank"]++;
        headerLeft = layout.headerRows - ledger.header;
        return to;
      }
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
        if (!(error instanceof Fault)) throw error;
        const value = text.slice(
          Math.max(from, error.offset - 2),
          Math.min(end, error.offset + 12),
        );
        refuse(orClipping(error, value), taken + error.offset - from + 1);
      }
      if (reader.found > found && suspect) {
        refuse(new Fault("unexpected words among the base64"), 1, suspect);
      }
      if (!ends) {
        if (stop > from) [taken, before] = [taken + stop - from, text[stop - 1]];
        return stop;
      }
      if (reader.found > found) {
        ledger.data++;
        // Words are valid base64, and can only be told from it by their shape.
        if (layout.isWrapped && !taken && isWords(text.slice(from, end).trim())) {
          suspect = ledger.lines;
        }
      } else if (end < to) ledger.addComment(text.slice(end, to));
      else ledger.blank++;
      [taken, before, found] = [0, " ", reader.found];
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
function tableBody(reader: ValueReader, ledger: Ledger, layout: Layout, refuse: Refuse): Body {
  const { picked, isIndexed, shape } = layout.table as TableLayout;
  const needed = Math.max(...picked) + 1;
  let headerLeft = layout.headerRows;

  /** What is wrong with a row below the header that has values in `filled` of its picked cells. */
  function faultOf(row: Row, filled: number): string | undefined {
    const { cells } = row;
    if (filled === 0 && (cells.length < needed || cells.every(isLabel))) {
      return `unexpected text, with no value in column ${needed}`;
    }
    if (filled === 0) return undefined;
    if (filled < picked.length) return "a row with values in only some of the picked columns";
    if (isIndexed && hasValue(cells[0]) && isLabel(cells[0])) {
      return "unexpected words where the other rows begin with a number";
    }
    return misfit(shapeOf(row, picked), shape);
  }

  const splitter = new RowSplitter(layout.delimiter, (row) => {
    const { cells, line } = row;
    ledger.continued += Math.max(0, row.lines - 1);
    if (cells.length === 0) return ledger.addComment(row.text);
    if (!cells.some(hasValue)) return void ledger.blank++;
    if (headerLeft-- > 0) return void ledger.header++;
    let filled = 0;
    for (const place of picked) filled += Number(place < cells.length && hasValue(cells[place]));
    const fault = row.fault ?? faultOf(row, filled);
    if (fault) refuse(new Fault(fault), 0, line);
    if (filled === 0) return void ledger.empty++;
    for (const place of picked) {
      const cell = cells[place];
      const isPlain = !cell.includes("#") || cell.trimStart()[0] === "#";
      try {
        reader.read(cell, 0, isPlain ? cell.length : commentStart(cell), true);
      } catch (error) {
        refuse(orClipping(error, cell), place + 1, line);
      }
    }
    ledger.data++;
  });

  return {
    take(text, from, to, ends) {
      // Nested lists may all stand on one long line.
      if (!ends && (layout.delimiter !== NESTED || text.includes("#", from))) return from;
      splitter.push(text.slice(from, to), ends);
      return to;
    },
    flush: (isLast) => splitter.flush(isLast),
  };
}

/** Feeds the data of a text to a reader. `advice` is what to do about anything unexpected. */
export function textDecoder(
  layout: Layout,
  reader: ValueReader,
  advice: string,
  onWarning?: (message: string) => void,
): Decoder {
  const ledger = new Ledger(onWarning);
  const refuse: Refuse = (error, column, line = ledger.lines + 1) => {
    if (!(error instanceof Fault)) throw error;
    throw error.at(`line ${commas(line)}${column ? `, column ${commas(column)}` : ""}: `, advice);
  };
  const body = (layout.table ? tableBody : listBody)(reader, ledger, layout, refuse);
  const decoder = new TextDecoder(layout.encoding);
  const json = layout.json && new JsonValues(layout.json.field);
  let held = "";
  let afterReturn = false;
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
      body.take(text, from, to, true);
    }
    held = text.slice(body.take(text, from, text.length, false));
    body.flush(isLast);
    ledger.warnOfJoin();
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
    account: json || layout.table && layout.delimiter === NESTED ? undefined : () => String(ledger),
  };
}
