/**
 * The matrix of polynomial hashing under a fixed seed.
 *
 * Identity: the bit X^c of the coefficient of Y^e enters bit j of a set with the weight
 * <β, X^(j+c) α^e>. So all b rows of a set are windows on one run of l + b - 1 weights for each e.
 */
import { bitsPerSet, type HashPlan, setCountOf } from "../../base/types/plan.ts";
import { conventionOf } from "../../construction/compat/conventions.ts";
import { SlicedField } from "../field/sliced_field.ts";
import { LANES, type Machine, PLANE, type RowWriter } from "../machine.ts";
import type { Diagonals } from "../product/long_product.ts";
import type { SubSeeds } from "../sub_seeds.ts";
import { LaneRuns } from "./lane_runs.ts";
import { Points } from "./points.ts";
import { Weights } from "./weights.ts";

/**
 * Returns a function that tells where the weights of a set lie: at an address, from a bit on, l + b - 1 for
 * each element of the source in turn. It is quickest when the sets are asked for in order.
 */
function weightRuns(
  machine: Machine,
  subSeeds: SubSeeds,
  plan: HashPlan,
): (set: number) => [at: number, bit: number] {
  const { kernels } = machine;
  const { constantTermFirst, lowBitFirst } = conventionOf(plan);
  const field = new SlicedField(machine, plan.extractor.modulus);
  const n = plan.inputBits;
  const l = field.degree;
  const b = bitsPerSet(plan);
  const s = Math.ceil(n / l);
  const span = l + b - 1;
  const points = new Points(field, field, subSeeds, plan, 0);
  const weights = new Weights(field);
  const reversed = field.slab();
  const runs = new LaneRuns(machine, s * span);
  let loaded = -1;

  /** Lays out the weights of 128 sets in the order of the source's bits. */
  function load(slab: number): void {
    points.load(slab * LANES, Math.min(LANES, setCountOf(plan) - slab * LANES));
    kernels.copyPlanes(reversed, PLANE, points.alpha.at + (l - 1) * PLANE, -PLANE, l);
    weights.extend(points.beta.at, l);
    for (let power = 0; power < s; power++) {
      if (power > 0) weights.advance(reversed);
      const out = runs.planes + (constantTermFirst ? power : s - 1 - power) * span * PLANE;
      if (lowBitFirst) machine.copy(out, weights.at, span * PLANE);
      else kernels.copyPlanes(out, PLANE, weights.at + (span - 1) * PLANE, -PLANE, span);
    }
    runs.turn();
    loaded = slab;
  }

  return (set) => {
    if (Math.floor(set / LANES) !== loaded) load(Math.floor(set / LANES));
    return [runs.at, set % LANES * runs.step];
  };
}

/** The diagonals of the tiles of `wide`, each of one set by one element: its weights in reverse. */
export function wideDiagonals(machine: Machine, subSeeds: SubSeeds, plan: HashPlan): Diagonals {
  const runOf = weightRuns(machine, subSeeds, plan);
  const l = plan.extractor.fieldBits;
  const b = bitsPerSet(plan);
  return (at, row, column, count) => {
    const [run, start] = runOf(row / b);
    const { bytes } = machine;
    machine.clear(at, Math.ceil(count / 8));
    for (let i = 1, bit = start + (column / l + 1) * (l + b - 1) - 1; i < count; i++, bit--) {
      bytes[at + (i >> 3)] |= (bytes[run + (bit >>> 3)] >> (bit & 7) & 1) << (i & 7);
    }
  };
}

/** Returns a function that writes rows of the matrix. It is quickest when they are asked for in order. */
export function hashRows(machine: Machine, subSeeds: SubSeeds, plan: HashPlan): RowWriter {
  const { kernels } = machine;
  const runOf = weightRuns(machine, subSeeds, plan);
  const { inputBits: n, extractor: { fieldBits: l } } = plan;
  const b = bitsPerSet(plan);
  const s = Math.ceil(n / l);
  const span = l + b - 1;
  return (rows, pitch, from, count) => {
    const lastLength = n - (s - 1) * l;
    const skipped = conventionOf(plan).padsLastElement ? 0 : l - lastLength;
    for (let i = from; i < from + count; i++) {
      const [run, start] = runOf(Math.floor(i / b));
      const row = rows + (i - from) * pitch;
      const first = start + b - 1 - i % b;
      kernels.joinRuns(row, 0, run, first, span, l, s - 1);
      kernels.joinRuns(
        row,
        n - lastLength,
        run,
        first + (s - 1) * span + skipped,
        0,
        lastLength,
        1,
      );
      machine.bytes[row + (n >> 3)] &= (1 << n % 8) - 1;
      machine.clear(row + (n >> 3) + 1, pitch - (n >> 3) - 1);
    }
  };
}
