// A few cheap statistics of some samples: how often they agree, their variance, and how much of it 16 earlier
// samples predict. The native kernel has a twin of `gaugeSums` in gauge.c.
//
// Layout: `room` has 8 bytes for each sample, and 256 more. `figures` is f64: the mean, the variance, the variance
// that is left, and the share of copies; the pairs of samples that agree in each of four bytes, and those of their
// differences in the low byte; and then two rows of 17 for the work.
//
// Identity: a value is its sample less `centre`, modulo 2^width and with a sign, then shifted right and cut
// off at ±1,023. Schur's recursion turns their autocovariance into the error of the best linear prediction.
import { agreeingPairs } from "./frequencies";
import { readSamples, subtract } from "./samples";

const ORDER: usize = 16;
const PAIRS: usize = 32;
const STEP_PAIRS: usize = 64;
const FORWARD: usize = 72;
const BACKWARD: usize = FORWARD + 8 * (ORDER + 1);
/** The variance that rounding to whole numbers leaves. */
const ROUNDING: f64 = 1.0 / 12;
/** The bytes of as many values as can be summed in 32 bits. */
const STRETCH: usize = 8192;
/** From memory, since V8 would build constants anew in the loop. */
const CONSTANTS = memory.data<i16>([1023, -1023, 1], 16);

/** The sum of four i32. */
export function total(x: v128): f64 {
  return <f64> i32x4.extract_lane(x, 0) + <f64> i32x4.extract_lane(x, 1) +
    <f64> i32x4.extract_lane(x, 2) + <f64> i32x4.extract_lane(x, 3);
}

function addTo(at: usize, x: v128): void {
  store<f64>(at, load<f64>(at) + total(x));
}

/** Adds the products of the values from `from` to `to` with those `lag` to `lag` + 3 places on. */
function addProducts(sums: usize, from: usize, to: usize, lag: usize): void {
  let a = i32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let later = from + 2 * lag; from < to; from += 16, later += 16) {
    const x = v128.load(from);
    a = i32x4.add(a, i32x4.dot_i16x8_s(x, v128.load(later)));
    b = i32x4.add(b, i32x4.dot_i16x8_s(x, v128.load(later, 2)));
    c = i32x4.add(c, i32x4.dot_i16x8_s(x, v128.load(later, 4)));
    d = i32x4.add(d, i32x4.dot_i16x8_s(x, v128.load(later, 6)));
  }
  sums += 8 * lag;
  addTo(sums, a);
  addTo(sums + 8, b);
  addTo(sums + 16, c);
  addTo(sums + 24, d);
}

/** The variance that is left after the prediction. Both rows begin as the autocovariance. */
function unpredicted(forward: usize, backward: usize): f64 {
  for (let order: usize = 1; order <= ORDER; order++) {
    // The backward row moves along by one place in each round.
    const reflection = load<f64>(forward += 8) / load<f64>(backward);
    for (let i: usize = 0; i <= 8 * (ORDER - order); i += 8) {
      const ahead = load<f64>(forward + i);
      const behind = load<f64>(backward + i);
      store<f64>(forward + i, ahead - reflection * behind);
      store<f64>(backward + i, behind - reflection * ahead);
    }
    if (!(load<f64>(backward) > ROUNDING)) return ROUNDING;
  }
  return load<f64>(backward);
}

/** Adds up the values, their copies and their products at each lag. */
function addSums(
  figures: usize,
  values: usize,
  samples: usize,
  count: u32,
  width: u32,
  centre: i32,
  shift: u32,
): void {
  const spare = 32 - width;
  const middle = i32x4.splat(centre);
  const most = v128.load16_splat(CONSTANTS);
  const least = v128.load16_splat(CONSTANTS, 2);
  const one = v128.load16_splat(CONSTANTS, 4);
  const end = values + 2 * count;
  for (let at = values; at < end; at += 16, samples += 32) {
    const low = i32x4.shr_s(i32x4.shl(i32x4.sub(v128.load(samples), middle), spare), spare + shift);
    const high = i32x4.shr_s(
      i32x4.shl(i32x4.sub(v128.load(samples, 16), middle), spare),
      spare + shift,
    );
    v128.store(at, i16x8.max_s(least, i16x8.min_s(most, i16x8.narrow_i32x4_s(low, high))));
  }
  const zero = i32x4.splat(0);
  v128.store(end, zero);
  v128.store(end, zero, 16);

  for (let from = values; from < end; from += STRETCH) {
    const to = min(end, from + STRETCH);
    let sum = zero;
    let squares = zero;
    let copies = zero;
    for (let at = from; at < to; at += 16) {
      const x = v128.load(at);
      sum = i32x4.add(sum, i32x4.dot_i16x8_s(x, one));
      squares = i32x4.add(squares, i32x4.dot_i16x8_s(x, x));
      copies = i16x8.sub(
        copies,
        v128.or(i16x8.eq(x, v128.load(at, 4)), i16x8.eq(x, v128.load(at, 8))),
      );
    }
    addTo(figures, sum);
    addTo(figures + 24, i32x4.dot_i16x8_s(copies, one));
    addTo(figures + FORWARD, squares);
    for (let lag: usize = 1; lag <= ORDER; lag += 4) addProducts(figures + FORWARD, from, to, lag);
  }
}

/**
 * Writes the sums and the pairs for `count` samples of the tape, which is a multiple of 8. It takes the
 * differences of only the last `steps` of them. All are whole numbers.
 */
export function gaugeSums(
  figures: usize,
  room: usize,
  tape: usize,
  bit: u32,
  count: u32,
  width: u32,
  swapped: bool,
  centre: i32,
  shift: u32,
  steps: u32,
): void {
  const scratch = room + 4 * (count + 32);
  const latest = room + 4 * (count - steps);
  for (let i: usize = 0; i < BACKWARD; i += 8) store<f64>(figures + i, 0);
  readSamples(room, tape, bit, count, width, swapped);
  addSums(figures, scratch, room, count, width, centre, shift);
  for (let low: u32 = 0; low < width; low += 8) {
    store<f64>(figures + low, agreeingPairs(room, count, low, width), PAIRS);
  }
  subtract(scratch, latest, latest - 4, steps, width, false);
  store<f64>(figures, agreeingPairs(scratch, steps, 0, width), STEP_PAIRS);
}

/** Turns the sums for `count` samples into the first four figures. */
export function moments(figures: usize, count: u32): void {
  const share = 1 / <f64> count;
  const mean = load<f64>(figures) * share;
  for (let lag: usize = 0; lag <= ORDER; lag++) {
    const at = figures + 8 * lag;
    let covariance = (load<f64>(at, FORWARD) - <f64> (count - <u32> lag) * mean * mean) * share;
    if (lag == 0) store<f64>(figures, covariance = max<f64>(0, covariance) + ROUNDING, 8);
    store<f64>(at, covariance, FORWARD);
    store<f64>(at, covariance, BACKWARD);
  }
  store<f64>(figures, mean);
  store<f64>(figures, unpredicted(figures + FORWARD, figures + BACKWARD), 16);
  store<f64>(figures, load<f64>(figures, 24) * share, 24);
}
