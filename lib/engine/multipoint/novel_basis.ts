/**
 * From the monomial basis to the FFT's, after Gao and Mateer.
 *
 * Identity: a polynomial in N_j is g0(T) + N_j g1(T) with T = N_j^2 + N_j, found by additions alone
 * because T^h = N_j^(2h) + N_j^h for h a power of two. And T = twists[j] N_(j+1), so scaling the
 * coefficient of T^e by twists[j]^e leaves polynomials in N_(j+1). Once step j is done, no later
 * one mixes coefficients whose indices differ in bit j. So a thread that wants only those with some
 * low bits can drop half of its vector after each of the first steps.
 *
 * Source: Gao and Mateer, IEEE Transactions on Information Theory 56, 2010.
 */
import type { Steps } from "../../base/steps.ts";
import type { Field, Vector } from "../field/field.ts";
import type { Subspace } from "./subspace.ts";

/**
 * The slabs that go through all the divisions within lanes together, so that they stay in the
 * cache.
 */
const CACHED_SLABS = 16;

/**
 * The divisions for the bits of a slab's number from b down to j, depth first. They lie within 2^(b
 * + 2) slabs.
 */
function divideSlabs(field: Field, at: number, b: number, j: number): void {
  if (b < j) return;
  const run = field.slabBytes * (1 << b);
  field.add(at + 2 * run, at + 3 * run, run);
  field.add(at + run, at + 2 * run, run);
  divideSlabs(field, at, b - 1, j);
  divideSlabs(field, at + 2 * run, b - 1, j);
}

/**
 * For each b from `top` down to j, with the quarters A, B, C, D that index bits b + 1 and b pick: C
 * += D, then B += C.
 */
function divide(field: Field, vector: Vector, top: number, j: number): void {
  const { at, slabBits } = vector;
  const half = field.bytesOf(vector) / 2;
  const bytes = Math.min(half, CACHED_SLABS * field.slabBytes);
  for (let first = at; first < at + half; first += bytes) {
    for (let b = top; b >= Math.max(j, slabBits); b--) {
      const low = 1 << b - slabBits;
      for (const part of [first, first + half]) {
        field.addLanes(part, part, bytes, 3 * low, 0, low);
        field.addLanes(part, part, bytes, 2 * low, low, low);
      }
    }
    if (j >= slabBits || top < slabBits - 1) continue;
    field.addLanes(first, first + half, bytes, 1, 0, 0);
    field.addLanes(first + half, first, bytes, 1, 0, 1);
  }
  divideSlabs(field, at, slabBits - 2, j);
}

/**
 * twists[j]^(index >> j + 1), for the first slab of a vector. `square` and `factor` are spare
 * slabs.
 */
function firstPowers(
  field: Field,
  subspace: Subspace,
  slabBits: number,
  j: number,
  [square, factor]: number[],
): number {
  const { machine, slabBytes } = field;

  const powers = field.slab();
  const one = field.constant(1n).at;
  const twist = field.constant(subspace.twists[j]).at;
  machine.copy(powers, one, slabBytes);
  machine.copy(square, twist, slabBytes);
  for (let bit = j + 1; bit < subspace.dimension; bit++, field.square(square, square)) {
    if (bit < slabBits) continue;
    machine.copy(factor, one, slabBytes);
    for (const term of [one, square]) {
      field.addLanes(factor, term, slabBytes, 1 << bit - slabBits, 0, 0);
    }
    field.multiply(powers, powers, factor);
  }
  return powers;
}

/**
 * Returns the conversion, in place, of polynomials of 2^dimension coefficients in a vector of this
 * size. `slabBits` is from 1 to the dimension. With `lowBits`, which must be fewer, it gives only
 * the slabs whose numbers end in those bits of `low`, side by side at the vector's start.
 */
export function novelBasis(
  field: Field,
  subspace: Subspace,
  slabBits: number,
): (vector: Vector, lowBits?: number, low?: number) => Steps {
  const { machine, slabBytes } = field;
  const spares = [field.slab(), field.slab()];
  const [powers] = spares;
  const firsts: number[] = [];
  return function* (whole, lowBits = 0, low = 0) {
    for (let j = 0; j + 1 < subspace.dimension; j++) {
      const twist = field.constant(subspace.twists[j]);
      const dropped = Math.min(j, lowBits);
      const vector = field.part(whole, slabBits - dropped, 0);
      const drops = j < lowBits;
      firsts[j] ??= firstPowers(field, subspace, slabBits, j, spares);
      divide(field, vector, subspace.dimension - 2 - dropped, j - dropped);
      machine.copy(powers, firsts[j], slabBytes);
      for (let slab = 0; slab < 1 << vector.slabBits; slab++) {
        const at = vector.at + slab * slabBytes;
        if (slab > 0 && slab % (2 << j - dropped) === 0) field.scale(powers, twist);
        if (!drops) field.multiply(at, at, powers);
        else if (slab % 2 === (low >> j & 1)) {
          field.multiply(vector.at + (slab >> 1) * slabBytes, at, powers);
        }
        if (slab % 1024 === 1023) yield field.products;
      }
      yield field.products;
    }
  };
}
