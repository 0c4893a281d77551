/** The two halves of the sub-seeds, α and β, as slabs. Set i is lane i mod 128 of slab i >> 7. */
import type { Plan } from "../../base/types/plan.ts";
import { conventionOf } from "../../construction/compat/conventions.ts";
import type { Field, Vector } from "../field/field.ts";
import type { SlicedField } from "../field/sliced_field.ts";
import { LANES, PLANE, roundUp } from "../machine.ts";
import { rowPitch, type SubSeeds } from "../sub_seeds.ts";

/** The sets whose sub-seeds are fetched together. */
const TILE = 2048;
/** How far past X^(l-1) a convention's α can reach before it is reduced. */
const OVERHANG = 8;

/**
 * Sets the top bit of the elements from lane `used` on, and tells whether every lane then has a bit set
 * in plane `dimension` or above. The elements are public.
 */
function clearOfSubspace(
  field: SlicedField,
  planes: number,
  used: number,
  dimension: number,
): boolean {
  const { machine: { words }, degree } = field;
  let isClear = true;
  for (let lane = 0, at = planes / 4; lane < LANES; lane += 32, at++) {
    if (used < lane + 32) words[at + 4 * (degree - 1)] |= -1 << Math.max(0, used - lane);
    let outside = 0;
    for (let j = degree - 1; j >= dimension && outside !== -1; j--) outside |= words[at + 4 * j];
    isClear &&= outside === -1;
  }
  return isClear;
}

/** Room for the points and masks of a batch of sets. */
export class Points {
  /** The points, as elements of `field`. */
  readonly alpha: Vector;
  /** The masks, which stay as planes. */
  readonly beta: Vector;
  readonly #field: Field;
  readonly #sliced: SlicedField;
  readonly #subSeeds: SubSeeds;
  readonly #rows: number;
  readonly #exponents: number;

  constructor(field: Field, sliced: SlicedField, subSeeds: SubSeeds, plan: Plan, slabBits: number) {
    const { machine, degree: l } = field;
    const convention = conventionOf(plan);
    this.#field = field;
    this.#subSeeds = subSeeds;
    this.alpha = field.vector(slabBits);
    this.#sliced = sliced;
    this.beta = sliced.vector(slabBits);
    this.#rows = machine.allocate(2 * l * rowPitch(TILE));
    this.#exponents = machine.allocate(8 * l);
    for (let bit = 0; bit < l; bit++) {
      machine.words[this.#exponents / 4 + bit] = convention.pointExponent(bit, l);
      machine.words[this.#exponents / 4 + l + bit] = convention.maskExponent(bit, l);
    }
  }

  /**
   * Fetches those of `count` sets from `from`. The other lanes are left with any element. Returns whether
   * every lane's point has more than `dimension` bits, and so lies outside the subspace that the FFT works
   * on. They all do unless the field is tiny or the seed is far from random.
   */
  load(from: number, count: number, dimension = 0): boolean {
    const field = this.#field;
    const { machine, degree: l, wide, slabBytes } = this.#sliced;
    const { kernels } = machine;
    const pitch = rowPitch(TILE);
    const slabs = 2 ** this.alpha.slabBits;
    // A member of a crew may read this late, so each batch has its own.
    const isInside = machine.allocateCommon(4);
    for (const [first, size] of machine.shares(slabs, TILE / LANES)) {
      for (let slab = first; slab < first + size; slab++) {
        const lane = slab * LANES;
        machine.clear(wide, (l + OVERHANG) * PLANE);
        if (lane < count) {
          if (lane % TILE === 0) {
            this.#subSeeds.fill(
              this.#rows,
              pitch,
              from + lane,
              Math.min(TILE, count - lane),
              0,
              2 * l,
            );
          }
          const rows = this.#rows + lane % TILE / 8;
          kernels.placePlanes(wide, this.#exponents, rows, pitch, l);
          kernels.reduce(l + OVERHANG);
          kernels.placePlanes(
            this.beta.at + slab * slabBytes,
            this.#exponents + 4 * l,
            rows + l * pitch,
            pitch,
            l,
          );
        }
        machine.clear(wide + l * PLANE, (roundUp(l, 64) - l) * PLANE);
        if (!clearOfSubspace(this.#sliced, wide, count - lane, dimension)) {
          machine.words[isInside / 4] = 1;
        }
        field.fromPlanes(this.alpha.at + slab * field.slabBytes, wide);
      }
    }
    return !machine.words[isInside / 4];
  }
}
