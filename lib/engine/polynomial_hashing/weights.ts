/**
 * What each bit of a field element weighs in an output bit.
 *
 * Identity: u_c = <β, X^c> is bit c of β for c < l, and follows the modulus's recurrence from there. So
 * <β, X^j v> is the sum of v_c u_(j+c). With α^e in β's place, the weights for e + 1 are the sums of
 * α_c u_(j+c): the middle of the product of u and α reversed.
 *
 * Source of the middle product: Hanrot, Quercia and Zimmermann, Applicable Algebra in Engineering,
 * Communication and Computing 14, 2004.
 */
import { PLANE } from "../machine.ts";
import type { SlicedField } from "../field/sliced_field.ts";

/** The weights u_0 .. u_(2l-1) of 128 masks. */
export class Weights {
  /** Their planes. */
  readonly at: number;
  readonly #field: SlicedField;
  readonly #half: number;
  readonly #next: number;

  constructor(field: SlicedField) {
    this.#field = field;
    this.at = field.machine.allocate(2 * field.slabBytes);
    this.#half = field.slab();
    this.#next = field.slab();
  }

  /** Starts from a slab of masks, and works out `more` weights past its l. */
  extend(masks: number, more: number): void {
    const { machine, degree: l, modulus } = this.#field;
    const independent = l - modulus[1];
    machine.copy(this.at, masks, l * PLANE);
    if (more > 0) machine.clear(this.at + l * PLANE, more * PLANE);
    for (let c = 0; c < more; c += independent) {
      const at = this.at + c * PLANE;
      for (let i = 1; i < modulus.length; i++) {
        machine.kernels.add(
          at + l * PLANE,
          at + modulus[i] * PLANE,
          Math.min(independent, more - c) * PLANE,
        );
      }
    }
  }

  /** From all 2l weights of the masks to those of the masks times a slab, which is given reversed. */
  advance(reversed: number): void {
    const { machine, degree: l, wide } = this.#field;
    const bytes = l * PLANE;
    machine.copy(this.#half, this.at, bytes);
    machine.kernels.product(this.#half, reversed, l);
    machine.copy(this.#next, wide + bytes - PLANE, bytes);
    machine.copy(this.#half, this.at + bytes, bytes);
    machine.kernels.product(this.#half, reversed, l);
    machine.kernels.add(this.#next + PLANE, wide, bytes - PLANE);
    this.extend(this.#next, l);
  }
}
