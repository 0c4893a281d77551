/** Reads a seed: from one file, or as the first column and the first row of a Toeplitz matrix. */
import { assertWhole } from "../support/arguments.ts";
import { bytesFor, copyBits } from "../support/bits.ts";
import { InputError } from "../support/errors.ts";
import { MAX_SAMPLE_BYTES } from "../support/limits.ts";
import { sharedBytes } from "../support/shared.ts";
import { commas } from "../support/words.ts";
import { type AnyPlan, layoutOf } from "../types/plan.ts";
import type { Reported } from "./as_reported.ts";
import { BitSource, type Input } from "./bit_source.ts";
import type { ReadOptions, SourceOptions } from "./options.ts";

/** How a seed's files are stored. Each option is the flag of the same name. */
export interface SeedOptions {
  readonly seedFormat?: SourceOptions["inputFormat"];
  readonly seedBitOrder?: SourceOptions["bitOrder"];
  readonly seedWordBytes?: number;
}

/** A seed, how it was read or made in words, and anything that the user should be told about it. */
export interface Seed {
  readonly bytes: Uint8Array;
  readonly form: string;
  readonly warning?: string;
}

/** How to read a seed or an output that is stored in little-endian words of some bytes. */
export function bitFileReading(
  role: "seed" | "extracted",
  inputFormat: SourceOptions["inputFormat"],
  bitOrder: SourceOptions["bitOrder"],
  wordBytes = 1,
): ReadOptions {
  assertWhole("the bytes of a word", wordBytes, 1, MAX_SAMPLE_BYTES);
  return {
    role,
    inputFormat,
    bitOrder,
    ...wordBytes > 1 && { sampleBits: 8 * wordBytes, sampleBytes: wordBytes },
  };
}

/** Opens one of a seed's files. */
export function openSeed(
  file: Input,
  options: SeedOptions,
  reported?: Reported,
): Promise<BitSource> {
  const reading = bitFileReading(
    "seed",
    options.seedFormat,
    options.seedBitOrder,
    options.seedWordBytes,
  );
  return BitSource.open(file, reading, reported);
}

/** The seed at the start of a file. */
export async function readSeed(file: BitSource, plan: AnyPlan): Promise<Seed> {
  const { inputBits: n, outputBits: m, seedBits: d } = plan;
  const seed = { bytes: await file.read(d, "seed"), form: file.form };
  if (file.left.bits === 0 || file.left.orMore || d + file.left.bits !== m * n) return seed;
  return {
    ...seed,
    warning:
      `the seed has exactly ${commas(m)} times ${
        commas(n)
      } bits, so it looks like a whole matrix. It is not used as one: ` +
      `only its first ${
        commas(d)
      } bits are taken. Give a Toeplitz matrix by its first column and row, with --seed-column and --seed-row.`,
  };
}

/** The seed of the layout `column-row`: the column, and then the row without its first bit. */
export async function readColumnAndRow(
  column: BitSource,
  row: BitSource,
  plan: AnyPlan,
): Promise<Seed> {
  if (layoutOf(plan) !== "column-row") {
    throw new InputError(
      "a first column and a first row are only for toeplitz with the layout column-row. Choose that, or give the seed as one file.",
    );
  }
  const { inputBits: n, outputBits: m } = plan;
  const bytes = sharedBytes(bytesFor(plan.seedBits));
  copyBits(bytes, 0, await column.read(m, "seed"), 0, m);
  copyBits(bytes, m, await row.read(n, "seed"), 1, n - 1);
  return { bytes, form: column.form };
}
