// Products in GF(2^l), 128 at a time, with nothing but AND and XOR.
//
// Layout: a slab is `planes` >= l planes; plane j holds the coefficient of X^j of each lane, and the
// planes from l on are zero. `planes` is `base` times a power of two. `wide` holds an unreduced
// product, and `scratch` the operands of the recursion.
//
// Identity (Karatsuba): (a0 + Y a1)(b0 + Y b1) = (1 + Y)(a0 b0 + Y a1 b1) + Y (a0 + a1)(b0 + b1).
//
// Source: Karatsuba and Ofman, Doklady Akademii Nauk SSSR 145, 1962.
import { add } from "./planes";
import { unrolledProduct } from "./unrolled";

let degree: usize;
let planes: usize;
let base: usize;
let first: usize;
let second: usize;
let third: usize;
let wide: usize;
let scratch: usize;

/** Chooses the modulus X^l + X^a + X^b + X^c + 1; a trinomial has b = c = 0. */
export function setField(
  l: usize,
  a: usize,
  b: usize,
  c: usize,
  slabPlanes: usize,
  basePlanes: usize,
  wideAt: usize,
  scratchAt: usize,
): void {
  degree = l;
  first = a << 4;
  second = b << 4;
  third = c << 4;
  planes = slabPlanes;
  base = basePlanes;
  wide = wideAt;
  scratch = scratchAt;
}

/** out (2 size planes) = a b, as polynomials of `size` planes. */
function karatsuba(out: usize, a: usize, b: usize, size: usize, free: usize): void {
  if (size == base) return unrolledProduct(out, a, b, size);
  const half = size << 3;
  const sumA = free;
  const sumB = free + half;
  const middle = free + 2 * half;
  for (let i: usize = 0; i < half; i += 16) {
    v128.store(sumA + i, v128.xor(v128.load(a + i), v128.load(a + half + i)));
    v128.store(sumB + i, v128.xor(v128.load(b + i), v128.load(b + half + i)));
  }
  karatsuba(out, a, b, size >> 1, free + 4 * half);
  karatsuba(out + 2 * half, a + half, b + half, size >> 1, free + 4 * half);
  karatsuba(middle, sumA, sumB, size >> 1, free + 4 * half);
  for (let i: usize = 0; i < half; i += 16) {
    const at = out + i;
    const both = v128.xor(v128.load(at + half), v128.load(at + 2 * half));
    const low = v128.xor(v128.load(at), v128.load(middle + i));
    const high = v128.xor(v128.load(at + 3 * half), v128.load(middle + half + i));
    v128.store(at + half, v128.xor(both, low));
    v128.store(at + 2 * half, v128.xor(both, high));
  }
}

/** wide = a b, unreduced, where b is zero from plane `length` on. Returns the planes written. */
export function product(a: usize, b: usize, length: usize): usize {
  let size = base;
  while (size < length) size <<= 1;
  karatsuba(wide, a, b, size, scratch);
  const bytes = size << 4;
  for (let at = bytes; at < planes << 4; at += bytes) {
    karatsuba(scratch, a + at, b, size, scratch + 2 * bytes);
    for (let i: usize = 0; i < bytes; i += 16) {
      const to = wide + at + i;
      v128.store(to, v128.xor(v128.load(to), v128.load(scratch + i)));
      v128.store(to + bytes, v128.load(scratch + bytes + i));
    }
  }
  return degree + length - 1;
}

function addTo(at: usize, value: v128): void {
  v128.store(at, v128.xor(v128.load(at), value));
}

/** Reduces the first `length` planes of `wide` to its first l. */
export function reduce(length: usize): void {
  const a = first;
  const b = second;
  const c = third;
  const top = degree << 4;
  for (let at = wide + (length << 4) - top; at > wide;) {
    at -= 16;
    const high = v128.load(at + top);
    addTo(at, high);
    addTo(at + a, high);
    if (b) {
      addTo(at + b, high);
      addTo(at + c, high);
    }
  }
}

/** out = a b, where b is zero from plane `length` on. Any of the slabs may be the same. */
export function multiply(out: usize, a: usize, b: usize, length: usize): void {
  reduce(product(a, b, length));
  memory.copy(out, wide, degree << 4);
}

/** out = a^2: plane j moves to plane 2j. */
export function square(out: usize, a: usize): void {
  for (let i: usize = 0; i < degree << 4; i += 16) {
    v128.store(wide + 2 * i, v128.load(a + i));
    v128.store(wide + 2 * i, i32x4.splat(0), 16);
  }
  reduce(2 * degree - 1);
  memory.copy(out, wide, degree << 4);
}

/** (a, b) = (a + t b, a + (t + 1) b), where t is zero from plane `length` on. */
export function butterfly(a: usize, b: usize, t: usize, length: usize): void {
  if (length == 0) return add(b, a, degree << 4);
  reduce(product(b, t, length));
  for (let i: usize = 0, from = wide, bytes = degree << 4; i < bytes; i += 16) {
    const low = v128.xor(v128.load(a + i), v128.load(from + i));
    v128.store(a + i, low);
    addTo(b + i, low);
  }
}

/** Undoes `butterfly`. */
export function inverseButterfly(a: usize, b: usize, t: usize, length: usize): void {
  add(b, a, degree << 4);
  if (length == 0) return;
  reduce(product(b, t, length));
  add(a, wide, degree << 4);
}
