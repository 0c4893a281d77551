/**
 * Many inverses for the price of one.
 *
 * Identities: 1/a_i = (a_0 ... a_(i-1)) / (a_0 ... a_i), after Montgomery; and 1/a = b_(l-1)^2 with
 * b_j = a^(2^j - 1) and b_(i+j) = b_i^(2^j) b_j, after Itoh and Tsujii.
 *
 * Sources: Montgomery, Mathematics of Computation 48, 1987, and Itoh and Tsujii, Information and
 * Computation 78, 1988.
 */
import type { Steps } from "../../base/steps.ts";
import type { Field, Vector } from "./field.ts";

/** A longer vector is inverted in parts of 2^this slabs, which bounds the memory and costs little. */
export const INVERSION_SLAB_BITS = 8;
/** A crew takes shorter parts, to have some for each member, but none shorter than this. */
const LEAST_SLAB_BITS = 6;

/** Returns a function that inverts in place a vector of this size with no zero in it. */
export function inverter(field: Field, slabBits: number): (vector: Vector) => Steps {
  const { machine, slabBytes, degree } = field;
  const shareBits = Math.max(LEAST_SLAB_BITS, slabBits - Math.log2(machine.width));
  const prefixes = field.ownVector(Math.min(slabBits, shareBits, INVERSION_SLAB_BITS));
  const inverse = field.slab();
  const spare = field.slab();

  function invertSlab(a: number): void {
    machine.copy(inverse, a, slabBytes);
    let j = 1;
    for (const digit of (degree - 1).toString(2).slice(1)) {
      machine.copy(spare, inverse, slabBytes);
      for (let i = 0; i < j; i++) field.square(spare, spare);
      field.multiply(inverse, inverse, spare);
      j = 2 * j + Number(digit);
      if (digit === "0") continue;
      field.square(inverse, inverse);
      field.multiply(inverse, inverse, a);
    }
    field.square(inverse, inverse);
  }

  function invertPart(at: number): void {
    const last = field.bytesOf(prefixes) - slabBytes;
    machine.copy(prefixes.at, at, slabBytes);
    for (let i = slabBytes; i <= last; i += slabBytes) {
      field.multiply(prefixes.at + i, prefixes.at + i - slabBytes, at + i);
    }
    invertSlab(prefixes.at + last);
    for (let i = last; i > 0; i -= slabBytes) {
      field.multiply(spare, inverse, at + i);
      field.multiply(at + i, inverse, prefixes.at + i - slabBytes);
      machine.copy(inverse, spare, slabBytes);
    }
    machine.copy(at, inverse, slabBytes);
  }

  return function* (vector) {
    for (const part of machine.items(2 ** (slabBits - prefixes.slabBits))) {
      invertPart(field.part(vector, prefixes.slabBits, part).at);
      yield field.products;
    }
  };
}
