// One step of the change of basis of the long product (../product/basis.ts).
//
// Layout: blocks of 2h bits, first bit lowest. h is 128 or more, and g a power of two up to h/2.
//
// Identity: dividing a block by Y^h + Y^g is two additions. The top g bits of the upper half fold onto
// its bottom, and then the upper half, moved up by g, is added to the lower. The transpose of the inverse,
// on bits in reverse order, differs only in that it folds the lower half.
//
// Source: Gao and Mateer, IEEE Transactions on Information Theory 56, 2010.
import { add } from "./planes";
import { basisOfSixteen } from "./unrolled";

function fold(at: usize, half: usize, g: u32): void {
  if (g >= 128) add(at, at + half - (g >> 3), g >> 3);
  else store<u64>(at, load<u64>(at) ^ load<u64>(at + half - 8) >> <u64> (64 - g));
}

/** Adds two words moved up by g bits, which take those of the words `before` them. */
function addShifted(at: usize, words: v128, before: v128, g: u32): void {
  const moved = v128.or(i64x2.shl(i64x2.add(words, words), g - 1), i64x2.shr_u(before, 64 - g));
  v128.store(at, v128.xor(v128.load(at), moved));
}

function lower(at: usize, half: usize, g: u32): void {
  if (g >= 128) return add(at + (g >> 3), at + half, half - (g >> 3));
  const first = v128.load(at + half);
  addShifted(at, first, i64x2.shuffle(i64x2.splat(0), first, 1, 2), g);
  if (g >= 8) return add(at + 16, at + half + 16 - (g >> 3), half - 16);
  for (const end = at + half; (at += 16) < end;) {
    addShifted(at, v128.load(at + half), v128.load(at + half - 8), g);
  }
}

/** All steps for each 16 coefficients that lie `pitch` bytes apart. */
export function taylorSixteen(at: usize, bytes: usize, pitch: usize, direction: u32): void {
  for (const last = at + bytes; at < last; at += 15 * pitch) {
    for (const end = at + pitch; at < end; at += 16) basisOfSixteen(at, pitch, direction);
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
