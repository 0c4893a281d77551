import { EntropyError } from "../../base/errors.ts";
import { lastWhere } from "../../base/search.ts";
import type { Tool } from "../../base/types/convention.ts";
import type { Plan } from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { logBitError } from "../extractors/error.ts";
import { rshBound } from "../extractors/rsh.ts";
import { reduce } from "../fields/binary_field.ts";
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

/**
 * Whether NIST's tool keeps to one block for m output bits. It gets k back from a rate, in doubles, and
 * that can come out a hair below k.
 */
export function takesOneBlock(
  request: Pick<Plan, "inputBits" | "minEntropy" | "log2Error"> & { perBit?: boolean },
  m: number,
): boolean {
  const { inputBits: n, minEntropy: k } = request;
  const { requiredEntropy } = rshBound(2, n, logBitError(request, m));
  // The error of a bit may have come through the total, which leaves a whole k1 slightly off.
  const isWhole = Math.abs(requiredEntropy - Math.round(requiredEntropy)) < 1e-11;
  const k1 = isWhole ? Math.round(requiredEntropy) : requiredEntropy;
  return m <= Math.floor(Math.floor((k + 1) / n * n - 1 - k1) / Math.E);
}

/**
 * The copy of NIST's fork of libtrevisan that the CURBy beacon runs
 * (buff-beacon-project/trevisan_python_interface). It picks its integers as randextract does.
 */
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
    const fits = (m: number): boolean => takesOneBlock(request, m);
    if (fits(choice.outputBits)) return choice;
    throw new EntropyError(
      "for an output this long, NIST's program uses a block design of its own, which is left " +
        "out here on purpose. Its seed offset grows by t for each block and not by q², so its " +
        "blocks share seed bits, and the paper's overlap bound does not cover it. The largest " +
        `output that would work is ${commas(lastWhere(0, choice.outputBits, fits))} bits.`,
    );
  },
};
