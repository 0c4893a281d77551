/** The values of a piece of the source's polynomial on all of V_dimension. */
import type { Steps } from "../../support/steps.ts";
import type { Coefficients } from "../hashing/coefficients.ts";
import { LANES } from "../machine.ts";
import type { Vector } from "../sliced/sliced_field.ts";
import { Staging } from "../sliced/staging.ts";
import type { Fft } from "./fft.ts";
import { novelBasis } from "./novel_basis.ts";

/** The values of one piece at a time. Piece g has the coefficients from Y^(g 2^dimension) on. */
export class Samples {
  readonly #fft: Fft;
  readonly #coefficients: Coefficients;
  readonly #vector: Vector;
  readonly #toNovelBasis: (vector: Vector) => Steps;
  readonly #values: Staging;
  readonly #picked: Staging;
  #piece = -1;

  constructor(fft: Fft, coefficients: Coefficients) {
    const { field, subspace } = fft;
    const slabBits = Math.max(1, subspace.dimension - 7);
    this.#fft = fft;
    this.#coefficients = coefficients;
    this.#vector = field.vector(slabBits);
    this.#toNovelBasis = novelBasis(field, subspace, slabBits);
    this.#values = new Staging(field, 1 << slabBits);
    this.#picked = new Staging(field, 1);
  }

  /** Evaluates a piece, unless it is the one at hand. */
  *turnTo(piece: number): Steps {
    if (piece === this.#piece) return;
    const { field: { slabBytes }, subspace: { dimension } } = this.#fft;
    const vector = this.#vector;
    const slabs = 1 << vector.slabBits;
    for (let i = 0; i < slabs; i++) {
      this.#coefficients.load(vector.at + i * slabBytes, piece * 2 ** dimension + i, slabs, 1);
    }
    yield* this.#toNovelBasis(vector);
    this.#fft.forward(vector, dimension, 0);
    for (let i = 0; i < slabs; i++) this.#values.unslice(i, vector.at + i * slabBytes);
    this.#piece = piece;
  }

  /** Fills a vector with the values on `offset` + V_height, over and over. */
  read(target: Vector, height: number, offset: number): void {
    const { machine: { words }, slabBytes } = this.#fft.field;
    const { slabBits } = this.#vector;
    const values = this.#values;
    const picked = this.#picked;
    const span = LANES * picked.wordCount;
    const fresh = Math.min(1 << target.slabBits, 1 << height);
    for (let slab = 0; slab < fresh; slab++) {
      for (let lane = 0; lane < LANES; lane++) {
        const w = offset + ((lane << target.slabBits | slab) & (1 << height) - 1);
        const from = values.index(w & (1 << slabBits) - 1, w >> slabBits);
        const to = picked.index(0, lane);
        for (let i = 0; i < span; i += LANES) words[to + i] = words[from + i];
      }
      picked.slice(target.at + slab * slabBytes);
    }
    for (let filled = fresh; filled < 1 << target.slabBits; filled *= 2) {
      this.#fft.field.machine.copy(target.at + filled * slabBytes, target.at, filled * slabBytes);
    }
  }
}
