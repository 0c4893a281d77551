/** The sets of a design, straight from their definition. */
import type { Convention } from "../../base/types/convention.ts";
import type { WeakDesign } from "../../base/types/parts.ts";
import type { DesignSpec, Plan } from "../../base/types/plan.ts";
import { locateSet } from "./blocks.ts";

/** All that fixes the sets of a built-in design. */
interface Definition {
  readonly spec: DesignSpec;
  readonly profile: Plan["profile"];
  readonly convention: Convention;
}

/** x y + z in the design's field. */
function multiplyAdd(
  { field, order }: DesignSpec,
  convention: Convention,
): (x: number, y: number, z: number) => number {
  if (field === "gfp" || order === 2) return (x, y, z) => (x * y + z) % order;
  const modulus = convention.modulus(Math.log2(order)).reduce((sum, e) => sum | 1 << e, 0);
  return (x, y, z) => {
    for (; x; x >>= 1) {
      if (x & 1) z ^= y;
      y <<= 1;
      if (y & order) y ^= modulus;
    }
    return z;
  };
}

/** For set i of any block: p(0), ..., p(t-1), where p has the base-q digits of i as coefficients. */
export function setValues(design: DesignSpec, convention: Convention): (i: number) => number[] {
  const step = multiplyAdd(design, convention);
  const q = design.order;
  return (i) => {
    const digits: number[] = [];
    for (; i > 0; i = Math.floor(i / q)) digits.unshift(i % q);
    const values: number[] = [];
    for (let a = 0; a < design.setSize; a++) {
      values[a] = 0;
      for (const digit of digits) values[a] = step(values[a], a, digit);
    }
    return values;
  };
}

/** Where each block's part of the seed begins, and last where the seed ends. */
export function blockStarts(
  { blocks, setSize, order }: DesignSpec,
  convention: Convention,
): number[] {
  const starts = [0];
  for (const size of blocks) {
    starts.push(starts.at(-1)! + convention.blockBits(setSize, convention.rowLength(size, order)));
  }
  return starts;
}

/** d, the length of a design's seed. */
export function seedLength(design: DesignSpec, convention: Convention): number {
  return blockStarts(design, convention).at(-1)!;
}

/** A built-in design as sets of seed positions. A copy of it with other sets is no longer of this class. */
export class PolynomialDesign implements WeakDesign {
  readonly setCount: number;
  readonly setSize: number;
  readonly seedBits: number;
  readonly overlap: number;
  readonly set: (index: number) => number[];
  readonly #definition: Definition;

  constructor(definition: Definition) {
    const { spec, convention } = this.#definition = definition;
    const { order, blocks } = spec;
    const valuesOf = setValues(spec, convention);
    const starts = blockStarts(spec, convention);
    this.setCount = blocks.reduce((sum, size) => sum + size, 0);
    this.setSize = spec.setSize;
    this.seedBits = starts.at(-1)!;
    this.overlap = spec.overlap;
    this.set = (index) => {
      const [block, i] = locateSet(blocks, index);
      const row = convention.rowLength(blocks[block], order);
      return valuesOf(i).map((value, a) => starts[block] + convention.position(a, value, row));
    };
  }

  get definition(): Definition {
    return this.#definition;
  }
}
