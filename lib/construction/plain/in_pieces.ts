/**
 * Polynomial hashing of a source that comes in pieces.
 *
 * Identity: for a source A followed by B, the value is A(α) α^|B| + B(α), with |B| counted in
 * elements; or where the constant term comes first, A(α) + α^|A| B(α).
 */
import type { Convention } from "../../base/types/convention.ts";
import type { Bits } from "../../base/types/parts.ts";
import type { HashPlan, HashSpec } from "../../base/types/plan.ts";
import { conventionOf } from "../compat/conventions.ts";
import { pointAndMask, valueAt } from "../extractors/rsh.ts";
import { maskedBits } from "../extractors/wide.ts";
import { multiplierBy, power } from "../fields/binary_field.ts";

/** The output for one sub-seed, as the pieces go by. */
export class RunningHash {
  readonly #spec: HashSpec;
  readonly #convention: Convention;
  readonly #alpha: bigint;
  readonly #beta: bigint;
  #value = 0n;
  #elements = 0;

  constructor(plan: HashPlan, z: Bits) {
    this.#spec = plan.extractor;
    this.#convention = conventionOf(plan);
    [this.#alpha, this.#beta] = pointAndMask(this.#spec, this.#convention, z);
  }

  /** Takes the next piece. All but the last are whole elements. */
  add(piece: Bits): void {
    const { modulus, fieldBits } = this.#spec;
    const value = valueAt(this.#spec, this.#convention, piece, this.#alpha);
    const elements = Math.ceil(piece.length / fieldBits);
    const shifted = (x: bigint, places: number): bigint =>
      x && places ? multiplierBy(power(this.#alpha, places, modulus), modulus)(x) : x;
    this.#value = this.#convention.constantTermFirst
      ? this.#value ^ shifted(value, this.#elements)
      : shifted(this.#value, elements) ^ value;
    this.#elements += elements;
  }

  /** The output bits, once all pieces are in. */
  bits(): number[] {
    return maskedBits(this.#spec, this.#beta, this.#value);
  }
}
