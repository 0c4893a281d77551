// The transform of the long product (../product/transform.ts has the mathematics).
//
// Layout: a slab is 16 planes, and holds 128 elements of GF(2^16) or more of a subfield. An element of
// GF(2^32) has two slabs, `gap` bytes apart. A twiddle is spread (../product/tower.ts). A term lists the
// planes in which a spread constant has ones: a u16 count, and then their u16 offsets.
//
// Identity: a twiddle is linear in the bits that name its run, so in Gray code order each is one term
// away from the one before.
import { lanesWith } from "./planes";
import { butterflies, multiplyAdd16, multiplyAdd32 } from "./unrolled";

const SLAB: usize = 256;

/** Adds a term to a twiddle: in the lanes whose number has some bit set, or for -1 in all. */
export function addTerm(twiddle: usize, term: usize, laneBit: i32): void {
  const lanes = laneBit < 0 ? i32x4.splat(-1) : lanesWith(laneBit);
  for (const last = term + 2 * <usize> load<u16>(term); term < last; term += 2) {
    const plane = twiddle + load<u16>(term, 2);
    v128.store(plane, v128.xor(v128.load(plane), lanes));
  }
}

/**
 * The butterflies of 2^bits runs of `run` bytes. Each joins an element, one every `stride` bytes, with
 * the one `pair` bytes on. For each bit of a run's number, `moves` has its address bit and its term (u32).
 */
export function layer(
  at: usize,
  run: usize,
  stride: usize,
  pair: usize,
  gap: usize,
  width: u32,
  inverse: bool,
  twiddle: usize,
  moves: usize,
  bits: u32,
): void {
  for (let step: u32 = 1, offset: usize = 0;; step++) {
    const a = at + offset;
    butterflies(a, a + pair, a + run, stride, gap, twiddle, width, inverse);
    if (step >> bits) return;
    const move = moves + 8 * ctz(step);
    offset ^= load<u32>(move);
    addTerm(twiddle, load<u32>(move, 4), -1);
  }
}

/** sum += a b, element by element. With no gap the field is GF(2^16). */
export function multiplySpectra(sum: usize, a: usize, b: usize, bytes: usize, gap: usize): void {
  for (let i: usize = 0; i < bytes; i += SLAB) {
    if (gap == 0) multiplyAdd16(sum + i, a + i, b + i, 0);
    else if ((i & gap) == 0) multiplyAdd32(sum + i, a + i, b + i, gap);
  }
}

function copyFour(to: usize, toPitch: usize, from: usize, pitch: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to + toPitch, v128.load(from + pitch));
  v128.store(to + 2 * toPitch, v128.load(from + 2 * pitch));
  v128.store(to + 3 * toPitch, v128.load(from + 3 * pitch));
}

/**
 * From planes in their order to slabs, or back. The planes are 256 rows of 64 bytes or more. The bits of a
 * row's number at depths 1, 2, 4 and 8 pick a plane of a slab, and the others a group of slabs.
 */
export function regroup(slabs: usize, planes: usize, bytes: usize, back: bool): void {
  const rowBytes = bytes >> 8;
  for (let group: usize = 0; group < 16; group++) {
    const first = planes + ((group & 8) << 2 | (group & 7) << 1) * rowBytes;
    for (let column: usize = 0; column < rowBytes; column += 64, slabs += 4 * SLAB) {
      for (let i: usize = 0; i < 16; i++) {
        const row = (i & 1) << 7 | (i & 2) << 5 | (i & 4) << 2 | i >> 3;
        const at = first + row * rowBytes + column;
        if (back) copyFour(at, 16, slabs + 16 * i, SLAB);
        else copyFour(slabs + 16 * i, SLAB, at, 16);
      }
    }
  }
}
