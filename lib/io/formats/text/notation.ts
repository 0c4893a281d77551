/** Decides what notation a surveyed text is in. Where it could be two things, it names the flag that chooses. */
import { InputError } from "../../../base/errors.ts";
import { option, optionWith } from "../../../base/options/spelling.ts";
import { MAX_SAMPLE_BITS } from "../../../base/types/limits.ts";
import { unpickedColumns } from "../columns.ts";
import { DECIMAL } from "../decimal.ts";
import { formatOption, rawAdvice } from "../form.ts";
import { fractionAdvice } from "../grid.ts";
import type { ReadOptions } from "../options.ts";
import { BINARY, HEX, medianLength, type Radix, tokensOf } from "./alphabet.ts";
import { NESTED } from "./rows.ts";
import type { Survey } from "./survey.ts";

/** The notations of text. Each is also a value of `--input-format`. */
export type Notation = "bits" | "hex" | "base64" | "decimal" | "digits";

/** Lines of this many bits or more are wrapped text, unless a title names as many columns. */
const NARROWEST_WRAP = 8;

/** So many rows do not have a column that grows by chance. */
const TELLING_ROWS = 12;

/** Whether a column is a time or an index: it grows, and not because all the values in their order do. */
function hasIndex(grid: Survey["grid"], fewest = TELLING_ROWS): boolean {
  const rows = grid.slice(0, 64).map((row) => row.map(Number));
  const grows = (numbers: number[]): boolean =>
    numbers.every((number, i) => i === 0 || number >= numbers[i - 1]) &&
    new Set(numbers).size >= Math.min(TELLING_ROWS, fewest);
  if (grid.length > 0 && grid.every(([first]) => /^\d\d?:\d\d:[\d.]+$/.test(first))) return true;
  const columns = rows[0]?.filter((_, column) => grows(rows.map((row) => row[column]))) ?? [];
  return columns.length > 0 && !grows(rows.flat());
}

/** Whether the rows have several columns, and are not one list that was wrapped. */
function hasColumns(survey: Survey, notation: Notation | undefined, isGiven: boolean): boolean {
  const { grid, header, alphabet, values, delimiter } = survey;
  const width = medianLength(grid);
  if (!(width > 1) || notation === "base64") return false;
  // Counting is the one thing that no format, and no way of saving bits, can excuse.
  if (hasIndex(grid)) return true;
  const isTitled = header.slice(-4).some((line) =>
    line.split(/[,;\t]/).filter(Boolean).length === width
  );
  if (isGiven) {
    return isTitled && notation === "digits" && grid.flat().some((cell) => cell.length > 1);
  }
  const areLists = delimiter === NESTED || /^\s*[[({]/.test(values[0]);
  if (grid.length < 2 || survey.areBatches || areLists && notation === "bits") return false;
  if (isTitled) return true;
  // An index or a time is not as wide as the data.
  const [first, second] = grid.find((row) => row.length === width)!;
  const differ = first.length !== second.length;
  if (notation === "hex") {
    return differ && !areLists && grid.slice(0, -1).every((row) => row[0].length > 4) ||
      grid.length > 7 && hasIndex(grid, grid.length);
  }
  return notation !== "bits" ||
    width < NARROWEST_WRAP && (alphabet === "numbers" || first.length < 4 || differ);
}

/** The notation that the alphabet and the options leave, if they leave only one. */
function onlyNotation({ values, alphabet }: Survey, options: ReadOptions): Notation | undefined {
  const { sampleBits = 0, shift = 0, keepLow, step, differences } = options;
  const tokens = values.flatMap(tokensOf);
  const share = (test: (token: string) => boolean): number =>
    tokens.filter(test).length / tokens.length;
  const isWide = sampleBits > 1 || !!(shift || keepLow || differences);
  if (alphabet === "hex" || alphabet === "base64") return alphabet;
  if (alphabet === "unknown") return undefined;
  if (step) return "decimal";
  if (alphabet === "numbers") {
    if (share((token) => /^[tf]/i.test(token)) > 0.5) return "bits";
    const others = share((token) => Number(token) > 1 || Number(token) < 0);
    return isWide || others > 0.01 + 1 / tokens.length ? "decimal" : "bits";
  }
  if (alphabet === "binary") {
    if (!isWide || tokens.length < 2) return "bits";
    if (tokens.every((token) => token.length <= 5) && tokens.some((token) => /[2-9]/.test(token))) {
      return "decimal";
    }
    return tokens.some((token) => token.length > 1) ? "bits" : undefined;
  }
  // Long runs, and those with leading zeros, could as well be hex that happens to have no letter.
  const longest = Math.max(
    20,
    Math.ceil((keepLow ? MAX_SAMPLE_BITS : sampleBits + shift) * Math.log10(2)),
  );
  const fits = (token: string): boolean =>
    /^0./.test(token) ? sampleBits > 0 && token.length <= 5 : token.length <= longest;
  return tokens.length > 1 && tokens.every(fits) ? "decimal" : undefined;
}

/** The values as numbers, with any decimal commas. */
function numbersOf({ values, mayHaveDecimalCommas }: Survey): { text: string; value: number }[] {
  return values.flatMap((value) => mayHaveDecimalCommas ? value.split(/[\s;"]+/) : tokensOf(value))
    .filter((text) => DECIMAL.test(text.replace(",", ".")))
    .map((text) => ({ text, value: Number(text.replace(",", ".")) }));
}

function columnsRefusal(
  survey: Survey,
  notation: Notation | undefined,
  options: ReadOptions,
): Error {
  if (survey.mayHaveDecimalCommas && survey.delimiter === ",") {
    return new InputError(
      `its lines, such as ${survey.values[0].trim()}, could hold numbers with a decimal ` +
        "comma, or several columns. If they are columns, pick one with " +
        `${optionWith("column", "N")}. If it is a decimal comma, the numbers are fractions. ` +
        fractionAdvice(numbersOf(survey).map(({ value }) => value)),
    );
  }
  const areAlike = survey.header.length === 0 && !hasIndex(survey.grid, survey.grid.length);
  const error = unpickedColumns(
    "a table of several columns",
    options,
    areAlike ? notation : undefined,
  );
  const field = survey.json?.field;
  return field
    ? new InputError(`${error.message} To pick a column, write ${option("column", [field, "N"])}.`)
    : error;
}

function wordsRefusal({ values }: Survey, options: ReadOptions): Error {
  const finding = "it is text, but not bits, hex, base64 or numbers";
  if (options.column) {
    return new InputError(`${finding} in column ${options.column}. Pick another column.`);
  }
  if (/^b["']/.test(values[0])) {
    return new InputError(
      "it holds bytes as Python prints them. Write the bytes themselves to a binary file.",
    );
  }
  const withNumbers = values.filter((line) => /(^|[\s,;:=])[+-]?\d/.test(line)).length;
  if (values.length >= 4 && withNumbers >= 0.9 * values.length) {
    const pick = options.role === "input"
      ? `, or pick their column with ${optionWith("column", "N")}`
      : "";
    return new InputError(`its lines mix words and numbers. Keep only the samples${pick}.`);
  }
  const hasSentences = /( [a-z]{2,12}){3}/.test(values.slice(0, 9).join(" "));
  return new InputError(
    `${finding}. ${hasSentences ? "Check that it is the right file." : rawAdvice(options)}`,
  );
}

/** The notation of a text. */
export function notationOf(survey: Survey, options: ReadOptions): Notation {
  const { values, alphabet, delimiter, mayHaveDecimalCommas } = survey;
  const isGiven = (options.inputFormat ?? "auto") !== "auto";
  const notation = isGiven ? options.inputFormat as Notation : onlyNotation(survey, options);
  const isOneColumn = options.step && mayHaveDecimalCommas &&
    medianLength(values.map((line) => line.match(/[^\s;]+/g)!)) === 1;
  const mayBeTable = alphabet !== "unknown" || delimiter !== " " && /\d/.test(values[0]);
  if (!isOneColumn && mayBeTable && hasColumns(survey, notation, isGiven)) {
    throw columnsRefusal(survey, notation, options);
  }
  if (notation) return notation;
  if (alphabet === "unknown") throw wordsRefusal(survey, options);
  const format = (name: string): string => formatOption(options, name);
  const other = alphabet === "binary" ? "bits" : "hex";
  const width = options.sampleBits ? "" : ` and ${option("sampleBits")}`;
  const ways = [
    `For ${other}, add ${format(other)}.`,
    values.flatMap(tokensOf).length > 1 && `For decimal numbers, add ${format("decimal")}${width}.`,
    other === "hex" &&
    `If each digit is one sample, as with dice rolls, add ${format("digits")}${width}.`,
  ].slice(0, options.role === "input" ? 3 : 1);
  return refuse(
    `its digits could be ${other} or decimal numbers. ${ways.filter(Boolean).join(" ")}`,
  );
}

function refuse(message: string): never {
  throw new InputError(message);
}

/** Throws unless the decimal values of a text will become whole numbers of a stated width. */
export function assertDecimalSamples(
  survey: Survey,
  { step, sampleBits, role }: ReadOptions,
): void {
  const numbers = numbersOf({ ...survey, mayHaveDecimalCommas: !!survey.table });
  const fractions = numbers.filter(({ value }) =>
    Number.isFinite(value) && !Number.isInteger(value)
  );
  // If there are only a few, they are faults, which the reader reports with their line.
  if (
    !step && fractions.length > survey.values.length / 4 && fractions.length > numbers.length / 8
  ) {
    refuse(
      `it holds fractions, such as ${fractions[0].text}. ` +
        `${fractionAdvice(numbers.map(({ value }) => value))}`,
    );
  }
  if (sampleBits) return;
  const advice = role === "input"
    ? `Say how many bits each has with ${option("sampleBits")}.`
    : "Save it as bits, hex, base64 or raw bytes.";
  refuse(`it holds decimal numbers other than 0 and 1. ${advice}`);
}

/** How hex or binary values are read: each as one sample; or with a fixed number of digits; or all run together. */
export type Grouping =
  | { readonly as: "samples" }
  | { readonly as: "words"; readonly digits: number; readonly padded: boolean }
  | { readonly as: "run"; readonly prefixed: boolean };

/** What to do about numbers whose width is not plain to see. */
export function widthAdvice({ role, sampleBytes, sampleBits }: ReadOptions): string {
  if (role !== "input") return "Save it with every leading zero.";
  if (sampleBytes) return `Leave out ${option("sampleBytes")}.`;
  return sampleBits
    ? "Give their true width."
    : `Say how many bits each has with ${option("sampleBits")}.`;
}

/** Whether numbers differ in length because their leading zeros were dropped. */
function lostZeros(numbers: readonly string[], radix: Radix): boolean {
  // The last line of wrapped text may be short.
  const lengths = numbers.slice(0, -1).map(({ length }) => length).sort((a, b) => a - b);
  const longest = Math.max(lengths.at(-1)!, numbers.at(-1)!.length);
  const reach = longest > radix.longest ? 8 : Infinity;
  return lengths.some((length) => length < longest && longest - length < reach) &&
    !numbers.some((number) => number.length > lengths[0] && number[0] === "0");
}

/** How the hex or binary values of a text are grouped. */
export function groupingOf({ values }: Survey, radix: Radix, options: ReadOptions): Grouping {
  const { sampleBytes, keepLow, shift = 0, recordBytes, differences, step } = options;
  const bits = (options.sampleBits ?? 0) + shift;
  const isPrefixed = (token: string): boolean => token.toLowerCase().startsWith(radix.prefix);
  const tokens = values.flatMap((value) => tokensOf(value.replaceAll(":", " ")));
  const numbers = tokens.flatMap((token) => radix.pattern.exec(token)?.[1] ?? []);
  const prefixed = tokens.some(isPrefixed);
  const longest = numbers.reduce((most, { length }) => Math.max(most, length), 0);
  const isLong = longest > radix.longest;
  const areSeveral = numbers.length > 1;
  const areUneven = areSeveral && lostZeros(numbers, radix);
  const areUnits = longest === radix.unit &&
    numbers.slice(0, -1).every(({ length }) => length === longest);
  // Qiskit splits the string of one shot by register: "011 01010" is one sample, with all its zeros.
  const inRegisters = radix === BINARY && /["'][01]+( [01]+)+["']/.test(values[0] ?? "");

  if (
    /^[a-f]\w*$/i.test(tokens[0] ?? "") && tokens.length > 1 && tokens.slice(1).every(isPrefixed)
  ) {
    refuse(
      `its first value, ${tokens[0]}, has no ${radix.prefix} as the others do, and may be a ` +
        "title. If it is, put a # in front of it.",
    );
  }
  const mayBeWider = keepLow || differences || step;
  const wantsSamples = (bits > Number(radix === BINARY) || mayBeWider) && !sampleBytes &&
    !recordBytes;
  const fits = (number: string): boolean =>
    number.length <= MAX_SAMPLE_BITS && BigInt(radix.prefix + number) >> BigInt(bits) === 0n;
  if (wantsSamples && !areUnits && !inRegisters) {
    if (
      isLong
        ? areSeveral && (mayBeWider || areUneven || numbers.every(fits))
        : areSeveral || prefixed
    ) {
      return { as: "samples" };
    }
  }
  if (prefixed && radix === HEX && !isLong) {
    return { as: "words", digits: 2 ** Math.ceil(Math.log2(Math.max(2, longest))), padded: true };
  }
  if (areUneven) {
    refuse(
      `it holds ${radix.name} numbers of uneven widths, which have lost their leading zeros. ` +
        `${widthAdvice(options)}`,
    );
  }
  // Where no number has a leading zero, a shorter one further on would have lost some.
  const areUnpadded = !isLong && longest > 1 && numbers.length > 64 &&
    !numbers.some((number) => number[0] === "0");
  const areWords = areUnits ? radix === HEX && areSeveral : areUnpadded;
  return areWords || prefixed && radix === BINARY
    ? { as: "words", digits: longest, padded: false }
    : { as: "run", prefixed };
}
