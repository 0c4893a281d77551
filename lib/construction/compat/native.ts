import type { Convention } from "../../base/types/convention.ts";
import { irreducibleModulus } from "../fields/modulus.ts";

/** This package's own layout, which the other tools' files depart from. */
export const native: Convention = {
  modulus: irreducibleModulus,
  rowLength: (_, q) => q,
  blockBits: (t, q) => t * q,
  position: (a, value, q) => a * q + value,
  constantTermFirst: false,
  lowBitFirst: false,
  padsLastElement: true,
  pointExponent: (bit, l) => l - 1 - bit,
  maskExponent: (bit, l) => l - 1 - bit,
};

/** The layout of `wide`. The sets of a block of c <= q are constants below c, so its rows need c places. */
export const packed: Convention = { ...native, rowLength: Math.min };
