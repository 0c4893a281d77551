/** The decoder for each kind of text. */
import { InputError } from "../../support/errors.ts";
import { counted } from "../../support/words.ts";
import { rawForm } from "../binary.ts";
import { BitWriter } from "../bit_writer.ts";
import type { Decoder, Form } from "../form.ts";
import { columnsOf, describeColumns, type ReadOptions } from "../options.ts";
import { sampleNotes, SampleWriter } from "../sample_writer.ts";
import { medianLength, tokensOf } from "./alphabet.ts";
import { textDecoder, type TextLayout } from "./decoder.ts";
import { isJsonObject, JsonValues } from "./json_values.ts";
import { assertDecimalSamples, joinedColumns, type TextKind, textKind } from "./kind.ts";
import { refuseBase32, refuseDump } from "./lookalikes.ts";
import {
  BINARY,
  decimalParser,
  type DigitLayout,
  digitLayout,
  HEX,
  type Radix,
  sampleParser,
  wordParser,
} from "./numbers.ts";
import { digitParser, SEPARATORS, type TextParser } from "./parsers.ts";
import { type Survey, survey } from "./survey.ts";

const LETTERS_AND_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

/** Hex or binary digits as a run of bits. */
function runParser(
  out: BitWriter,
  radix: Radix,
  layout: DigitLayout,
  options: ReadOptions,
): TextParser {
  if (layout.as === "words") return wordParser(out, radix, layout, options);
  if (radix === BINARY) return digitParser(out, 1, ["01"]);
  const digits = digitParser(out, 4, ["0123456789abcdef", "0123456789ABCDEF"]);
  return layout.as === "run" && layout.prefixed ? withoutPrefixes(digits) : digits;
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
function base64Parser(out: BitWriter, { rows, json }: Survey): TextParser {
  const count = (pattern: RegExp): number => rows.join("").split(pattern).length;
  const lead = count(/[+/]/) - count(/[-_]/);
  const endings = lead > 0 ? ["+/"] : lead < 0 ? ["-_"] : ["+/", "-_"];
  return digitParser(out, 6, endings.map((ending) => LETTERS_AND_DIGITS + ending), !!json?.field);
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

/** Base64 spells whole bytes, and a few spare bits. */
function base64Decoder(bytes: BitWriter, text: Decoder): Decoder {
  return {
    push: text.push,
    end() {
      text.end();
      if (bytes.dropPartByte() === 6) {
        throw new InputError("its base64 ends inside a byte; it may be cut short");
      }
    },
  };
}

/**
 * Surveys the start of a text, and refuses one that only looks like a form that is read. It gives nothing
 * if more must be seen.
 */
export function readableText(
  head: Uint8Array,
  encoding: TextLayout["encoding"],
  complete: boolean,
  options: ReadOptions,
): Survey | undefined {
  const text = new TextDecoder(encoding).decode(head, { stream: !complete });
  if (!options.column) refuseDump(text);
  if (!isJsonObject(text)) return survey(text, complete, options);
  const columns = columnsOf(options);
  const field = columns.find((column) => typeof column === "string");
  if (field && columns.length > 1) {
    throw new InputError("it is JSON, of which one field is read; name one");
  }
  const json = { field: field && String.fromCharCode(...new TextEncoder().encode(field)) };
  const values = new JsonValues(json.field);
  const bytes = new TextEncoder().encode(text);
  const surplus = values.blank(bytes);
  if (surplus) throw new InputError(`${surplus.message}; ${surplus.mend}`);
  if (complete) values.assertWhole();
  if (!values.found && !complete) return undefined;
  const data = new TextDecoder().decode(bytes);
  // deno-lint-ignore no-control-regex
  const lines = field ? data.trimStart().replace(/\x1a/g, "").replace(/\s*\f\s*/g, "\n") : data;
  return survey(lines, complete, options, json);
}

/** How a kind of text is read. `decoder` is given the function that feeds a parser the text's data. */
interface Reading {
  readonly label: string;
  readonly sampleBits: number;
  decoder(out: BitWriter, read: (parser: TextParser) => Decoder): Decoder;
}

function asSamples(
  base: string,
  options: ReadOptions,
  parser: (samples: SampleWriter) => TextParser,
): Reading {
  const sampleBits = options.sampleBits!;
  return {
    label: `${sampleBits}-bit ${base} samples${sampleNotes(options)}`,
    sampleBits,
    decoder: (out, read) => read(parser(new SampleWriter(out, sampleBits, options))),
  };
}

function asBytes(label: string, options: ReadOptions, spell: Reading["decoder"]): Reading {
  const raw = rawForm(options);
  return {
    label: raw.decoder ? `${label} of ${raw.name}` : label,
    sampleBits: raw.sampleBits,
    decoder: (out, read) => viaBytes(out, (bytes) => spell(bytes, read), options),
  };
}

function asBits(options: ReadOptions, parser: (out: BitWriter) => TextParser): Reading {
  if (options.bitOrder === "lsb" || options.keepLow || options.shift) {
    const flag = options.keepLow ? "--keep-low" : options.shift ? "--shift" : "the bit order";
    throw new InputError(`it is a list of bits, which has no bytes or numbers; leave out ${flag}`);
  }
  const sampleBits = options.sampleBits ?? 1;
  return { label: "0/1 text", sampleBits, decoder: (out, read) => read(parser(out)) };
}

function readingOf(kind: TextKind, survey: Survey, options: ReadOptions): Reading {
  const { rows } = survey;
  if (options.recordBytes && kind !== "hex" && kind !== "base64") {
    throw new InputError(
      "it is text that spells no bytes, so it has no records; leave out --record-bytes",
    );
  }
  if (kind === "base64") {
    refuseBase32(rows);
    return asBytes(
      kind,
      options,
      (out, read) => base64Decoder(out, read(base64Parser(out, survey))),
    );
  }
  if (kind === "decimal") {
    assertDecimalSamples(survey, options);
    const oneALine = !!survey.columns || options.inputFormat !== "decimal" && !survey.json &&
        rows.length > 8 && medianLength(rows.map(tokensOf)) === 1;
    return asSamples(kind, options, (samples) => decimalParser(samples, oneALine));
  }
  if (kind === "bits" && survey.alphabet === "spelled") {
    const { role } = options;
    return asBits(options, (out) => decimalParser(new SampleWriter(out, 1, { role }), false));
  }
  const radix = kind === "hex" ? HEX : BINARY;
  const layout = digitLayout(survey, radix, options);
  if (layout.as === "samples") {
    return asSamples(radix.name, options, (samples) => sampleParser(samples, radix));
  }
  const parser = (out: BitWriter): TextParser => runParser(out, radix, layout, options);
  return kind === "hex"
    ? asBytes(kind, options, (out, read) => read(parser(out)))
    : asBits(options, parser);
}

/** The form of a surveyed text. */
export function textForm(
  survey: Survey,
  encoding: TextLayout["encoding"],
  options: ReadOptions,
): Form {
  const { inputFormat: format = "auto" } = options;
  const { skippedLines, columns, json, titles } = survey;
  const kind = format === "auto" ? textKind(survey, options) : format as TextKind;
  const { label, sampleBits, decoder } = readingOf(kind, survey, options);
  const layout = { encoding, json, skippedLines, columns };
  const mend = `it was read as ${label}, so mend the file`;
  const notes = [
    label,
    json && (json.field ? describeColumns(options, "JSON field") : "the list of a JSON object"),
    columns && describeColumns(options),
    encoding !== "utf-8" && "UTF-16",
    titles.length > 0 && `${counted(titles.length, "title row")} skipped`,
  ];
  return {
    name: notes.filter(Boolean).join(", "),
    sampleBits,
    isText: true,
    remark: joinedColumns(survey, kind),
    decoder: (out) => decoder(out, (parser) => textDecoder(layout, parser, mend)),
  };
}
