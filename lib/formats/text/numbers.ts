/** Numbers between separators. A written number is its value, however it is spelled. */
import { InputError } from "../../support/errors.ts";
import { MAX_SAMPLE_BITS } from "../../support/limits.ts";
import type { BitWriter } from "../bit_writer.ts";
import { FRACTION_MEND } from "../form.ts";
import type { ReadOptions } from "../options.ts";
import type { Fault, SampleWriter } from "../sample_writer.ts";
import { tokensOf, TRUTH } from "./alphabet.ts";
import { type TextParser, tokenParser } from "./parsers.ts";
import type { Survey } from "./survey.ts";

/** How numbers are written in a base whose digits are also runs of bits. */
export interface Radix {
  readonly name: string;
  readonly prefix: string;
  readonly digitBits: 1 | 4;
  /** Matches a number, and captures its digits. */
  readonly pattern: RegExp;
  /** The digits of a value in a list that spells a run of bits: a bit, or a byte. */
  readonly unit: number;
  /** More digits than this are a line of wrapped text, unless they fit a sample. */
  readonly longest: number;
}

/** Base 2. */
export const BINARY: Radix = {
  name: "binary",
  prefix: "0b",
  digitBits: 1,
  pattern: /^(?:0b)?([01]+)$/i,
  unit: 1,
  longest: 32,
};
/** Base 16. */
export const HEX: Radix = {
  name: "hex",
  prefix: "0x",
  digitBits: 4,
  pattern: /^(?:0x)?([\da-f]+)$/i,
  unit: 2,
  longest: 16,
};

/** Each value is one sample; or has a fixed number of digits; or all digits run together. */
export type DigitLayout =
  | { readonly as: "samples" }
  | { readonly as: "words"; readonly digits: number; readonly padded: boolean }
  | { readonly as: "run"; readonly prefixed: boolean };

function shown(token: string): string {
  return token.length > 44 ? `${token.slice(0, 40)}...` : token;
}

function stray(token: string, due: string, mend?: string): { cause: string; mend?: string } {
  return { cause: `stray value "${shown(token)}", not ${due}`, mend };
}

function widthMend({ role, sampleBytes }: ReadOptions): string {
  if (role !== "input") return "save it with every leading zero";
  return sampleBytes ? "leave out --sample-bytes" : "say how wide each is with --sample-bits";
}

/** Whether numbers differ in length because their leading zeros were dropped. */
function lostZeros(digits: readonly string[], radix: Radix): boolean {
  // The last line of wrapped text may be short.
  const lengths = digits.slice(0, -1).map(({ length }) => length).sort((a, b) => a - b);
  const longest = Math.max(lengths.at(-1)!, digits.at(-1)!.length);
  const reach = longest > radix.longest ? 8 : Infinity;
  return lengths.some((length) => length < longest && longest - length < reach) &&
    !digits.some((number) => number.length > lengths[0] && number[0] === "0");
}

/** How the hex or binary values of a text are to be read. */
export function digitLayout({ rows }: Survey, radix: Radix, options: ReadOptions): DigitLayout {
  const { sampleBytes, keepLow, shift = 0, recordBytes } = options;
  const sampleBits = (options.sampleBits ?? 0) + shift;
  const tokens = rows.flatMap((row) => tokensOf(row.replaceAll(":", " ")));
  const digits = tokens.flatMap((token) => radix.pattern.exec(token)?.[1] ?? []);
  const prefixed = tokens.some((token) => token.toLowerCase().startsWith(radix.prefix));
  const longest = digits.reduce((most, { length }) => Math.max(most, length), 0);
  const isLong = longest > radix.longest;
  const uneven = digits.length > 1 && lostZeros(digits, radix);
  // Qiskit parts one shot's string by register: "011 01010" is one sample, with all its zeros.
  const inRegisters = radix === BINARY && /["'][01]+( [01]+)+["']/.test(rows[0] ?? "");
  const units = longest === radix.unit &&
    digits.slice(0, -1).every(({ length }) => length === longest);

  if (
    (sampleBits > 1 || keepLow || sampleBits && radix === HEX) && !sampleBytes && !recordBytes &&
    !units &&
    !inRegisters
  ) {
    const fits = (number: string): boolean =>
      number.length <= MAX_SAMPLE_BITS &&
      BigInt(radix.prefix + number) >> BigInt(sampleBits) === 0n;
    const parted = digits.length > 1 && (keepLow || uneven || digits.every(fits));
    if (isLong ? parted : digits.length > 1 || prefixed) return { as: "samples" };
  }
  if (prefixed && radix === HEX && !isLong) {
    return { as: "words", digits: 2 ** Math.ceil(Math.log2(Math.max(2, longest))), padded: true };
  }
  if (uneven) {
    const cause =
      `it holds ${radix.name} numbers of uneven widths, which have lost their leading zeros`;
    throw new InputError(
      `${cause}; ${sampleBits === 1 ? "state their true width" : widthMend(options)}`,
    );
  }
  // Where no number has a leading zero, a shorter one further on would have lost some.
  const unpadded = !isLong && longest > 1 && digits.length > 64 &&
    !digits.some((n) => n[0] === "0");
  const isWords = units ? radix === HEX && digits.length > 1 : unpadded;
  if (isWords || prefixed && radix === BINARY) {
    return { as: "words", digits: longest, padded: false };
  }
  return { as: "run", prefixed };
}

function taken(samples: SampleWriter, token: string, value: number | bigint): Fault | undefined {
  const fault = samples.take(value);
  return fault && { cause: `${shown(token)} is ${fault.cause}`, mend: fault.mend };
}

/** Hex or binary numbers, each one sample. */
export function sampleParser(samples: SampleWriter, radix: Radix): TextParser {
  return tokenParser({
    moreSeparators: ":",
    take(token) {
      const digits = radix.pattern.exec(token)?.[1];
      if (!digits) return stray(token, `a ${radix.name} number`);
      const exact = digits.length * radix.digitBits <= 52;
      return taken(
        samples,
        token,
        exact ? parseInt(digits, 2 ** radix.digitBits) : BigInt(radix.prefix + digits),
      );
    },
  });
}

/** Hex or binary numbers of a fixed number of digits, as a run of bits. */
export function wordParser(
  out: BitWriter,
  radix: Radix,
  { digits: width, padded }: { digits: number; padded: boolean },
  options: ReadOptions,
): TextParser {
  return tokenParser({
    moreSeparators: ":",
    take(token) {
      const digits = radix.pattern.exec(token)?.[1];
      if (!digits) return stray(token, `a ${radix.name} number`);
      if (digits.length > width || !padded && digits.length < width) {
        const mend = options.sampleBits ? undefined : `mend it, or ${widthMend(options)}`;
        return stray(token, `a ${radix.name} number of ${width} digits like those before it`, mend);
      }
      for (const digit of digits.padStart(width, "0")) {
        out.write(parseInt(digit, 16), radix.digitBits);
      }
    },
  });
}

/** Past this, a number with an exponent or a point may have been rounded by what wrote it. */
const SURELY_EXACT = 2n ** 16n;

/** The exact value of a decimal number, or why it has none that is whole. */
export function decimalValue(token: string): number | bigint | "fraction" | "rounded" | "word" {
  if (TRUTH.test(token)) return Number(/^t/i.test(token));
  if (/^[+-]?\d{1,15}$/.test(token)) return Number(token);
  const [, sign, whole, fraction = "", exponent] =
    /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(token) ?? [];
  if (whole === undefined) return "word";
  const written = BigInt(sign + whole + fraction);
  const zeros = Number(exponent ?? 0) - fraction.length;
  const scale = 10n ** BigInt(Math.abs(zeros));
  if (zeros < 0 && written % scale !== 0n) return "fraction";
  const value = zeros < 0 ? written / scale : written * scale;
  const size = value < 0 ? -value : value;
  const wasDouble = /[.e]/i.test(token) && size > Number.MAX_SAFE_INTEGER;
  if (wasDouble || zeros > 0 && size >= SURELY_EXACT) return "rounded";
  return size <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}

/** Whole numbers in any decimal spelling, with True and False for 1 and 0. */
export function decimalParser(samples: SampleWriter, oneALine: boolean): TextParser {
  const known = new Map<string, number | bigint>();
  return tokenParser({
    oneALine,
    takeWhole: (value) => !samples.take(value),
    take(token) {
      const value = known.get(token) ?? decimalValue(token);
      if (value === "word") return stray(token, "a number");
      if (value === "fraction") return stray(token, "a whole number", FRACTION_MEND);
      if (value === "rounded") {
        return stray(
          token,
          "exact to its last digit",
          "export whole numbers with all their digits",
        );
      }
      if (known.size < 16) known.set(token, value);
      return taken(samples, token, value);
    },
  });
}
