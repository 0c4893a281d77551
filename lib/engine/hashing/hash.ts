/** Polynomial hashing for a range of output bits. */
import { bytesFor } from "../../support/bits.ts";
import type { Steps } from "../../support/steps.ts";
import type { HashPlan } from "../../types/plan.ts";
import type { Part } from "../job.ts";
import { LANES, type Machine, PLANE } from "../machine.ts";
import { clearOfSubspace, multipoint } from "../multipoint/multipoint.ts";
import { SlicedField } from "../sliced/sliced_field.ts";
import type { SubSeeds } from "../sub_seeds.ts";
import { Coefficients, SourceLayout } from "./coefficients.ts";
import { giantSteps } from "./giant_steps.ts";
import type { Method } from "./method.ts";
import { Points } from "./points.ts";

/** The bits of the part. They are the same by every method. */
export function* hash(
  machine: Machine,
  subSeeds: SubSeeds,
  plan: HashPlan,
  source: Uint8Array,
  { from, to, slice }: Part,
  { slabBits, shape, products }: Method,
): Steps<Uint8Array<ArrayBuffer>> {
  const field = new SlicedField(machine, plan.extractor.modulus);
  const { slabBytes } = field;
  const coefficients = new Coefficients(field, new SourceLayout(plan, field.degree), source, slice);
  const points = new Points(field, subSeeds, plan, slabBits);
  const { alpha, beta } = points;
  const byGiantSteps = giantSteps(field, coefficients);
  const byTrees = shape && multipoint(field, coefficients, shape);
  const values = field.vector(slabBits);
  const bits = machine.allocate(PLANE << slabBits);
  const output = new Uint8Array(bytesFor(to - from));

  /** value *= point^first, which moves a slice to its place in the polynomial. It uses up the point. */
  function shift(value: number, point: number): void {
    for (let power = coefficients.first; power > 0; power = Math.floor(power / 2)) {
      if (power % 2) field.multiply(value, value, point);
      machine.kernels.square(point, point);
    }
  }

  for (let start = from; start < to; start += LANES << slabBits) {
    const count = Math.min(LANES << slabBits, to - start);
    points.load(start, count);
    const steps = byTrees && clearOfSubspace(field, alpha, count, shape.dimension)
      ? byTrees(values, alpha)
      : byGiantSteps(values, alpha, count);
    for (const taken of steps) yield Math.min(1, taken / products);
    for (let slab = 0; slab * LANES < count; slab++) {
      const at = slab * slabBytes;
      shift(values.at + at, alpha.at + at);
      machine.kernels.dot(bits + slab * PLANE, values.at + at, beta.at + at, slabBytes);
    }
    machine.takeBits(output, (start - from) / 8, bits, count);
  }
  return output;
}
