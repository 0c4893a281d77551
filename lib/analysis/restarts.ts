/** The restart tests of SP 800-90B, section 3.1.4. The samples form a square with one restart in each row. */
import { EntropyError, InputError } from "../base/errors.ts";
import { commas } from "../base/words.ts";
import { figuresOf, ranked, type Work } from "./estimators/figures.ts";
import { type Recording, symbolsOf } from "./recording.ts";
import type { Estimate } from "./statistical_estimate.ts";

/** The number of restarts, and of samples from each. */
export const RESTARTS = 1000;
/** The chance that one row or column of a sound source fails. For all 2,000 together it is 1%. */
const ALPHA = 1 - 0.99 ** (1 / (2 * RESTARTS));

/**
 * What {@linkcode estimate} finds with `restartTest`, if the source passes.
 *
 * @example
 * ```ts
 * import type { RestartEstimate } from "@trevisan/trevisan";
 *
 * const room = ({ cutoff, mostEqual }: RestartEstimate): number => cutoff - mostEqual;
 * ```
 */
export interface RestartEstimate
  extends Pick<Estimate, "period" | "unpredictable" | "claim" | "doubt"> {
  /** How many samples there were. */
  readonly samples: number;
  /** The bits of each. Of more than 8, the tests see only the low 8. */
  readonly sampleBits: number;
  /** The estimate from an ordinary recording, as it was given. */
  readonly initialEntropy: number;
  /** How often one value may occur in a row or a column. */
  readonly cutoff: number;
  /** How often one did, at the most. */
  readonly mostEqual: number;
  /** The estimate for the rows, one after another. */
  readonly rows: number;
  /** The estimate for the columns, one after another. */
  readonly columns: number;
  /** The min-entropy of one sample: the least of `initialEntropy`, `rows` and `columns`. */
  readonly minEntropy: number;
}

/** For each count c, the probability that a binomial(1000, p) is above c. */
function binomialTails(p: number): Float64Array {
  const tails = new Float64Array(RESTARTS + 1);
  let logWays = 0;
  for (let count = RESTARTS; count > 0 && p > 0; count--) {
    const logMisses = count < RESTARTS ? (RESTARTS - count) * Math.log1p(-p) : 0;
    tails[count - 1] = tails[count] + Math.exp(logWays + count * Math.log(p) + logMisses);
    logWays += Math.log(count / (RESTARTS - count + 1));
  }
  return tails;
}

/** The cutoff for the worst source with that min-entropy, which has as many values of probability p as fit. */
export function restartCutoff(entropy: number): number {
  const p = 2 ** -entropy;
  const likeliest = Math.floor(1 / p);
  const ofTheRest = binomialTails(1 - likeliest * p);
  return binomialTails(p).findIndex((tail, count) => likeliest * tail + ofTheRest[count] <= ALPHA);
}

/** The row in which one value occurs most often, counted from 1, and that count. */
function worstRow(square: Uint8Array): { row: number; count: number } {
  let worst = { row: 0, count: 0 };
  for (let row = 0; row < RESTARTS; row++) {
    const counts = new Uint16Array(256);
    for (let i = 0; i < RESTARTS; i++) counts[square[row * RESTARTS + i]]++;
    const count = Math.max(...counts);
    if (count > worst.count) worst = { row: row + 1, count };
    counts.fill(0);
  }
  return worst;
}

/** The largest count of one value in any row or column. Throws if it is above the cutoff. */
function sanityCheck(byRows: Uint8Array, byColumns: Uint8Array, cutoff: number): number {
  const inRows = worstRow(byRows);
  const inColumns = worstRow(byColumns);
  const count = Math.max(inRows.count, inColumns.count);
  if (count <= cutoff) return count;
  const [place, meaning] = inRows.count === count
    ? [
      `row ${inRows.row}, which is one restart,`,
      "The device was stuck or biased after that restart.",
    ]
    : [
      `column ${inColumns.row}, which is one sample from every restart,`,
      "The device starts in much the same way each time. Let it run for longer before you use its samples.",
    ];
  throw new EntropyError(
    `the restart test fails its sanity check: in ${place} one value occurs ${commas(count)} ` +
      `times, and the cutoff is ${commas(cutoff)}. ${meaning} Do not use the entropy estimate.`,
  );
}

function assertTestable({ codes, sampleBits }: Recording, entropy: number, hasMore: boolean): void {
  const most = Math.min(8, sampleBits);
  if (!(typeof entropy === "number" && entropy > 0 && entropy <= most)) {
    throw new InputError(
      `the restart test needs the min-entropy per sample that was estimated from an ordinary recording. ` +
        `For these samples that is above 0 and at most ${most}, not ${entropy}.`,
    );
  }
  if (codes.length === RESTARTS ** 2 && !hasMore) return;
  throw new InputError(
    "the restart test needs exactly 1,000,000 samples, which are 1,000 from each of 1,000 " +
      `restarts, but there are ${hasMore ? "more" : commas(codes.length)}. Check the ` +
      "recording, and how it is read.",
  );
}

/** Runs both tests. Throws if one fails. `hasMore` says that the file goes on after these samples. */
export async function restartTest(
  recording: Recording,
  initialEntropy: number,
  work: Work,
  hasMore = false,
): Promise<RestartEstimate> {
  assertTestable(recording, initialEntropy, hasMore);
  const byRows = symbolsOf(recording);
  const byColumns = byRows.map((_, i) =>
    byRows[i % RESTARTS * RESTARTS + Math.floor(i / RESTARTS)]
  );
  try {
    const cutoff = restartCutoff(initialEntropy);
    const mostEqual = sanityCheck(byRows, byColumns, cutoff);
    const sequences = [byRows, byColumns].map(ranked);
    const [rows, columns] = sequences[0].values === 1
      ? [0, 0]
      : (await figuresOf(sequences, work)).map((figures) => Math.min(...Object.values(figures)));
    const minEntropy = Math.min(rows, columns, initialEntropy);
    if (minEntropy >= initialEntropy / 2) {
      const { sampleBits } = recording;
      return {
        samples: byRows.length,
        sampleBits,
        initialEntropy,
        cutoff,
        mostEqual,
        rows,
        columns,
        minEntropy,
      };
    }
    const meaning = columns < rows
      ? "The columns are the weaker, so one restart helps to predict the next."
      : "The rows are the weaker, so the device is more predictable just after a restart.";
    throw new EntropyError(
      `the restart test fails its validation: the estimate is ${rows.toFixed(6)} bits per ` +
        `sample for the rows and ${columns.toFixed(6)} for the columns, and both must reach ` +
        `half of ${initialEntropy}. ${meaning} Do not use the entropy estimate.`,
    );
  } finally {
    byRows.fill(0);
    byColumns.fill(0);
  }
}
