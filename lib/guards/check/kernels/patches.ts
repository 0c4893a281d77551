// A code for a source that fails only in places, and a count that shows whether other codes are worth trying.
//
// Layout: a patch is 32 bytes of the tape. `figures` gets one u32.
//
// Identity: each patch is written out; or named by how many ones it has, and then which; or the same for its
// XOR with the bytes `lag` before it. A flag chooses, with the probabilities 63/64, 1/128 and 1/128.

const PATCH_BITS: u32 = 256;
/** For each count of ones, the bits of a patch that is named in that way, or else written out. */
const LENGTHS = memory.data(2064, 16);

/** Fills `LENGTHS`. It is called once. */
export function preparePatches(): void {
  const written = <f64> PATCH_BITS + Math.log(64.0 / 63) / Math.LN2;
  let named = 7 + Math.log(<f64> PATCH_BITS + 1) / Math.LN2;
  for (let ones: u32 = 0; ones <= PATCH_BITS; ones++) {
    store<f64>(LENGTHS + 8 * ones, min(written, named));
    named += Math.log(<f64> (PATCH_BITS - ones) / <f64> (ones + 1)) / Math.LN2;
  }
}

/** The bits for so many patches. It also counts their bytes that equal the one `lag` before. */
export function patchBits(figures: usize, at: usize, patches: u32, lag: usize): f64 {
  let bits: f64 = 0;
  let equal: u32 = 0;
  for (; patches > 0; patches--, at += 32) {
    const a = load<u64>(at);
    const b = load<u64>(at, 8);
    const c = load<u64>(at, 16);
    const d = load<u64>(at, 24);
    const back = at - lag;
    const ones = popcnt(a) + popcnt(b) + popcnt(c) + popcnt(d);
    const changed = popcnt(a ^ load<u64>(back)) + popcnt(b ^ load<u64>(back, 8)) +
      popcnt(c ^ load<u64>(back, 16)) + popcnt(d ^ load<u64>(back, 24));
    const plain = load<f64>(LENGTHS + 8 * <usize> ones);
    const echoed = load<f64>(LENGTHS + 8 * <usize> changed);
    bits += select<f64>(plain, echoed, plain < echoed);
    equal += popcnt(
      i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(back))) << 16 |
        i8x16.bitmask(i8x16.eq(v128.load(at, 16), v128.load(back, 16))),
    );
  }
  store<u32>(figures, equal);
  return bits;
}
