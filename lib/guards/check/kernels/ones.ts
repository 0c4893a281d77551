// Counts of ones by position.
//
// Layout: a span has its first bit highest, and zeros after its end. `sums` has room for 8 vectors.
//
// Identity: the positions modulo a period repeat after as many vectors as the period's odd part, so
// every such vector adds to the same byte-wide counters.

/** V8 would build constants anew in a loop. */
const MASKS = memory.data<u64>([
  0x1111111111111111,
  0x1111111111111111,
  0x0f0f0f0f0f0f0f0f,
  0x0f0f0f0f0f0f0f0f,
], 16);

/** Adds the ones at each position modulo `period`, of which the span's first is `phase`, to f64 counts. */
export function countOnes(
  counts: usize,
  period: u32,
  phase: u32,
  span: usize,
  bytes: u32,
  sums: usize,
): void {
  const columns = period >> ctz(period);
  const ones = v128.load(MASKS);
  const nibble = v128.load(MASKS, 16);
  for (let column: u32 = 0; column < columns; column++) {
    for (let at: u32 = 16 * column; at < bytes;) {
      let a = i8x16.splat(0);
      let b = a;
      let c = a;
      let d = a;
      let e = a;
      let f = a;
      let g = a;
      let h = a;
      for (const end = min(bytes, at + 255 * 16 * columns); at < end;) {
        // Each nibble of these counts one bit, for up to 15 vectors.
        let p = i8x16.splat(0);
        let q = p;
        let r = p;
        let s = p;
        for (const last = min(end, at + 15 * 16 * columns); at < last; at += 16 * columns) {
          const x = v128.load(span + at);
          p = i8x16.add(p, v128.and(i16x8.shr_u(x, 3), ones));
          q = i8x16.add(q, v128.and(i16x8.shr_u(x, 2), ones));
          r = i8x16.add(r, v128.and(i16x8.shr_u(x, 1), ones));
          s = i8x16.add(s, v128.and(x, ones));
        }
        a = i8x16.add(a, v128.and(i16x8.shr_u(p, 4), nibble));
        b = i8x16.add(b, v128.and(i16x8.shr_u(q, 4), nibble));
        c = i8x16.add(c, v128.and(i16x8.shr_u(r, 4), nibble));
        d = i8x16.add(d, v128.and(i16x8.shr_u(s, 4), nibble));
        e = i8x16.add(e, v128.and(p, nibble));
        f = i8x16.add(f, v128.and(q, nibble));
        g = i8x16.add(g, v128.and(r, nibble));
        h = i8x16.add(h, v128.and(s, nibble));
      }
      v128.store(sums, a);
      v128.store(sums, b, 16);
      v128.store(sums, c, 32);
      v128.store(sums, d, 48);
      v128.store(sums, e, 64);
      v128.store(sums, f, 80);
      v128.store(sums, g, 96);
      v128.store(sums, h, 112);
      for (let bit: u32 = 0, place = (phase + 128 * column) % period; bit < 128; bit++) {
        const count = counts + 8 * place;
        store<f64>(count, load<f64>(count) + <f64> load<u8>(sums + 16 * (bit & 7) + (bit >> 3)));
        place = select<u32>(0, place + 1, place + 1 == period);
      }
    }
  }
}

/** Copies a run of bytes over another, and counts the bits in which they differed. Both are zero up to a multiple of 16 bytes. */
export function replaceAndCount(from: usize, to: usize, bytes: u32): u32 {
  let count: u64 = 0;
  for (let i: usize = 0; i < bytes; i += 16) {
    count += popcnt(load<u64>(from + i) ^ load<u64>(to + i)) +
      popcnt(load<u64>(from + i, 8) ^ load<u64>(to + i, 8));
    v128.store(to + i, v128.load(from + i));
  }
  return <u32> count;
}
