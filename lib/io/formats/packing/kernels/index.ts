/**
 * Packs binary words into samples. This is AssemblyScript; `deno task kernels` compiles it.
 *
 * Layout: the words lie side by side at `from`, little-endian. The samples go to `out`, first bit highest,
 * behind the `used` bits that its first byte holds already. Up to 16 bytes after them are overwritten.
 */

/** Eight words as 16-bit lanes. */
function eight<Word>(at: usize): v128 {
  if (sizeof<Word>() == 2) return v128.load(at);
  return isSigned<Word>() ? v128.load8x8_s(at) : v128.load8x8_u(at);
}

/** Writes eight samples, which fill `bits` bytes. */
function writeEight(out: usize, samples: v128, bits: i32): void {
  const pairs = v128.or(
    i32x4.shl(v128.and(samples, i32x4.splat(0xffff)), bits),
    i32x4.shr_u(samples, 16),
  );
  const fours = v128.or(
    i64x2.shl(v128.and(pairs, i64x2.splat(0xffffffff)), 2 * bits),
    i64x2.shr_u(pairs, 32),
  );
  const spare = 64 - 4 * bits;
  const first = i64x2.extract_lane(fours, 0) << spare;
  const second = i64x2.extract_lane(fours, 1) << spare;
  const both = i64x2(first | second >>> 4 * bits - 1 >>> 1, second << spare);
  v128.store(out, i8x16.shuffle(both, both, 7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8));
}

/** Two samples of 4, 8 or 12 bits fill whole bytes. These are their places among four such pairs, highest first. */
function placesFor(bits: i32): v128 {
  if (bits == 4) return i8x16(0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  if (bits == 8) return i8x16(1, 0, 5, 4, 9, 8, 13, 12, 0, 0, 0, 0, 0, 0, 0, 0);
  return i8x16(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0);
}

/** Writes eight such samples. `raisers` joins the two of each pair. */
function writePairs(out: usize, samples: v128, raisers: v128, places: v128): void {
  v128.store(out, i8x16.swizzle(i32x4.dot_i16x8_s(samples, raisers), places));
}

function packAs<Word>(
  out: usize,
  used: i32,
  from: usize,
  count: i32,
  shift: i32,
  bits: i32,
  least: i32,
  span: u32,
): i32 {
  const mask = (1 << bits) - 1;
  let pending = i32(load<u8>(out)) >> 8 - used;
  let i = 0;
  for (; i < count; i++) {
    if (sizeof<Word>() <= 2 && used == 0 && bits <= 16) {
      const top = i16x8.splat(i16(min<u32>(span, 0xffff)));
      const bottom = i16x8.splat(i16(least));
      const masks = i16x8.splat(i16(mask));
      const raisers = i32x4.splat(0x10000 | 1 << bits);
      const places = placesFor(bits);
      const pairsAreBytes = bits % 4 == 0 && bits < 16;
      for (; pairsAreBytes && !shift && i + 32 < count; i += 32, out += 4 * bits) {
        const at = from + i * sizeof<Word>();
        const a = inline.always(eight<Word>(at));
        const b = inline.always(eight<Word>(at + 8 * sizeof<Word>()));
        const c = inline.always(eight<Word>(at + 16 * sizeof<Word>()));
        const d = inline.always(eight<Word>(at + 24 * sizeof<Word>()));
        const highest = i16x8.max_u(
          i16x8.max_u(i16x8.sub(a, bottom), i16x8.sub(b, bottom)),
          i16x8.max_u(i16x8.sub(c, bottom), i16x8.sub(d, bottom)),
        );
        if (v128.any_true(i16x8.sub_sat_u(highest, top))) break;
        inline.always(writePairs(out, v128.and(a, masks), raisers, places));
        inline.always(writePairs(out + bits, v128.and(b, masks), raisers, places));
        inline.always(writePairs(out + 2 * bits, v128.and(c, masks), raisers, places));
        inline.always(writePairs(out + 3 * bits, v128.and(d, masks), raisers, places));
      }
      for (; i + 8 < count; i += 8, out += bits) {
        let samples = inline.always(eight<Word>(from + i * sizeof<Word>()));
        if (shift) {
          samples = isSigned<Word>() ? i16x8.shr_s(samples, shift) : i16x8.shr_u(samples, shift);
        }
        if (v128.any_true(i16x8.sub_sat_u(i16x8.sub(samples, bottom), top))) break;
        samples = v128.and(samples, masks);
        if (pairsAreBytes) inline.always(writePairs(out, samples, raisers, places));
        else inline.always(writeEight(out, samples, bits));
      }
    }
    const sample = i32(load<Word>(from + i * sizeof<Word>())) >> shift;
    if (u32(sample - least) > span) break;
    pending = pending << bits | sample & mask;
    used += bits;
    store<i32>(out, bswap<i32>(pending << 32 - used));
    out += used >> 3;
    used &= 7;
  }
  return i;
}

/**
 * Packs `count` words of `size` bytes, which is negative for signed ones. Each loses its `shift` lowest bits,
 * and gives `bits` bits, 24 at most. It stops before a number outside `least` to `most`, and returns how many it took.
 */
export function pack(
  out: usize,
  used: i32,
  from: usize,
  count: i32,
  size: i32,
  shift: i32,
  bits: i32,
  least: i32,
  most: i32,
): i32 {
  if (size == 1) return packAs<u8>(out, used, from, count, shift, bits, 0, most);
  if (size == 2) return packAs<u16>(out, used, from, count, shift, bits, 0, most);
  if (size == -1) return packAs<i8>(out, used, from, count, shift, bits, least, most - least);
  if (size == -2) return packAs<i16>(out, used, from, count, shift, bits, least, most - least);
  return packAs<i32>(out, used, from, count, shift, bits, least, most - least);
}
