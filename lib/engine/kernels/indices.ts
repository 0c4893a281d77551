// From planes of sub-seed bits to the source positions that `xor` and `lu` read.
//
// Layout: `transpose` turns 32 planes into 128 words, of which word 4 i + g is lane 32 g + i; the
// arrays here keep that order. A position p that output lane j reads becomes two u32: its bucket
// p >> 21 in `buckets`, and p << 11 | j in `entries`. Lane 2047 takes the reads that do not count.
import { transpose } from "./unrolled";

export const SEGMENT_BITS: u32 = 21;
export const LANE_BITS: u32 = 11;
export const NO_LANE: u32 = (1 << LANE_BITS) - 1;

/** The lanes of the first four words of a vector's 128. */
function firstLanes(vector: u32): v128 {
  return i32x4.add(i32x4(0, 32, 64, 96), i32x4.splat(128 * vector));
}

function lowWords(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 0, 2, 4, 6);
}

/**
 * Reads `bits` rows, most significant first, as numbers mod `modulus`. The low words go to `low` and
 * the high ones to `high`. The 64 rows before `rows` must be readable. Unless `exact`, reducing
 * by a power of two is left to `xorReads`, which does it for next to nothing.
 */
export function readNumbers(
  low: usize,
  high: usize,
  rows: usize,
  pitch: usize,
  bits: u32,
  modulus: f64,
  vectors: u32,
  exact: bool,
): void {
  const last = rows + <usize> (bits - 1) * pitch;
  const n = <u64> modulus;
  const mask = u64.MAX_VALUE >> 64 - bits;
  for (let v: u32 = 0; v < vectors; v++) {
    transpose(low + 512 * v, last + 16 * v, -pitch);
    if (bits > 32) transpose(high + 512 * v, last + 16 * v - 32 * pitch, -pitch);
  }
  if (popcnt(n) == 1 && !exact) return;
  for (let i: usize = 0; i < 512 * vectors; i += 4) {
    const value = ((<u64> load<u32>(high + i) << 32 | <u64> load<u32>(low + i)) & mask) % n;
    store<u32>(low + i, <u32> value);
    store<u32>(high + i, <u32> (value >> 32));
  }
}

/** Turns the numbers that `readNumbers` left in the two arrays into buckets and entries. */
export function xorReads(buckets: usize, entries: usize, modulus: f64, vectors: u32): void {
  const mask = u64.MAX_VALUE >> clz(<u64> modulus - 1);
  const bucketMask = i32x4.splat(<i32> (mask >> SEGMENT_BITS));
  const entryMask = i32x4.splat(<i32> mask << LANE_BITS);
  for (let v: u32 = 0; v < vectors; v++) {
    let lanes = firstLanes(v);
    for (let i = 512 * v; i < 512 * v + 512; i += 16) {
      const low = v128.load(entries + i);
      const high = v128.load(buckets + i);
      const bucket = v128.or(i32x4.shr_u(low, SEGMENT_BITS), i32x4.shl(high, LANE_BITS));
      v128.store(buckets + i, v128.and(bucket, bucketMask));
      v128.store(entries + i, v128.or(v128.and(i32x4.shl(low, LANE_BITS), entryMask), lanes));
      lanes = i32x4.add(lanes, i32x4.splat(1));
    }
  }
}

/** Turns the numbers that `readNumbers` left in the two arrays into the walk's state. */
export function startWalk(state: usize, low: usize, high: usize, side: u32, vectors: u32): void {
  for (let i: usize = 0; i < 512 * vectors; i += 4) {
    const start = <u64> load<u32>(high + i) << 32 | <u64> load<u32>(low + i);
    store<u32>(high + i, <u32> (start / side));
    store<u32>(low + i, <u32> (start % side));
  }
  for (let v: u32 = 0; v < vectors; v++) {
    transpose(state + 1024 * v, high + 512 * v, 16);
    transpose(state + 1024 * v + 512, low + 512 * v, 16);
  }
}

/** The reads of the walk's present vertices, for the lanes whose bit in `selects` is set. */
export function luReads(
  buckets: usize,
  entries: usize,
  state: usize,
  selects: usize,
  side: u32,
  vectors: u32,
): void {
  const sides = i32x4.splat(side);
  const noLane = i32x4.splat(NO_LANE);
  const one = i32x4.splat(1);
  for (let v: u32 = 0; v < vectors; v++) {
    transpose(buckets + 512 * v, state + 1024 * v, 16);
    transpose(entries + 512 * v, state + 1024 * v + 512, 16);
    let lanes = firstLanes(v);
    let selected = v128.load(selects + 16 * v);
    for (let i = 512 * v; i < 512 * v + 512; i += 16) {
      const row = v128.load(buckets + i);
      const column = v128.load(entries + i);
      const low = i64x2.add(i64x2.extmul_low_i32x4_u(row, sides), i64x2.extend_low_i32x4_u(column));
      const high = i64x2.add(
        i64x2.extmul_high_i32x4_u(row, sides),
        i64x2.extend_high_i32x4_u(column),
      );
      const lane = v128.or(lanes, v128.and(i32x4.sub(v128.and(selected, one), one), noLane));
      v128.store(
        buckets + i,
        lowWords(i64x2.shr_u(low, SEGMENT_BITS), i64x2.shr_u(high, SEGMENT_BITS)),
      );
      v128.store(entries + i, v128.or(i32x4.shl(lowWords(low, high), LANE_BITS), lane));
      lanes = i32x4.add(lanes, one);
      selected = i32x4.shr_u(selected, 1);
    }
  }
}
