/** What the noise model measures of one recording. */
import { Fourier } from "./fourier.ts";
import { meanOf } from "./recording.ts";

/** The spectrum is taken over segments of this many samples, so that it shows the notches of a long echo. */
export const SEGMENT = 2 ** 16;
/** Its frequencies above 0 are grouped into this many bands. */
export const BANDS = 64;
const PER_BAND = SEGMENT / 2 / BANDS;
/** The page draws it in this many steps. */
const DRAWN_STEPS = 128;
const LEAST_POWER = 1e-12;
/** Euler's constant. The logarithm of one estimate of a power is too low by this much, on average. */
const GAMMA = 0.5772156649015329;

/** The power in each band, in squared codes. */
export interface Spectrum {
  /** The mean power. */
  readonly arithmetic: Float64Array;
  /** The geometric mean, which ignores hum and sees notches. */
  readonly geometric: Float64Array;
  /** One over the root of the number of estimates in a band. */
  readonly spread: number;
  /** The mean power at even steps from 0 to half the sampling rate. */
  readonly drawn: number[];
}

/** The variance, and the fourth moment over its square, which is the kurtosis. */
export function momentsOf(
  values: Float64Array,
): { mean: number; variance: number; kurtosis: number } {
  const mean = meanOf(values);
  let squares = 0;
  let fourths = 0;
  for (let i = 0; i < values.length; i++) {
    const square = (values[i] - mean) * (values[i] - mean);
    squares += square;
    fourths += square * square;
  }
  return {
    mean,
    variance: squares / values.length,
    kurtosis: values.length * fourths / squares ** 2,
  };
}

/** The spectrum of a recording of one segment or more, whose mean is known. */
export function spectrumOf(values: Float64Array, mean: number): Spectrum {
  const fourier = new Fourier(SEGMENT);
  const window = Float64Array.from(
    { length: SEGMENT },
    (_, t) => Math.sin(Math.PI * (t + 0.5) / SEGMENT) ** 2,
  );
  const scale = 1 / window.reduce((sum, weight) => sum + weight * weight, 0);
  const segments = Math.floor(values.length / SEGMENT);
  const segment = new Float64Array(SEGMENT);
  const [sums, logSums] = [new Float64Array(BANDS), new Float64Array(BANDS)];
  const [drawn, counts] = [new Float64Array(DRAWN_STEPS + 1), new Float64Array(DRAWN_STEPS + 1)];
  for (let at = 0; at + SEGMENT <= values.length; at += SEGMENT) {
    for (let t = 0; t < SEGMENT; t++) segment[t] = (values[at + t] - mean) * window[t];
    fourier.transform(segment);
    for (let f = 1; f <= SEGMENT / 2; f++) {
      const power = Math.max(LEAST_POWER, scale * fourier.power(f));
      const band = Math.floor((f - 1) / PER_BAND);
      const step = Math.round(2 * f / SEGMENT * DRAWN_STEPS);
      sums[band] += power;
      logSums[band] += Math.log(power);
      drawn[step] += power;
      counts[step]++;
    }
  }
  segment.fill(0);
  fourier.clear();
  const count = PER_BAND * segments;
  return {
    arithmetic: sums.map((sum) => sum / count),
    geometric: logSums.map((sum) => Math.exp(sum / count + GAMMA)),
    spread: 1 / Math.sqrt(count),
    drawn: Array.from(drawn, (sum, step) => sum / counts[step]),
  };
}
