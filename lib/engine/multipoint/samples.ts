/** The values of a segment of the source's polynomial on all of V_dimension. */
import type { Steps } from "../../base/steps.ts";
import type { Table, Vector } from "../field/field.ts";
import type { Coefficients } from "../polynomial_hashing/coefficients.ts";
import type { Fft } from "./fft.ts";
import { novelBasis } from "./novel_basis.ts";

/**
 * The values of one segment at a time. Segment g has the coefficients from Y^(g 2^dimension) on.
 */
export class Samples {
  readonly #fft: Fft;
  readonly #coefficients: Coefficients;
  readonly #table: Table;
  readonly #toNovelBasis: ReturnType<typeof novelBasis>;
  #segment = -1;

  constructor(fft: Fft, coefficients: Coefficients) {
    const { field, subspace } = fft;
    const slabBits = Math.max(1, subspace.dimension - 7);
    this.#fft = fft;
    this.#coefficients = coefficients;
    this.#table = field.table(slabBits);
    this.#toNovelBasis = novelBasis(field, subspace, slabBits);
  }

  /** Evaluates a segment, unless it is the one at hand. */
  *turnTo(segment: number): Steps {
    if (segment === this.#segment) return;
    const { field, subspace: { dimension } } = this.#fft;
    const { vector } = this.#table;
    if (this.#segment >= 0) field.clearVector(vector);
    yield* this.#coefficients.load(vector, segment * 2 ** dimension);
    yield* this.#toNovelBasis(vector);
    yield* this.#fft.forward(vector, dimension, 0);
    this.#table.seal();
    this.#segment = segment;
  }

  /** Fills a vector with the values on `offset` + V_height, over and over. */
  read(target: Vector, height: number, offset: number): void {
    const { field } = this.#fft;
    for (const slab of field.machine.items(2 ** Math.min(target.slabBits, height))) {
      this.#table.read(target, slab, height, offset);
    }
    for (let bits = height; bits < target.slabBits; bits++) {
      field.copyVector(field.part(target, bits, 1), target);
    }
  }
}
