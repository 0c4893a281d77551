// Reads of a source that fits in the cache, done as they come.
//
// Layout: reads as in indices.ts; the source as in its file, first bit highest; `sums` is planes.
//
// Identity: words 4 i .. 4 i + 3 are bit i of a plane's four words, so their bits drop into place.
import { LANE_BITS, NO_LANE, SEGMENT_BITS } from "./indices";

/** sums += the source bits that the reads name. */
export function readDirect(
  sums: usize,
  source: usize,
  buckets: usize,
  entries: usize,
  vectors: u32,
): void {
  const masks = i8x16(-128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0);
  const zero = i32x4.splat(0);
  const noLane = i32x4.splat(NO_LANE);
  const seven = i32x4.splat(7);
  const start = i32x4.splat(<i32> source);
  for (; vectors > 0; vectors--, sums += 16) {
    let sum = v128.load(sums);
    let place = i32x4.splat(1);
    for (const end = entries + 512; entries < end; entries += 16, buckets += 16) {
      const entry = v128.load(entries);
      const segment = i32x4.shl(v128.load(buckets), SEGMENT_BITS - 3);
      const at = i32x4.add(start, v128.or(segment, i32x4.shr_u(entry, LANE_BITS + 3)));
      let bytes = v128.load8_lane(i32x4.extract_lane(at, 0), zero, 0);
      bytes = v128.load8_lane(i32x4.extract_lane(at, 1), bytes, 4);
      bytes = v128.load8_lane(i32x4.extract_lane(at, 2), bytes, 8);
      bytes = v128.load8_lane(i32x4.extract_lane(at, 3), bytes, 12);
      const mask = i8x16.swizzle(masks, v128.and(i32x4.shr_u(entry, LANE_BITS), seven));
      const nothing = v128.or(
        i32x4.eq(v128.and(bytes, mask), zero),
        i32x4.eq(v128.and(entry, noLane), noLane),
      );
      sum = v128.xor(sum, v128.andnot(place, nothing));
      place = i32x4.shl(place, 1);
    }
    v128.store(sums, sum);
  }
}
