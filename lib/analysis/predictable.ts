/**
 * The ten estimators know nothing of arithmetic, and look back only a few samples. So they count a
 * strong tone, or a camera's fixed pattern, as entropy. This takes away what can be predicted, and
 * estimates what is left.
 */
import { commas } from "../base/words.ts";
import { upperBound } from "./estimators/sequence.ts";
import { noisyRepeat, SEEN_BY_ESTIMATORS } from "./inspection/noisy_repeat.ts";
import { meanOf, numbersOf, type Recording } from "./recording.ts";
import { ORDER, residualsOf } from "./residuals.ts";

/** A prediction counts if it leaves less than this share of the variance. */
const CLEARLY = 0.95;
/** A pattern can be told from its noise if it comes at least so many times. */
const FEWEST_REPEATS = 8;
/** Lines within frames within a cycle make up to so many patterns. */
const MOST_PATTERNS = 3;
/**
 * A fit of `ORDER` weights takes this many samples. It then lowers the variance of pure noise by
 * 2%.
 */
const FEWEST_SAMPLES = 50 * ORDER;
/** Fewer equal samples in a row are not taken for a header. */
const SHORTEST_HEADER = 4;
/**
 * The margin, as a share of the figure and in bits. Rounding the prediction alone adds a little
 * noise.
 */
const MARGIN = { share: 0.05, bits: 0.08 };

/** What the predictions show. */
export interface Prediction {
  /** The min-entropy of what is left of a sample, if any prediction was of use. */
  readonly unpredictable?: number;
  /** Set if the recording nearly repeats itself after so many samples. */
  readonly period?: number;
  /** Why no figure can be trusted, if that is so. */
  readonly doubt?: string;
}

function varianceOf(values: Float64Array): number {
  const mean = meanOf(values);
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
}

/** Each number less the mean of the others at its place in a period. */
function withoutPattern(values: Float64Array, period: number): Float64Array {
  const sums = new Float64Array(period);
  for (let t = 0; t < values.length; t++) sums[t % period] += values[t];
  const rest = values.map((value, t) => {
    const others = Math.ceil((values.length - t % period) / period) - 1;
    return value - (sums[t % period] - value) / others;
  });
  sums.fill(0);
  return rest;
}

/**
 * The errors of a prediction that is fitted to each stretch anew, so that it follows a tone that
 * glides.
 */
function withoutTones(values: Float64Array): { errors: Float64Array; ofWeights: number } {
  const errors = new Float64Array(values.length - ORDER);
  const stretches = Math.floor(values.length / FEWEST_SAMPLES);
  const startOf = (i: number): number => Math.floor(i * errors.length / stretches);
  let ofWeights = 0;
  for (let i = 0; i < stretches; i++) {
    const { rest, gain } = residualsOf(values.subarray(startOf(i), startOf(i + 1) + ORDER));
    errors.set(rest, startOf(i));
    rest.fill(0);
    ofWeights += gain / stretches;
  }
  return { errors, ofWeights };
}

/**
 * The most-common-value estimate of some errors. A predictor passes on the noise of the samples
 * that it uses, and so errs more than an adversary who knows the signal itself. `gain` is by how
 * much.
 */
function entropyOfErrors(errors: Float64Array, gain: number): number {
  const sorted = errors.map(Math.round).sort();
  let most = 0;
  for (let i = 0, start = 0; i < sorted.length; i++) {
    if (sorted[i] !== sorted[start]) start = i;
    most = Math.max(most, i + 1 - start);
  }
  sorted.fill(0);
  const found = -Math.log2(upperBound(most / errors.length, errors.length) * Math.sqrt(gain));
  return Math.max(0, (1 - MARGIN.share) * found - MARGIN.bits);
}

/**
 * The length of frames whose headers are too small a part to correlate. They show as runs of one
 * value at equal distances.
 */
function frameLengthOf(codes: Uint32Array): number | undefined {
  const runs: { end: number; length: number }[] = [];
  for (let end = 1, start = 0; end <= codes.length; end++) {
    if (codes[end] === codes[start]) continue;
    if (end - start >= SHORTEST_HEADER) runs.push({ end, length: end - start });
    start = end;
  }
  const longest = runs.reduce((most, { length }) => Math.max(most, length), 0);
  const ends = runs.filter(({ length }) => 2 * length > longest).map(({ end }) => end);
  const gaps = ends.slice(1).map((end, i) => end - ends[i]);
  const usual = gaps.toSorted((a, b) => a - b)[gaps.length >> 1];
  const count = gaps.filter((gap) => gap === usual).length;
  return count >= 3 && 2 * count > gaps.length && usual > SEEN_BY_ESTIMATORS ? usual : undefined;
}

/** Predicts the samples of a recording by its repeats, and then by the samples before each. */
export function predictionOf(recording: Recording): Prediction {
  let rest = numbersOf(recording);
  // With two values there is no arithmetic, and the estimators see all short repeats.
  const hasLevels = recording.codes.some((code, _, all) => code > 1 && code !== all[0]);
  const shortest = hasLevels ? ORDER : undefined;
  const figures: number[] = [];
  let gain = 1;
  function take(errors: Float64Array, ownGain: number): boolean {
    const isOfUse = varianceOf(errors) < CLEARLY * varianceOf(rest);
    (isOfUse ? rest : errors).fill(0);
    if (isOfUse) figures.push(entropyOfErrors(rest = errors, gain *= ownGain));
    return isOfUse;
  }

  const period = noisyRepeat(rest, shortest) ?? frameLengthOf(recording.codes);
  let repeat = period;
  for (let i = 0; repeat && i < MOST_PATTERNS; i++) {
    const repeats = Math.floor(rest.length / repeat);
    if (repeats < FEWEST_REPEATS || !take(withoutPattern(rest, repeat), repeats / (repeats - 1))) {
      break;
    }
    repeat = noisyRepeat(rest, shortest) ?? undefined;
  }
  if (hasLevels && rest.length >= FEWEST_SAMPLES) {
    const { errors, ofWeights } = withoutTones(rest);
    // A tone can hide a repeat, or pass for one.
    if (take(errors, 1 + ofWeights)) {
      repeat = noisyRepeat(rest, shortest) ?? frameLengthOf(recording.codes);
    }
  }
  rest.fill(0);
  const unpredictable = figures.length > 0 ? Math.min(...figures) : undefined;
  const doubt = repeat
    ? `the recording nearly repeats itself every ${
      commas(repeat)
    } samples, and there are too few ` +
      "repeats, or they are too irregular, to tell the pattern from the noise"
    : unpredictable === 0 && "the samples can be predicted from earlier ones";
  return {
    ...unpredictable !== undefined && { unpredictable },
    ...period && period > SEEN_BY_ESTIMATORS && { period },
    ...doubt && { doubt },
  };
}
