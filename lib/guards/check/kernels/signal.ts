// The moments and the autocorrelation of one window of the monitor.
//
// Layout: `values` holds `count` f32, a multiple of 128, with 16 zeros before them. `out` holds 19
// f64, which start at zero. The sums are kept as f32 for 128 values at a time, and then added up as
// f64.
//
// Identity: with the mean taken from the values x, figure k <= 16 is the sum of x_t x_(t-k). The
// last two are the sums of x_t^3 and of x_t^4.

function total(x: v128): f64 {
  const pairs = f32x4.add(x, i32x4.shuffle(x, x, 2, 3, 0, 1));
  return <f64> f32x4.extract_lane(pairs, 0) + <f64> f32x4.extract_lane(pairs, 1);
}

function addTo(figure: usize, x: v128): void {
  store<f64>(figure, load<f64>(figure) + total(x));
}

/** Adds the products of 128 values with eight lags, of which the first is `lag`. */
function addLags(out: usize, from: usize, lag: usize): void {
  let a = f32x4.splat(0), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
  for (let at = from; at < from + 512; at += 16) {
    const x = v128.load(at);
    const earliest = at - 4 * lag - 28;
    a = f32x4.add(a, f32x4.mul(x, v128.load(earliest, 28)));
    b = f32x4.add(b, f32x4.mul(x, v128.load(earliest, 24)));
    c = f32x4.add(c, f32x4.mul(x, v128.load(earliest, 20)));
    d = f32x4.add(d, f32x4.mul(x, v128.load(earliest, 16)));
    e = f32x4.add(e, f32x4.mul(x, v128.load(earliest, 12)));
    f = f32x4.add(f, f32x4.mul(x, v128.load(earliest, 8)));
    g = f32x4.add(g, f32x4.mul(x, v128.load(earliest, 4)));
    h = f32x4.add(h, f32x4.mul(x, v128.load(earliest)));
  }
  out += 8 * lag;
  addTo(out, a);
  addTo(out + 8, b);
  addTo(out + 16, c);
  addTo(out + 24, d);
  addTo(out + 32, e);
  addTo(out + 40, f);
  addTo(out + 48, g);
  addTo(out + 56, h);
}

/** Writes the figures, and leaves the values without their mean. */
export function signalSums(out: usize, values: usize, count: u32): void {
  const end = values + 4 * count;
  let sum: f64 = 0;
  for (let from = values; from < end; from += 512) {
    let even = f32x4.splat(0), odd = even;
    for (let at = from; at < from + 512; at += 32) {
      even = f32x4.add(even, v128.load(at));
      odd = f32x4.add(odd, v128.load(at, 16));
    }
    sum += total(f32x4.add(even, odd));
  }
  const mean = f32x4.splat(<f32> (sum / count));
  for (let from = values; from < end; from += 512) {
    let squares = f32x4.splat(0), cubes = squares, fourths = squares;
    for (let at = from; at < from + 512; at += 16) {
      const x = f32x4.sub(v128.load(at), mean);
      const square = f32x4.mul(x, x);
      v128.store(at, x);
      squares = f32x4.add(squares, square);
      cubes = f32x4.add(cubes, f32x4.mul(square, x));
      fourths = f32x4.add(fourths, f32x4.mul(square, square));
    }
    addTo(out, squares);
    addTo(out + 8 * 17, cubes);
    addTo(out + 8 * 18, fourths);
    addLags(out, from, 1);
    addLags(out, from, 9);
  }
}
