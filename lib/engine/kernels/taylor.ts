// One step of the change of basis of the long product (../product/basis.ts).
//
// Layout: blocks of 2h bits, first bit lowest. h is 128 or more, and g a power of two up to h/2.
//
// Identity: dividing a block by Y^h + Y^g is two additions. The top g bits of the upper half fold onto
// its bottom, and then the upper half, moved up by g, is added to the lower. The transpose of the inverse,
// on bits in reverse order, differs only in that it folds the lower half.
import { add } from "./planes";

function fold(at: usize, half: usize, g: u32): void {
  if (g >= 128) add(at, at + half - (g >> 3), g >> 3);
  else store<u64>(at, load<u64>(at) ^ load<u64>(at + half - 8) >> <u64> (64 - g));
}

function lower(at: usize, half: usize, g: u32): void {
  if (g >= 128) return add(at + (g >> 3), at + half, half - (g >> 3));
  let before = i64x2.splat(0);
  for (const end = at + half; at < end; at += 16) {
    const upper = v128.load(at + half);
    const carried = i64x2.shr_u(i64x2.shuffle(before, upper, 1, 2), 64 - g);
    const moved = v128.or(i64x2.shl(i64x2.add(upper, upper), g - 1), carried);
    v128.store(at, v128.xor(v128.load(at), moved));
    before = upper;
  }
}

/** The step on each block of two halves of `half` bytes, of which the one `folded` bytes in is folded. */
export function taylorStep(
  at: usize,
  bytes: usize,
  half: usize,
  g: u32,
  folded: usize,
  inverse: bool,
): void {
  for (const end = at + bytes; at < end; at += 2 * half) {
    if (!inverse) fold(at + folded, half, g);
    lower(at, half, g);
    if (inverse) fold(at + folded, half, g);
  }
}
