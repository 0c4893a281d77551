/** Plain statistics of some samples, for people to look at. */
import { bitAt, type Chunk } from "../../base/bits.ts";

const MOST_BINS = 256;
/** The lags of the autocorrelation and the samples that it is taken over, unless a period asks for more lags. */
const LAGS = 256;
const CORRELATED = 2 ** 17;

/** Counts of the values from `from`, in bins of `step`. */
export interface Histogram {
  readonly from: number;
  readonly step: number;
  readonly counts: readonly number[];
}

/** The share of ones at each bit of some samples, highest first. */
export function onesOf({ bytes, bits }: Chunk, width: number): number[] {
  const samples = Math.floor(bits / width);
  const counts = new Float64Array(width);
  for (let at = 0; at < samples * width;) {
    for (let bit = 0; bit < width; bit++) counts[bit] += bitAt(bytes, at++);
  }
  return [...counts].map((count) => count / samples);
}

/** The histogram over the values that occur. */
export function histogramOf(values: Float64Array): Histogram {
  const from = values.reduce((least, value) => Math.min(least, value));
  const span = values.reduce((most, value) => Math.max(most, value)) - from + 1;
  const step = Math.ceil(span / MOST_BINS);
  const counts = new Array<number>(Math.ceil(span / step)).fill(0);
  for (const value of values) counts[Math.floor((value - from) / step)]++;
  return { from, step, counts };
}

/** The correlation of the first samples with those 1, 2, 3 .. before, and how many samples that took. */
export function correlationOf(
  values: Float64Array,
  period: number | null,
): { byLag: number[]; count: number } {
  const lags = Math.max(LAGS, Math.ceil(1.1 * (period ?? 0)));
  const some = values.slice(0, Math.max(3 * lags, CORRELATED * LAGS / lags));
  const mean = some.reduce((sum, value) => sum + value) / some.length;
  for (let i = 0; i < some.length; i++) some[i] -= mean;
  const [power, ...others] = Array.from(
    { length: 1 + Math.min(lags, some.length >> 1) },
    (_, lag) => {
      let sum = 0;
      for (let i = lag; i < some.length; i++) sum += some[i] * some[i - lag];
      return sum;
    },
  );
  some.fill(0);
  return { byLag: others.map((sum) => power ? sum / power : 0), count: some.length };
}

/**
 * The power at even steps from 0 to half the sampling rate, in decibels above that of white noise. It is the
 * transform of the correlation under Parzen's window, which keeps it from going negative.
 */
export function spectrumOf(correlations: readonly number[]): number[] {
  const byLag = correlations.slice(0, LAGS);
  const weighted = byLag.map((correlation, i) => {
    const x = (i + 1) / (byLag.length + 1);
    return correlation * (x < 0.5 ? 1 - 6 * x * x * (1 - x) : 2 * (1 - x) ** 3);
  });
  return Array.from({ length: 2 * LAGS + 1 }, (_, step) => {
    const angle = Math.PI * step / (2 * LAGS);
    const power = weighted.reduce((sum, term, i) => sum + 2 * term * Math.cos(angle * (i + 1)), 1);
    return 10 * Math.log10(Math.max(power, 1e-9));
  });
}

/** -log of the share of the most common value. It is an upper bound, and no more than log of their number. */
export function commonestEntropy(values: Float64Array): number {
  const sorted = Int32Array.from(values).sort();
  let most = 0;
  for (let i = 0, run = 0; i < sorted.length; i++) {
    most = Math.max(most, run = sorted[i] === sorted[i - 1] ? run + 1 : 1);
  }
  sorted.fill(0);
  return Math.log2(sorted.length / most);
}
