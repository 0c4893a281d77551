/** Decides what a surveyed text holds, and refuses where that could be two things. */
import { InputError } from "../../support/errors.ts";
import { MAX_SAMPLE_BITS } from "../../support/limits.ts";
import { formatFlag, FRACTION_MEND } from "../form.ts";
import type { ReadOptions } from "../options.ts";
import { medianLength, tokensOf } from "./alphabet.ts";
import { decimalValue } from "./numbers.ts";
import type { Survey } from "./survey.ts";

/** The forms of text. */
export type TextKind = "bits" | "hex" | "base64" | "decimal";

/** Lines of this many bits or more are wrapped text, unless a title names as many columns. */
const NARROWEST_WRAP = 8;

function isTable(survey: Survey, kind: TextKind | undefined): boolean {
  const { rows, titles, alphabet } = survey;
  if (rows.length < 2 || /^\s*[[({]/.test(rows[0]) && !/^\s*\[\s*\[/.test(rows[0])) return false;
  const lines = rows.map(tokensOf);
  const width = medianLength(lines);
  if (width < 2 || kind === "base64") return false;
  const [first, second] = lines.find((line) => line.length === width)!;
  if (titles.slice(-4).some((title) => title.split(/[,;\t]/).filter(Boolean).length === width)) {
    return true;
  }
  // An index or a time is not as wide as the data.
  if (kind === "hex") {
    const timed = lines.slice(0, -1).every((line) => line[0].length > 4) &&
      first.length !== second.length;
    return timed ||
      rows.length > 16 && hasIndex(survey) && lines.every((line) => /^[\d.]+$/.test(line[0]));
  }
  if (kind !== "bits") return true;
  return width < NARROWEST_WRAP &&
    (alphabet === "spelled" || first.length < 4 || first.length !== second.length);
}

/** Whether digits are parted into numbers that a sample could be written as in decimal. */
function areDecimal(
  tokens: readonly string[],
  { sampleBits = 0, shift = 0, keepLow }: ReadOptions,
): boolean {
  const longest = Math.max(
    20,
    Math.ceil((keepLow ? MAX_SAMPLE_BITS : sampleBits + shift) * Math.log10(2)),
  );
  // Long runs with leading zeros are more likely hex that happens to have no letter.
  return tokens.length > 1 &&
    tokens.every((token) => token.length <= 5 || token.length <= longest && token[0] !== "0");
}

/** The kind that the alphabet and the options leave, if they leave one. */
function onlyKind({ rows, alphabet }: Survey, options: ReadOptions): TextKind | undefined {
  const tokens = rows.flatMap(tokensOf);
  const wide = (options.sampleBits ?? 0) > 1 || !!options.shift || !!options.keepLow;
  const decimal = areDecimal(tokens, options);
  switch (alphabet) {
    case "spelled": {
      if (tokens.filter((token) => /^[tf]/i.test(token)).length > tokens.length / 2) return "bits";
      const others = tokens.filter((token) => Number(token) > 1 || Number(token) < 0);
      return wide || others.length > 1 + tokens.length / 100 ? "decimal" : "bits";
    }
    case "binary": {
      if (!wide || tokens.length < 2) return "bits";
      const short = tokens.every((token) => token.length <= 5);
      if (short && tokens.some((token) => /[2-9]/.test(token))) return "decimal";
      return tokens.some((token) => token.length > 1) ? "bits" : undefined;
    }
    case "digits":
      return decimal && (options.sampleBits || !tokens.some((token) => /^0./.test(token)))
        ? "decimal"
        : undefined;
    case "hex":
    case "base64":
      return alphabet;
  }
}

/** Whether some column only ever grows, as a time or an index does. */
function hasIndex({ rows }: Survey): boolean {
  const lines = rows.slice(0, 64).map(tokensOf);
  const grows = (column: number): boolean =>
    lines.every((line, i) => i === 0 || !(Number(line[column]) <= Number(lines[i - 1][column])));
  return lines[0].some((_, column) => grows(column));
}

function tableRefusal(survey: Survey, kind: TextKind | undefined, options: ReadOptions): Error {
  const pick = options.role === "input" ? "pick one with --column N" : "keep one";
  const alike = kind && survey.titles.length === 0 && !hasIndex(survey);
  const all = `, or if every cell is a sample, read them row by row with ${
    formatFlag(options)
  } ${kind}`;
  return new InputError(`it has several columns; ${pick}${alike ? all : ""}`);
}

function wordsRefusal({ rows }: Survey, options: ReadOptions): Error {
  const cause = "it is text, but not bits, hex, base64 or numbers";
  if (options.column) return new InputError(`${cause} in column ${options.column}; pick another`);
  if (/^b["']/.test(rows[0])) {
    return new InputError("it is bytes as Python prints them; write the bytes themselves");
  }
  const withNumbers = rows.filter((row) => /(^|[\s,;:=])[+-]?\d/.test(row)).length;
  if (rows.length < 4 || withNumbers < 0.9 * rows.length) {
    return new InputError(cause);
  }
  const pick = options.role === "input" ? ", or pick their column with --column N" : "";
  return new InputError(`its lines mix words and numbers; keep only the samples${pick}`);
}

/** What a text in `auto` format holds. */
export function textKind(survey: Survey, options: ReadOptions): TextKind {
  const flag = formatFlag(options);
  const kind = onlyKind(survey, options);
  const tabular = survey.alphabet !== "unknown" ||
    survey.delimiter !== " " && /\d/.test(survey.rows[0]);
  if (!survey.columns && !survey.json && tabular && isTable(survey, kind)) {
    throw tableRefusal(survey, kind, options);
  }
  if (kind) return kind;
  if (survey.alphabet === "unknown") throw wordsRefusal(survey, options);
  const other = survey.alphabet === "binary" ? "bits" : "hex";
  const parted = survey.rows.flatMap(tokensOf).length > 1;
  const width = options.sampleBits ? "" : " with --sample-bits";
  const decimal = parted && options.role === "input"
    ? `, or if decimal, ${flag} decimal${width}`
    : "; decimal samples must be parted";
  throw new InputError(
    `its digits could be ${other} or decimal numbers; if ${other}, say ${flag} ${other}${decimal}`,
  );
}

/** What the summary says of lines with several values each, which are read one after another. */
export function joinedColumns({ rows, columns, json }: Survey, kind: TextKind): string | undefined {
  const width = medianLength(rows.slice(0, 1000).map(tokensOf));
  const isJoined = !columns && !json && kind !== "base64" && rows.length > 1 && width > 1;
  return isJoined ? `${width} columns joined row by row` : undefined;
}

/** Throws unless a text of decimal numbers holds whole ones of a stated width. */
export function assertDecimalSamples(
  { rows, delimiter, columns }: Survey,
  options: ReadOptions,
): void {
  const withComma = columns && delimiter !== ","
    ? rows.filter((row) => /^[\s"]*[+-]?\d+,(?!0*\W*$)\d+/.test(row))
    : [];
  const tokens = rows.flatMap(tokensOf);
  const fractions = [...withComma, ...tokens.filter((token) => decimalValue(token) === "fraction")];
  // A few are faults, to be reported where they stand.
  if (fractions.length > rows.length / 4 && fractions.length > tokens.length / 8) {
    throw new InputError(`it holds fractions, such as ${fractions[0].trim()}; ${FRACTION_MEND}`);
  }
  if (options.sampleBits) return;
  const mend = options.role === "input"
    ? "say how many bits each has with --sample-bits"
    : "save it as bits, hex, base64 or raw bytes";
  throw new InputError(`it holds decimal numbers, not just 0 and 1; ${mend}`);
}
