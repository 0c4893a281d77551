// Predicts a sample from the few before it, as slow and tonal signals allow.
//
// Layout: samples are i32. `room` has 17 x 17 f64 for the equations, then 16 weights and 16 zeros, and then
// an f64 for each sample and 32 more.
//
// Identity: a sample is guessed to be the mean plus the sum of w_j (the sample j places back - the mean),
// with the w of least squares, each rounded to 28 bits of which 20 follow the point.
import { folded } from "./samples";

const WEIGHTS: usize = 8 * 17 * 17;

const CENTRED: usize = WEIGHTS + 8 * 32;
const UNIT: f64 = 1048576;
const LARGEST: f64 = 134217727;

/** Reads the samples as signed or as unsigned, whichever is smoother, and stores them less their mean. */
function centre(room: usize, samples: usize, count: u32, width: u32): void {
  const spare = 32 - width;
  const end = samples + 4 * count;
  let lead: i64 = 0;
  let signedSum: i64 = 0;
  let flippedSum: i64 = 0;
  let signedBefore = <i64> (load<i32>(samples) << spare);
  let flippedBefore = <i64> (load<i32>(samples) << spare ^ i32.MIN_VALUE);
  for (let at = samples; at < end; at += 4) {
    const signed = <i64> (load<i32>(at) << spare);
    const flipped = <i64> (load<i32>(at) << spare ^ i32.MIN_VALUE);
    lead += abs(signed - signedBefore) - abs(flipped - flippedBefore);
    signedSum += signedBefore = signed;
    flippedSum += flippedBefore = flipped;
  }
  const flip = lead > 0 ? i32.MIN_VALUE : 0;
  const mean = nearest(<f64> ((lead > 0 ? flippedSum : signedSum) >> spare) / <f64> count);
  for (let at = samples, to = room + CENTRED; at < end; at += 4, to += 8) {
    store<f64>(to, <f64> ((load<i32>(at) << spare ^ flip) >> spare) - mean);
  }
}

function dot(a: usize, b: usize, count: u32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  for (; count >= 4; count -= 4, a += 32, b += 32) {
    low = f64x2.add(low, f64x2.mul(v128.load(a), v128.load(b)));
    high = f64x2.add(high, f64x2.mul(v128.load(a, 16), v128.load(b, 16)));
  }
  low = f64x2.add(low, high);
  let sum = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
  for (; count > 0; count--, a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  return sum;
}

/** Fits a predictor to the last 4,096 samples at most, and returns the mean square of its errors. */
export function fit(room: usize, samples: usize, all: u32, width: u32, order: u32): f64 {
  centre(room, samples, all, width);
  const count = min<u32>(all, 4096);
  const x = room + CENTRED + 8 * (all - count);
  const size = order + 1;
  const row = 8 * size;
  // Row and column j stand for the sample order - j places back. Each diagonal slides along the data.
  for (let gap: u32 = 0; gap < size; gap++) {
    let product = dot(x, x + 8 * gap, count - order);
    for (let j: u32 = 0; j + gap < size; j++) {
      store<f64>(room + j * row + 8 * (j + gap), product);
      const leaving = x + 8 * j;
      const entering = leaving + 8 * (count - order);
      product += load<f64>(entering) * load<f64>(entering + 8 * gap) -
        load<f64>(leaving) * load<f64>(leaving + 8 * gap);
    }
  }
  // Elimination. A little added to each pivot keeps it above zero.
  for (let j: u32 = 0; j < order; j++) {
    const top = room + j * row;
    const inverse = 1 / (max<f64>(0, load<f64>(top + 8 * j)) + <f64> count * (1.0 / 1200));
    store<f64>(top + 8 * j, inverse);
    for (let i = j + 1; i < size; i++) {
      const factor = load<f64>(top + 8 * i) * inverse;
      for (let k = 8 * i, below = room + i * row; k < row; k += 8) {
        store<f64>(below + k, load<f64>(below + k) - factor * load<f64>(top + k));
      }
    }
  }
  return max<f64>(0, load<f64>(room + size * row - 8)) / <f64> (count - 2 * order);
}

/** After `fit`: each sample less its guess. Those before the first count as the mean. */
export function predictionErrors(
  out: usize,
  room: usize,
  count: u32,
  width: u32,
  order: u32,
): void {
  const weights = room + WEIGHTS;
  for (let j = <i32> order - 1; j >= 0; j--) {
    const row = room + 8 * j * (order + 1);
    const known = dot(row + 8 * (j + 1), weights + 8 * (j + 1), order - 1 - j);
    store<f64>(weights + 8 * j, (load<f64>(row + 8 * order) - known) * load<f64>(row + 8 * j));
  }
  for (let at = weights; at < weights + 8 * order; at += 8) {
    const written = <f64> <i32> max(-LARGEST, min(LARGEST, nearest(load<f64>(at) * UNIT)));
    store<f64>(at, written / UNIT);
  }
  for (let i: u32 = 0, x = room + CENTRED; i < count; i++, x += 8) {
    const guess = floor(dot(x - 8 * order, weights, order) + 0.5);
    store<i32>(out + 4 * i, <i32> <i64> (load<f64>(x) - guess));
  }
  for (const end = out + 4 * count; out < end; out += 16) {
    v128.store(out, folded(v128.load(out), width));
  }
}
