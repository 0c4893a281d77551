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

/**
 * The anchors among the 112 bits from a byte on, 56 in each lane. An anchor is a one after eight
 * zeros, in a filtered copy that evens out bias: the tape times (1 + X^5) (1 + X^12) (1 + X^27).
 */
function anchorsAt(at: usize): v128 {
  let own = v128.load64_lane(at + 6, v128.load64_zero(at - 1), 1);
  own = v128.xor(own, i64x2.shl(own, 5));
  own = v128.xor(own, i64x2.shl(own, 12));
  own = v128.xor(own, i64x2.shl(own, 27));
  // The factor reads the same from both ends, so what the word before carries over takes the same shifts.
  let carried = i64x2.shr_u(v128.load64_lane(at - 2, v128.load64_zero(at - 9), 1), 20);
  carried = v128.xor(carried, i64x2.shr_u(carried, 5));
  carried = v128.xor(carried, i64x2.shr_u(carried, 12));
  carried = v128.xor(carried, i64x2.shr_u(carried, 27));
  const filtered = v128.xor(own, carried);
  let ones = v128.or(filtered, i64x2.shl(filtered, 1));
  ones = v128.or(ones, i64x2.shl(ones, 2));
  ones = v128.or(ones, i64x2.shl(ones, 4));
  return v128.andnot(i64x2.shr_u(filtered, 8), i64x2.shr_u(i64x2.shl(ones, 1), 8));
}

/**
 * Cuts bits `from` .. `to - 1` where their content says, so that a replay is cut alike at any offset:
 * before the first anchor at least `shortest` bits on, or else after `longest`. Writes the pieces' ends, and
 * returns their count.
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
    let end = last;
    let wanted = i64x2(-1 << (first & 7), -1);
    for (let bit = first & ~7; bit < last; bit += 112, wanted = i64x2.splat(-1)) {
      const anchors = v128.and(inline.always(anchorsAt(tape + (bit >> 3))), wanted);
      if (!v128.any_true(anchors)) continue;
      const low = i64x2.extract_lane(anchors, 0);
      const place = select<i64>(ctz(low), 56 + ctz(i64x2.extract_lane(anchors, 1)), low != 0);
      end = min(last, bit + <u32> place);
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

/** Negative if two runs are not alike. Each is the high 56 bits of a word. */
function unlike(run: u64, probe: u64): i32 {
  return MOST_DIFFERENT - <i32> popcnt(run ^ probe);
}

/** The lag up to `most` at which `words` runs of 56 bits from `from` are most like earlier bits, or 0. */
export function closestLag(tape: usize, from: u32, words: u32, most: u32): u32 {
  let best: u32 = 0;
  let fewest = u32.MAX_VALUE;
  // With a probe from each of eight bits in a row, the earlier bits can be read by whole bytes.
  for (let first = from; first < from + 8; first += 4) {
    const a = bitsAt(tape, first) << 8;
    const b = bitsAt(tape, first + 1) << 8;
    const c = bitsAt(tape, first + 2) << 8;
    const d = bitsAt(tape, first + 3) << 8;
    const last = tape + (first + 2 >> 3);
    for (let at = tape + (first - most >> 3); at <= last; at++) {
      const run = load<u64>(at) << 8;
      // Nearly every lag is unlike.
      if ((unlike(run, a) & unlike(run, b) & unlike(run, c) & unlike(run, d)) < 0) continue;
      for (let start = first; start < first + 4; start++) {
        const lag = start - 8 * <u32> (at - tape);
        if (lag - 1 >= most || unlike(run, bitsAt(tape, start) << 8) < 0) continue;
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
  }
  return best;
}
