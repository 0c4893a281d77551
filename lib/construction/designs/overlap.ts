/**
 * The exact overlap of polynomial designs (proof in docs/construction.md). In one block,
 *
 *     overlap(i) = sum over j < i of 2^|S_i ∩ S_j| = sum over e of i_e w_e,
 *
 * where i_e are the base-q digits of i and w_e = sum over a <= e of C(t, a) q^(e-a). All values stay
 * below 2.72 i, so doubles hold them exactly for every i up to 2^51.
 */

/** w_0, w_1, ... for the digits that numbers up to `largest` have. */
function digitWeights(largest: number, t: number, q: number): number[] {
  const weights = [1];
  for (let e = 1, binomial = 1; q ** e <= largest; e++) {
    binomial = binomial * (t - e + 1) / e;
    weights[e] = q * weights[e - 1] + binomial;
  }
  return weights;
}

/** The overlap of set `index` with the earlier sets of its block. */
export function overlapInBlock(index: number, setSize: number, order: number): number {
  let sum = 0;
  for (const weight of digitWeights(index, setSize, order)) {
    sum += index % order * weight;
    index = (index - index % order) / order;
  }
  return sum;
}

/** The most sets that a block can hold with no overlap above `budget`. */
export function largestBlock(budget: number, setSize: number, order: number): number {
  let last = 0;
  for (const weight of digitWeights(budget, setSize, order).reverse()) {
    const digit = Math.min(order - 1, (budget - budget % weight) / weight);
    budget -= digit * weight;
    last = last * order + digit;
  }
  return last + 1;
}

/** The largest overlap in a design. A set in an earlier block shares nothing, and so adds 1. */
export function designOverlap(blocks: readonly number[], setSize: number, order: number): number {
  let earlier = 0;
  let largest = 0;
  for (const size of blocks) {
    largest = Math.max(largest, earlier + overlapInBlock(size - 1, setSize, order));
    earlier += size;
  }
  return largest;
}
