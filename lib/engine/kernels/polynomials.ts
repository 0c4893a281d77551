// Long polynomials over GF(2), as runs of bits with the first bit lowest.
//
// Layout: 16 bytes past the end of a run may be read, and are left as they are.
//
// Identity: the square of a polynomial has its coefficients at the even places, and zeros between them.

/** The 64 bits from a bit of a byte on. */
function wordAt(at: usize, bit: u64): u64 {
  return load<u64>(at) >> bit | <u64> load<u8>(at, 8) << 1 << 63 - bit;
}

/** Adds up to 56 bits. */
function addFew(to: usize, toBit: u32, from: usize, fromBit: u32, count: u32): void {
  const bits = wordAt(from + (fromBit >> 3), fromBit & 7) & (<u64> 1 << <u64> count) - 1;
  to += toBit >> 3;
  store<u64>(to, load<u64>(to) ^ bits << <u64> (toBit & 7));
}

/** Adds `count` bits, from bit `fromBit` of one run, to those from bit `toBit` of another. The two do not overlap. */
export function addBits(to: usize, toBit: u32, from: usize, fromBit: u32, count: u32): void {
  const lead = min(count, -toBit & 7);
  addFew(to, toBit, from, fromBit, lead);
  to += toBit + lead >> 3;
  from += fromBit + lead >> 3;
  const shift = fromBit + lead & 7;
  for (count -= lead; count >= 128; count -= 128, to += 16, from += 16) {
    const moved = v128.or(
      i64x2.shr_u(v128.load(from), shift),
      i64x2.shl(v128.load(from, 1), 8 - shift),
    );
    v128.store(to, v128.xor(v128.load(to), moved));
  }
  for (let done: u32 = 0; done < count; done += 56) {
    addFew(to, done, from, shift + done, min<u32>(56, count - done));
  }
}

/** Writes the square of a polynomial of so many bytes, which is a multiple of 16. */
export function squareBits(out: usize, from: usize, bytes: usize): void {
  const spread = i8x16(0, 1, 4, 5, 16, 17, 20, 21, 64, 65, 68, 69, 80, 81, 84, 85);
  const nibble = i8x16.splat(15);
  for (const end = from + bytes; from < end; from += 16, out += 32) {
    const x = v128.load(from);
    const low = i8x16.swizzle(spread, v128.and(x, nibble));
    const high = i8x16.swizzle(spread, v128.and(i16x8.shr_u(x, 4), nibble));
    v128.store(
      out,
      i8x16.shuffle(low, high, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
    );
    v128.store(
      out,
      i8x16.shuffle(low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
      16,
    );
  }
}
