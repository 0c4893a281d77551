// An autocorrelation of bytes, for all lags at once.
//
// Layout: `sums` is a u32 for each lag, the longest first. `partial` is a byte for each.
//
// Identity: the distance of two bytes, modulo 256 and capped at 15, has the same mean at every lag in
// independent bytes. It is lower at a period, whether that holds exactly, with noise, or in a part of each
// record. One byte is held against the 16 of as many lags at once.

/** From memory, since V8 would build a constant anew in the loop. */
const CAP = memory.data<u64>([0x0f0f0f0f0f0f0f0f, 0x0f0f0f0f0f0f0f0f], 16);

/** Adds 16 probes, at the addresses in `probes` (u32), to the sums of the lags from `lags` down to 1. */
export function addDistances(sums: usize, probes: usize, lags: u32, partial: usize): void {
  const cap = v128.load(CAP);
  memory.fill(partial, 0, lags);
  for (const end = probes + 64; probes < end; probes += 16) {
    const a = load<u32>(probes) - lags;
    const b = load<u32>(probes, 4) - lags;
    const c = load<u32>(probes, 8) - lags;
    const d = load<u32>(probes, 12) - lags;
    const w = v128.load8_splat(a + lags);
    const x = v128.load8_splat(b + lags);
    const y = v128.load8_splat(c + lags);
    const z = v128.load8_splat(d + lags);
    for (let i: usize = 0; i < lags; i += 16) {
      const first = i8x16.add(
        distance(v128.load(a + i), w, cap),
        distance(v128.load(b + i), x, cap),
      );
      const second = i8x16.add(
        distance(v128.load(c + i), y, cap),
        distance(v128.load(d + i), z, cap),
      );
      v128.store(partial + i, i8x16.add(v128.load(partial + i), i8x16.add(first, second)));
    }
  }
  for (let i: usize = 0; i < lags; i += 4, sums += 16) {
    const four = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(partial + i)));
    v128.store(sums, i32x4.add(v128.load(sums), four));
  }
}

function distance(a: v128, b: v128, cap: v128): v128 {
  return i8x16.min_u(i8x16.abs(i8x16.sub(a, b)), cap);
}
