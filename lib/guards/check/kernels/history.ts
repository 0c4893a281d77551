// Fingerprints of the pieces of a tape, and a history of them.
//
// Layout: a print is a 96-bit fingerprint and then a 32-bit hash. A history is its next slot and the slot
// after its last match (u32 each), then at `INDEX` two u32 for each slot, then a ring of fingerprints.
// An entry of the index is some bits of a hash above a slot. The key is 64 bytes for the length, and then six
// rows, each with a u64 for each 56 bits of a piece. The native kernel has a twin of `fingerprint` in pieces.c.
//
// Identity: with 64-bit keys and words of up to 32 bits, the high half of k + the sum of
// (k_2i + w_2i+1) (k_2i+1 + w_2i) is strongly universal (Dietzfelbinger; in pairs, Thorup). Three such sums
// collide with probability 2^-96. The hash picks what to compare with. It has no key, so that the
// same data always gets the same verdict.

const INDEX: usize = 64;
const KEY_ROW: usize = 640;

/** Writes the prints of `count` pieces, the first from bit `from`. */
export function fingerprint(
  prints: usize,
  key: usize,
  tape: usize,
  from: u32,
  ends: usize,
  count: u32,
): void {
  for (; count > 0; count--, ends += 4, prints += 16) {
    const end = load<u32>(ends);
    const length = end - from;
    let a = load<u64>(key) + length * load<u64>(key, 8);
    let b = load<u64>(key, 16) + length * load<u64>(key, 24);
    let c = load<u64>(key, 32) + length * load<u64>(key, 40);
    let hash = <u64> length;
    const shift = <u64> (from & 7);
    const last = key + 56 + 8 * ((length + 55) / 56);
    const lastMask = u64.MAX_VALUE >> 63 - (length - 1) % 56;
    for (let k = key + 64, at = tape + (from >> 3); k <= last; k += 8, at += 7) {
      const both = load<u64>(at) >> shift & select<u64>(lastMask, 0xffffffffffffff, k == last);
      const low = both & 0xfffffff;
      const high = both >> 28;
      a += (load<u64>(k) + low) * (load<u64>(k, KEY_ROW) + high);
      b += (load<u64>(k, 2 * KEY_ROW) + low) * (load<u64>(k, 3 * KEY_ROW) + high);
      c += (load<u64>(k, 4 * KEY_ROW) + low) * (load<u64>(k, 5 * KEY_ROW) + high);
      hash = rotl<u64>(hash, 23) + both;
    }
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15;
    store<u64>(prints, a >> 32 | b >> 32 << 32);
    store<u64>(prints, c >> 32 | hash >> 32 << 32, 8);
    from = end;
  }
}

function holds(entry: usize, print: usize): bool {
  return load<u64>(entry) == load<u64>(print) && load<u32>(entry, 8) == load<u32>(print, 8);
}

/**
 * Adds prints to a history of 2^slotBits. Each gets a mark: 0 if it is new, 1 if it was seen before, and
 * 2 if it followed the same piece then as now. Returns 0 if all are new.
 */
export function recall(
  marks: usize,
  history: usize,
  slotBits: u32,
  prints: usize,
  count: u32,
): u32 {
  let known = 0;
  const mask: u32 = (1 << slotBits) - 1;
  const ring = history + INDEX + (8 << slotBits);
  let next = load<u32>(history);
  // Plus one, so that 0 is none.
  let expected = load<u32>(history, 4);
  // These reads miss the cache side by side, which those below could not.
  let fetched: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    fetched |= load<u32>(history + 4 * (load<u32>(prints + 16 * i, 12) & 2 * mask + 1), INDEX);
  }
  store<u32>(history, fetched, 8);
  for (; count > 0; count--, prints += 16, marks++) {
    const hash = load<u32>(prints, 12);
    const place = history + INDEX + 4 * (hash & 2 * mask + 1);
    const entry = load<u32>(place);
    let mark = 0;
    let slot = expected - 1;
    if (expected && holds(ring + 12 * slot, prints)) mark = 2;
    else if ((entry ^ hash) <= mask && holds(ring + 12 * (slot = entry & mask), prints)) mark = 1;
    expected = mark ? (slot + 1 & mask) + 1 : 0;
    store<u8>(marks, mark);
    known |= mark;
    store<u32>(place, hash & ~mask | next);
    store<u64>(ring + 12 * next, load<u64>(prints));
    store<u32>(ring + 12 * next, load<u32>(prints, 8), 8);
    next = next + 1 & mask;
  }
  store<u32>(history, next);
  store<u32>(history, expected, 4);
  return known;
}
