// Steps on the Gabber-Galil graph, 128 walks at a time, as ripple-carry adders on planes.
//
// Layout: the state of 128 walks is 32 planes of u and then 32 of v, lowest bit first. A step is three
// rows, `pitch` apart: vertical, odd, minus. `scratch` has 64 planes.
//
// Identity: with (a, b) = vertical ? (v, u) : (u, v), a step sets a to a ± (2 b + odd) mod side, and
// a - t = a + NOT t + 1.

function carryOf(a: v128, b: v128, carry: v128): v128 {
  return v128.xor(v128.and(a, b), v128.and(v128.xor(a, b), carry));
}

/** One step where side = 2^width, so that dropping the last carry reduces. */
function stepWrapping(state: usize, width: u32, vertical: v128, odd: v128, minus: v128): void {
  let carry = minus;
  let addend = odd;
  for (const end = state + 16 * width; state < end; state += 16) {
    const u = v128.load(state);
    const v = v128.load(state, 512);
    const crossed = v128.and(v128.xor(u, v), vertical);
    const term = v128.xor(addend, minus);
    const change = v128.xor(term, carry);
    const ofV = v128.and(change, vertical);
    carry = v128.xor(carry, v128.and(change, v128.xor(v128.xor(u, crossed), carry)));
    addend = v128.xor(v, crossed);
    v128.store(state, v128.xor(v128.xor(u, change), ofV));
    v128.store(state, v128.xor(v, ofV), 512);
  }
}

/** One step for any side <= 2^width, on signed numbers of width + 1 bits. */
function stepReducing(
  state: usize,
  width: u32,
  side: u32,
  vertical: v128,
  odd: v128,
  minus: v128,
  scratch: usize,
): void {
  // Scratch holds a number and the same number corrected by `side`; the sign picks one.
  const top = width << 4;
  const plus = v128.not(minus);
  let carry = i32x4.splat(-1);
  let addend = odd;
  for (let i: u32 = 0; i <= top; i += 16) {
    const notSide = i32x4.splat((side >> (i >> 4) & 1) - 1);
    v128.store(scratch + i, addend);
    v128.store(scratch + i, v128.xor(v128.xor(addend, notSide), carry), 512);
    carry = carryOf(addend, notSide, carry);
    addend = v128.bitselect(v128.load(state + i), v128.load(state + i, 512), vertical);
  }
  const belowSide = v128.load(scratch + top, 512);
  let correctionCarry = plus;
  carry = minus;
  for (let i: u32 = 0; i <= top; i += 16) {
    const a = v128.bitselect(v128.load(state + i, 512), v128.load(state + i), vertical);
    const reduced = v128.bitselect(v128.load(scratch + i), v128.load(scratch + i, 512), belowSide);
    const term = v128.xor(reduced, minus);
    const sum = v128.xor(v128.xor(a, term), carry);
    const correction = v128.xor(i32x4.splat(-(side >> (i >> 4) & 1)), plus);
    v128.store(scratch + i, sum);
    v128.store(scratch + i, v128.xor(v128.xor(sum, correction), correctionCarry), 512);
    carry = carryOf(a, term, carry);
    correctionCarry = carryOf(sum, correction, correctionCarry);
  }
  const corrected = v128.bitselect(
    v128.load(scratch + top),
    v128.not(v128.load(scratch + top, 512)),
    minus,
  );
  for (let i: u32 = 0; i < top; i += 16) {
    const a = v128.bitselect(v128.load(scratch + i, 512), v128.load(scratch + i), corrected);
    v128.store(state + i, v128.bitselect(v128.load(state + i), a, vertical));
    v128.store(state + i, v128.bitselect(a, v128.load(state + i, 512), vertical), 512);
  }
}

/** Takes `steps` steps of every walk. */
export function walk(
  state: usize,
  rows: usize,
  pitch: usize,
  steps: u32,
  side: u32,
  vectors: u32,
  scratch: usize,
): void {
  const width = 32 - clz(side - 1);
  for (; steps > 0; steps--, rows += 3 * pitch) {
    for (let v: u32 = 0; v < vectors; v++) {
      const at = rows + 16 * v;
      const vertical = v128.load(at);
      const odd = v128.load(at + pitch);
      const minus = v128.load(at + 2 * pitch);
      if (popcnt(side) == 1) stepWrapping(state + 1024 * v, width, vertical, odd, minus);
      else stepReducing(state + 1024 * v, width, side, vertical, odd, minus, scratch);
    }
  }
}
