/** What every text form needs: its encoding, its comments, titles and columns, and line numbers. */
import { InputError } from "../../support/errors.ts";
import { commas } from "../../support/words.ts";
import type { Decoder } from "../form.ts";
import { JsonList } from "./json_list.ts";
import { Stray, type TextParser } from "./parsers.ts";

const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;

/** What follows the # of a spreadsheet's error, such as #N/A or #DIV/0!, which is no comment. */
export const SHEET_ERROR = /^(N\/A|[A-Z/0]{3,6}[!?])/;

/** Where in a text the data is. */
export interface TextLayout {
  readonly encoding: "utf-8" | "utf-16le" | "utf-16be";
  /** Whether it is a JSON object, of which only the list is data. */
  readonly json: boolean;
  /** The lines before the data. */
  readonly skippedLines: number;
  /** The one column to read, from 1, and what parts the columns. A space stands for any blanks. */
  readonly column?: { readonly number: number; readonly delimiter: string };
}

/**
 * Returns a function that turns all but the data into spaces, so that positions stay as they are. A # in the
 * midst of digits is left, to be reported as stray. It stops at a spreadsheet's error in the data.
 */
function blanker({ skippedLines, column }: TextLayout): (text: Uint8Array) => Stray | undefined {
  const delimiter = column?.delimiter.charCodeAt(0);
  const first = delimiter === SPACE ? 0 : 1;
  let inComment = false;
  let inQuotes = false;
  let previous = LF;
  let field = first;
  let opening = "";
  return (text) => {
    if (!column && !inComment && skippedLines <= 0 && !text.includes(HASH)) {
      previous = text.at(-1) ?? previous;
      return;
    }
    for (let i = 0; i < text.length; i++) {
      const byte = text[i];
      const before = previous;
      previous = byte;
      if (byte === LF || byte === CR) {
        if (before !== CR || byte === CR) skippedLines--;
        inComment = inQuotes = false;
        field = first;
        continue;
      }
      const starts = delimiter === SPACE ? byte > SPACE && before <= SPACE : byte === delimiter;
      if (starts && !inQuotes) field++;
      if (byte === QUOTE) inQuotes = !inQuotes;
      if (!inComment && byte === HASH && (before <= SPACE || before === QUOTE)) {
        [inComment, opening] = [true, ""];
      } else if (inComment && opening.length < 8) {
        opening += String.fromCharCode(byte);
        inComment = !SHEET_ERROR.test(opening);
        if (!inComment && skippedLines <= 0 && (!column || field === column.number)) {
          return new Stray(i - opening.length, `stray value "#${opening}", a spreadsheet's error`);
        }
      }
      if (inComment || skippedLines > 0 || column && field !== column.number) text[i] = SPACE;
    }
  };
}

/** Counts lines, whichever way they end. */
class Place {
  #line = 1;
  #column = 1;
  #afterReturn = false;

  pass(text: Uint8Array): void {
    let line = this.#line;
    let start = -this.#column;
    let afterReturn = this.#afterReturn;
    for (let i = 0; i < text.length; i++) {
      const byte = text[i];
      if (byte === LF || byte === CR) {
        if (byte === CR || !afterReturn) line++;
        start = i;
      }
      afterReturn = byte === CR;
    }
    [this.#line, this.#column, this.#afterReturn] = [line, text.length - start, afterReturn];
  }

  /** The place of an offset into the next chunk. A negative one lies on the same line. */
  of(text: Uint8Array, offset: number): string {
    this.pass(text.subarray(0, Math.max(0, offset)));
    return `line ${commas(this.#line)}, column ${commas(this.#column + Math.min(0, offset))}`;
  }
}

/** Feeds the data of a text to a parser. `mend` ends the message about anything stray. */
export function textDecoder(layout: TextLayout, parse: TextParser, mend: string): Decoder {
  const wide = layout.encoding === "utf-8" ? undefined : new TextDecoder(layout.encoding);
  const blank = blanker(layout);
  const place = new Place();
  const encoder = new TextEncoder();
  const list = layout.json ? new JsonList() : undefined;
  let started = false;

  function feed(text: Uint8Array): void {
    if (!started && text[0] === 0xef && text[1] === 0xbb && text[2] === 0xbf) {
      text = text.subarray(3);
    }
    started = true;
    const surplus = list?.blank(text);
    const stray = blank(text.subarray(0, surplus?.offset)) ?? surplus;
    try {
      parse(stray ? text.subarray(0, Math.max(0, stray.offset)) : text);
      if (stray) throw stray;
    } catch (error) {
      if (!(error instanceof Stray)) throw error;
      throw new InputError(
        `${place.of(text, error.offset)}: ${error.message}; ${error.mend ?? mend}`,
      );
    }
    place.pass(text);
  }

  return {
    push: (bytes) => feed(wide ? encoder.encode(wide.decode(bytes, { stream: true })) : bytes),
    end() {
      list?.assertWhole();
      feed(encoder.encode(`${wide?.decode() ?? ""}\n`));
    },
  };
}
