/** How a user says where the samples of a file are. */
import { assertOption, assertWhole } from "../../base/arguments.ts";
import { InputError } from "../../base/errors.ts";
import { firstGiven, option } from "../../base/options/spelling.ts";
import { namesOf, SOURCE_OPTIONS } from "../../base/options/table.ts";
import { counted } from "../../base/words.ts";

/**
 * How a source is stored. Each option is the flag of the same name, and a report's `reading` is such an object.
 *
 * @example
 * ```ts
 * import type { SourceOptions } from "@trevisan/trevisan";
 *
 * const outcomesOfTrials: SourceOptions = { recordBytes: 4, column: [3, 4], sampleBits: 1 };
 * ```
 */
export interface SourceOptions {
  /** The file's format. The default, `auto`, detects it from the content. */
  readonly inputFormat?:
    | "auto"
    | "raw"
    | "bits"
    | "hex"
    | "base64"
    | "npy"
    | "decimal"
    | "digits"
    | "wav";
  /** The data starts after so many bytes; of the inflated stream, if it is compressed. */
  readonly skipBytes?: number;
  /** Raw data is a table: records of so many bytes, whose columns are words of `sampleBytes`. */
  readonly recordBytes?: number;
  /** The columns or channels to read, row by row in this order: from 1, by title, or a JSON field. */
  readonly column?: number | string | readonly (number | string)[];
  /** Each byte, word or number is one sample of this many bits. */
  readonly sampleBits?: number;
  /** The bytes that hold a raw sample. Default: the least of 1, 2, 4 and 8 that can. */
  readonly sampleBytes?: number;
  /** Which byte of a raw sample comes first. Default: the low one. */
  readonly byteOrder?: "little" | "big";
  /** Each number is first divided by this, and rounded to the nearest whole number. */
  readonly step?: number;
  /** This many of each number's lowest bits are then dropped. */
  readonly shift?: number;
  /** Whether each number is then replaced by its difference from the one before. The first gives no sample. */
  readonly differences?: boolean;
  /** Whether a wider number gives its low bits, and not an error. */
  readonly keepLow?: boolean;
  /** After all of that, only the first sample and every so many after it are kept. */
  readonly every?: number;
  /** Whether the samples follow each other with no gap. A last part sample is left unused. */
  readonly packed?: boolean;
  /** Which bit of a byte or sample comes first. Default: the highest. */
  readonly bitOrder?: "msb" | "lsb";
}

const NAMES = namesOf(SOURCE_OPTIONS);

/** How to read a file of any role. */
export interface ReadOptions extends SourceOptions {
  /** What the file is for. Messages name it, and the flags that go with it. */
  readonly role: "input" | "seed" | "extracted";
  /** Whether bytes that are all 0 or 1 may pass as bytes, since the caller works out their width. */
  readonly infersWidth?: boolean;
  /** The bytes that were passed over before these, which advice must count in. */
  readonly skipped?: number;
  /** The compression and encoding that was taken off these bytes, from the outside in. */
  readonly wrappers?: readonly string[];
  /** Whether they are plain bytes unless they have a container's signature. */
  readonly areBytes?: boolean;
  /** Is told of anything that is read, but may not be what the user meant. */
  readonly onWarning?: (message: string) => void;
}

/** Those of some options or flags that say how a source is stored, without the ones that say nothing. */
export function readingOf(options: SourceOptions): SourceOptions {
  const entries = NAMES.map((name) => [name, options[name]] as const);
  return Object.fromEntries(
    entries.filter(([name, value]) =>
      (value ?? false) !== false && !(name === "inputFormat" && value === "auto")
    ),
  );
}

/** How a seed's files are stored. Each option is the flag of the same name. */
export interface SeedOptions {
  readonly seedFormat?: SourceOptions["inputFormat"];
  readonly seedBitOrder?: SourceOptions["bitOrder"];
  readonly seedWordBytes?: number;
}

/** Those of a seed's options that differ from their defaults. */
export function seedReadingOf(options: SeedOptions): SeedOptions {
  const { seedFormat = "auto", seedBitOrder = "msb", seedWordBytes = 1 } = options;
  return {
    ...seedFormat !== "auto" && { seedFormat },
    ...seedBitOrder !== "msb" && { seedBitOrder },
    ...seedWordBytes !== 1 && { seedWordBytes },
  };
}

/** The columns that are asked for. */
export function columnsOf({ column = [] }: SourceOptions): readonly (number | string)[] {
  return [column].flat();
}

/** "column 2", "columns 3,4", or nothing. */
export function describeColumns(options: SourceOptions, noun = "column"): string {
  const columns = columnsOf(options);
  return columns.length ? `${noun}${columns.length > 1 ? "s" : ""} ${columns}` : "";
}

function assertValues(options: SourceOptions): void {
  for (const name of NAMES) assertOption(option(name), options[name], SOURCE_OPTIONS[name]);
  const { step = 1 } = options;
  if (!(Number.isFinite(step) && step > 0)) {
    throw new InputError(`the step must be a number above 0, not ${step}`);
  }
  const columns = columnsOf(options);
  for (const column of columns) {
    if (typeof column !== "string" || !column) {
      assertWhole("a column", column as number, 1, 2 ** 31);
    }
  }
  assertEachOnce(columns);
}

/** Throws if a column is asked for twice, which would count its entropy twice. */
export function assertEachOnce(columns: readonly (number | string)[]): void {
  if (new Set(columns).size === columns.length) return;
  throw new InputError(
    "a column is given twice, and its entropy would count twice. Give each column once.",
  );
}

/** Refuses options that make no sense, or would have no effect. */
export function assertReading(options: SourceOptions): void {
  const { sampleBits = 0, sampleBytes, keepLow, byteOrder, shift = 0, packed, step, differences } =
    options;
  assertValues(options);
  const perNumber = { step, shift: shift || undefined, differences, keepLow, sampleBytes };
  const needsWidth = firstGiven({ ...perNumber, packed });
  if (!sampleBits && needsWidth) {
    throw new InputError(`${needsWidth} needs the width of a sample. Add ${option("sampleBits")}.`);
  }
  const needsWords = firstGiven({ ...perNumber, byteOrder });
  if (packed && needsWords) {
    throw new InputError(
      `packed samples are not stored as separate numbers, so ${needsWords} does not apply. ` +
        `Leave out that or ${option("packed")}.`,
    );
  }
  if (sampleBytes && sampleBits + shift > 8 * sampleBytes) {
    throw new InputError(
      `${sampleBits} bits${shift ? ` above ${shift} more` : ""} do not fit in ${
        counted(sampleBytes, "byte")
      }. Correct ${option("sampleBits")} or ${option("sampleBytes")}.`,
    );
  }
  if (byteOrder && sampleBits + shift <= 8 && (sampleBytes ?? 1) === 1) {
    throw new InputError(
      `${option("byteOrder")} is for samples of several bytes, and these have only one. ` +
        "Leave it out.",
    );
  }
}
