/**
 * The min-entropy of digitised Gaussian noise, from one recording with the laser and one without
 * (docs/vacuum-noise.md has the assumptions). Given all that the adversary knows, the next analog value is
 * Gaussian. Its variance v is the geometric mean of the spectrum of the laser's noise, so a code of
 * width δ has a probability of at most δ / sqrt(2π v).
 */
import { tool } from "../options/spelling.ts";
import { EntropyError } from "../support/errors.ts";
import { upperBound, Z } from "./estimators/sequence.ts";
import { Fourier } from "./fourier.ts";
import { commonestEntropy } from "./inspection/figures.ts";
import { meanOf } from "./recording.ts";

/** The spectra are averaged over segments of this many samples. */
const SEGMENT = 256;
/** The share of the samples that may lie on the lowest and the highest value. */
const MOST_CLIPPED = 0.001;
/** How far the kurtosis may be from 3, which is that of a Gaussian. */
const KURTOSIS_TOLERANCE = 0.3;
/** What is kept of the entropy. The rest is for the rare samples that clip. */
const UNCLIPPED_SHARE = 0.99;
/** A signal that spans fewer codes than this has many samples on its outermost ones without being clipped. */
const FEW_CODES = 12;

/** What is measured of one recording. */
export interface Noise {
  readonly samples: number;
  readonly deviation: number;
  /** The power at each of the 256 frequencies, in squared codes. Its mean is about the variance. */
  readonly spectrum: Float64Array;
}

/** The variance, and the fourth moment over its square, which is the kurtosis. */
function momentsOf(values: Float64Array): { variance: number; kurtosis: number } {
  const mean = meanOf(values);
  let squares = 0;
  let fourths = 0;
  for (let i = 0; i < values.length; i++) {
    const square = (values[i] - mean) * (values[i] - mean);
    squares += square;
    fourths += square * square;
  }
  return { variance: squares / values.length, kurtosis: values.length * fourths / squares ** 2 };
}

/** The level and the spectrum of a recording. */
export function measureNoise(values: Float64Array): Noise {
  const fourier = new Fourier(SEGMENT);
  const window = Float64Array.from(
    { length: SEGMENT },
    (_, t) => Math.sin(Math.PI * (t + 0.5) / SEGMENT) ** 2,
  );
  const segments = Math.floor(values.length / SEGMENT);
  const scale = 1 / (segments * window.reduce((sum, weight) => sum + weight * weight, 0));
  const mean = meanOf(values);
  const segment = new Float64Array(SEGMENT);

  const spectrum = new Float64Array(SEGMENT);
  for (let at = 0; at + SEGMENT <= values.length; at += SEGMENT) {
    for (let t = 0; t < SEGMENT; t++) segment[t] = (values[at + t] - mean) * window[t];
    fourier.transform(segment);
    for (let f = 0; f < SEGMENT; f++) spectrum[f] += scale * fourier.power(f);
  }
  segment.fill(0);
  fourier.clear();
  return { samples: values.length, deviation: Math.sqrt(momentsOf(values).variance), spectrum };
}

/** δ, the width of the widest code. Throws if the recording with the laser does not fit the model. */
export function codeWidthOf(values: Float64Array, deviation: number): number {
  const commonest = upperBound(2 ** -commonestEntropy(values), values.length);
  const width = Math.max(1, commonest * deviation * Math.sqrt(2 * Math.PI));
  const lowest = values.reduce((least, value) => Math.min(least, value));
  const highest = values.reduce((most, value) => Math.max(most, value));
  const clipped =
    values.reduce((sum, value) => sum + Number(value === lowest || value === highest), 0) /
    values.length;
  const { kurtosis } = momentsOf(values);
  const isTiny = highest - lowest < FEW_CODES && deviation < 2 * width;
  if (!isTiny && clipped > MOST_CLIPPED) {
    throw new EntropyError(
      `the recording with the laser is clipped: ${
        (100 * clipped).toFixed(2)
      }% of its samples lie on its lowest or ` +
        "its highest value, and the model allows 0.1%. Lower the gain, or remove any offset in front of the ADC.",
    );
  }
  if (!isTiny && Math.abs(kurtosis - 3) > KURTOSIS_TOLERANCE) {
    throw new EntropyError(
      `the recording with the laser is not Gaussian: its kurtosis is ${
        kurtosis.toFixed(2)
      }, and the model needs 2.7 to 3.3. ` +
        `Look for a tone, spikes, a drifting laser power or a saturating amplifier. Also check with ${
          tool("inspect")
        } that the samples are read correctly.`,
    );
  }
  if (deviation >= 2 * width) return width;
  throw new EntropyError(
    `the recording with the laser uses too few codes of the ADC: its standard deviation is ${
      deviation.toFixed(2)
    }, ` +
      `and its widest code spans ${
        width.toFixed(2)
      }. The model needs a deviation of twice that. Raise the gain or the laser's power.`,
  );
}

/** Throws for the frequencies at which the laser adds nothing for sure. */
function assertClearance(added: Float64Array, on: Noise, off: Noise): void {
  const half = added.subarray(0, SEGMENT / 2 + 1);
  const first = half.findIndex((power) => power <= 0);
  if (first < 0) return;
  const last = half.findLastIndex((power) => power <= 0);
  const [from, to] = [first, last].map((f) => Number((f / SEGMENT).toFixed(3)));
  const band = first === last ? `at ${from}` : `between ${from} and ${to}`;
  const advice = off.deviation > 1.01 * on.deviation
    ? "The recording without the laser is the louder one, so the two files may be swapped."
    : first > 0 && last === SEGMENT / 2
    ? "The signal may be sampled faster than its bandwidth allows. Sample more slowly, or raise the laser's power."
    : "Check that the laser was on in only the first recording. Raise its power, or remove the electronic noise in that band.";
  throw new EntropyError(
    `there is no clearance ${band} cycles per sample: there the noise with the laser is not clearly above the noise without it. ${advice}`,
  );
}

/** The min-entropy of one sample, and how many bits the correlations between samples took from it. */
export function modelEntropy(
  on: Noise,
  off: Noise,
  width: number,
): { minEntropy: number; correlationCost: number } {
  const [onMargin, offMargin] = [on, off].map(({ samples }) =>
    Z / Math.sqrt(Math.floor(samples / SEGMENT))
  );
  const added = on.spectrum.map((power, f) =>
    power * (1 - onMargin) - off.spectrum[f] * (1 + offMargin) - width ** 2 / 12
  );
  assertClearance(added, on, off);
  // Whatever lies above the median may be hum or another peak, which must earn nothing.
  const median = meanOf(added.toSorted().subarray(SEGMENT / 2 - 1, SEGMENT / 2 + 1));
  const logVariance = meanOf(added.map((power) => Math.log2(Math.min(power, median))));
  const bits = (Math.log2(2 * Math.PI) + logVariance) / 2 - Math.log2(width);
  return {
    minEntropy: Math.max(0, UNCLIPPED_SHARE * bits),
    correlationCost: (Math.log2(meanOf(added)) - logVariance) / 2,
  };
}
