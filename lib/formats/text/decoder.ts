/** What every text form needs: its encoding, its comments, titles and columns, and line numbers. */
import { InputError } from "../../support/errors.ts";
import { commas } from "../../support/words.ts";
import type { Decoder } from "../form.ts";
import { columnParser, type Columns } from "./columns.ts";
import { JsonValues } from "./json_values.ts";
import { SHEET_ERROR, Stray, type TextParser } from "./parsers.ts";

const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;

/** Where in a text the data is. */
export interface TextLayout {
  readonly encoding: "utf-8" | "utf-16le" | "utf-16be";
  /** Set if it is JSON, of which only one list or a named field is data. */
  readonly json?: { readonly field?: string };
  /** The lines before the data. */
  readonly skippedLines: number;
  readonly columns?: Columns;
}

/**
 * Returns a function that turns titles and comments into spaces, so that positions stay as they are. A # in the
 * midst of digits is left, to be reported as stray. It stops at a spreadsheet's error in the data. A table's
 * comments are left to the reader of its columns.
 */
function blanker({ skippedLines, columns }: TextLayout): (text: Uint8Array) => Stray | undefined {
  let inComment = false;
  let previous = LF;
  let opening = "";
  return (text) => {
    if (!inComment && skippedLines <= 0 && (columns || !text.includes(HASH))) {
      previous = text.at(-1) ?? previous;
      return;
    }
    for (let i = 0; i < text.length; i++) {
      const byte = text[i];
      const before = previous;
      previous = byte;
      if (byte === LF || byte === CR) {
        if (before !== CR || byte === CR) skippedLines--;
        inComment = false;
        continue;
      }
      if (!inComment && !columns && byte === HASH && (before <= SPACE || before === QUOTE)) {
        [inComment, opening] = [true, ""];
      } else if (inComment && opening.length < 8) {
        opening += String.fromCharCode(byte);
        const [name] = SHEET_ERROR.exec(opening) ?? [];
        if (name && skippedLines <= 0) {
          return new Stray(i - opening.length, `stray value "#${name}", a spreadsheet's error`);
        }
      }
      if (inComment || skippedLines > 0) text[i] = SPACE;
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
export function textDecoder(layout: TextLayout, parser: TextParser, mend: string): Decoder {
  const parse = layout.columns ? columnParser(layout.columns, parser) : parser;
  const wide = layout.encoding === "utf-8" ? undefined : new TextDecoder(layout.encoding);
  const blank = blanker(layout);
  const place = new Place();
  const encoder = new TextEncoder();
  const list = layout.json && new JsonValues(layout.json.field);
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
