// Runs of bits at any offset, to and from the words that `transpose` takes.
//
// Layout: bits are first bit lowest. A staged slab has the 128 lowest words of its lanes, then the next
// 128, and so on; word 4 i + g of each 128 is lane 32 g + i.
import { transpose } from "./unrolled";

/** Copies bits forwards. It keeps what lies before them and may spoil 16 bytes after. */
export function copyBits(out: usize, outBit: u32, from: usize, fromBit: u32, count: u32): void {
  const kept = outBit & 7;
  const shift = fromBit - kept & 7;
  out += outBit >> 3;
  from = from - 1 + (fromBit + 8 - kept >> 3);
  const before = <u32> load<u8>(out);
  const mask: u32 = (1 << kept) - 1;
  for (let i: usize = 0; i < count + kept + 7 >> 3; i += 16) {
    const low = i64x2.shr_u(v128.load(from + i), shift);
    v128.store(out + i, v128.or(low, i64x2.shl(v128.load(from + i, 1), 8 - shift)));
  }
  store<u8>(out, before & mask | <u32> load<u8>(out) & ~mask);
}

/** Joins `count` runs of `length` bits, each `step` bits after the one before, from bit `outBit` on. */
export function joinRuns(
  out: usize,
  outBit: u32,
  from: usize,
  fromBit: u32,
  step: i32,
  length: u32,
  count: u32,
): void {
  for (; count > 0; count--, outBit += length, fromBit += step) {
    copyBits(out, outBit, from, fromBit, length);
  }
}

/**
 * Word g of each of `rows` rows, `pitch` apart, goes to the run of words at out + g groupPitch. Within each
 * eight, the rows go in reverse order.
 */
export function spreadRows(
  out: usize,
  groupPitch: usize,
  from: usize,
  pitch: usize,
  rows: usize,
  words: usize,
): void {
  for (; words > 0; words--, out += groupPitch, from += 4) {
    for (let row: usize = 0; row < rows; row++) {
      store<u32>(out + 4 * (row ^ 7), load<u32>(from + row * pitch));
    }
  }
}

/**
 * Plane p of `out` becomes bit p of 128 runs, for p up to 32 `words`. `starts` has, in the order of a
 * staged slab, the bit of `from` that each run starts `offset` bits after.
 */
export function sliceRuns(out: usize, from: usize, starts: usize, offset: i32, words: usize): void {
  for (let i: usize = 0; i < 512; i += 4) {
    const bit = load<u32>(starts + i) + offset;
    const run = from + (bit >> 3);
    const shift = <u64> (bit & 7);
    for (let w: usize = 0; w < words; w++) {
      store<u32>(out + i + 512 * w, <u32> (load<u64>(run + 4 * w) >> shift));
    }
  }
  for (let w: usize = 0; w < words; w++) transpose(out + 512 * w, out + 512 * w, 16);
}

/**
 * The same from the elements of a staged vector, whose slabs are `pitch` apart. Lane j gets element
 * first + (j 2^laneShift + slab) mod 2^height.
 */
export function sliceElements(
  out: usize,
  vector: usize,
  pitch: usize,
  slabBits: u32,
  first: u32,
  laneShift: u32,
  slab: u32,
  height: u32,
  words: usize,
): void {
  for (let lane: u32 = 0; lane < 128; lane++) {
    const element = first + ((lane << laneShift | slab) & (1 << height) - 1);
    const source = element >> slabBits;
    const from = vector + pitch * (element & (1 << slabBits) - 1) + 16 * (source & 31) +
      4 * (source >> 5);
    const to = out + 16 * (lane & 31) + 4 * (lane >> 5);
    for (let w: usize = 0; w < 512 * words; w += 512) store<u32>(to + w, load<u32>(from + w));
  }
  for (let w: usize = 0; w < words; w++) transpose(out + 512 * w, out + 512 * w, 16);
}
