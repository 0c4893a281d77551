/** The best linear prediction of a number from some that came before it, by least squares. */

/** A weight for each earlier number, the latest first, and the mean square of the error. */
export interface Predictor {
  readonly weights: Float64Array;
  readonly variance: number;
}

/** Keeps the equations solvable when the numbers can be predicted exactly. */
const RIDGE = 1e-13;

/**
 * `covariance(i, j)` is that of the numbers i and j places back, where 0 is the one to predict. This
 * eliminates the earlier ones in turn, and what is left of the variance is the error.
 */
export function bestPredictor(
  order: number,
  covariance: (i: number, j: number) => number,
): Predictor {
  const rows = Array.from({ length: order + 1 }, (_, i) => {
    const row = new Float64Array(i + 1);
    for (let j = 0; j <= i; j++) row[j] = covariance(i, j);
    row[i] += RIDGE * row[i] + Number.MIN_VALUE;
    return row;
  });
  for (let k = order; k > 0; k--) {
    for (let i = 0; i < k; i++) {
      const factor = rows[k][i] / rows[k][k];
      for (let j = 0; j <= i; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  const weights = new Float64Array(order);
  for (let k = 1; k <= order; k++) {
    let rest = rows[k][0];
    for (let j = 1; j < k; j++) rest -= rows[k][j] * weights[j - 1];
    weights[k - 1] = rest / rows[k][k];
  }
  return { weights, variance: Math.max(0, rows[0][0]) };
}
