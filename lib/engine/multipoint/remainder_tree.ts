/**
 * The scaled remainder tree, on values: from weights F on V_height to, for each point α_i of the tree,
 *
 *     the sum over w of F(w) M(w) / (w - α_i).
 *
 * Identity: a node's weights stand for the map N -> sum of F(w) N(w) on polynomials of lower degree
 * than the node. A child's weights are its parent's times the sibling's values. Those on the upper
 * half of V_(j+1) then move to V_j by extrapolation, because a polynomial of degree below 2^(j+1) - 1
 * sums to zero over V_(j+1).
 *
 * Sources: Bostan, Lecerf and Schost, ISSAC 2003, and Bernstein, "Scaled remainder trees", 2004.
 */
import type { Steps } from "../../base/steps.ts";
import type { Vector } from "../field/field.ts";
import type { Fft } from "./fft.ts";
import type { Level, ProductTree } from "./product_tree.ts";

function* descendLevels(fft: Fft, levels: readonly Level[], weights: Vector, spare: Vector): Steps {
  const { field } = fft;
  for (const { j, left, right } of levels.toReversed()) {
    field.multiplyVectors(spare, weights, right);
    field.multiplyVectors(weights, weights, left);
    field.exchange(spare, weights, j);
    yield* fft.inverse(weights, j, 1 << j);
    yield* fft.forward(weights, j, 0);
    field.addVectors(weights, spare);
    yield field.products;
  }
}

/** Replaces the weights of each root by the sums of its leaves. `points` are those of the tree. */
export function* descend(tree: ProductTree, points: Vector, weights: Vector, spare: Vector): Steps {
  yield* descendLevels(tree.fft, tree.upper, weights, spare);
  for (const [ofPoints, ofWeights] of tree.parts(points, weights)) {
    yield* tree.buildLower(ofPoints, tree.spare);
    yield* descendLevels(tree.fft, tree.lower, ofWeights, tree.spare);
  }
}
