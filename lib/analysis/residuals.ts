/** What is left of some numbers once the best linear prediction from earlier ones is taken away. */
import { bestPredictor } from "../guards/predictor.ts";
import { SIGNAL_ORDER, SIGNAL_WINDOW } from "../guards/signal.ts";
import { Fourier } from "./fourier.ts";
import { meanOf } from "./recording.ts";

/** So many earlier samples predict each. */
export const ORDER = 32;
/** A rhythm is sought in stretches of this length, so that one whose clock drifts still shows. */
const STRETCH = 4096;

/** The errors of the prediction, from sample `ORDER` on, and the sum of its squared weights. */
export function residualsOf(values: Float64Array): { rest: Float64Array; gain: number } {
  const mean = meanOf(values);
  const x = values.map((value) => value - mean);
  const count = x.length - ORDER;
  // Exact sums over the same samples are needed, or a strong tone would leak in at the ends.
  const sums = Array.from({ length: ORDER + 1 }, () => new Float64Array(ORDER + 1));
  for (let lag = 0; lag <= ORDER; lag++) {
    let sum = 0;
    for (let t = ORDER; t < x.length; t++) sum += x[t] * x[t - lag];
    for (let j = 0; j + lag <= ORDER; j++) {
      sums[j + lag][j] = sum;
      const [first, last] = [ORDER - j - 1, x.length - j - 1];
      sum += x[first] * x[first - lag] - x[last] * x[last - lag];
    }
  }
  const { weights } = bestPredictor(ORDER, (i, j) => sums[i][j]);
  const rest = new Float64Array(count);
  for (let t = 0; t < count; t++) {
    let error = x[t + ORDER];
    for (let k = 0; k < ORDER; k++) error -= weights[k] * x[t + ORDER - 1 - k];
    rest[t] = error;
  }
  x.fill(0);
  return { rest, gain: weights.reduce((sum, weight) => sum + weight * weight, 0) };
}

/**
 * The strongest line in the spectrum of the squared errors, as a share of their mean, and its
 * period.
 */
export function rhythmOf(values: Float64Array): { strength: number; period: number } {
  const { rest } = residualsOf(values);
  const variance = rest.reduce((sum, error) => sum + error * error, 0) / rest.length;
  const stretches = Math.floor(rest.length / STRETCH);
  // As many zeros follow each stretch, so that no line falls between two frequencies.
  const [fourier, padded] = [new Fourier(2 * STRETCH), new Float64Array(2 * STRETCH)];
  const powers = new Float64Array(STRETCH + 1);
  for (let at = 0; at < stretches * STRETCH; at += STRETCH) {
    for (let t = 0; t < STRETCH; t++) padded[t] = rest[at + t] ** 2 / variance - 1;
    fourier.transform(padded);
    for (let f = 1; f <= STRETCH; f++) powers[f] += fourier.power(f) / stretches;
  }
  for (const secret of [rest, padded]) secret.fill(0);
  fourier.clear();
  const most = Math.max(...powers);
  return { strength: Math.sqrt(most) / STRETCH, period: 2 * STRETCH / powers.indexOf(most) };
}

/** The monitor's fourth number: the median of what its windows leave unpredicted. */
export function usualResidual(values: Float64Array): number {
  const all = [];
  for (let at = 0; at + SIGNAL_WINDOW <= values.length; at += SIGNAL_WINDOW) {
    const window = values.subarray(at, at + SIGNAL_WINDOW);
    const mean = meanOf(window);
    const sums = Array.from({ length: SIGNAL_ORDER + 1 }, (_, lag) => {
      let sum = 0;
      for (let t = lag; t < window.length; t++) {
        sum += (window[t] - mean) * (window[t - lag] - mean);
      }
      return sum / window.length;
    });
    all.push(bestPredictor(SIGNAL_ORDER, (i, j) => sums[i - j]).variance);
  }
  all.sort((a, b) => a - b);
  return (all[all.length - 1 >> 1] + all[all.length >> 1]) / 2;
}
