/** Puts a survey, a notation and a reader together as the form of a text. */
import { bytesFor } from "../../../base/bits.ts";
import { InputError } from "../../../base/errors.ts";
import { option, spelled } from "../../../base/options/spelling.ts";
import type { BitWriter } from "../bit_writer.ts";
import { Fault } from "../fault.ts";
import type { Form } from "../form.ts";
import { columnsOf, describeColumns, type ReadOptions } from "../options.ts";
import { describeSteps, Steps } from "../steps.ts";
import { widthFor } from "../width_advice.ts";
import { BINARY, FILLER, HEX, medianLength, type Radix, tokensOf } from "./alphabet.ts";
import { isJsonObject, JsonValues } from "./json_values.ts";
import { textDecoder } from "./lines.ts";
import { refuseBase32, refuseDump, refuseShortenedArray } from "./lookalikes.ts";
import {
  assertDecimalSamples,
  type Grouping,
  groupingOf,
  type Notation,
  notationOf,
  widthAdvice,
} from "./notation.ts";
import { loadCsvLibrary } from "./rows.ts";
import { type Survey, survey } from "./survey.ts";
import {
  base64Reader,
  decimalReader,
  digitReader,
  radixReader,
  type RowRules,
  type ValueReader,
} from "./values.ts";

const LETTERS_AND_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

/** Surveys the start of a text, or gives nothing if more must be seen. */
export async function surveyText(
  head: Uint8Array,
  encoding: string,
  complete: boolean,
  options: ReadOptions,
): Promise<Survey | undefined> {
  const text = new TextDecoder(encoding).decode(head, { stream: !complete });
  if (options.column) await loadCsvLibrary();
  else refuseDump(text);
  if (!isJsonObject(text)) return survey(text, complete, options, { encoding });

  const field = columnsOf(options).find((column) => typeof column === "string");
  const column = columnsOf(options).filter((each) => each !== field);
  if (column.some((each) => typeof each === "string")) {
    throw new InputError("it is JSON, of which only one field can be read. Name one.");
  }
  const json = new JsonValues(field);
  const { values, fault } = json.filter(text.replace(/\r\n?/g, "\n"));
  if (fault) throw fault.at("");
  if (complete) json.assertWhole();
  if (!json.found && !complete) return undefined;
  return survey(values.replaceAll(FILLER, ""), complete, { ...options, column }, {
    encoding,
    json: { field },
  });
}

/** How a notation is read. Without `sampleBits` it encodes bytes, which are then read like a binary file. */
interface Reading {
  readonly label: string;
  readonly isBitList?: true;
  readonly sampleBits?: number;
  reader(out: BitWriter): ValueReader;
}

/** Hex or binary digits as one run of bits. */
function runReader(
  out: BitWriter,
  radix: Radix,
  grouping: Grouping,
  options: ReadOptions,
): ValueReader {
  if (grouping.as !== "words") {
    const alphabets = radix === HEX ? ["0123456789abcdef", "0123456789ABCDEF"] : ["01"];
    const prefix = grouping.as === "run" && grouping.prefixed ? "0x" : undefined;
    return digitReader(alphabets, (digit) => out.write(digit, radix.digitBits), prefix);
  }
  const { digits: width, padded } = grouping;
  return radixReader(radix, {}, (digits) => {
    if (digits.length > width || !padded && digits.length < width) {
      const advice = options.sampleBits ? undefined : widthAdvice(options);
      throw new Fault(`not a ${radix.name} number of ${width} digits like those before it`, advice);
    }
    for (const digit of digits.padStart(width, "0")) {
      out.write(parseInt(digit, 16), radix.digitBits);
    }
  });
}

function asSamples(
  base: string,
  options: ReadOptions,
  reader: (steps: Steps) => ValueReader,
): Reading {
  const sampleBits = options.sampleBits!;
  const label = `${sampleBits}-bit ${base} samples${describeSteps(options)}`;
  return { label, sampleBits, reader: (out) => reader(new Steps(out, sampleBits, options)) };
}

function asBits(options: ReadOptions, reader: Reading["reader"]): Reading {
  if (options.sampleBytes && options.role !== "input") {
    throw new InputError(
      `it is a list of bits, which has no words. Leave out ${option(`${options.role}WordBytes`)}.`,
    );
  }
  if (!describeSteps(options)) {
    return { label: "0/1 text", isBitList: true, sampleBits: options.sampleBits ?? 1, reader };
  }
  throw new InputError(
    `it is a list of bits, which has no bytes or numbers. Leave out ${option("keepLow")}, ` +
      `${option("shift")}, ${option("step")}, ${option("differences")} and the bit order.`,
  );
}

/** If the rows have one number each, which is `width` tokens, then every row must have that shape. */
function rowRules({ table, grid, values }: Survey, width: number, options: ReadOptions): RowRules {
  const isSingle = (options.inputFormat ?? "auto") === "auto" && grid.length > 8 &&
    medianLength(grid) === width;
  const bracketed = values.slice(0, 9).filter((value) => /[[({]/.test(value)).length;
  return { isSingle: isSingle || !!table, isBare: isSingle && bracketed < 5 };
}

function readingOf(notation: Notation, survey: Survey, options: ReadOptions): Reading {
  const { values, json } = survey;
  if (options.recordBytes && notation !== "hex" && notation !== "base64") {
    throw new InputError(
      "it is text that does not encode bytes, so it has no records. Leave out " +
        `${option("recordBytes")}.`,
    );
  }
  if (notation === "base64") {
    refuseBase32(values, options);
    // It is in the standard or the URL-safe alphabet, whichever it begins in.
    const count = (pattern: RegExp): number => values.join("").split(pattern).length;
    const lead = count(/[+/]/) - count(/[-_]/);
    const alphabets = [lead >= 0 && "+/", lead <= 0 && "-_"].flatMap((end) =>
      end ? LETTERS_AND_DIGITS + end : []
    );
    return { label: notation, reader: (out) => base64Reader(out, alphabets, !!json?.field) };
  }
  if (notation === "decimal" || notation === "digits") {
    assertDecimalSamples(survey, options);
    if (notation === "digits") {
      return asSamples(
        "one-digit",
        options,
        (steps) => digitReader(["0123456789"], (digit) => steps.take(digit)),
      );
    }
    const hasStep = !!options.step;
    const hasDecimalCommas = hasStep && survey.mayHaveDecimalCommas;
    const width = 1 + Number(hasDecimalCommas && values[0]?.includes(","));
    const rules = { ...rowRules(survey, width, options), hasStep, hasDecimalCommas };
    return asSamples(
      notation,
      options,
      (steps) =>
        decimalReader(
          Object.assign(steps, { nearby: () => values.flatMap(tokensOf).map(Number) }),
          rules,
        ),
    );
  }
  if (notation === "bits" && survey.alphabet === "numbers") {
    return asBits(options, (out) => decimalReader(new Steps(out, 1, { role: options.role }), {}));
  }
  const radix = notation === "hex" ? HEX : BINARY;
  const grouping = groupingOf(survey, radix, options);
  if (grouping.as === "samples") {
    const valueOf = (digits: string): number | bigint =>
      digits.length * radix.digitBits <= 52
        ? parseInt(digits, 2 ** radix.digitBits)
        : BigInt(radix.prefix + digits);
    return asSamples(
      radix.name,
      options,
      (steps) =>
        Object.assign(
          radixReader(radix, rowRules(survey, 1, options), (digits) => steps.take(valueOf(digits))),
          {
            end: () => steps.end(),
          },
        ),
    );
  }
  const reader = (out: BitWriter): ValueReader => runReader(out, radix, grouping, options);
  return radix === HEX ? { label: notation, reader } : asBits(options, reader);
}

/** For a list of bits in which each row is one number, and some are larger than 1: how to read them all as samples. */
function widerAdvice({ values }: Survey, { role }: ReadOptions): string | undefined {
  const larger = values.filter((value) => Number(value) > 1).map(Number);
  if (
    role !== "input" || larger.length === 0 ||
    !values.every((value) => /^\s*"?\d{1,3}"?\s*$/.test(value))
  ) return;
  if (larger.every((number) => /^[01]+$/.test(`${number}`))) return;
  const reading = spelled({ inputFormat: "decimal", sampleBits: widthFor(larger) });
  return `If such values are samples too, add ${reading}. Otherwise correct them.`;
}

/** Rows of as many bytes as a sample fills are packed samples, as quantum computers save their shots. */
function packedRowsDoubt({ grid }: Survey, { sampleBits = 0 }: ReadOptions): string | undefined {
  const size = bytesFor(sampleBits);
  const isPacked = (row: string[]): boolean =>
    row.length === size && row.every((cell) => /^\d+$/.test(cell) && Number(cell) < 256);
  if (size < 2 || grid.length < 8 || !grid.slice(0, -1).every(isPacked)) return undefined;
  return `each row is ${size} bytes, so it seems to be one packed sample of ${sampleBits} bits. ` +
    "Read one by one, the bytes would be credited with too much entropy. Unpack the rows in " +
    "Python with numpy.unpackbits, drop the spare bits, and save the rest with numpy.save.";
}

/** The form of a surveyed text. */
export function textForm(survey: Survey, options: ReadOptions): Form {
  const { values, table, json, encoding } = survey;
  refuseShortenedArray(values);
  const doubt = packedRowsDoubt(survey, options);
  if (doubt && (options.inputFormat ?? "auto") === "auto") throw new InputError(doubt);
  const notation = notationOf(survey, options);
  const { label, sampleBits, isBitList, reader } = readingOf(notation, survey, options);
  const isWrapped = notation === "base64" && !json && values.length > 2 &&
    medianLength(values) >= 24 &&
    values.filter((line) => line.trim().includes(" ")).length < values.length / 2;
  const width = medianLength(values.slice(0, 1000).map(tokensOf));
  const isJoined = !table && !json && !options.step && notation !== "base64" && values.length > 1 &&
    width > 1;
  const notes = [
    json && (json.field ? `JSON field ${json.field}` : "the list of a JSON object"),
    table && describeColumns(options),
    encoding !== "utf-8" && "UTF-16",
  ];
  const advice = `The file was read as ${label}. ` +
    `${isBitList && widerAdvice(survey, options) || "Correct or remove that line."}`;
  return {
    name: [label, ...notes].filter(Boolean).join(", "),
    format: notation,
    isBitList,
    sampleBits: sampleBits ?? 8,
    isText: true,
    doubt,
    encodesBytes: sampleBits === undefined,
    remark: isJoined ? `${width} columns joined row by row` : undefined,
    decoder: (out) => textDecoder({ ...survey, isWrapped }, reader(out), advice, options.onWarning),
  };
}
