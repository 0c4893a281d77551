/**
 * From the monomial basis to the FFT's, after Gao and Mateer.
 *
 * Identity: a polynomial in N_j is g0(T) + N_j g1(T) with T = N_j^2 + N_j, found by additions alone
 * because T^h = N_j^(2h) + N_j^h for h a power of two. And T = twists[j] N_(j+1), so scaling the
 * coefficient of T^e by twists[j]^e leaves polynomials in N_(j+1).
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
/** A share must repay working out the power that it starts with. */
const LEAST_SHARE_SLABS = 128;

/** C += D and then B += C, for the first `size` bytes of four runs A, B, C, D. */
function addQuarters(field: Field, at: number, run: number, size: number): void {
  field.add(at + 2 * run, at + 3 * run, size);
  field.add(at + run, at + 2 * run, size);
}

/**
 * The divisions for the bits of a slab's number from b down to j, depth first. They lie within 2^(b
 * + 2) slabs.
 */
function divideSlabs(field: Field, at: number, b: number, j: number): void {
  if (b < j) return;
  const run = field.slabBytes * (1 << b);
  addQuarters(field, at, run, run);
  divideSlabs(field, at, b - 1, j);
  divideSlabs(field, at + 2 * run, b - 1, j);
}

/**
 * For each b from `top` down to j, with the quarters A, B, C, D that index bits b + 1 and b pick: C
 * += D, then B += C.
 */
function divide(field: Field, vector: Vector, top: number, j: number): void {
  const { machine, slabBytes } = field;
  const { at, slabBits } = vector;
  const half = field.bytesOf(vector) / 2;
  const bytes = Math.min(half, CACHED_SLABS * slabBytes);
  for (const index of machine.items(half / bytes)) {
    const first = at + index * bytes;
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
  // A crew shares each division, until there are blocks enough for all of its members.
  let [b, blocks] = [slabBits - 2, 1];
  for (; b >= j && blocks < machine.width; b--, blocks *= 2) {
    const run = slabBytes * (1 << b);
    for (const [from, size] of field.shares(run)) {
      for (let i = at + from; i < at + 2 * half; i += 4 * run) addQuarters(field, i, run, size);
    }
  }
  for (const i of machine.items(b < j ? 0 : blocks)) {
    divideSlabs(field, at + i * 2 * half / blocks, b, j);
  }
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
 * size. `slabBits` is from 1 to the dimension.
 */
export function novelBasis(
  field: Field,
  subspace: Subspace,
  slabBits: number,
): (vector: Vector) => Steps {
  const { machine, slabBytes } = field;
  const spares = [field.slab(), field.slab()];
  const [powers, square] = spares;
  const firsts: number[] = [];
  return function* (vector) {
    for (let j = 0; j + 1 < subspace.dimension; j++) {
      const twist = field.constant(subspace.twists[j]);
      firsts[j] ??= firstPowers(field, subspace, slabBits, j, spares);
      divide(field, vector, subspace.dimension - 2, j);
      for (const [from, size] of machine.shares(1 << slabBits, LEAST_SHARE_SLABS)) {
        machine.copy(powers, firsts[j], slabBytes);
        machine.copy(square, twist.at, slabBytes);
        for (let power = from >> j + 1; power; power >>= 1, field.square(square, square)) {
          if (power & 1) field.multiply(powers, powers, square);
        }
        for (let slab = from; slab < from + size; slab++) {
          const at = vector.at + slab * slabBytes;
          if (slab > from && slab % (2 << j) === 0) field.scale(powers, twist);
          field.multiply(at, at, powers);
          if (slab % 1024 === 1023) yield field.products;
        }
      }
      yield field.products;
    }
  };
}
