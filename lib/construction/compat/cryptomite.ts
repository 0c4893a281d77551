import { EntropyError, InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import { lastWhere } from "../../base/search.ts";
import type { Tool } from "../../base/types/convention.ts";
import { designWithBlocks, PAPER_OVERLAP_RATIO, paperBlocks } from "../designs/blocks.ts";
import { fieldOrder } from "../designs/order.ts";
import { paperFieldBits } from "../extractors/rsh.ts";
import { modulusFrom } from "../fields/modulus.ts";
import { PRIMITIVE_TABLE } from "../fields/primitive_table.ts";
import { native } from "./native.ts";

const LARGEST_FIELD_BITS = 255;
const primitiveModulus = modulusFrom(PRIMITIVE_TABLE);

function modulus(degree: number): readonly number[] {
  if (degree <= LARGEST_FIELD_BITS) return primitiveModulus(degree);
  throw new InputError(
    `Cryptomite's fields have at most ${LARGEST_FIELD_BITS} bits, but this job needs ${degree}. ` +
      `Allow a larger error, or leave out ${option("compat")}.`,
  );
}

/** Cryptomite's Trevisan extractor. */
export const cryptomite: Tool = {
  ...native,
  modulus,
  blockBits: (_, q) => q * q,
  lowBitFirst: true,
  pointExponent: (bit) => bit,
  maskExponent: (bit) => bit,
  design: "block",
  field: "gf2x",

  choose({ inputBits: n, minEntropy: k, outputBits, log2Error, perBit }) {
    if (outputBits !== undefined || perBit) {
      throw new InputError(
        "Cryptomite picks the output length from the total error. Give neither an output length " +
          "nor an error per bit.",
      );
    }
    if (!Number.isInteger(k)) {
      throw new InputError(
        `Cryptomite takes a whole number of bits of entropy. Give ${Math.floor(k)}.`,
      );
    }
    const g = (m: number): number => (m - k + 6) / 4;
    const m = lastWhere(0, k, (m) => Math.log2(m) + g(m) <= log2Error);
    if (m < PAPER_OVERLAP_RATIO) {
      throw new EntropyError(
        `too little entropy: ${k} bits give fewer than the 6 output bits that Cryptomite's design ` +
          "needs. Collect more input, or allow a larger error.",
      );
    }
    const l = paperFieldBits(n, g(m));
    const shape = { kind: this.design, field: this.field, setSize: 2 * l };
    return {
      outputBits: m,
      extractor: { kind: "rsh", fieldBits: l, modulus: modulus(l) },
      design: designWithBlocks(shape, paperBlocks(m, fieldOrder(this.field, 2 * l))),
    };
  },
};
