/**
 * The matrix of polynomial hashing under a fixed seed, 128 rows at a time.
 *
 * Identity: the bit X^b of the coefficient of Y^e enters an output with weight u_b = <β, X^b α^e>. The
 * u_b follow the modulus's recurrence, which extends them to b < 2l - 1, and the weights for e + 1 are
 * u'_b = the sum of α_c u_(b+c): the middle of the product of u and α reversed.
 */
import type { HashPlan } from "../../types/plan.ts";
import { type Machine, PLANE } from "../machine.ts";
import { SlicedField } from "../sliced/sliced_field.ts";
import type { SubSeeds } from "../sub_seeds.ts";
import { SourceLayout } from "./coefficients.ts";
import { Points } from "./points.ts";

/** Returns a function that writes, for up to 128 outputs, one plane for each bit of the source. */
export function hashRows(
  machine: Machine,
  subSeeds: SubSeeds,
  plan: HashPlan,
): (columns: number, from: number, count: number) => void {
  const { modulus } = plan.extractor;
  const { kernels } = machine;
  const field = new SlicedField(machine, modulus);
  const { degree: l, slabBytes, wide } = field;
  const layout = new SourceLayout(plan, l);
  const points = new Points(field, subSeeds, plan, 0);
  const reversed = field.slab();
  const high = field.slab();
  const extended = machine.allocate(2 * slabBytes);
  const weights = points.beta.at;
  const bytes = l * PLANE;
  const independent = l - modulus[1];

  function advance(): void {
    machine.copy(extended, weights, bytes);
    machine.clear(extended + bytes, bytes);
    for (let b = 0; b < l; b += independent) {
      const run = Math.min(independent, l - b) * PLANE;
      const at = extended + b * PLANE;
      for (let i = 1; i < modulus.length; i++) {
        kernels.add(at + bytes, at + modulus[i] * PLANE, run);
      }
    }
    machine.copy(high, extended + bytes, bytes);
    kernels.product(weights, reversed, l);
    machine.copy(weights, wide + bytes - PLANE, bytes);
    kernels.product(high, reversed, l);
    kernels.add(weights + PLANE, wide, bytes - PLANE);
  }

  return (columns, from, count) => {
    points.load(from, count);
    kernels.copyPlanes(reversed, PLANE, points.alpha.at + bytes - PLANE, -PLANE, l);
    for (let power = 0; power < layout.count; power++, advance()) {
      const start = layout.start(power);
      const out = columns + start * PLANE;
      const length = layout.length(start);
      if (layout.lowBitFirst) machine.copy(out, weights, length * PLANE);
      else {kernels.copyPlanes(
          out,
          PLANE,
          weights + (layout.width(start) - 1) * PLANE,
          -PLANE,
          length,
        );}
    }
  };
}
