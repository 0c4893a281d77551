/** Reads the values in a cell or a line of text. Each reader throws a `Fault` at anything else. */
import { MAX_SAMPLE_BITS } from "../../../base/types/limits.ts";
import type { BitWriter } from "../bit_writer.ts";
import { DECIMAL, wholeValue } from "../decimal.ts";
import { Fault } from "../fault.ts";
import type { Steps, Value } from "../steps.ts";
import { END_OF_VALUE, type Radix, SEPARATORS, TRUTH } from "./alphabet.ts";

/** Room for the widest sample in binary, and some zeros before it. */
const LONGEST_VALUE = MAX_SAMPLE_BITS + 64;
const [SKIP, PAD, OTHER, OPEN, CLOSE] = [-1, -2, -3, -4, -5];
const ENCLOSED = "a number in brackets of its own";
const UNENCLOSE =
  "If a spreadsheet wrote a negative number like that, save it again with minus signs. Otherwise remove the brackets.";
const ZERO = 48;

/** A reader of one notation. */
export interface ValueReader {
  /** Counts up whenever it finds a value. */
  found: number;
  /**
   * Reads from `from` to `to`. Unless the cell or line `ends` there, it may stop before an unfinished value.
   * It returns where it stopped.
   */
  read(text: string, from: number, to: number, ends: boolean): number;
  /** Is called at the end of the file. */
  end?(): void;
}

/** For each character code, its value in one of the alphabets, or what else it is. */
function classes(separators: string, alphabets: readonly string[] = []): Int8Array {
  const table = new Int8Array(2 ** 16).fill(OTHER);
  for (const separator of separators) table[separator.charCodeAt(0)] = SKIP;
  for (const alphabet of alphabets) {
    [...alphabet].forEach((digit, i) => table[digit.charCodeAt(0)] = i);
  }
  return table;
}

function unexpectedCharacter(text: string, at: number): Fault {
  const code = text.codePointAt(at)!;
  const name = code > 32 && code < 127
    ? `"${text[at]}"`
    : `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  return new Fault(`unexpected character ${name}`, undefined, at);
}

/** Digits that each count by themselves, wherever the separators stand. A run may begin with `prefix`. */
export function digitReader(
  alphabets: readonly string[],
  take: (digit: number) => void,
  prefix?: "0x",
): ValueReader {
  const table = classes(SEPARATORS, alphabets);
  let isInRun = false;
  return {
    found: 0,
    read(text, from, to, ends) {
      for (let i = from; i < to; i++) {
        const digit = table[text.charCodeAt(i)];
        if (digit === OTHER) throw unexpectedCharacter(text, i);
        const mayBePrefix = prefix && digit === 0 && !isInRun;
        if (mayBePrefix && i + 1 === to && !ends) return i;
        isInRun = digit !== SKIP;
        if (mayBePrefix && i + 1 < to && /x/i.test(text[i + 1])) i++;
        else if (isInRun) {
          this.found++;
          try {
            take(digit);
          } catch (error) {
            throw ofValue(error, text[i], i);
          }
        }
      }
      isInRun &&= !ends;
      return to;
    },
  };
}

/** Base64 in any of the alphabets. Parts that are padded, or that a JSON list ends, may follow each other. */
export function base64Reader(
  out: BitWriter,
  alphabets: readonly string[],
  endsValues: boolean,
): ValueReader {
  const table = classes(` \t\f\x1a"'${endsValues ? "[]" : ""}`, alphabets);
  table["=".charCodeAt(0)] = PAD;
  /** The digits so far in the group of four. Padding follows two or three. */
  let phase = 0;
  let isPadding = false;
  function endPart(at: number): void {
    if (out.dropPartByte() < 6) return;
    throw new Fault("its base64 ends inside a byte", "It may have been cut short.", at);
  }
  return {
    found: 0,
    read(text, from, to) {
      for (let i = from; i < to; i++) {
        const digit = table[text.charCodeAt(i)];
        if (digit >= 0 && !isPadding || digit === PAD && phase >= 2) {
          if (digit === PAD) endPart(i);
          else out.write(digit, 6);
          phase = phase + 1 & 3;
          isPadding = digit === PAD && phase !== 0;
          this.found++;
        } else if (endsValues && text[i] === END_OF_VALUE) {
          endPart(i);
          [phase, isPadding] = [0, false];
        } else if (digit !== SKIP) throw unexpectedCharacter(text, i);
      }
      return to;
    },
    end: () => endPart(0),
  };
}

function shown(token: string): string {
  return token.length > 44 ? `${token.slice(0, 40)}...` : token;
}

/** A fault that was found in a value, with the value in it. */
function ofValue(error: unknown, token: string, at: number): unknown {
  if (!(error instanceof Fault)) return error;
  const finding = error.message.startsWith("not a ")
    ? `unexpected value "${shown(token)}", which is ${error.message}`
    : `${shown(token)} is ${error.message}`;
  return new Fault(finding, error.advice, at);
}

/** What the shape of the other rows demands of a cell or line. */
export interface RowRules {
  /** Whether it may hold only one value. */
  readonly isSingle?: boolean;
  /** Whether that may have no brackets of its own. Round ones are never allowed, as they can mean a minus. */
  readonly isBare?: boolean;
}

/** How to read values that stand between separators. */
interface TokenRules extends RowRules {
  readonly separators: string;
  take(token: string): void;
  /** Takes a value of up to 15 plain digits, which is quicker. */
  takeWhole?(value: number): void;
}

function tokenReader({ separators, isSingle, isBare, take, takeWhole }: TokenRules): ValueReader {
  const table = classes(separators);
  for (const opener of isBare ? "([{" : "(") table[opener.charCodeAt(0)] = OPEN;
  for (const closer of isBare ? ")]}" : ")") table[closer.charCodeAt(0)] = CLOSE;
  let hasOne = false;
  /** How many values had been found at the last opening bracket on this line. */
  let opened = NaN;
  return {
    found: 0,
    read(text, from, to, ends) {
      for (let i = from; i < to; i++) {
        const start = i;
        let whole = 0;
        for (let code; i < to && table[code = text.charCodeAt(i)] === OTHER; i++) {
          if (code < 32 || code > 126) throw unexpectedCharacter(text, i);
          whole = code >= ZERO && code <= ZERO + 9 ? 10 * whole + code - ZERO : NaN;
        }
        if (i === start) {
          const kind = table[text.charCodeAt(i)];
          if (kind === CLOSE && this.found === opened + 1) throw new Fault(ENCLOSED, UNENCLOSE, i);
          if (kind !== SKIP || text[i] === ",") opened = kind === OPEN ? this.found : NaN;
          continue;
        }
        if (i - start > LONGEST_VALUE) {
          throw new Fault("a value that is too long", undefined, start);
        }
        if (i === to && !ends) return start;
        if (isSingle && hasOne) {
          throw new Fault("a second value where there should be one", undefined, start);
        }
        hasOne = true;
        this.found++;
        try {
          if (takeWhole && whole >= 0 && i - start <= 15) takeWhole(whole);
          else take(text.slice(start, i));
        } catch (error) {
          throw ofValue(error, text.slice(start, i), start);
        }
        i--;
      }
      if (ends) opened = NaN;
      hasOne &&= !ends;
      return to;
    },
  };
}

/** Decimal numbers in any notation, with True and False for 1 and 0. Each is one sample. */
export function decimalReader(
  steps: Steps,
  { hasStep, hasDecimalCommas, ...rules }: RowRules & {
    hasStep?: boolean;
    hasDecimalCommas?: boolean;
  },
): ValueReader {
  // A list of bits writes its two values the same way again and again.
  const known = new Map<string, Value>();
  function valueOf(token: string): Value {
    if (TRUTH.test(token)) return Number(/^t/i.test(token));
    const number = token.replace(",", ".");
    if (!DECIMAL.test(number)) throw new Fault("not a number");
    const value = hasStep ? number : wholeValue(number) ?? number;
    if (known.size < 16) known.set(token, value);
    return value;
  }
  const reader = tokenReader({
    separators: hasDecimalCommas ? SEPARATORS.replace(",", "") : SEPARATORS,
    ...rules,
    takeWhole: (value) => steps.take(value),
    take: (token) => steps.take(known.get(token) ?? valueOf(token)),
  });
  return Object.assign(reader, { end: () => steps.end() });
}

/** Hex or binary numbers. `take` gets the digits of each. */
export function radixReader(
  radix: Radix,
  rules: RowRules,
  take: (digits: string) => void,
): ValueReader {
  return tokenReader({
    separators: `${SEPARATORS}:`,
    ...rules,
    take(token) {
      const digits = radix.pattern.exec(token)?.[1];
      if (!digits) throw new Fault(`not a ${radix.name} number`);
      take(digits);
    },
  });
}
