/** Picks how to evaluate the polynomial, by counting each way's products of slabs. */
import { LANES, PLANE } from "../machine.ts";
import type { TreeShape } from "../multipoint/multipoint.ts";
import { shortProductShare } from "../sliced/product_cost.ts";
import { slabShape } from "../sliced/slab_shape.ts";
import { lanesForPoints } from "./giant_steps.ts";

/** A way to evaluate: by trees of a shape, or without one by giant steps. */
export interface Method {
  readonly slabBits: number;
  readonly shape?: TreeShape;
  /** Its cost, in products of slabs. */
  readonly products: number;
}

/** The memory for trees: 32 times the source's size, but within these bounds. */
const LEAST_MEMORY = 2 ** 26;
const MOST_MEMORY = 2 ** 29;
/** Staging a slab, a trade of lanes, and an FFT layer's set-up, in products. */
const STAGING = 0.8;
const LANE_TRADE = 0.1;
const LAYER_SETUP = 0.3;

function byGiantSteps(s: number, count: number): Method {
  const slabs = Math.ceil(count / LANES);
  const slabBits = Math.min(4, Math.ceil(Math.log2(slabs)));
  const steps = Math.ceil(s * lanesForPoints(count) / LANES);
  return {
    slabBits,
    products: (steps + 1) * (1.05 * slabs + STAGING * Math.ceil(slabs / 2 ** slabBits)),
  };
}

/** table[top][levels]: a slab's share of an FFT whose points have `top` bits. */
function fftCosts(degree: number, dimension: number): number[][] {
  return Array.from({ length: dimension + 1 }, (_, top) => {
    const costs = [0];
    for (let i = 0; i < top; i++) {
      const twiddleBits = i + 1 === top ? 0 : (top - 1 - i) * 2 ** i + 1;
      costs.push(costs[i] + shortProductShare(twiddleBits, degree) / 2);
    }
    return costs;
  });
}

function treeProducts(s: number, count: number, shape: TreeShape, costs: number[][]): number {
  const { slabBits, height, dimension } = shape;
  const slabs = 2 ** slabBits;
  const cosets = 2 ** (dimension - height);
  const pieces = Math.ceil(s / 2 ** dimension);
  const fft = (levels: number, top: number): number =>
    slabs * (costs[top][levels] + LANE_TRADE * Math.max(0, levels - slabBits)) +
    LAYER_SETUP * levels;
  let sweep = fft(height, height);
  for (let j = 0; j < height; j++) sweep += fft(j, j) + fft(j, j + 1) + 0.1 * slabs;
  const up = sweep + slabs * height + cosets * (fft(height, dimension) + 3 * slabs) + 30;
  const down = sweep + slabs * (2 * height + 1) +
    cosets * (fft(height, dimension) + (1 + STAGING) * slabs);
  const sampleSlabs = 2 ** Math.max(1, dimension - 7);
  const samples = sampleSlabs * (1.25 * dimension + STAGING + costs[dimension][dimension]);
  const batches = Math.ceil(count / LANES / slabs);
  return 20 * dimension + (pieces > 1 ? batches * pieces : 1) * samples +
    batches * (up + pieces * down + slabs * (dimension + 2));
}

/** The cheapest way to evaluate a polynomial of s coefficients over GF(2^degree) at `count` points. */
export function chooseMethod(degree: number, s: number, count: number): Method {
  const slabBytes = slabShape(degree).planes * PLANE;
  const memory = Math.max(LEAST_MEMORY, Math.min(MOST_MEMORY, 4 * s * degree));
  const largest = Math.min(degree - 1, 24, Math.ceil(Math.log2(s)));
  const costs = fftCosts(degree, largest);
  const mostSlabBits = Math.max(1, Math.ceil(Math.log2(count / LANES)));
  let best = byGiantSteps(s, count);
  for (let dimension = 4; dimension <= largest; dimension++) {
    for (let height = Math.max(3, dimension - 7); height <= dimension; height++) {
      const fewest = Math.max(1, height - 7);
      for (
        let slabBits = fewest;
        slabBits <= Math.min(mostSlabBits, Math.max(fewest, 8));
        slabBits++
      ) {
        const vectors = 2 * height + 7 + 2 ** (dimension - height + 1);
        if (slabBytes * (vectors * 2 ** slabBits + 3 * 2 ** dimension / LANES) > memory) break;
        const shape = { slabBits, height, dimension };
        const products = treeProducts(s, count, shape, costs);
        if (products < best.products) best = { slabBits, shape, products };
      }
    }
  }
  return best;
}
