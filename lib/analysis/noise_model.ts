/**
 * The min-entropy of digitised Gaussian noise, from one recording with the laser and one without
 * (docs/vacuum-noise.md has the assumptions and the sources).
 *
 * Let v be the geometric mean of the spectrum of the laser's noise, and s the variance of the whole signal. Given
 * the electronic noise and all earlier samples, a code of width δ has a probability of at most δ / sqrt(2π v). With
 * quantum side information, the uncertainty relation gives the same bound with v² / s in place of v.
 */
import { EntropyError } from "../base/errors.ts";
import { upperBound } from "./estimators/sequence.ts";
import { checkedWidth, darkShareOf, type Noise } from "./noise_checks.ts";
import { BANDS, type Spectrum, spectrumOf } from "./noise_spectrum.ts";
import { meanOf } from "./recording.ts";

/** The claim is for a laser that has only this share of the power that it had in the recording. */
export const CLAIMED_POWER = 0.8;
/** One standard error of a band's geometric and of its arithmetic mean, over `spread`. */
const MARGINS = { geometric: 1.8, arithmetic: 1.4 };
/** Peaks of the electronic noise in up to this many bands are taken for hum. */
const MOST_HUM_BANDS = 8;

/** What the model makes of two recordings. */
export interface Modelled {
  readonly minEntropy: number;
  readonly classicalMinEntropy: number;
  readonly correlationCost: number;
  readonly codeWidth: number;
  readonly spectra: readonly [on: Spectrum, off: Spectrum];
}

/** The refusal of recordings in which the laser does not clearly add noise at every frequency. */
export class NoClearance extends EntropyError {
  /** Whether it does at the lowest frequencies, so that fewer samples could do. */
  readonly mayBeTooFast: boolean;

  constructor(added: Float64Array, areSwapped: boolean) {
    const first = added.findIndex((power) => power <= 0);
    const last = added.findLastIndex((power) => power <= 0);
    const [from, to] = [first, last + 1].map((band) => Number((band / BANDS / 2).toFixed(3)));
    super(
      `there is no clearance between ${from} and ${to} cycles per sample: there the noise with the laser is not clearly above the noise without it. ` +
        (areSwapped
          ? "The recording without the laser is the louder one, so the two files may be swapped."
          : "The laser may be off or too weak, the electronic noise may be strong in that band, or the signal may be sampled faster than its bandwidth."),
    );
    this.mayBeTooFast = !areSwapped && first > 0;
  }
}

/** In each band, the power that the laser adds at the least. */
function addedPower(on: Spectrum, off: Spectrum, width: number): Float64Array {
  const offMargin = 1 + MARGINS.arithmetic * off.spread;
  const isPeaked = (band: number): boolean => off.arithmetic[band] > 2 * off.geometric[band];
  // Peaks all over the spectrum are a loop or an echo. The geometric mean would take their power for the laser's.
  const isComb = off.arithmetic.filter((_, band) => isPeaked(band)).length > MOST_HUM_BANDS;
  return on.geometric.map((geometric, band) => {
    const electronic = Math.min(off.arithmetic[band], 2 * off.geometric[band]);
    const added = geometric * Math.exp(-MARGINS.geometric * on.spread) - electronic * offMargin;
    const byMeans = on.arithmetic[band] * (1 - MARGINS.arithmetic * on.spread) -
      off.arithmetic[band] * offMargin;
    return (isComb && isPeaked(band) ? Math.min(added, byMeans) : added) - width ** 2 / 12;
  });
}

/** The figures for one sample. Throws if the recordings do not fit the model. */
export function modelled(on: Noise, off: Noise): Modelled {
  const codeWidth = checkedWidth(on, off);
  const spectra = [spectrumOf(on.values, on.mean), spectrumOf(off.values, off.mean)] as const;
  const added = addedPower(...spectra, codeWidth);
  if (added.some((power) => power <= 0)) {
    throw new NoClearance(added, off.deviation > 1.01 * on.deviation);
  }
  // Whatever lies above the median may be a peak, which must earn nothing.
  const median = meanOf(added.toSorted().subarray(BANDS / 2 - 1, BANDS / 2 + 1));
  const geometric = Math.exp(meanOf(added.map((power) => Math.log(Math.min(power, median)))));
  const v = CLAIMED_POWER * geometric;
  const s = Math.max(v, withLaserAt(CLAIMED_POWER, on.deviation ** 2, off.deviation ** 2));
  // The two outermost codes of an ADC are endlessly wide.
  const atEnds = upperBound(on.atEnds / on.values.length, on.values.length);
  const lit = 1 - darkShareOf(on, off);
  const entropyOf = (variance: number): number =>
    lit * Math.max(0, -Math.log2(codeWidth / Math.sqrt(2 * Math.PI * variance) + atEnds));
  return {
    minEntropy: entropyOf(v * v / s),
    classicalMinEntropy: entropyOf(v),
    correlationCost: Math.log2(meanOf(added) / geometric) / 2,
    codeWidth,
    spectra,
  };
}

/** A variance or a level, as it would be with some share of the laser's power. */
export function withLaserAt(share: number, on: number, off: number): number {
  return off + share * (on - off);
}
