/** Predicts a sample from the few before it, as slow and tonal signals allow. */

const MOST_ORDER = 16;
/** A weight is written in this many bits, of which 20 follow the point. */
const WEIGHT_BITS = 28;
const UNIT = 2 ** 20;

const products = new Float64Array((MOST_ORDER + 1) ** 2);
const centred = new Float64Array(4096);

/** A sample is guessed to be mean + the sum of weights[j] (sample j + 1 places back - mean). */
export interface Predictor {
  readonly mean: number;
  readonly weights: readonly number[];
}

/** The bits that name a predictor of some order, for samples of some width. */
export function predictorBits(order: number, width: number): number {
  return order * WEIGHT_BITS + width + 1;
}

/** Sets up the equations of least squares for up to 4,096 samples, as a triangle. Returns the mean. */
function eliminate(samples: Int32Array, from: number, to: number, order: number): number {
  const count = to - from;
  const size = order + 1;
  let sum = 0;
  for (let i = from; i < to; i++) sum += samples[i];
  const mean = Math.round(sum / count);
  for (let i = 0; i < count; i++) centred[i] = samples[from + i] - mean;

  // Row and column j stand for the sample order - j places back. Each diagonal slides along the data.
  for (let gap = 0; gap < size; gap++) {
    let product = 0;
    for (let i = 0; i < count - order; i++) product += centred[i] * centred[i + gap];
    for (let j = 0; j + gap < size; j++) {
      products[j * size + j + gap] = product;
      const entering = count - order + j;
      product += centred[entering] * centred[entering + gap] - centred[j] * centred[j + gap];
    }
  }
  for (let i = 0; i < count; i++) centred[i] = 0;
  // Elimination. A little added to each pivot keeps it above zero.
  for (let j = 0; j < order; j++) {
    const pivot = products[j * size + j] = Math.max(0, products[j * size + j]) + count / 1200;
    for (let row = j + 1; row < size; row++) {
      const factor = products[j * size + row] / pivot;
      for (let k = row; k < size; k++) products[row * size + k] -= factor * products[j * size + k];
    }
  }
  return mean;
}

/** The mean square of the best predictor's errors. */
export function errorVariance(
  samples: Int32Array,
  from: number,
  to: number,
  order: number,
): number {
  eliminate(samples, from, to, order);
  return Math.max(0, products[(order + 1) ** 2 - 1]) / (to - from - 2 * order);
}

/** The least-squares predictor. */
export function fitPredictor(
  samples: Int32Array,
  from: number,
  to: number,
  order: number,
): Predictor {
  const mean = eliminate(samples, from, to, order);
  const size = order + 1;
  const weights: number[] = [];
  for (let j = order - 1; j >= 0; j--) {
    let rest = products[j * size + order];
    for (let k = j + 1; k < order; k++) rest -= products[j * size + k] * weights[order - 1 - k];
    weights.push(rest / products[j * size + j]);
  }
  const limit = 2 ** (WEIGHT_BITS - 1) - 1;
  const written = (weight: number): number =>
    Math.max(-limit, Math.min(limit, Math.round(weight * UNIT) || 0)) / UNIT;
  return { mean, weights: weights.map(written) };
}

/** Writes each sample less its guess. The first few are guessed from as many as there are. */
export function predictionErrors(
  out: Int32Array,
  samples: Int32Array,
  count: number,
  { mean, weights }: Predictor,
): void {
  for (let i = 0; i < count; i++) {
    let guess = mean;
    for (let j = Math.min(i, weights.length); j > 0; j--) {
      guess += weights[j - 1] * (samples[i - j] - mean);
    }
    out[i] = samples[i] - Math.floor(guess + 0.5);
  }
}
