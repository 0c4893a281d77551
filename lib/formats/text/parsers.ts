/** Turns text, with its comments and titles already blanked, into bits. */
import { MAX_SAMPLE_BITS } from "../../support/limits.ts";
import type { BitWriter } from "../bit_writer.ts";

/** What may stand between values. 0x1a is the end-of-file mark of DOS. */
export const SEPARATORS = " \t\r\n\f\x1a,;[](){}\"'";

/** What a reader puts for a character that is to be passed over, and after a value that stands by itself. */
export const FILLER = 0x1a;
export const END_OF_VALUE = 0x0c;

/** What follows the # of a spreadsheet's error, such as #N/A or #DIV/0!, which is no comment. */
export const SHEET_ERROR = /^(N\/A|N\/?[VD](?=[,;\t"])|[A-Z/0]{3,6}[!?])/;

/** Something that does not belong, at an offset into the chunk at hand. */
export class Stray extends Error {
  readonly offset: number;
  /** What to do, if there is more to say than to mend the file. */
  readonly mend?: string;

  constructor(offset: number, message: string, mend?: string) {
    super(message);
    this.mend = mend;
    this.offset = offset;
  }
}

/** The spreadsheet's error that a # begins, if it does. */
export function sheetError(text: Uint8Array, hash: number): Stray | undefined {
  const [name] = SHEET_ERROR.exec(String.fromCharCode(...text.subarray(hash + 1, hash + 9))) ?? [];
  return name ? new Stray(hash, `stray value "#${name}", a spreadsheet's error`) : undefined;
}

/** A parser of one chunk of text after another. The text ends with a line break. */
export type TextParser = (text: Uint8Array) => void;

const SKIP = -1;
const PAD = -2;
const OTHER = -3;

function classes(separators: string): Int8Array {
  const table = new Int8Array(256).fill(OTHER);
  for (const separator of separators) table[separator.charCodeAt(0)] = SKIP;
  return table;
}

/** The character at an offset, as a message shows it. */
function show(text: Uint8Array, offset: number): string {
  const code = new TextDecoder("utf-8", { ignoreBOM: true }).decode(
    text.subarray(offset, offset + 4),
  ).codePointAt(0)!;
  return code > 32 && code < 127
    ? `"${String.fromCharCode(code)}"`
    : `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** Characters that each stand for `width` bits. Each alphabet lists them in order of value. */
export function digitParser(
  out: BitWriter,
  width: 1 | 4 | 6,
  alphabets: readonly string[],
  endsValues = false,
): TextParser {
  const table = classes(width === 6 ? " \t\r\n\f\x1a\"'" : SEPARATORS);
  for (const alphabet of alphabets) {
    [...alphabet].forEach((digit, i) => table[digit.charCodeAt(0)] = i);
  }
  if (width === 6) table["=".charCodeAt(0)] = PAD;
  // Base64 is padded after two digits of a group with "==", or after three with "=".
  let phase = 0;
  let padding = false;
  return (text) => {
    let run = 0;
    let bits = 0;
    let i = 0;
    for (; i < text.length; i++) {
      const value = table[text[i]];
      if (value >= 0 && !padding) {
        run = run << width | value;
        bits += width;
        phase = phase + 1 & 3;
        if (bits < 24) continue;
        out.write(run, bits);
        run = bits = 0;
      } else if (value === PAD && phase >= 2) {
        out.write(run, bits);
        out.dropPartByte();
        run = bits = 0;
        phase = phase + 1 & 3;
        padding = phase !== 0;
      } else if (endsValues && text[i] === END_OF_VALUE && phase !== 0) {
        // Each value is base64 of its own, padded or not.
        if (phase === 1) throw new Stray(i, "base64 that ends inside a byte");
        out.write(run, bits);
        out.dropPartByte();
        run = bits = phase = 0;
        padding = false;
      } else if (value !== SKIP) break;
    }
    out.write(run, bits);
    if (i < text.length) throw new Stray(i, `stray character ${show(text, i)}`);
  };
}

/** Room for the widest sample in binary, and some zeros before it. */
const LONGEST_TOKEN = MAX_SAMPLE_BITS + 64;

/** How to read values that are words or numbers. */
export interface TokenRules {
  /** Takes a value, or returns what is wrong with it. */
  take(token: string): { cause: string; mend?: string } | undefined;
  /** Takes a value of up to 9 plain digits more quickly, or declines it. */
  takeWhole?(value: number): boolean;
  readonly moreSeparators?: string;
  /** Whether a second value on a line is an error. */
  readonly oneALine?: boolean;
}

/** Values between separators. */
export function tokenParser(rules: TokenRules): TextParser {
  const table = classes(SEPARATORS + (rules.moreSeparators ?? ""));
  const token = new Uint8Array(LONGEST_TOKEN);
  // Lists of bits spell their two values the same way again and again, so the strings are kept.
  const spellings = new Map<number, string>();
  let length = 0;
  let hash = 0;
  let whole = 0;
  let onThisLine = 0;

  function spelling(): string {
    let known = spellings.get(hash) ?? "";
    let same = known.length === length;
    for (let i = 0; same && i < length; i++) same = known.charCodeAt(i) === token[i];
    if (same) return known;
    known = String.fromCharCode(...token.subarray(0, length));
    if (spellings.size < 1024) spellings.set(hash, known);
    return known;
  }

  return (text) => {
    for (let i = 0; i < text.length; i++) {
      const byte = text[i];
      if (table[byte] !== SKIP) {
        if (byte < 32 || byte > 126) throw new Stray(i, `stray character ${show(text, i)}`);
        if (length === LONGEST_TOKEN) throw new Stray(i - length, "a value that is too long");
        token[length++] = byte;
        hash = hash * 31 + byte & 0xfffff;
        whole = whole >= 0 && length <= 9 && byte >= 48 && byte <= 57 ? 10 * whole + byte - 48 : -1;
        continue;
      }
      if (length > 0) {
        if (rules.oneALine && onThisLine++) {
          throw new Stray(i - length, "a second value in a file of one column");
        }
        const fault = whole >= 0 && rules.takeWhole?.(whole) ? undefined : rules.take(spelling());
        if (fault) throw new Stray(i - length, fault.cause, fault.mend);
        length = hash = whole = 0;
      }
      if (byte === 10 || byte === 13) onThisLine = 0;
    }
  };
}
