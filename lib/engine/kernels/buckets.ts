// Reads of the source, sorted by the 256 KiB segment that they fall in so that they hit the cache.
//
// Layout: `cursors` holds two u32 a bucket: where its next entry goes, and where its room ends. An
// entry is a position in the segment << 11 | an output lane. `sums` has a byte a lane and 2048 lanes
// a tile; only bit 0 of a byte counts. `marks` holds the cursors as they were at each tile's end.
//
// Identity: an output bit is the XOR of its reads, in any order. Every address comes from the seed.
import { LANE_BITS, NO_LANE } from "./indices";

/** Files reads `from` .. `to - 1`. It stops at one whose bucket is full, and returns how far it got. */
export function scatter(cursors: usize, buckets: usize, entries: usize, from: u32, to: u32): u32 {
  for (; from < to; from++) {
    const cursor = cursors + 8 * load<u32>(buckets + 4 * from);
    const both = load<u64>(cursor);
    const at = <u32> both;
    if (at == <u32> (both >> 32)) break;
    store<u32>(at, load<u32>(entries + 4 * from));
    store<u64>(cursor, both + 4);
  }
  return from;
}

/** Does the reads of one bucket, whose entries begin at `at`, and resets its marks. */
export function gather(
  sums: usize,
  segment: usize,
  at: usize,
  marks: usize,
  markPitch: usize,
  tiles: u32,
): void {
  for (const start = at; tiles > 0; tiles--, marks += markPitch, sums += 1 << LANE_BITS) {
    for (const end = <usize> load<u32>(marks); at < end; at += 4) {
      const entry = load<u32>(at);
      const sum = sums + (entry & NO_LANE);
      const byte = <u32> load<u8>(segment + (entry >> LANE_BITS + 3));
      store<u8>(sum, <u32> load<u8>(sum) ^ byte >> (~entry >> LANE_BITS & 7));
    }
    store<u32>(marks, start);
  }
}

/**
 * Draws the next `bytes` of every bucket into the cache. These loads overlap, where the stores of
 * `scatter` would miss one after another. The result only keeps them from being optimised away.
 */
export function prefetch(cursors: usize, bucketCount: usize, bytes: usize): u32 {
  let sum: u32 = 0;
  for (const last = cursors + 8 * bucketCount; cursors < last; cursors += 8) {
    for (let at = <usize> load<u32>(cursors), end = at + bytes; at < end; at += 64) {
      sum ^= load<u32>(at, 64);
    }
  }
  return sum;
}

/** Packs bit 0 of each of `lanes` sums, first bit lowest. */
export function packSums(out: usize, sums: usize, lanes: usize): void {
  for (let i: usize = 0; i < lanes; i += 16) {
    store<u16>(out + (i >> 3), i8x16.bitmask(i8x16.shl(v128.load(sums + i), 7)));
  }
}
