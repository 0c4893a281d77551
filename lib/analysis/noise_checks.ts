/** Whether two recordings fit the noise model, and how wide the ADC's codes are. */
import { MOST_CLIPPED } from "../guards/monitor.ts";
import { tool } from "../options/spelling.ts";
import { EntropyError } from "../support/errors.ts";
import { commas } from "../support/words.ts";
import { upperBound } from "./estimators/sequence.ts";
import { momentsOf } from "./noise_spectrum.ts";
import { meanOf } from "./recording.ts";

/** How far the kurtosis may be from 3, which is that of a Gaussian. */
const KURTOSIS_TOLERANCE = 0.3;
/** A signal that spans fewer codes than this has many samples on its outermost ones without being clipped. */
const FEW_CODES = 12;
/** A recording is cut into so many parts, and the noise of one may be at most so many times that of another. */
const PARTS = 16;
const MOST_UNEVEN = 1.25;
/** Samples may equal the one before so many times as often as Gaussian noise would, and this share more. */
const REPEATS = { times: 3, share: 0.005 };
const ROOT_2PI = Math.sqrt(2 * Math.PI);

/** A recording, and its simple statistics. */
export interface Noise {
  /** What messages call it. */
  readonly name: string;
  readonly values: Float64Array;
  readonly mean: number;
  readonly deviation: number;
  readonly kurtosis: number;
  /** How often each value occurs, from the lowest up. */
  readonly counts: readonly (readonly [value: number, count: number])[];
  readonly lowest: number;
  readonly highest: number;
  /** How many samples lie on one of those two. */
  readonly atEnds: number;
  /** The mean squared difference of successive samples: in all, and in each part. */
  readonly level: number;
  readonly levels: readonly number[];
  /** The share of the samples that equal the one before. */
  readonly repeats: number;
}

/** The statistics of a recording. */
export function noiseOf(values: Float64Array, laser: "with" | "without"): Noise {
  const { mean, variance, kurtosis } = momentsOf(values);
  const sorted = Int32Array.from(values).sort();
  const counts: [number, number][] = [];
  for (let i = 0, start = 0; i < sorted.length; i++) {
    if (sorted[i] !== sorted[i + 1]) counts.push([sorted[i], -start + (start = i + 1)]);
  }
  sorted.fill(0);
  const squares = values.subarray(1).map((value, t) => (value - values[t]) ** 2);
  const part = Math.floor(squares.length / PARTS);
  const noise = {
    name: `the recording ${laser} the laser`,
    values,
    mean,
    deviation: Math.sqrt(variance),
    kurtosis,
    counts,
    lowest: counts[0][0],
    highest: counts.at(-1)![0],
    atEnds: counts[0][1] + (counts.length > 1 ? counts.at(-1)![1] : 0),
    level: meanOf(squares),
    levels: Array.from(
      { length: PARTS },
      (_, i) => meanOf(squares.subarray(i * part, (i + 1) * part)),
    ),
    repeats: squares.reduce((sum, square) => sum + Number(square === 0), 0) / squares.length,
  };
  squares.fill(0);
  return noise;
}

/** δ, the width of the widest code, from the recording with the laser. */
function codeWidthOf({ values: { length }, mean, deviation, counts }: Noise): number {
  const commonest = counts.reduce((most, [, count]) => Math.max(most, count), 0);
  let width = Math.max(1, upperBound(commonest / length, length) * deviation * ROOT_2PI);
  // A wide code away from the centre holds more than its share, without being the commonest.
  for (const [value, count] of counts) {
    const away = Math.abs(value - mean) / deviation;
    if (away > 3) continue;
    width = Math.max(
      width,
      (count - 5 * Math.sqrt(count)) * deviation * ROOT_2PI * Math.exp(away ** 2 / 2) / length,
    );
  }
  // Values that come in runs with gaps between them are codes that were stored with spare low bits.
  const central = counts.flatMap(([value]) => Math.abs(value - mean) <= deviation ? value : []);
  const runs = central.filter((value, i) => value !== central[i - 1] + 1).length;
  return central.length < 1.5 * deviation ? Math.max(width, 2 * deviation / runs) : width;
}

function assertUnclipped({ name, atEnds, values }: Noise): void {
  if (atEnds <= MOST_CLIPPED * values.length) return;
  throw new EntropyError(
    `${name} is clipped: ${
      (100 * atEnds / values.length).toFixed(2)
    }% of its samples lie on its lowest or ` +
      "its highest value, and the model allows 0.1%. Lower the gain, or remove any offset in front of the ADC.",
  );
}

function assertSteady({ name, levels, level, repeats }: Noise, width: number): void {
  const ratio = (Math.max(...levels) + width ** 2) / (Math.min(...levels) + width ** 2);
  const advice = "Check the file for gaps, and record again once the device has settled.";
  if (ratio > MOST_UNEVEN) {
    throw new EntropyError(
      `${name} is not steady: one part of it has ${
        commas(ratio)
      } times the noise of another, and the model allows ${MOST_UNEVEN}. ${advice}`,
    );
  }
  // Short gaps that come evenly leave every part with the same noise.
  if (repeats > REPEATS.times * width / (ROOT_2PI * Math.sqrt(level)) + REPEATS.share) {
    throw new EntropyError(
      `${name} is not steady: ${
        (100 * repeats).toFixed(1)
      }% of its samples equal the one before, as when lost samples are filled in. ${advice}`,
    );
  }
}

/** The width of the widest code. Throws if a recording does not fit the model. */
export function checkedWidth(on: Noise, off: Noise): number {
  const { name, deviation, kurtosis } = on;
  const width = codeWidthOf(on);
  const isTiny = on.highest - on.lowest < FEW_CODES && !(deviation >= 2 * width);
  if (!isTiny) assertUnclipped(on);
  if (!isTiny && Math.abs(kurtosis - 3) > KURTOSIS_TOLERANCE) {
    throw new EntropyError(
      `${name} is not Gaussian: its kurtosis is ${
        kurtosis.toFixed(2)
      }, and the model needs 2.7 to 3.3. ` +
        `Look for a tone, spikes, a drifting laser power or a saturating amplifier. Also check with ${
          tool("inspect")
        } that the samples are read correctly.`,
    );
  }
  if (!(deviation >= 2 * width)) {
    throw new EntropyError(
      `${name} uses too few codes of the ADC: its standard deviation is ${deviation.toFixed(2)}, ` +
        `and its widest code spans ${
          (width || 1).toFixed(2)
        }. The model needs a deviation of twice that. Raise the gain or the laser's power.`,
    );
  }
  for (const noise of [on, off]) assertSteady(noise, width);
  if (off.deviation >= 2 * width) assertUnclipped(off);
  if (off.deviation > 0) return width;
  throw new EntropyError(
    `${off.name} has no noise at all, so all electronic noise would count as entropy. Switch off only the laser, and not the detector. ` +
      "If the detector really is that quiet, raise the gain until it shows two codes.",
  );
}
