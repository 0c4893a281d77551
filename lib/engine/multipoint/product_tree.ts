/**
 * The products M = (Y - α_0)(Y - α_1)... over runs of 1, 2, 4, ... points, kept as values and never
 * as coefficients.
 *
 * Identity: a node of 2^j points is monic of degree 2^j, so M - Z_j has lower degree and M's values on
 * V_j fix it. An inverse FFT and an FFT carry them to the other half of V_(j+1), where Z_j is a
 * constant. There the parent is the pointwise product of its children.
 *
 * Source of the tree: Borodin and Moenck, Journal of Computer and System Sciences 8, 1974.
 */
import type { Steps } from "../../base/steps.ts";
import type { Vector } from "../field/field.ts";
import type { Fft } from "./fft.ts";

/** For each parent of 2^(j+1) points, the values of its two children on V_(j+1). */
export interface Level {
  readonly j: number;
  readonly left: Vector;
  readonly right: Vector;
}

/** Builds levels upwards from the nodes in the first one's `left`, and leaves the parents in `top`. */
function* climb(fft: Fft, levels: readonly Level[], top: Vector): Steps {
  const { field } = fft;
  for (const [i, { j, left, right }] of levels.entries()) {
    field.copyVector(right, left);
    yield* fft.inverse(right, j, 0);
    yield* fft.forward(right, j, 1 << j);
    field.addConstant(right, fft.subspace.vanishing[j][j]);
    field.exchange(left, right, j);
    field.multiplyVectors(levels[i + 1]?.left ?? top, left, right);
    yield field.products;
  }
}

/**
 * Trees of 2^height points each, side by side in one vector.
 *
 * The lowest `rebuilt` levels are not kept. Their subtrees lie within parts of 2^rebuilt slabs, so they
 * are built a part at a time on the way up, and again on the way down. Half of the levels so cost
 * next to no memory, and a quarter of the time for building.
 */
export class ProductTree {
  readonly fft: Fft;
  readonly height: number;
  /** The levels that are kept. */
  readonly upper: readonly Level[];
  /** The others, for one part. */
  readonly lower: readonly Level[];
  /** Room for the parents of those. */
  readonly spare: Vector;
  /** Each root less Z_height, in the novel basis. */
  readonly #roots: Vector;

  /** `rebuilt` is below the height and at most `slabBits`. */
  constructor(fft: Fft, slabBits: number, height: number, rebuilt = 0) {
    const levels = Array.from({ length: height }, (_, j) => {
      const vector = (): Vector =>
        j < rebuilt ? fft.field.ownVector(rebuilt) : fft.field.vector(slabBits);
      return { j, left: vector(), right: vector() };
    });
    this.fft = fft;
    this.height = height;
    this.lower = levels.slice(0, rebuilt);
    this.upper = levels.slice(rebuilt);
    this.spare = fft.field.ownVector(rebuilt);
    this.#roots = fft.field.vector(slabBits);
  }

  /** One step, in which the lower levels serve the same part of each of some vectors in turn. */
  *parts(...vectors: Vector[]): Generator<Vector[], void> {
    const { field } = this.fft;
    const rebuilt = this.lower.length;
    for (const index of field.machine.items(rebuilt && 2 ** (vectors[0].slabBits - rebuilt))) {
      yield vectors.map((vector) => field.part(vector, rebuilt, index));
    }
  }

  /** Builds the lower levels for a part of the points, and leaves their parents in `top`. */
  *buildLower(points: Vector, top: Vector): Steps {
    this.fft.field.copyVector(this.lower[0].left, points);
    yield* climb(this.fft, this.lower, top);
  }

  *build(points: Vector): Steps {
    const { fft, upper } = this;
    fft.field.copyVector(upper[0].left, points);
    for (const [part] of this.parts(upper[0].left)) yield* this.buildLower(part, part);
    yield* climb(fft, upper, this.#roots);
    yield* fft.inverse(this.#roots, this.height, 0);
  }

  /** The values of each root on `offset` + V_height. */
  *evaluateRoots(out: Vector, offset: number): Steps {
    const { fft, height } = this;
    fft.field.copyVector(out, this.#roots);
    yield* fft.forward(out, height, offset);
    const terms = fft.subspace.vanishing[height].filter((_, bit) => offset >> bit & 1);
    for (const term of terms) fft.field.addConstant(out, term);
  }
}
