/**
 * The scaled remainder tree, on values: from weights F on V_height to, for each point α_i of the tree,
 *
 *     the sum over w of F(w) M(w) / (w - α_i).
 *
 * Identity: a node's weights stand for the map N -> sum of F(w) N(w) on polynomials of lower degree
 * than the node. A child's weights are its parent's times the sibling's values. Those on the upper
 * half of V_(j+1) then move to V_j by extrapolation, because a polynomial of degree below 2^(j+1) - 1
 * sums to zero over V_(j+1).
 */
import type { Steps } from "../../support/steps.ts";
import type { Vector } from "../sliced/sliced_field.ts";
import type { ProductTree } from "./product_tree.ts";

/** Replaces the weights of each root by the sums of its leaves. */
export function* descend(tree: ProductTree, weights: Vector, spare: Vector): Steps {
  const { fft, levels } = tree;
  const { field } = fft;
  for (let j = levels.length - 1; j >= 0; j--) {
    field.multiplyVectors(spare, weights, levels[j].right);
    field.multiplyVectors(weights, weights, levels[j].left);
    field.exchange(spare, weights, j);
    fft.inverse(weights, j, 1 << j);
    fft.forward(weights, j, 0);
    field.addVectors(weights, spare);
    yield field.products;
  }
}
