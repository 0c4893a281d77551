// Transposes of squares of 128 x 128 bits.
//
// Layout: a square is 128 planes, some pitch apart. `scratch` has room for one, and for 128 slabs more
// where slabs are turned.
//
// Identity: a transpose exchanges the low three bits of a row's number with those of a lane's, within
// bytes, and then the high four, as whole bytes.
//
// Source of the exchanges: Warren, Hacker's Delight, second edition, 2013, section 7-3.
import { turnBits, turnBytes } from "./unrolled";

const SLAB: usize = 256;

/**
 * Lane j of plane i becomes lane i of plane j. Bytes with their first bit highest are taken if `flipOut` is 7,
 * and given if `flipIn` is: the planes of that side then go backwards within each eight.
 */
export function turnSquare(
  out: usize,
  outPitch: isize,
  from: usize,
  pitch: isize,
  scratch: usize,
  flipOut: i32,
  flipIn: i32,
): void {
  const step = flipIn ? -pitch : pitch;
  for (let i = 0; i < 16; i++) turnBits(scratch + 16 * i, from + (8 * i + flipIn) * pitch, step);
  for (let i = 0; i < 8; i++) {
    turnBytes(out + (i ^ flipOut) * outPitch, 8 * outPitch, scratch + 256 * i);
  }
}

function copySlab(to: usize, from: usize): void {
  for (let i: usize = 0; i < SLAB; i += 64) {
    v128.store(to + i, v128.load(from + i));
    v128.store(to + i, v128.load(from + i, 16), 16);
    v128.store(to + i, v128.load(from + i, 32), 32);
    v128.store(to + i, v128.load(from + i, 48), 48);
  }
}

/** The top seven bits of a slab's number in `far` become lanes in `near`, and the lanes its low seven. */
export function turnSlabs(near: usize, far: usize, bytes: usize, scratch: usize, back: bool): void {
  const pitch = bytes >> 7;
  // The far slabs share their cache sets, so they are gathered first.
  const gathered = scratch + 128 * 16;
  for (const end = far + pitch; far < end; far += SLAB, near += 128 * SLAB) {
    for (let i: usize = 0; i < 128 && !back; i++) copySlab(gathered + i * SLAB, far + i * pitch);
    const to = back ? gathered : near;
    const from = back ? near : gathered;
    for (let i: usize = 0; i < SLAB; i += 16) {
      turnSquare(to + i, SLAB, from + i, SLAB, scratch, 0, 0);
    }
    for (let i: usize = 0; i < 128 && back; i++) copySlab(far + i * pitch, gathered + i * SLAB);
  }
}
