// The tape as samples, and what is left of each when an earlier one is taken from it.
//
// Layout: samples and residues are i32, with room for 16 more after the last.
//
// Identity: given what came before, each residue tells its sample, so a code for the residues is one for
// the samples. A residue is folded: 0, -1, 1, -2 .. modulo 2^width become 0, 1, 2, 3 ..
import { bitsAt, turned } from "./tape";

/** Reads bytes from a bit on, as bytes. */
export function readBytes(out: usize, tape: usize, bit: u32, count: u32): void {
  const from = tape + (bit >> 3);
  for (let i: usize = 0; i < count; i += 16) {
    let x = v128.load(from + i);
    if (bit & 7) {
      x = v128.or(i64x2.shr_u(x, bit & 7), i64x2.shl(v128.load(from + i, 1), 8 - (bit & 7)));
    }
    v128.store(out + i, turned(x));
  }
}

/** For four samples that begin at these bits of 16 bytes: where their bytes are, and 2 to the bits before each. */
function bytesOf(starts: v128): v128 {
  const first = i32x4.mul(i32x4.shr_u(starts, 3), i32x4.splat(0x01010101));
  return i32x4.add(first, i32x4.splat(0x00010203));
}

function raisers(starts: v128): v128 {
  const powers = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
  return i8x16.swizzle(powers, v128.or(v128.and(starts, i32x4.splat(7)), i32x4.splat(0x80808000)));
}

/** Samples of up to 24 bits. Eight of them take `width` bytes, so each eight lie alike. */
function readNarrow(out: usize, end: usize, tape: usize, bit: u32, width: u32): void {
  const steps = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width));
  const middle = (bit & 7) + 4 * width;
  const low = i32x4.add(steps, i32x4.splat(bit & 7));
  const high = i32x4.add(steps, i32x4.splat(middle & 7));
  const lowBytes = bytesOf(low);
  const highBytes = bytesOf(high);
  const lowRaisers = raisers(low);
  const highRaisers = raisers(high);
  for (let at = tape + (bit >> 3); out < end; out += 32, at += width) {
    const first = i8x16.swizzle(turned(v128.load(at)), lowBytes);
    const second = i8x16.swizzle(turned(v128.load(at + (middle >> 3))), highBytes);
    v128.store(out, i32x4.shr_u(i32x4.mul(first, lowRaisers), 32 - width));
    v128.store(out, i32x4.shr_u(i32x4.mul(second, highRaisers), 32 - width), 16);
  }
}

/** Reads samples of up to 32 bits from a bit on. If `swapped`, their lowest byte comes first. */
export function readSamples(
  out: usize,
  tape: usize,
  bit: u32,
  count: u32,
  width: u32,
  swapped: bool,
): void {
  const end = out + 4 * count;
  if (width & 7 && width < 25) {
    readNarrow(out, end, tape, bit, width);
    return;
  }
  if (width & 7) {
    const order = i8x16(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
    for (; out < end; out += 16, bit += 4 * width) {
      const four = i32x4(
        <i32> bitsAt(tape, bit),
        <i32> bitsAt(tape, bit + width),
        <i32> bitsAt(tape, bit + 2 * width),
        <i32> bitsAt(tape, bit + 3 * width),
      );
      v128.store(out, i32x4.shr_u(i8x16.swizzle(turned(four), order), 32 - width));
    }
    return;
  }
  // The bytes go to the end of the room, and are spread from there.
  const size = width >> 3;
  let from = end + 16 - size * count;
  readBytes(from, tape, bit, size * count);
  const places = (swapped ? 0x03020100 : 0x00010203 >> 8 * (4 - size)) |
    <u32> (<u64> 0x80808080 << width);
  const order = i32x4.add(
    i32x4.splat(places),
    i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(0x01010101 * size)),
  );
  for (; out < end; out += 16, from += 4 * size) {
    v128.store(out, i8x16.swizzle(v128.load(from), order));
  }
}

/** Four differences, folded. */
export function folded(differences: v128, width: u32): v128 {
  const signed = i32x4.shr_s(i32x4.shl(differences, 32 - width), 32 - width);
  return v128.xor(i32x4.shl(signed, 1), i32x4.shr_s(signed, 31));
}

/** Each sample less its counterpart in `earlier`, or if `bitwise` XOR it. */
export function subtract(
  out: usize,
  samples: usize,
  earlier: usize,
  count: u32,
  width: u32,
  bitwise: bool,
): void {
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const a = v128.load(samples + i);
    const b = v128.load(earlier + i);
    v128.store(out + i, bitwise ? v128.xor(a, b) : folded(i32x4.sub(a, b), width));
  }
}
