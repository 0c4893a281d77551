import { logBitError } from "../extractors/error.ts";
import { rshBound } from "../extractors/rsh.ts";
import { reduce } from "../fields/binary_field.ts";
import { EntropyError } from "../support/errors.ts";
import { lastWhere } from "../support/search.ts";
import { commas } from "../support/words.ts";
import type { Tool } from "../types/convention.ts";
import { randextract } from "./randextract.ts";

/** The dimension of the space that some polynomials span. */
function rank(vectors: bigint[]): number {
  const basis: bigint[] = [];
  for (let vector of vectors) {
    for (const known of basis) if ((vector ^ known) < vector) vector ^= known;
    if (vector) basis.push(vector);
  }
  return basis.length;
}

/** NIST's libtrevisan, as the CURBy beacon runs it. It picks its integers as randextract does. */
export const nist: Tool = {
  ...randextract,
  position: (a, value, q) => (a * q + value) ^ 63,
  constantTermFirst: true,
  padsLastElement: false,
  pointExponent: (bit, l) => 8 * ((l >> 3) - (bit >> 3)) + bit % 8,
  maskExponent: (bit) => bit,

  // Reversing α's bytes and reducing is not always one to one, and with q < 64 the last few bits of
  // β can lie past the seed, where they read 0.
  shortfall({ fieldBits: l, modulus }, { setSize, order: q }) {
    const upTo = (length: number): number[] => Array.from({ length }, (_, i) => i);
    const images = upTo(l).map((bit) => reduce(1n << BigInt(this.pointExponent(bit, l)), modulus));
    const canMiss = (a: number): boolean => upTo(q).some((p) => this.position(a, p, q) >= q * q);
    return { point: l - rank(images), mask: q < 64 ? upTo(setSize).filter(canMiss).length : 0 };
  },

  choose(request) {
    const choice = randextract.choose(request);
    const fits = (m: number): boolean => {
      const k1 = rshBound(2, request.inputBits, logBitError(request, m)).requiredEntropy;
      return m <= (request.minEntropy - k1) / Math.E;
    };
    if (fits(choice.outputBits)) return choice;
    throw new EntropyError(
      "past (k - k1)/e output bits NIST's tool turns to a block layout of its own, which is not " +
        `reproduced here; the largest output that would work is ${
          commas(lastWhere(0, choice.outputBits, fits))
        } bits`,
    );
  },
};
