// The monitor's two figures for each window of 128 samples.
//
// Layout: the samples are packed with their first bit highest, and 16 more bytes follow them. `state` holds
// the last sample of the window before, as an i32. For each window, `out` gets an f32 and then a u32.
//
// Identity: a value is its sample less `centre`, modulo 2^width and with a sign, and then kept from `low` to
// `high`. The figures are the sum of the squared differences of successive values, and the count of the
// values that are `low` or `high`. Unless `values` is 0, the values themselves are written there as f32.
import { turned } from "./tape";

/** The bytes that put each of four samples, the first from `bit` on, at the top of a lane but for its offset. */
function orderOf(bit: u32, width: u32): v128 {
  const starts = i32x4.add(i32x4.splat(bit), i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width)));
  return i32x4.add(
    i32x4.mul(i32x4.shr_u(starts, 3), i32x4.splat(0x01010101)),
    i32x4.splat(0x00010203),
  );
}

/** The factors that take those offsets away. */
function factorsOf(bit: u32, width: u32): v128 {
  return i32x4(
    1 << (bit & 7),
    1 << (bit + width & 7),
    1 << (bit + 2 * width & 7),
    1 << (bit + 3 * width & 7),
  );
}

/** Samples at the top of their lanes, with the order of their bits reversed. */
function reversed(tops: v128, spare: u32): v128 {
  const order = i8x16(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
  return i32x4.shl(i8x16.swizzle(turned(tops), order), spare);
}

/** Writes the figures of so many windows, for samples of up to 24 bits. */
export function watch(
  out: usize,
  state: usize,
  samples: usize,
  windows: u32,
  width: u32,
  lowFirst: bool,
  centre: i32,
  low: i32,
  high: i32,
  values: usize,
): void {
  const spare = 32 - width;
  const half: usize = width >> 1;
  const firstOrder = orderOf(0, width);
  const firstFactors = factorsOf(0, width);
  const secondOrder = orderOf(4 * width & 7, width);
  const secondFactors = factorsOf(4 * width & 7, width);
  const middle = i32x4.splat(centre << spare);
  const least = i32x4.splat(low);
  const most = i32x4.splat(high);
  let before = v128.load32_splat(state);
  for (; windows > 0; windows--, out += 8) {
    let squares = f32x4.splat(0);
    let clipped = i32x4.splat(0);
    for (const end = samples + 16 * width; samples < end; samples += width) {
      let a = i32x4.mul(i8x16.swizzle(v128.load(samples), firstOrder), firstFactors);
      let b = i32x4.mul(i8x16.swizzle(v128.load(samples + half), secondOrder), secondFactors);
      if (lowFirst) {
        a = reversed(a, spare);
        b = reversed(b, spare);
      }
      a = i32x4.min_s(most, i32x4.max_s(least, i32x4.shr_s(i32x4.sub(a, middle), spare)));
      b = i32x4.min_s(most, i32x4.max_s(least, i32x4.shr_s(i32x4.sub(b, middle), spare)));
      clipped = i32x4.sub(clipped, v128.or(i32x4.eq(a, least), i32x4.eq(a, most)));
      clipped = i32x4.sub(clipped, v128.or(i32x4.eq(b, least), i32x4.eq(b, most)));
      if (values) {
        v128.store(values, f32x4.convert_i32x4_s(a));
        v128.store(values, f32x4.convert_i32x4_s(b), 16);
        values += 32;
      }
      const first = f32x4.convert_i32x4_s(i32x4.sub(a, i32x4.shuffle(before, a, 3, 4, 5, 6)));
      const second = f32x4.convert_i32x4_s(i32x4.sub(b, i32x4.shuffle(a, b, 3, 4, 5, 6)));
      squares = f32x4.add(squares, f32x4.add(f32x4.mul(first, first), f32x4.mul(second, second)));
      before = b;
    }
    squares = f32x4.add(squares, i32x4.shuffle(squares, squares, 2, 3, 0, 1));
    clipped = i32x4.add(clipped, i32x4.shuffle(clipped, clipped, 2, 3, 0, 1));
    store<f32>(out, f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1));
    store<u32>(out, i32x4.extract_lane(clipped, 0) + i32x4.extract_lane(clipped, 1), 4);
  }
  store<i32>(state, i32x4.extract_lane(before, 3));
}
