import { irreducibleModulus } from "../fields/modulus.ts";
import type { Convention } from "../types/convention.ts";

/** This package's own layout, which the other tools' files depart from. */
export const native: Convention = {
  modulus: irreducibleModulus,
  blockBits: (t, q) => t * q,
  position: (a, value, q) => a * q + value,
  constantTermFirst: false,
  lowBitFirst: false,
  padsLastElement: true,
  pointExponent: (bit, l) => l - 1 - bit,
  maskExponent: (bit, l) => l - 1 - bit,
};
