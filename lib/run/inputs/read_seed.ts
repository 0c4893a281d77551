/** Reads a seed: from one file, or as the first column and the first row of a Toeplitz matrix. */
import { assertWhole } from "../../base/arguments.ts";
import { bytesFor, copyBits } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import { forUser, option, spelled, withoutReport } from "../../base/options/spelling.ts";
import { asOwned, type Owned } from "../../base/owned.ts";
import { sharedBytes } from "../../base/shared_memory.ts";
import { MAX_SAMPLE_BYTES } from "../../base/types/limits.ts";
import { type AnyPlan, layoutOf, weakSeedRate } from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { BitSource } from "../../io/formats/bit_source.ts";
import type { Input } from "../../io/formats/byte_file.ts";
import { type ReadOptions, type SeedOptions, seedReadingOf } from "../../io/formats/options.ts";
import { hasDigest, type Report, reportedSeedReading } from "../../io/stored/report.ts";

/** The files of a seed: one, or a column and a row. */
export type SeedFiles = {
  readonly [Name in "seed" | "seedColumn" | "seedRow"]?: Input | BitSource;
};

/** A seed, and how it was read or made, in words and as options. */
export interface Seed {
  readonly bytes: Owned;
  readonly form: string;
  readonly reading?: SeedOptions;
  /** Set if it has just come from the system's generator. */
  readonly isNew?: boolean;
}

/** What says how to read a seed. The user's own options count before those of a report. */
type SeedContext = SeedOptions & Pick<ReadOptions, "onWarning"> & { stored?: Partial<Report> };

/** How to read a seed or an output that is stored in little-endian words of some bytes. */
export function bitFileReading(
  role: "seed" | "extracted",
  inputFormat: ReadOptions["inputFormat"],
  bitOrder: ReadOptions["bitOrder"],
  wordBytes = 1,
): ReadOptions {
  assertWhole("the bytes of a word", wordBytes, 1, MAX_SAMPLE_BYTES);
  const words = wordBytes > 1 && { sampleBits: 8 * wordBytes, sampleBytes: wordBytes };
  return { role, inputFormat, bitOrder, ...words };
}

function readingFor(context: SeedContext): SeedOptions {
  const reported = reportedSeedReading(context.stored);
  return seedReadingOf({
    seedFormat: context.seedFormat ?? reported.seedFormat,
    seedBitOrder: context.seedBitOrder ?? reported.seedBitOrder,
    seedWordBytes: context.seedWordBytes ?? reported.seedWordBytes,
  });
}

/** Opens a seed's one file, its column and its row, or nothing. */
export async function openSeed(files: SeedFiles, context: SeedContext): Promise<BitSource[]> {
  const { seed, seedColumn, seedRow } = files;
  if (!seedColumn !== !seedRow || seed && seedRow) {
    throw new InputError(
      "a matrix needs both its first column and its first row, and no other seed. Give " +
        `${option("seedColumn")} and ${option("seedRow")}, or only ${option("seed")}.`,
    );
  }
  const { seedFormat, seedBitOrder, seedWordBytes } = readingFor(context);
  const reading = bitFileReading("seed", seedFormat, seedBitOrder, seedWordBytes);
  const opened = [];
  for (const file of [seed, seedColumn, seedRow]) {
    if (file) opened.push(await BitSource.open(file, { ...reading, onWarning: context.onWarning }));
  }
  return opened;
}

/** The bits that a plan takes from each of a seed's files. */
export function seedLengths(files: readonly BitSource[], plan: AnyPlan): number[] {
  return files.length > 1 ? [plan.outputBits, plan.inputBits] : [plan.seedBits];
}

/**
 * The seed at the start of its files. With two, it is the column, and then the row without its
 * first bit.
 */
export async function readSeed(
  [first, row]: readonly BitSource[],
  plan: AnyPlan,
  context: SeedContext,
): Promise<Seed> {
  const { inputBits: n, outputBits: m, seedBits: d } = plan;
  if (row && layoutOf(plan) !== "column-row") {
    throw new InputError(
      "a first column and a first row are only for toeplitz with the layout column-row. Choose that, or give the seed as one file.",
    );
  }
  const bytes = row ? sharedBytes(bytesFor(d)) : await first.read(d, "seed");
  if (row) {
    copyBits(bytes, 0, await first.read(m, "seed"), 0, m);
    copyBits(bytes, m, await row.read(n, "seed"), 1, n - 1);
  } else if (first.left.bits > 0 && !first.left.orMore && d + first.left.bits === m * n) {
    context.onWarning?.(
      `the seed has exactly ${commas(m)} times ${commas(n)} bits, so it looks like a whole ` +
        `matrix. It is not used as one: only its first ${commas(d)} bits are taken. Give a ` +
        `Toeplitz matrix by its first column and row, with ${option("seedColumn")} and ` +
        `${option("seedRow")}.`,
    );
  }
  const rate = weakSeedRate(plan);
  if (rate !== undefined && !row && first.left.bits >= 8 && !first.left.orMore) {
    context.onWarning?.(
      `only the first ${commas(d)} bits of the seed are used, and ${commas(first.left.bits)} ` +
        `more are not. The seed rate of ${rate} must hold for those first bits alone, which ` +
        "does not follow from its holding for the whole seed.",
    );
  }
  const reading = readingFor(context);
  const [own, theirs] = [reading, reportedSeedReading(context.stored)].map((each) => spelled(each));
  const digest = context.stored?.seedSha256;
  // The same seed may have been saved in another way, and its digest shows that.
  if (context.stored && own !== theirs && !(digest && await hasDigest(bytes, plan, digest))) {
    throw new InputError(
      `the report's seed was read with ${theirs || "no flags"}, and yours give another seed. ` +
        `Leave out your ${forUser({ flags: "seed flags", library: "options for the seed" })}. ` +
        `Or, to read a seed your way, ${withoutReport()}`,
    );
  }
  return { bytes: asOwned(bytes), form: first.form, reading };
}
