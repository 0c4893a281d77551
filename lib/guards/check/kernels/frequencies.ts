// Codes that learn how often each symbol occurs as they go.
//
// Layout: values are i32. A table is 256 u32 counts, and all tables are zero between calls.
//
// Identity: with a prior weight w for each of A symbols, one that has occurred c times in t gets the
// probability (c + w) / (t + A w). Those of a whole string multiply to a figure that depends on the counts
// alone, and sum to 1 over all strings. The weights to choose from are Krichevsky and Trofimov's 1/2, and
// 1/64 for few distinct symbols.
import { readBytes } from "./samples";

const TABLE: usize = 1024;
const MOST_TABLES: u32 = 64;
const TABLES = memory.data(65536, 64);
/** For each count below `KNOWN` and both weights, log of w (w + 1) ... (w + count - 1). */
const KNOWN: u32 = 512;
const RISING = memory.data(8192, 64);
/** `logGammas` for each size and a count of zero. */
const AT_ZERO = memory.data(144, 16);

/** log Γ(x) in bits, by Stirling's series, to within 1e-9. */
function logGamma(x: f64): f64 {
  let lowered: f64 = 1;
  for (; x < 16; x++) lowered *= x;
  const series = (x - 0.5) * Math.log(x) - x + 1 / (12 * x) - 1 / (360 * x * x * x);
  return (series + Math.log(Math.sqrt(2 * Math.PI) / lowered)) / Math.LN2;
}

/** log Γ of the weights of 2^size symbols, each plus a count. */
function logGammas(size: u32, count: f64): v128 {
  const symbols = <f64> (<u32> 1 << size);
  return f64x2(logGamma(symbols / 2 + count), logGamma(symbols / 64 + count));
}

function logRising(size: u32, count: f64): v128 {
  return f64x2.sub(logGammas(size, count), v128.load(AT_ZERO + 16 * size));
}

/** Fills `RISING` and `AT_ZERO`. It is called once. */
export function prepare(): void {
  for (let size: u32 = 0; size <= 8; size++) v128.store(AT_ZERO + 16 * size, logGammas(size, 0));
  for (let count: u32 = 1; count < KNOWN; count++) {
    const next = f64x2(Math.log(<f64> count - 0.5), Math.log(<f64> count - 63.0 / 64));
    const at = RISING + 16 * count;
    v128.store(at, f64x2.add(v128.load(at - 16), f64x2.div(next, f64x2.splat(Math.LN2))));
  }
}

/** The bits for a string with these counts of each of 2^size symbols. */
function learnedBits(counts: usize, size: u32): f64 {
  const end = counts + (4 << size);
  let total: u32 = 0;
  let saved = f64x2.splat(0);
  let other = saved;
  // A call in this loop would keep the sums out of registers, so large counts have a loop of their own.
  for (let at = counts; at < end; at += 8) {
    const a = load<u32>(at);
    const b = load<u32>(at, 4);
    total += a + b;
    saved = f64x2.add(saved, v128.load(RISING + 16 * select<u32>(a, 0, a < KNOWN)));
    other = f64x2.add(other, v128.load(RISING + 16 * select<u32>(b, 0, b < KNOWN)));
  }
  if (total == 0) return 0;
  saved = f64x2.add(saved, other);
  for (let at = counts; total >= KNOWN && at < end; at += 4) {
    if (load<u32>(at) >= KNOWN) saved = f64x2.add(saved, logRising(0, load<u32>(at)));
  }
  const bits = f64x2.sub(logRising(size, total), saved);
  const least = min(f64x2.extract_lane(bits, 0), f64x2.extract_lane(bits, 1));
  // One bit says whether the symbols are just written out, and one which weight it is.
  return 1 + min(1 + least, <f64> (total * size));
}

/** Adds one table to another, and clears it. */
function moveCounts(to: usize, from: usize, bytes: usize): void {
  if (bytes == 8) {
    store<u64>(to, load<u64>(to) + load<u64>(from));
    store<u64>(from, 0);
    return;
  }
  for (const end = from + bytes; from < end; from += 16, to += 16) {
    v128.store(to, i32x4.add(v128.load(to), v128.load(from)));
    v128.store(from, i32x4.splat(0));
  }
}

/**
 * The bits for `count` tables, `pitch` apart, at the best of ever fewer: an even number is folded in half,
 * and an odd one into one. That choice is paid for, and the tables are cleared.
 */
function foldedBits(count: u32, pitch: usize, size: u32): f64 {
  let least = Infinity;
  let choices: f64 = 1;
  for (;; choices++) {
    let bits: f64 = 0;
    for (let i: u32 = 0; i < count; i++) bits += learnedBits(TABLES + i * pitch, size);
    least = min(least, bits);
    if (count == 1) break;
    const kept = count & 1 ? pitch : count / 2 * pitch;
    for (let at = kept, to: usize = 0; at < count * pitch; at += pitch) {
      moveCounts(TABLES + to, TABLES + at, 4 << size);
      to = select<usize>(0, to + pitch, to + pitch == kept);
    }
    count = <u32> (kept / pitch);
  }
  memory.fill(TABLES, 0, 4 << size);
  return least + Math.log(choices) / Math.LN2;
}

/** Whether each of four values is zero, small, middling or large: 0 to 3. */
function classesOf(values: v128, width: u32): v128 {
  const x = i32x4.shr_u(i32x4.shl(values, 32 - width), 32 - width);
  const zero = i32x4.splat(0);
  const small = i32x4.add(i32x4.eq(x, zero), i32x4.eq(i32x4.shr_u(x, width / 3), zero));
  return i32x4.add(i32x4.add(small, i32x4.eq(i32x4.shr_u(x, 2 * width / 3), zero)), i32x4.splat(3));
}

/**
 * The bits for the low `width` bits of each of `count` values, coded a byte of them at a time. Each place in
 * a short `cycle` has counts of its own. In a long one a place is known by the class of the value a cycle
 * before it and of the one just before, which must lie in memory.
 */
export function valueBits(values: usize, count: u32, width: u32, cycle: u32): f64 {
  const end = values + 4 * count;
  let bits: f64 = 0;
  for (let shift: u32 = 0; shift < width; shift += 8) {
    const size = min<u32>(8, width - shift);
    const mask: u32 = (1 << size) - 1;
    if (cycle > MOST_TABLES) {
      for (let at = values; at < end; at += 16) {
        const before = i32x4.shl(classesOf(v128.load(at - 4), width), 2);
        const places = i32x4.add(classesOf(v128.load(at - 4 * cycle), width), before);
        const symbols = v128.and(i32x4.shr_u(v128.load(at), shift), i32x4.splat(mask));
        const cells = i32x4.shl(i32x4.add(i32x4.shl(places, 8), symbols), 2);
        tally(i32x4.extract_lane(cells, 0));
        if (at + 4 < end) tally(i32x4.extract_lane(cells, 1));
        if (at + 8 < end) tally(i32x4.extract_lane(cells, 2));
        if (at + 12 < end) tally(i32x4.extract_lane(cells, 3));
      }
    } else {
      for (let place: u32 = 0; place < cycle; place++) {
        for (let at = values + 4 * place + (shift >> 3); at < end; at += 4 * cycle) {
          tally(place * TABLE + 4 * (load<u8>(at) & mask));
        }
      }
    }
    bits += foldedBits(cycle > MOST_TABLES ? 16 : cycle, TABLE, size);
  }
  return bits;
}

/** The bits for `count` bytes, each bit by the up to 8 before it. The byte before the first lies in memory. */
export function chainBits(values: usize, count: u32): f64 {
  // First by eight bits and the four after them, in tables that the contexts do not need.
  const byNibble = TABLES + 4 * TABLE;
  for (const end = values + 4 * count; values < end; values += 4) {
    const run = load<u32>(values - 4) << 8 | load<u32>(values);
    const high = byNibble + 4 * (run >> 4);
    store<u32>(high, load<u32>(high) + 1);
    const low = byNibble + 4 * (run & 4095);
    store<u32>(low, load<u32>(low) + 1);
  }
  for (let run: u32 = 0; run < 4096; run++) {
    for (let rest: u32 = 0; rest < 4; rest++) {
      const cell = TABLES + 4 * (run >> rest & 511);
      store<u32>(cell, load<u32>(cell) + load<u32>(byNibble + 4 * run));
    }
  }
  memory.fill(byNibble, 0, 4 * 4096);
  // Folding the tables in half drops the oldest bit of the contexts.
  return foldedBits(256, 8, 1);
}

function tally(cell: usize): void {
  store<u32>(TABLES + cell, load<u32>(TABLES + cell) + 1);
}

/** How many pairs of values of `width` bits agree in the byte that comes after `shift` bits. */
export function agreeingPairs(values: usize, count: u32, shift: u32, width: u32): f64 {
  return agreeingBytes<u32>(values + (shift >> 3), count, (1 << min<u32>(8, width - shift)) - 1);
}

/** The same for some bits of the first byte of each of `count` words. */
function agreeingBytes<Word>(values: usize, count: u32, mask: u32): f64 {
  const pitch = sizeof<Word>();
  const end = values + pitch * count;
  if (count <= 256) {
    let pairs: u32 = 0;
    for (let at = values; at < end; at += pitch) {
      const cell = 4 * (load<u8>(at) & mask);
      pairs += load<u32>(TABLES + cell);
      tally(cell);
    }
    for (let at = values; at < end; at += pitch) store<u32>(TABLES + 4 * (load<u8>(at) & mask), 0);
    return <f64> pairs;
  }
  // Four tables take turns, so that a count seldom waits for the one before it.
  let at = values;
  for (; at + 3 * pitch < end; at += 4 * pitch) {
    const a = 4 * (load<u8>(at) & mask);
    const b = 4 * (load<u8>(at, sizeof<Word>()) & mask);
    const c = 4 * (load<u8>(at, 2 * sizeof<Word>()) & mask);
    const d = 4 * (load<u8>(at, 3 * sizeof<Word>()) & mask);
    tally(a);
    tally(b + TABLE);
    tally(c + 2 * TABLE);
    tally(d + 3 * TABLE);
  }
  for (; at < end; at += pitch) tally(4 * (load<u8>(at) & mask));
  const zero = i32x4.splat(0);
  let squares = zero;
  for (let cell = TABLES; cell <= TABLES + 4 * mask; cell += 16) {
    const first = i32x4.add(v128.load(cell), v128.load(cell, TABLE));
    const all = i32x4.add(first, i32x4.add(v128.load(cell, 2 * TABLE), v128.load(cell, 3 * TABLE)));
    squares = i64x2.add(
      squares,
      i64x2.add(i64x2.extmul_low_i32x4_u(all, all), i64x2.extmul_high_i32x4_u(all, all)),
    );
    v128.store(cell, zero);
    v128.store(cell, zero, TABLE);
    v128.store(cell, zero, 2 * TABLE);
    v128.store(cell, zero, 3 * TABLE);
  }
  return <f64> (i64x2.extract_lane(squares, 0) + i64x2.extract_lane(squares, 1) - count) / 2;
}

/**
 * A quick guess at `valueBits` for one value, from how often two of them agree. That entropy is no more
 * than Shannon's, so the guess errs towards trying a code.
 */
export function guessBits(values: usize, count: u32, width: u32): f64 {
  let choices: f64 = 1;
  for (let shift: u32 = 0; shift < width; shift += 8) {
    choices *= min(
      <f64> (1 << min<u32>(8, width - shift)),
      <f64> count * <f64> (count - 1) / 2 / agreeingPairs(values, count, shift, width),
    );
  }
  return Math.log(choices) / Math.LN2;
}

/**
 * The same guess for `count` bytes of a tape from a bit on, each less the byte that is `lag` before it, or if
 * `bitwise` XOR that. It is quicker, because they stay bytes.
 */
export function guessByteSteps(
  room: usize,
  tape: usize,
  bit: u32,
  count: u32,
  lag: u32,
  bitwise: bool,
): f64 {
  readBytes(room, tape, bit - 8 * lag, lag + count);
  for (let at = room; at < room + count; at += 16) {
    const earlier = v128.load(at);
    const byte = v128.load(at + lag);
    v128.store(at, bitwise ? v128.xor(byte, earlier) : i8x16.sub(byte, earlier));
  }
  const choices = <f64> count * <f64> (count - 1) / 2 / agreeingBytes<u8>(room, count, 255);
  return Math.log(min<f64>(256, choices)) / Math.LN2;
}
