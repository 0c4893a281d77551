/** The values of a segment of the source's polynomial on all of V_dimension. */
import type { Steps } from "../../support/steps.ts";
import type { Coefficients } from "../hashing/coefficients.ts";
import { PLANE } from "../machine.ts";
import type { Vector } from "../sliced/sliced_field.ts";
import type { Fft } from "./fft.ts";
import { novelBasis } from "./novel_basis.ts";

/** The values of one segment at a time. Segment g has the coefficients from Y^(g 2^dimension) on. */
export class Samples {
  readonly #fft: Fft;
  readonly #coefficients: Coefficients;
  /** It is worked on as slabs, and then staged (layout in kernels/runs.ts) in the same memory. */
  readonly #vector: Vector;
  /** The bytes from one staged slab to the next. */
  readonly #pitch: number;
  readonly #toNovelBasis: (vector: Vector) => Steps;
  readonly #planes: number;
  #segment = -1;

  constructor(fft: Fft, coefficients: Coefficients) {
    const { field, subspace } = fft;
    const slabBits = Math.max(1, subspace.dimension - 7);
    this.#fft = fft;
    this.#coefficients = coefficients;
    this.#pitch = Math.max(field.slabBytes, 32 * PLANE * field.wordCount);
    this.#vector = { at: field.machine.allocate(this.#pitch * 2 ** slabBits), slabBits };
    this.#toNovelBasis = novelBasis(field, subspace, slabBits);
    this.#planes = field.machine.allocate(this.#pitch);
  }

  /** Evaluates a segment, unless it is the one at hand. */
  *turnTo(segment: number): Steps {
    if (segment === this.#segment) return;
    const { field, subspace: { dimension } } = this.#fft;
    const { machine, slabBytes, wordCount } = field;
    const vector = this.#vector;
    if (this.#segment >= 0) machine.clear(vector.at, field.bytesOf(vector));
    yield* this.#coefficients.load(vector, segment * 2 ** dimension);
    yield* this.#toNovelBasis(vector);
    yield* this.#fft.forward(vector, dimension, 0);
    // A staged slab is the larger, so they move up from the last.
    for (let slab = 2 ** vector.slabBits - 1; slab >= 0; slab--) {
      machine.copy(this.#planes, vector.at + slab * slabBytes, slabBytes);
      for (let at = 0; at < 32 * PLANE * wordCount; at += 32 * PLANE) {
        machine.kernels.transpose(vector.at + slab * this.#pitch + at, this.#planes + at, PLANE);
      }
    }
    this.#segment = segment;
  }

  /** Fills a vector with the values on `offset` + V_height, over and over. */
  read(target: Vector, height: number, offset: number): void {
    const { machine, slabBytes, degree, wordCount } = this.#fft.field;
    const { at, slabBits } = this.#vector;
    const slabs = 2 ** target.slabBits;
    const fresh = Math.min(slabs, 2 ** height);
    for (let slab = 0; slab < fresh; slab++) {
      machine.kernels.sliceElements(
        this.#planes,
        at,
        this.#pitch,
        slabBits,
        offset,
        target.slabBits,
        slab,
        height,
        wordCount,
      );
      machine.copy(target.at + slab * slabBytes, this.#planes, degree * PLANE);
    }
    for (let filled = fresh; filled < slabs; filled *= 2) {
      machine.copy(target.at + filled * slabBytes, target.at, filled * slabBytes);
    }
  }
}
