// An autocorrelation of bytes, for all lags at once.
//
// Layout: `sums` is a u32 for each lag, the longest first. `partial` is a byte for each.
//
// Identity: the distance of two bytes, modulo 256 and capped at 15, has the same mean at every lag in
// independent bytes. It is lower at a period, whether that holds exactly, with noise, or in a part of each
// record. One byte is held against the 16 of as many lags at once.
import { total } from "./gauge";

/** From memory, since V8 would build a constant anew in the loop. */
const CAP = memory.data<u64>([0x0f0f0f0f0f0f0f0f, 0x0f0f0f0f0f0f0f0f], 16);

/** Adds 16 probes, at the addresses in `probes` (u32), to the sums of the lags from `lags` down to 1. */
export function addDistances(sums: usize, probes: usize, lags: u32, partial: usize): void {
  const cap = v128.load(CAP);
  memory.fill(partial, 0, lags);
  for (const end = probes + 64; probes < end; probes += 16) {
    const a = load<u32>(probes) - lags;
    const b = load<u32>(probes, 4) - lags;
    const c = load<u32>(probes, 8) - lags;
    const d = load<u32>(probes, 12) - lags;
    const w = v128.load8_splat(a + lags);
    const x = v128.load8_splat(b + lags);
    const y = v128.load8_splat(c + lags);
    const z = v128.load8_splat(d + lags);
    for (let i: usize = 0; i < lags; i += 16) {
      const first = i8x16.add(
        distance(v128.load(a + i), w, cap),
        distance(v128.load(b + i), x, cap),
      );
      const second = i8x16.add(
        distance(v128.load(c + i), y, cap),
        distance(v128.load(d + i), z, cap),
      );
      v128.store(partial + i, i8x16.add(v128.load(partial + i), i8x16.add(first, second)));
    }
  }
  for (let i: usize = 0; i < lags; i += 4, sums += 16) {
    const four = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(partial + i)));
    v128.store(sums, i32x4.add(v128.load(sums), four));
  }
}

function distance(a: v128, b: v128, cap: v128): v128 {
  return i8x16.min_u(i8x16.abs(i8x16.sub(a, b)), cap);
}

/**
 * Of the sums for a multiple of 16 lags: the lag with the least, in the low 16 bits, and above them the shortest
 * lag that comes three quarters of the way down to it from their mean.
 */
export function likelyLags(sums: usize, lags: u32): u32 {
  const end = sums + 4 * lags;
  let all = i32x4.splat(0);
  let lowest = v128.load(sums);
  for (let at = sums; at < end; at += 16) {
    all = i32x4.add(all, v128.load(at));
    lowest = i32x4.min_s(lowest, v128.load(at));
  }
  const least = min(
    min(i32x4.extract_lane(lowest, 0), i32x4.extract_lane(lowest, 1)),
    min(i32x4.extract_lane(lowest, 2), i32x4.extract_lane(lowest, 3)),
  );
  const mean = total(all) / lags;
  return shortestWithin(end, least) |
    shortestWithin(end, <i32> (mean - 0.75 * (mean - least))) << 16;
}

function shortestWithin(end: usize, most: i32): u32 {
  let at = end - 16;
  for (const bar = i32x4.splat(most); i32x4.all_true(i32x4.gt_s(v128.load(at), bar));) at -= 16;
  for (at += 12; load<i32>(at) > most;) at -= 4;
  return <u32> (end - at >> 2);
}
