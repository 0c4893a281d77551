// The check's kernels. This folder is AssemblyScript; `deno task kernels` compiles it.
//
// Layout: the tape holds source bits, first bit highest, with 16 readable bytes after it and 256 of scratch before.
// A history is its next slot and the slot after its last match (u32 each), then at `INDEX` a slot for
// each value of a hash, then a ring of 96-bit fingerprints. The key is four u64 for each word of a piece.
//
// Identity: with 64-bit keys and 32-bit words, the high half of k_0 + the sum of k_i w_i is strongly
// universal (Dietzfelbinger). Three such sums collide with probability 2^-96; a fourth is the hash.

const INDEX: usize = 64;

/** The 57 or more bits from a position, first bit highest. */
function bitsAt(tape: usize, bit: u32): u64 {
  return bigEndian(tape + (bit >> 3)) << (bit & 7);
}

function bigEndian(at: usize): u64 {
  const x = load<u64>(at);
  const pairs = (x & 0x00ff00ff00ff00ff) << 8 | x >> 8 & 0x00ff00ff00ff00ff;
  return rotl<u64>((pairs & 0x0000ffff0000ffff) << 16 | pairs >> 16 & 0x0000ffff0000ffff, 32);
}

/** Each bit becomes the one `distance` places before it. */
function delayed(word: u64, before: u64, distance: u64): u64 {
  return word >> distance | before << 64 - distance;
}

/**
 * Cuts bits `from` .. `to - 1` where their content says, so that a replay is cut alike at any offset:
 * before the first anchor at least `shortest` bits on, or else after `longest`. An anchor is a one after
 * seven zeros, in a filtered copy that evens out bias. Writes the pieces' ends, and returns their count.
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
  let x0: u64 = 0;
  let x1: u64 = 0;
  let x2: u64 = 0;
  let x3: u64 = 0;
  let x4: u64 = 0;
  for (let bit = from & ~63; bit < to; bit += 64) {
    const y0 = bigEndian(tape + (bit >> 3));
    const y1 = y0 ^ delayed(y0, x0, 5);
    const y2 = y1 ^ delayed(y1, x1, 12);
    const y3 = y2 ^ delayed(y2, x2, 27);
    const pair = y3 | delayed(y3, x3, 1);
    const four = pair | delayed(pair, x4, 2);
    const fourBefore = x4 | x4 >> 2;
    let anchors = y3 & ~(delayed(four, fourBefore, 1) | delayed(four, fourBefore, 4));
    x0 = y0;
    x1 = y1;
    x2 = y2;
    x3 = y3;
    x4 = pair;
    const skipped = <i32> (from + shortest - bit);
    anchors &= select<u64>(0, u64.MAX_VALUE >> max(skipped, 0), skipped > 63);
    const end = min(
      select<u32>(bit + <u32> clz(anchors), u32.MAX_VALUE, anchors != 0),
      from + longest,
    );
    if (end >= min(to, bit + 64)) continue;
    store<u32>(ends + 4 * count++, end);
    from = end;
  }
  return count;
}

function holds(entry: usize, first: u64, rest: u32): bool {
  return load<u64>(entry) == first && load<u32>(entry, 8) == rest;
}

/**
 * Adds `count` pieces, the first from bit `from`, to a history of 2^slotBits. Each gets a mark: 0 if it
 * is new, 1 if it was seen before, and 2 if it followed the same piece then as now.
 */
export function recall(
  marks: usize,
  history: usize,
  slotBits: u32,
  key: usize,
  tape: usize,
  from: u32,
  ends: usize,
  count: u32,
): void {
  const mask: u32 = (1 << slotBits) - 1;
  const ring = history + INDEX + (8 << slotBits);
  let next = load<u32>(history);
  let expected = load<u32>(history, 4);
  for (let i: u32 = 0; i < count; i++) {
    const end = load<u32>(ends + 4 * i);
    const length = <u64> (end - from);
    let hash = load<u64>(key) + length * load<u64>(key, 32);
    let a = load<u64>(key, 8) + length * load<u64>(key, 40);
    let b = load<u64>(key, 16) + length * load<u64>(key, 48);
    let c = load<u64>(key, 24) + length * load<u64>(key, 56);
    for (let k = key + 64; from < end; from += 32, k += 32) {
      const word = bitsAt(tape, from) >> 64 - min<u32>(32, end - from);
      hash += word * load<u64>(k);
      a += word * load<u64>(k, 8);
      b += word * load<u64>(k, 16);
      c += word * load<u64>(k, 24);
    }
    from = end;
    const first = a >> 32 | b & 0xffffffff00000000;
    const rest = <u32> (c >> 32);
    const place = history + INDEX + 4 * <u32> (hash >> 63 - slotBits);
    // Slots are kept plus one, so that 0 is none.
    const indexed = load<u32>(place);
    let mark = 0;
    if (expected && holds(ring + 12 * (expected - 1), first, rest)) mark = 2;
    else if (indexed && holds(ring + 12 * (indexed - 1), first, rest)) mark = 1;
    expected = mark ? ((mark == 2 ? expected : indexed) & mask) + 1 : 0;
    store<u8>(marks + i, mark);
    store<u32>(place, next + 1);
    store<u64>(ring + 12 * next, first);
    store<u32>(ring + 12 * next, rest, 8);
    next = next + 1 & mask;
  }
  store<u32>(history, next);
  store<u32>(history, expected, 4);
}

/** The lag up to `most` at which `words` runs of 56 bits from `from` differ least from earlier bits. */
export function closestLag(tape: usize, from: u32, words: u32, most: u32): u32 {
  let best: u32 = 1;
  let fewest = u32.MAX_VALUE;
  // Stepping by bytes and shifting the probe, the bits can stay in their order in memory.
  for (let skew: u32 = 0; skew < 8; skew++) {
    for (let word: u32 = 0; word < words; word++) {
      store<u64>(tape - 16 - 8 * (word + 1), bitsAt(tape, from + skew + 56 * word));
      store<u64>(tape - 16 - 8 * (word + 1), bigEndian(tape - 16 - 8 * (word + 1)));
    }
    let lag = from + skew - 1 & 7;
    for (let at = tape + (from + skew - ++lag >> 3); lag <= most; lag += 8, at--) {
      let differences: u32 = 0;
      for (let word: u32 = 0; word < words; word++) {
        differences += <u32> popcnt(
          (load<u64>(at + 7 * word) ^ load<u64>(tape - 24 - 8 * word)) << 8,
        );
      }
      if (differences > fewest || differences == fewest && lag > best) continue;
      fewest = differences;
      best = lag;
    }
  }
  return best;
}
