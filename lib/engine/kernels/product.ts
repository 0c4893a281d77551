// The transform of the long product (../product/bit_transform.ts has the mathematics).
//
// Layout: a slab is 16 planes, and holds 128 elements of GF(2^16) or more of a subfield. An element of
// GF(2^32) has two slabs, `gap` bytes apart. A twiddle is spread (../product/tower.ts). A term lists the
// planes in which a spread constant has ones: a u16 count, and then their u16 offsets.
//
// Identity: a twiddle is linear in the bits that name its run, so in Gray code order each is one term
// away from the one before.
import { lanesWith } from "./planes";
import { butterflies, layersOfSixteen, multiplyAdd16, multiplyAdd32 } from "./unrolled";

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

/**
 * From planes in their order to slabs, through the layers at depths 1 to 4, or back. The bits of a plane's
 * number at depths 1, 2, 4 and 8 pick its place in a slab, and the others the slab.
 */
export function firstLayers(slabs: usize, planes: usize, bytes: usize, direction: u32): void {
  const pitch = bytes >> 4;
  const rowBytes = bytes >> 8;
  for (const last = planes + pitch; planes < last; planes += rowBytes) {
    for (const end = planes + rowBytes; planes < end; planes += 16, slabs += SLAB) {
      layersOfSixteen(slabs, planes, pitch, direction);
      layersOfSixteen(slabs + SLAB / 2, planes + rowBytes, pitch, direction);
    }
  }
}
