/** Whether two recordings fit the noise model, and how wide the ADC's codes are. */
import { EntropyError } from "../base/errors.ts";
import { tool } from "../base/options/spelling.ts";
import { commas } from "../base/words.ts";
import { MOST_CLIPPED } from "../guards/monitor.ts";
import { upperBound } from "./estimators/sequence.ts";
import { momentsOf } from "./noise_spectrum.ts";
import { meanOf } from "./recording.ts";
import { rhythmOf } from "./residuals.ts";

/** The limits of the kurtosis, which is 3 for a Gaussian. The upper one grows by the error of its measurement. */
const KURTOSIS = { least: 2.7, most: 3.1 };
/** The strongest rhythm that the variance may have. An interleaved ADC with gains of ±5% has 0.1. */
const MOST_RHYTHM = 0.2;
/** A signal that spans fewer codes than this has many samples on its outermost ones without being clipped. */
const FEW_CODES = 12;
/** A recording is cut into so many parts, and the noise of one may be at most so many times that of another. */
const PARTS = 16;
const MOST_UNEVEN = 1.25;
/** Samples may be equal so many times as often as in Gaussian noise, and this share more. */
const REPEATS = { times: 3, share: 0.005 };
/** If more than this share of the values near the mean is missing, the codes are taken to have spare low bits. */
const MOST_MISSING = 0.05;
/** A count or a kurtosis is out of the ordinary if it is off by this many standard errors. */
const ERRORS = 5;
const ROOT_2PI = Math.sqrt(2 * Math.PI);
const UNSTEADY_ADVICE = "Check the file for gaps, and record again once the device has settled.";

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
  /** The count of the most common one. */
  readonly commonest: number;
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
    commonest: counts.reduce((most, [, count]) => Math.max(most, count), 0),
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

const totalOf = (counts: Noise["counts"]): number =>
  counts.reduce((sum, [, count]) => sum + count, 0);

/** Values that come in runs with gaps between them are codes with spare low bits. This gives their width, or else 1. */
function paddedWidthOf({ values: { length }, mean, deviation, counts }: Noise): number {
  const central = counts.filter(([value]) => Math.abs(value - mean) <= deviation);
  const follows = (i: number): boolean => central[i]?.[0] === central[i - 1]?.[0] + 1;
  const runs = central.filter((_, i) => !follows(i)).length;
  // An ADC's missing code leaves its samples to a neighbour, which then counts for two of the values inside a run.
  const inner = central.filter((_, i) => follows(i) && follows(i + 1));
  const covered = inner.length * totalOf(central) / totalOf(inner);
  // A wide signal also leaves values out by chance, and most often those one deviation from its mean.
  const byChance = 2 * deviation * Math.exp(-length * Math.exp(-0.5) / (deviation * ROOT_2PI));
  const missing = 2 * deviation - covered - byChance - ERRORS * Math.sqrt(byChance);
  const hasGaps = central.length < 1.5 * deviation ||
    runs > 2 && missing > MOST_MISSING * 2 * deviation;
  return hasGaps ? 2 * deviation / runs : 1;
}

/** δ, the width of the widest code, from the recording with the laser. */
function codeWidthOf(on: Noise): number {
  const { values: { length }, mean, deviation, counts, commonest } = on;
  let width = Math.max(1, upperBound(commonest / length, length) * deviation * ROOT_2PI);
  // A wide code away from the centre holds more than its share, without being the commonest.
  for (const [value, count] of counts) {
    const away = Math.abs(value - mean) / deviation;
    if (away > 3) continue;
    width = Math.max(
      width,
      (count - ERRORS * Math.sqrt(count)) * deviation * ROOT_2PI * Math.exp(away ** 2 / 2) / length,
    );
  }
  return Math.max(width, paddedWidthOf(on));
}

/**
 * The share of the samples that may have had no laser light, in spells too short for any other check to see. If
 * the laser makes a part r of the variance, a dark share f raises the kurtosis by 3 r² f / (1 - f).
 */
export function darkShareOf(on: Noise, off: Noise): number {
  const excess = on.kurtosis - 3;
  if (excess < ERRORS * Math.sqrt(24 / on.values.length)) return 0;
  return excess / (excess + 3 * (1 - (off.deviation / on.deviation) ** 2) ** 2);
}

function assertUnclipped({ name, atEnds, values }: Noise): void {
  if (atEnds <= MOST_CLIPPED * values.length) return;
  throw new EntropyError(
    `${name} is clipped: ${(100 * atEnds / values.length).toFixed(2)}% of its samples lie on ` +
      "its lowest or its highest value, and the model allows 0.1%. Lower the gain, or remove " +
      "any offset in front of the ADC.",
  );
}

function assertSteady({ name, levels }: Noise, width: number): void {
  const ratio = (Math.max(...levels) + width ** 2) / (Math.min(...levels) + width ** 2);
  if (ratio > MOST_UNEVEN) {
    throw new EntropyError(
      `${name} is not steady: one part of it has ${commas(ratio)} times the noise of ` +
        `another, and the model allows ${MOST_UNEVEN}. ${UNSTEADY_ADVICE}`,
    );
  }
}

/** Short gaps that come evenly leave every part with the same noise, but they make too many samples equal. */
function assertUnfilled({ name, values, level, repeats, commonest }: Noise, width: number): void {
  const fillings = [
    { share: repeats, variance: level, what: "equal the one before" },
    { share: commonest / values.length, variance: level / 2, what: "have one and the same value" },
  ];
  for (const { share, variance, what } of fillings) {
    if (share <= REPEATS.times * width / (ROOT_2PI * Math.sqrt(variance)) + REPEATS.share) continue;
    throw new EntropyError(
      `${name} is not steady: ${(100 * share).toFixed(1)}% of its samples ${what}, as when ` +
        `lost samples are filled in, or frames have a marker. ${UNSTEADY_ADVICE}`,
    );
  }
}

/** Samples that share their vacuum values make the unpredictable part of the signal swell and fade in turn. */
function assertNoRhythm({ name, values }: Noise): void {
  const { strength, period } = rhythmOf(values);
  if (strength <= MOST_RHYTHM) return;
  throw new EntropyError(
    `${name} has a rhythm: its fresh noise rises and falls every ${commas(period)} samples. A ` +
      "pulsed laser does that, and so does one detector on two interleaved channels. Such samples " +
      "share their noise. Record one sample for each pulse, or only one channel.",
  );
}

/** The width of the widest code. Throws if a recording does not fit the model. */
export function checkedWidth(on: Noise, off: Noise): number {
  const { name, deviation, kurtosis } = on;
  const width = codeWidthOf(on);
  const isTiny = on.highest - on.lowest < FEW_CODES && !(deviation >= 2 * width);
  if (!isTiny) assertUnclipped(on);
  const most = KURTOSIS.most + ERRORS * Math.sqrt(24 / on.values.length);
  if (!isTiny && (kurtosis < KURTOSIS.least || kurtosis > most)) {
    throw new EntropyError(
      `${name} is not Gaussian: its kurtosis is ${kurtosis.toFixed(2)}, and the model needs ` +
        `${KURTOSIS.least} to ${
          most.toFixed(2)
        }. Look for a tone, spikes, a laser that is pulsed, ` +
        "drifts or drops out, or a saturating " +
        `amplifier. Also check with ${tool("inspect")} that the samples are read correctly.`,
    );
  }
  if (!(deviation >= 2 * width)) {
    throw new EntropyError(
      `${name} uses too few codes of the ADC: its standard deviation is ` +
        `${deviation.toFixed(2)}, and its widest code spans ${(width || 1).toFixed(2)}. The ` +
        "model needs a deviation of twice that. Raise the gain or the laser's power.",
    );
  }
  for (const noise of [on, off]) assertSteady(noise, width);
  if (off.deviation >= 2 * width) assertUnclipped(off);
  for (const noise of [on, off]) assertUnfilled(noise, width);
  assertNoRhythm(on);
  if (off.deviation > 0) return width;
  throw new EntropyError(
    `${off.name} has no noise at all, so all electronic noise would count as entropy. Switch off only the laser, and not the detector. ` +
      "If the detector really is that quiet, raise the gain until it shows two codes.",
  );
}
