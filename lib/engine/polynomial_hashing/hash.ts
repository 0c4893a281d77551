/** Polynomial hashing for a range of output bits. */
import { bytesFor, copyBits } from "../../base/bits.ts";
import type { Range } from "../../base/range.ts";
import type { Steps } from "../../base/steps.ts";
import { type AnyPlan, bitsPerSet, type HashPlan } from "../../base/types/plan.ts";
import { conventionOf } from "../../construction/compat/conventions.ts";
import { fieldOn } from "../field/field_on.ts";
import { SlicedField } from "../field/sliced_field.ts";
import type { Part } from "../job.ts";
import { LANES, type Machine, PLANE, SHARE_BYTES } from "../machine.ts";
import { multipoint } from "../multipoint/multipoint.ts";
import type { SubSeeds } from "../sub_seeds.ts";
import { Coefficients } from "./coefficients.ts";
import { giantSteps } from "./giant_steps.ts";
import { LaneRuns } from "./lane_runs.ts";
import type { Method } from "./method.ts";
import { Points } from "./points.ts";
import { Weights } from "./weights.ts";

/** The sets that a range of output bits comes from. */
export function setsOf(plan: AnyPlan, { from, to }: Range): Range {
  const b = bitsPerSet(plan);
  return { from: Math.floor(from / b), to: to > from ? Math.ceil(to / b) : Math.floor(from / b) };
}

/** The bits of the part. They are the same by every method. */
export function* hash(
  machine: Machine,
  subSeeds: SubSeeds,
  plan: HashPlan,
  source: Uint8Array,
  { from, to, kernel, piece = { start: 0, bits: plan.inputBits } }: Part,
  { slabBits, shape, products }: Method,
): Steps<Uint8Array<ArrayBuffer>> {
  const { kernels } = machine;
  const field = fieldOn(machine, plan.extractor.modulus, kernel);
  // The sub-seeds come as planes, and the output bits are made from planes, on any kernel.
  const sliced = field instanceof SlicedField ? field : new SlicedField(machine, field.modulus);
  const b = bitsPerSet(plan);
  const coefficients = new Coefficients(field, conventionOf(plan), {
    bytes: source,
    bits: piece.bits,
  });
  const points = new Points(field, sliced, subSeeds, plan, slabBits);
  const { alpha, beta } = points;
  const byGiantSteps = giantSteps(field, coefficients);
  const values = field.vector(slabBits);
  const weights = new Weights(sliced);
  const runs = new LaneRuns(machine, b);
  const masked = machine.allocate(b * PLANE + PLANE);
  const bits = machine.allocateCommon(b * PLANE * 2 ** slabBits);
  const output = machine.output(bytesFor(to - from));
  const shareOf = (taken: number): number => Math.min(1, machine.members * taken / products);

  const end = Math.ceil((piece.start + piece.bits) / field.degree);
  const place = conventionOf(plan).constantTermFirst
    ? piece.start / field.degree
    : Math.ceil(plan.inputBits / field.degree) - end;

  /** value *= point^place, which moves a piece to its place in the polynomial. It uses up the point. */
  function shift(value: number, point: number): void {
    for (let power = place; power > 0; power = Math.floor(power / 2)) {
      if (power % 2) field.multiply(value, value, point);
      field.square(point, point);
    }
  }

  /** Writes the output bits of a slab of sets, set after set. */
  function mask(out: number, value: number, masks: number): void {
    const bytes = field.degree * PLANE;
    if (b === 1) return void kernels.dot(out, value, masks, bytes);
    weights.extend(masks, b - 1);
    for (let j = 0; j < b; j++) {
      kernels.dot(runs.planes + j * PLANE, value, weights.at + j * PLANE, bytes);
    }
    runs.turn();
    kernels.joinRuns(out, 0, runs.at, 0, runs.step, b, LANES);
  }

  const sets = setsOf(plan, { from, to });
  try {
    const byTrees = shape && multipoint(field, coefficients, shape);
    for (let start = sets.from; start < sets.to; start += LANES << slabBits) {
      const count = Math.min(LANES << slabBits, sets.to - start);
      const suitsTrees = points.load(start, count, shape?.dimension);
      const steps = byTrees && suitsTrees
        ? byTrees(values, alpha)
        : byGiantSteps(values, alpha, count);
      for (const taken of steps) yield shareOf(taken);
      for (const slab of machine.items(Math.ceil(count / LANES))) {
        const at = slab * field.slabBytes;
        shift(values.at + at, alpha.at + at);
        mask(masked, field.toPlanes(values.at + at), beta.at + slab * sliced.slabBytes);
        kernels.reverseBits(masked, b * PLANE);
        machine.copy(bits + slab * b * PLANE, masked, b * PLANE);
        if (slab % 64 === 63) yield shareOf(field.products);
      }
      // The range may begin and end inside a set. No two shares meet in a byte of the output.
      const first = Math.max(from, start * b);
      const last = Math.min(to, (start + count) * b);
      const lead = (first - from) % 8;
      for (const [done, size] of machine.shares(lead + last - first, 8 * SHARE_BYTES)) {
        const bit = first + Math.max(0, done - lead);
        const length = first - lead + done + size - bit;
        copyBits(output, bit - from, machine.bytes.subarray(bits), bit - start * b, length);
      }
    }
  } finally {
    field.forget();
  }
  return output;
}
