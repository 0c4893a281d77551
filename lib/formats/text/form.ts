/** The decoder for each kind of text. */
import { InputError } from "../../support/errors.ts";
import { counted } from "../../support/words.ts";
import { BitWriter } from "../bit_writer.ts";
import { type Decoder, type Form, formatFlag, type ReadOptions } from "../form.ts";
import { rawForm, sampleWriter } from "../samples.ts";
import { textDecoder, type TextLayout } from "./decoder.ts";
import type { TextKind } from "./kind.ts";
import { digitParser, SEPARATORS, type TextParser, tokenParser } from "./parsers.ts";
import { medianLength, type Survey, tokensOf } from "./survey.ts";

const LETTERS_AND_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

/** Whole numbers in any spelling, with True and False for 1 and 0. */
function numberParser(
  out: BitWriter,
  bits: number,
  oneALine: boolean,
  options: ReadOptions,
): TextParser {
  const write = sampleWriter(out, bits, options);
  const known = new Map<string, number>();
  const valueOf = (token: string): number => {
    if (/^(true|false)$/i.test(token)) return Number(/^t/i.test(token));
    return /^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(token) ? Number(token) : NaN;
  };
  const takeWhole = (value: number): boolean => value < 1 << bits && (write(value), true);
  return tokenParser({
    oneALine,
    takeWhole,
    take(token) {
      const value = known.get(token) ?? valueOf(token);
      if (!(Number.isInteger(value) && value >= 0)) {
        return `stray value "${token}", not a whole number from 0 up`;
      }
      if (known.size < 16) known.set(token, value);
      return takeWhole(value) ? undefined : `${token} is too large for ${counted(bits, "bit")}`;
    },
  });
}

/** Hex digits, or a list of numbers whose leading zeros may be left out. */
function hexParser(out: BitWriter, { rows }: Survey): TextParser {
  const tokens = rows.flatMap((row) => tokensOf(row.replaceAll(":", " ")));
  const longest = tokens.reduce(
    (most, token) => Math.max(most, token.replace(/^0x/i, "").length),
    0,
  );
  const prefixed = tokens.some((token) => /^0x/i.test(token));
  const pairs = tokens.filter((token) => token.length === 2).length > tokens.length / 2;
  const digits = digitParser(out, 4, ["0123456789abcdef", "0123456789ABCDEF"]);
  if (!prefixed && !pairs) return digits;
  if (prefixed && longest > 16) return withoutPrefixes(digits);
  const width = prefixed ? 2 ** Math.ceil(Math.log2(Math.max(2, longest))) : 2;
  return tokenParser({
    moreSeparators: ":",
    take(token) {
      const number = /^(?:0x)?([\da-f]+)$/i.exec(token)?.[1];
      if (!number || number.length > width) {
        return `stray value "${token}", not a hex number of up to ${width} digits`;
      }
      for (const digit of number.padStart(width, "0")) out.write(parseInt(digit, 16), 4);
    },
  });
}

/** Lets long runs of digits begin with 0x. A first 0 waits for the next character to show what it is. */
function withoutPrefixes(digits: TextParser): TextParser {
  const ZERO = 48;
  const SPACE = 32;
  const isX = (byte: number): boolean => (byte | 32) === 120;
  let before = SPACE;
  let waiting = false;
  return (text) => {
    for (let i = 0; i < text.length; i++) {
      const byte = text[i];
      if (waiting && isX(byte)) text[i] = SPACE;
      else if (waiting && i > 0) text[i - 1] = ZERO;
      else if (waiting) digits(Uint8Array.of(ZERO));
      waiting = byte === ZERO && SEPARATORS.includes(String.fromCharCode(before));
      if (waiting) text[i] = SPACE;
      before = byte;
    }
    digits(text);
  };
}

/** The standard or the URL-safe alphabet, whichever the text begins in. */
function base64Parser(out: BitWriter, { rows }: Survey): TextParser {
  const count = (pattern: RegExp): number => rows.join("").split(pattern).length;
  const lead = count(/[+/]/) - count(/[-_]/);
  const endings = lead > 0 ? ["+/"] : lead < 0 ? ["-_"] : ["+/", "-_"];
  return digitParser(out, 6, endings.map((ending) => LETTERS_AND_DIGITS + ending));
}

/** Hex and base64 spell bytes, which are then read as a raw file would be. */
function viaBytes(
  out: BitWriter,
  spell: (bytes: BitWriter) => Decoder,
  options: ReadOptions,
): Decoder {
  const samples = rawForm(options).decoder?.(out);
  if (!samples) return spell(out);
  const bytes = new BitWriter();
  const text = spell(bytes);
  return {
    push(chunk) {
      try {
        text.push(chunk);
      } finally {
        samples.push(bytes.take().bytes);
      }
    },
    end() {
      text.end();
      if (bytes.dropPartByte()) {
        throw new InputError("it ends with half a byte; it may be cut short");
      }
      samples.push(bytes.take().bytes);
      samples.end();
      bytes.clear();
    },
  };
}

/** The form of a surveyed text of a known kind. */
export function textForm(
  kind: TextKind,
  survey: Survey,
  encoding: TextLayout["encoding"],
  options: ReadOptions,
): Form {
  const { sampleBits, column: number } = options;
  const { skippedLines, delimiter, rows } = survey;
  if (kind === "decimal" && !sampleBits) {
    throw new InputError("decimal samples need a width; give --sample-bits");
  }
  if (kind === "bits" && options.bitOrder === "lsb") {
    throw new InputError(
      "it is a list of bits, which has no bytes to turn around; leave out the bit order",
    );
  }
  const label = {
    bits: "0/1 text",
    hex: "hex",
    base64: "base64",
    decimal: `${sampleBits}-bit decimal samples`,
  }[kind];
  const layout = { encoding, skippedLines, column: number ? { number, delimiter } : undefined };
  const mend = `it was read as ${label}, so mend the file or name another form with ${
    formatFlag(options)
  }`;
  const read = (parser: TextParser): Decoder => textDecoder(layout, parser, mend);
  const oneALine = !!number ||
    options.format !== "decimal" && rows.length > 8 &&
      medianLength(rows.map(tokensOf)) === 1;

  const base64 = (bytes: BitWriter): Decoder => {
    const text = read(base64Parser(bytes, survey));
    const end = (): void => {
      text.end();
      if (bytes.dropPartByte() === 6) {
        throw new InputError("its base64 ends inside a byte; it may be cut short");
      }
    };
    return { push: text.push, end };
  };
  const decoders: Record<TextKind, (out: BitWriter) => Decoder> = {
    bits: (out) =>
      read(
        survey.alphabet === "spelled"
          ? numberParser(out, 1, false, options)
          : digitParser(out, 1, ["01"]),
      ),
    decimal: (out) => read(numberParser(out, sampleBits!, oneALine, options)),
    hex: (out) => viaBytes(out, (bytes) => read(hexParser(bytes, survey)), options),
    base64: (out) => viaBytes(out, base64, options),
  };
  const spellsSamples = (kind === "hex" || kind === "base64") && rawForm(options).decoder;
  const notes = [
    spellsSamples ? `${label} of ${rawForm(options).name}` : label,
    kind === "decimal" && options.bitOrder === "lsb" && "lowest bit first",
    number && `column ${number}`,
    encoding !== "utf-8" && "UTF-16",
    survey.titles.length > 0 && `${counted(survey.titles.length, "title row")} skipped`,
  ];
  return { name: notes.filter(Boolean).join(", "), decoder: decoders[kind] };
}
