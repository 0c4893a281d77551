/** Picks how to evaluate the polynomial, by counting each way's products of slabs. */
import type { FieldCosts } from "../field/costs.ts";
import { INVERSION_SLAB_BITS } from "../field/inversion.ts";
import { LANES, MOST_BYTES, widthOf } from "../machine.ts";
import { keepsInverses, type TreeShape } from "../multipoint/multipoint.ts";
import { lanesForPoints, MOST_SLAB_BITS } from "./giant_steps.ts";

/** A way to evaluate: by trees of a shape, or without one by giant steps. */
export interface Method {
  readonly slabBits: number;
  readonly shape?: TreeShape;
  /** Its cost, in products of slabs. */
  readonly products: number;
  /** About the memory that it takes. */
  readonly bytes: number;
}

/** Trees take 32 times the source's size, or this much if that is more. Past it they gain little. */
const USEFUL_BYTES = 2 ** 26;
const USEFUL_TIMES = 32;
/** An index into V must be a small integer. */
const MOST_DIMENSION = 30;

/** Scratch space and sub-seeds, in slabs. */
const FIXED_SLABS = 80;

function byGiantSteps(s: number, count: number, costs: FieldCosts): Method {
  const slabs = Math.ceil(count / LANES);
  const slabBits = Math.min(MOST_SLAB_BITS, Math.ceil(Math.log2(slabs)));
  const steps = Math.ceil(s * lanesForPoints(count) / LANES);
  return {
    slabBits,
    bytes: costs.slabBytes * (4 * 2 ** slabBits + FIXED_SLABS),
    products: (steps + 1) *
      ((1.05 + costs.addition) * slabs + costs.fetching * Math.ceil(slabs / 2 ** slabBits)),
  };
}

/** table[top][levels]: a slab's share of an FFT whose points have `top` bits. */
function fftCosts({ butterfly }: FieldCosts, dimension: number): number[][] {
  return Array.from({ length: dimension + 1 }, (_, top) => {
    const costs = [0];
    for (let i = 0; i < top; i++) {
      const twiddleBits = i + 1 === top ? 0 : (top - 1 - i) * 2 ** i + 1;
      costs.push(costs[i] + butterfly(twiddleBits) / 2);
    }
    return costs;
  });
}

function treeProducts(
  s: number,
  count: number,
  shape: TreeShape,
  { addition, fetching, laneTrade, layerSetup }: FieldCosts,
  costs: number[][],
): number {
  const { slabBits, height, dimension, rebuilt = 0 } = shape;
  const slabs = 2 ** slabBits;
  const cosets = 2 ** (dimension - height);
  const segments = Math.ceil(s / 2 ** dimension);
  const fft = (levels: number, top: number): number =>
    slabs * (costs[top][levels] + laneTrade * Math.max(0, levels - slabBits)) +
    layerSetup * levels;
  let sweep = fft(height, height);
  let rebuilding = 0;
  for (let j = 0; j < height; j++) {
    const level = fft(j, j) + fft(j, j + 1) + (0.1 + 2 * addition) * slabs;
    sweep += level;
    if (j < rebuilt) rebuilding += level + slabs + 6 * layerSetup * j * slabs / 2 ** rebuilt;
  }
  const up = sweep + slabs * height +
    cosets * (fft(height, dimension) + (3 + 2 * addition) * slabs) + 30;
  const down = sweep + rebuilding + slabs * (2 * height + 1) +
    cosets * (fft(height, dimension) + (1 + fetching + addition) * slabs);
  const sampleSlabs = 2 ** Math.max(1, dimension - 7);
  const newBasis = 1.25 * dimension + addition * dimension ** 2 / 4;
  const samples = sampleSlabs * (newBasis + 1 + fetching + costs[dimension][dimension]);
  const batches = Math.ceil(count / LANES / slabs);
  return 20 * dimension + (segments > 1 ? batches * segments : 1) * samples +
    batches * (up + segments * down + slabs * (dimension + 2));
}

/** The slabs that trees take: their levels, the vectors around them, the samples and the constants. */
function treeSlabs(s: number, shape: TreeShape, tableShare: number, members: number): number {
  const { slabBits, height, dimension, rebuilt = 0 } = shape;
  const segments = Math.ceil(s / 2 ** dimension);
  const inverses = keepsInverses(shape, segments) ? 2 ** (dimension - height) : 1;
  const vectors = 2 * (height - rebuilt) + 7 + Number(segments > 1) + inverses;
  const own = (2 * rebuilt + 1) * 2 ** rebuilt + dimension ** 2 +
    2 ** Math.min(INVERSION_SLAB_BITS, slabBits + dimension - height) + FIXED_SLABS;
  return vectors * 2 ** slabBits + tableShare * 2 ** dimension / LANES + members * own;
}

/** The shapes worth weighing for so many points. The rebuilt levels need a part for each share of a step. */
function* shapes(largest: number, count: number, members: number): Generator<TreeShape> {
  const partBits = Math.max(2, Math.log2(widthOf(members)));
  const mostSlabBits = Math.max(1, Math.ceil(Math.log2(count / LANES)));
  for (let dimension = 4; dimension <= largest; dimension++) {
    for (let height = Math.max(3, dimension - 7); height <= dimension; height++) {
      const fewest = Math.max(1, height - 7);
      for (
        let slabBits = fewest;
        slabBits <= Math.min(mostSlabBits, Math.max(fewest, 8));
        slabBits++
      ) {
        yield { slabBits, height, dimension };
        for (let rebuilt = 5; rebuilt <= Math.min(slabBits - partBits, height - 1); rebuilt++) {
          yield { slabBits, height, dimension, rebuilt };
        }
      }
    }
  }
}

/**
 * The cheapest way to evaluate a polynomial of s coefficients over GF(2^degree) at `count` points, with
 * trees of `memory` bytes at most. A crew of several `members` counts all of its memory.
 */
export function chooseMethod(
  degree: number,
  costs: FieldCosts,
  s: number,
  count: number,
  memory: number,
  members = 1,
): Method {
  const { slabBytes, tableSlabBytes } = costs;
  const useful = Math.max(USEFUL_BYTES, USEFUL_TIMES * s * degree / 8);
  const allowed = Math.min(memory, useful, MOST_BYTES);
  const largest = Math.min(degree - 1, MOST_DIMENSION, Math.ceil(Math.log2(s)));
  const ffts = fftCosts(costs, largest);
  let best = byGiantSteps(s, count, costs);
  for (const shape of shapes(largest, count, members)) {
    const bytes = slabBytes * treeSlabs(s, shape, tableSlabBytes / slabBytes, members);
    if (bytes > allowed) continue;
    const products = treeProducts(s, count, shape, costs, ffts);
    if (products < best.products) best = { slabBits: shape.slabBits, shape, products, bytes };
  }
  return best;
}
