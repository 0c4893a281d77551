/**
 * Finds a long stretch that comes again with some noise, such as a memory that is read at each power-up. The
 * differences between neighbouring samples then correlate at that one lag. A slow drift or a tone does not
 * count, because it correlates at short lags too.
 */
import { Fourier } from "../fourier.ts";

/** The lag predictor of SP 800-90B sees repeats up to this length by itself. */
export const SEEN_BY_ESTIMATORS = 128;
/** The search takes no more samples than this. */
const MOST_SAMPLES = 2 ** 21;
/** A repeat has at least this correlation, and stands this many deviations above the other lags. */
const LEAST_CORRELATION = 0.05;
const DEVIATIONS = 7;
/** In a sparse source, a few events line up by chance. A repeat lines up at least this many. */
const FEWEST_EVENTS = 25;
/** The first lag that comes this close to the best is the length, and later ones are its multiples. */
const NEARLY_BEST = 0.7;

/**
 * The correlation of some numbers with themselves at each lag, up to half their count. To save time they are
 * taken in a circle, so a lag beyond half can show as a weaker peak at a wrong place.
 */
function correlations(values: Float64Array): Float64Array {
  const count = values.length;
  const size = 2 ** Math.ceil(Math.log2(count));
  const fourier = new Fourier(size);
  const padded = new Float64Array(size);
  padded.set(values);
  fourier.transform(padded);
  for (let f = 0; f < size; f++) padded[f] = fourier.power(f);
  // The power is real and symmetric, so a second transform does the work of the inverse.
  fourier.transform(padded);
  const byLag = new Float64Array(Math.min((count >> 1) + 2, size / 2 + 1));
  for (let lag = 0; lag < byLag.length; lag++) {
    byLag[lag] = fourier.real(lag) / fourier.real(0);
  }
  padded.fill(0);
  fourier.clear();
  return byLag;
}

/** The length in samples after which they nearly repeat, if they do and it is above `shortest`. */
export function noisyRepeat(
  samples: Float64Array,
  shortest: number = SEEN_BY_ESTIMATORS,
): number | null {
  const count = Math.min(samples.length, MOST_SAMPLES) - 1;
  if (count < 2 * SEEN_BY_ESTIMATORS) return null;
  const steps = new Float64Array(count);
  let squares = 0;
  let fourths = 0;
  for (let i = 0; i < count; i++) {
    const square = (steps[i] = samples[i + 1] - samples[i]) ** 2;
    squares += square;
    fourths += square * square;
  }
  const byLag = correlations(steps).fill(0, 0, 2);
  const best = byLag.reduce((most, value) => Math.max(most, value));
  let lag = byLag.findIndex((value) => value >= NEARLY_BEST * best);
  while (byLag[lag + 1] > byLag[lag]) lag++;
  // The mean size is hardly moved by the peaks. For a bell curve it is 0.8 deviations.
  const deviation = byLag.reduce((sum, value) => sum + Math.abs(value), 0) / byLag.length / 0.8;
  const overlap = (count - lag) / count;
  const events = overlap * squares * squares / fourths;
  const least = Math.max(
    LEAST_CORRELATION,
    DEVIATIONS * deviation / Math.sqrt(overlap),
    FEWEST_EVENTS / events,
  );
  // The peak is confirmed without the circle.
  let sum = 0;
  for (let i = Math.max(0, lag); i < count; i++) sum += steps[i] * steps[i - lag];
  steps.fill(0);
  byLag.fill(0);
  return lag > shortest && sum / squares / overlap >= least ? lag : null;
}
