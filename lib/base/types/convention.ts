import type { Choice, DesignSpec, PlanRequest, RshSpec } from "./plan.ts";

/** How a tool lays out bits. The plain path and the engine both read it as data. */
export interface Convention {
  /** The exponents of the modulus of GF(2^degree), highest first. */
  modulus(degree: number): readonly number[];
  /** The places in a row of the seed, for a block of so many sets: q, unless the block is packed. */
  rowLength(sets: number, order: number): number;
  /** The seed bits that one block of a design takes. */
  blockBits(setSize: number, rowLength: number): number;
  /** Where in its block's part of the seed the pair (a, p(a)) lies. */
  position(a: number, value: number, rowLength: number): number;
  /** Whether the first element of the source is the constant term, not the leading one. */
  readonly constantTermFirst: boolean;
  /** Whether the first bit of an element of the source is X^0, not X^(l-1). */
  readonly lowBitFirst: boolean;
  /** Whether a short last element is filled up with zeros at its end. */
  readonly padsLastElement: boolean;
  /** The power of X that a bit of α stands for, before reduction. Below l + 8. */
  pointExponent(bit: number, fieldBits: number): number;
  /** The power of X that a bit of β selects. */
  maskExponent(bit: number, fieldBits: number): number;
  /** How many bits short of uniform the layout leaves α and β, if any. The bounds pay for them. */
  shortfall?(extractor: RshSpec, design: DesignSpec): { point: number; mask: number };
}

/** Another tool: its layout, and how it picks its integers. */
export interface Tool extends Convention {
  readonly design: DesignSpec["kind"];
  readonly field: DesignSpec["field"];
  choose(request: PlanRequest): Choice;
}
