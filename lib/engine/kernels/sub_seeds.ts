// Bit-sliced sub-seeds.
//
// Layout: the seed is rows of q bits, first bit lowest, with 16 spare bytes on each side. `offsets`
// holds a u16 for each row. Row a of the result lies a `pitch` after row a - 1, and is followed by
// 32 spare bytes.
//
// Identity: the q sets of a group differ only in their constant term i, so bit a of their sub-seeds
// is row a of the seed at offset(a) + i: a rotation over GF(p), an XOR of the index over GF(2^w).
import { copyBits } from "./runs";

/**
 * offset(a) = g_0 a + g_1 a^2 + ..., where g_e are the base-q digits of `group`. `modulus` is that of
 * GF(2^w) as a number, or 0 for a prime field.
 */
export function groupOffsets(out: usize, rows: u32, q: u32, modulus: u32, group: f64): void {
  let weight: u64 = 1;
  while (weight * q <= <u64> group) weight *= q;
  memory.fill(out, 0, 2 * rows);
  for (; weight > 0; weight /= q) {
    const digit = <u32> (<u64> group / weight % q);
    for (let a: u32 = 0; a < rows; a++) {
      const before = <u32> load<u16>(out + 2 * a);
      const after = modulus
        ? binaryProduct(before ^ digit, a, q, modulus)
        : <u32> (<u64> (before + digit) * a % q);
      store<u16>(out + 2 * a, after);
    }
  }
}

function binaryProduct(x: u32, y: u32, q: u32, modulus: u32): u32 {
  let product: u32 = 0;
  for (let bit = q >> 1; bit; bit >>= 1) {
    product = product << 1 ^ select<u32>(x, 0, y & bit);
    product ^= select<u32>(modulus, 0, product & q);
  }
  return product;
}

/** Over GF(p): the sets `first` .. `first + count - 1` of a group go to the lanes from `lane`. */
export function rotateRows(
  out: usize,
  pitch: usize,
  lane: u32,
  seed: usize,
  seedBit: f64,
  offsets: usize,
  rows: u32,
  q: u32,
  first: u32,
  count: u32,
): void {
  for (let a: u32 = 0, bit = <u64> seedBit; a < rows; a++, bit += q, out += pitch) {
    const row = seed + <usize> (bit >> 3);
    const skew = <u32> bit & 7;
    let start = first + <u32> load<u16>(offsets + 2 * a);
    start -= select<u32>(q, 0, start >= q);
    const head = min(count, q - start);
    copyBits(out, lane, row, skew + start, head);
    if (head < count) copyBits(out, lane + head, row, skew, count - head);
  }
}

/** The same over GF(2^w). `scratch` holds q bits, with 16 spare bytes on each side. */
export function permuteRows(
  out: usize,
  pitch: usize,
  lane: u32,
  seed: usize,
  seedBit: f64,
  offsets: usize,
  rows: u32,
  q: u32,
  first: u32,
  count: u32,
  scratch: usize,
): void {
  for (let a: u32 = 0, bit = <u64> seedBit; a < rows; a++, bit += q, out += pitch) {
    const row = seed + <usize> (bit >> 3);
    const offset = <u32> load<u16>(offsets + 2 * a);
    for (let w = first >> 6; w << 6 < first + count; w++) {
      let word = load<u64>(row + 8 * (w ^ offset >> 6)) >> (bit & 7);
      word = swapBits(word, offset & 1, 0x5555555555555555);
      word = swapBits(word, offset & 2, 0x3333333333333333);
      word = swapBits(word, offset & 4, 0x0f0f0f0f0f0f0f0f);
      word = swapBits(word, offset & 8, 0x00ff00ff00ff00ff);
      word = swapBits(word, offset & 16, 0x0000ffff0000ffff);
      store<u64>(scratch + 8 * w, rotl<u64>(word, offset & 32));
    }
    copyBits(out, lane, scratch, first, count);
  }
}

/** Exchanges the bits under `mask` with those `distance` higher; a distance of 0 changes nothing. */
function swapBits(word: u64, distance: u64, mask: u64): u64 {
  const difference = (word >> distance ^ word) & mask;
  return word ^ difference ^ difference << distance;
}
