// The source as one run of bits, to be compared with itself at any offset.
//
// Layout: the tape has its first bit lowest, so that a load and a shift give the bits from any position.
// It is zero after its end, for 32 bytes at least.

/** The 57 or more bits from a position. */
export function bitsAt(tape: usize, bit: u32): u64 {
  return load<u64>(tape + (bit >> 3)) >> (bit & 7);
}

/** Each nibble turned around, raised and not, and the mask of one. V8 would build constants anew in a loop. */
const NIBBLES = memory.data<u64>([
  0xe060a020c0408000,
  0xf070b030d0509010,
  0x0e060a020c040800,
  0x0f070b030d050901,
  0x0f0f0f0f0f0f0f0f,
  0x0f0f0f0f0f0f0f0f,
], 16);

/** Each byte with its bits in reverse order. */
export function turned(x: v128): v128 {
  const mask = v128.load(NIBBLES, 32);
  const low = i8x16.swizzle(v128.load(NIBBLES), v128.and(x, mask));
  return v128.or(low, i8x16.swizzle(v128.load(NIBBLES, 16), v128.and(i16x8.shr_u(x, 4), mask)));
}

/** Puts a span, with its first bit highest and zeros on both sides, at the tape's end. */
export function append(tape: usize, end: u32, span: usize, bytes: u32): void {
  const shift = end & 7;
  tape += end >> 3;
  if (shift == 0) {
    for (let i: u32 = 0; i < bytes; i += 16) v128.store(tape + i, turned(v128.load(span + i)));
    return;
  }
  for (let i: u32 = 0; i <= bytes; i += 16) {
    const moved = v128.or(
      i8x16.shr_u(v128.load(span + i), shift),
      i8x16.shl(i8x16.shl(v128.load(span + i - 1), 1), 7 - shift),
    );
    v128.store(tape + i, v128.or(v128.load(tape + i), turned(moved)));
  }
}

/** Each bit becomes the one `distance` places before it. */
function delayed(word: u64, before: u64, distance: u64): u64 {
  return word << distance | before >> 64 - distance;
}

/**
 * Cuts bits `from` .. `to - 1` where their content says, so that a replay is cut alike at any offset:
 * before the first anchor at least `shortest` bits on, or else after `longest`. An anchor is a one after
 * eight zeros, in a filtered copy that evens out bias. Writes the pieces' ends, and returns their count.
 */
export function cut(
  ends: usize,
  tape: usize,
  from: u32,
  to: u32,
  shortest: u32,
  longest: u32,
): u32 {
  let count: u32 = 0;
  for (;; count++) {
    const first = from + shortest;
    const last = min(to, from + longest);
    let x0: u64 = 0;
    let x1: u64 = 0;
    let x2: u64 = 0;
    let x3: u64 = 0;
    let end = last;
    // The filter looks back less than a word, so one word before the first anchor sets it up.
    for (let bit = (first & ~63) - 64; bit < last; bit += 64) {
      const y0 = load<u64>(tape + (bit >> 3));
      const y1 = y0 ^ delayed(y0, x0, 5);
      const y2 = y1 ^ delayed(y1, x1, 12);
      const y3 = y2 ^ delayed(y2, x2, 27);
      const pair = delayed(y3, x3, 1) | delayed(y3, x3, 2);
      const pairBefore = x3 << 1 | x3 << 2;
      const four = pair | delayed(pair, pairBefore, 2);
      let anchors = y3 & ~(four | delayed(four, pairBefore | pairBefore << 2, 4));
      x0 = y0;
      x1 = y1;
      x2 = y2;
      x3 = y3;
      if (bit < first) anchors &= select<u64>(0, u64.MAX_VALUE << first - bit, first - bit > 63);
      if (anchors == 0) continue;
      end = min(last, bit + <u32> ctz(anchors));
      break;
    }
    if (end >= to) break;
    store<u32>(ends + 4 * count, end);
    from = end;
  }
  return count;
}

/** Runs of 56 bits that differ in more places than this are not alike. */
const MOST_DIFFERENT: i32 = 16;

/** Negative if the low 56 bits of a word are not like the probe. */
function unlike(word: u64, probe: u64): i32 {
  return MOST_DIFFERENT - <i32> popcnt((word ^ probe) << 8);
}

/** Whether none of the runs at eight bytes in a row is like the probe. */
function allUnlike(at: usize, probe: u64): bool {
  const low = unlike(load<u64>(at), probe) & unlike(load<u64>(at, 1), probe) &
    unlike(load<u64>(at, 2), probe) & unlike(load<u64>(at, 3), probe);
  const high = unlike(load<u64>(at, 4), probe) & unlike(load<u64>(at, 5), probe) &
    unlike(load<u64>(at, 6), probe) & unlike(load<u64>(at, 7), probe);
  return (low & high) < 0;
}

/** The lag up to `most` at which `words` runs of 56 bits from `from` are most like earlier bits, or 0. */
export function closestLag(tape: usize, from: u32, words: u32, most: u32): u32 {
  let best: u32 = 0;
  let fewest = u32.MAX_VALUE;
  // Shifting the probe lets the earlier bits be read by whole bytes.
  for (let start = from; start < from + 8; start++) {
    const probe = bitsAt(tape, start);
    let lag = (start - 1 & 7) + 1;
    for (let at = tape + (start - lag >> 3); lag <= most; lag += 8, at--) {
      // Nearly every lag is unlike, and eight of those go by at once.
      while (lag + 56 <= most && inline.always(allUnlike(at - 7, probe))) {
        lag += 64;
        at -= 8;
      }
      if (lag > most || unlike(load<u64>(at), probe) < 0) continue;
      let differences: u32 = 0;
      for (let word: u32 = 0; word < words; word++) {
        differences += <u32> popcnt(
          (load<u64>(at + 7 * word) ^ bitsAt(tape, start + 56 * word)) << 8,
        );
      }
      if (differences > fewest || differences == fewest && lag > best) continue;
      fewest = differences;
      best = lag;
    }
  }
  return best;
}
