/** The two halves of the sub-seeds, α and β, as slabs. Set i is lane i mod 128 of slab i >> 7. */
import { conventionOf } from "../../compat/conventions.ts";
import type { Plan } from "../../types/plan.ts";
import { LANES, PLANE } from "../machine.ts";
import type { SlicedField, Vector } from "../sliced/sliced_field.ts";
import { rowPitch, type SubSeeds } from "../sub_seeds.ts";

/** The sets whose sub-seeds are fetched together. */
const TILE = 2048;
/** How far past X^(l-1) a convention's α can reach before it is reduced. */
const OVERHANG = 8;

/** Room for the points and masks of a batch of sets. */
export class Points {
  readonly alpha: Vector;
  readonly beta: Vector;
  readonly #field: SlicedField;
  readonly #subSeeds: SubSeeds;
  readonly #rows: number;
  readonly #exponents: number;

  constructor(field: SlicedField, subSeeds: SubSeeds, plan: Plan, slabBits: number) {
    const { machine, degree: l } = field;
    const convention = conventionOf(plan);
    this.#field = field;
    this.#subSeeds = subSeeds;
    this.alpha = field.vector(slabBits);
    this.beta = field.vector(slabBits);
    this.#rows = machine.allocate(2 * l * rowPitch(TILE));
    this.#exponents = machine.allocate(8 * l);
    for (let bit = 0; bit < l; bit++) {
      machine.words[this.#exponents / 4 + bit] = convention.pointExponent(bit, l);
      machine.words[this.#exponents / 4 + l + bit] = convention.maskExponent(bit, l);
    }
  }

  /** Fetches those of `count` sets from `from`. The other lanes are left with any element. */
  load(from: number, count: number): void {
    const { machine, degree: l, wide, slabBytes } = this.#field;
    const { kernels } = machine;
    const pitch = rowPitch(TILE);
    for (let lane = 0; lane < count; lane += LANES) {
      if (lane % TILE === 0) {
        this.#subSeeds.fill(this.#rows, pitch, from + lane, Math.min(TILE, count - lane), 0, 2 * l);
      }
      const rows = this.#rows + lane % TILE / 8;
      const slab = lane / LANES * slabBytes;
      machine.clear(wide, (l + OVERHANG) * PLANE);
      kernels.placePlanes(wide, this.#exponents, rows, pitch, l);
      kernels.reduce(l + OVERHANG);
      machine.copy(this.alpha.at + slab, wide, l * PLANE);
      kernels.placePlanes(this.beta.at + slab, this.#exponents + 4 * l, rows + l * pitch, pitch, l);
    }
  }
}
