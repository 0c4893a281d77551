/**
 * The products M = (Y - α_0)(Y - α_1)... over runs of 1, 2, 4, ... points, kept as values and never
 * as coefficients.
 *
 * Identity: a node of 2^j points is monic of degree 2^j, so M - Z_j has lower degree and M's values on
 * V_j fix it. An inverse FFT and an FFT carry them to the other half of V_(j+1), where Z_j is a
 * constant. There the parent is the pointwise product of its children.
 */
import type { Steps } from "../../support/steps.ts";
import type { Vector } from "../sliced/sliced_field.ts";
import type { Fft } from "./fft.ts";

/** Trees of 2^height points each, side by side in one vector. */
export class ProductTree {
  readonly fft: Fft;
  /** For each parent of 2^(j+1) points, the values of its two children on V_(j+1). */
  readonly levels: { readonly left: Vector; readonly right: Vector }[];
  /** Each root less Z_height, in the novel basis. */
  readonly #roots: Vector;

  constructor(fft: Fft, slabBits: number, height: number) {
    const vector = (): Vector => fft.field.vector(slabBits);
    this.fft = fft;
    this.levels = Array.from({ length: height }, () => ({ left: vector(), right: vector() }));
    this.#roots = vector();
  }

  *build(points: Vector): Steps {
    const { fft, levels } = this;
    const { field } = fft;
    const nodes = (j: number): Vector => levels[j]?.left ?? this.#roots;
    field.copyVector(nodes(0), points);
    for (const [j, { left, right }] of levels.entries()) {
      field.copyVector(right, left);
      fft.inverse(right, j, 0);
      fft.forward(right, j, 1 << j);
      field.addConstant(right, fft.subspace.vanishing[j][j]);
      field.exchange(left, right, j);
      field.multiplyVectors(nodes(j + 1), left, right);
      yield field.products;
    }
    fft.inverse(this.#roots, levels.length, 0);
  }

  /** The values of each root on `offset` + V_height. */
  evaluateRoots(out: Vector, offset: number): void {
    const { fft } = this;
    const height = this.levels.length;
    fft.field.copyVector(out, this.#roots);
    fft.forward(out, height, offset);
    fft.subspace.vanishing[height].forEach((term, bit) => {
      if (offset >> bit & 1) fft.field.addConstant(out, term);
    });
  }
}
