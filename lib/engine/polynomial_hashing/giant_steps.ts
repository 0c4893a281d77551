/**
 * Evaluation in s products a point, for few points or few coefficients.
 *
 * Identity: P(α) = the sum over r < G of α^r P_r(α^G), where P_r has every G-th coefficient. With a
 * slab of points or more, G = 1 and this is Horner's rule. With fewer, the spare lanes take the baby
 * steps r while Horner's rule takes giant steps α^G, so that no lane idles.
 *
 * Source of the baby and giant steps: Paterson and Stockmeyer, SIAM Journal on Computing 2, 1973.
 */
import type { Steps } from "../../base/steps.ts";
import type { Field, Vector } from "../field/field.ts";
import { LANES } from "../machine.ts";
import type { Coefficients } from "./coefficients.ts";

/** Up to 2^this slabs of points meet each coefficient together. */
export const MOST_SLAB_BITS = 4;

/** The lanes that one baby step takes: the least power of two that holds the points, up to 128. */
export function lanesForPoints(count: number): number {
  return Math.min(LANES, 2 ** Math.ceil(Math.log2(count)));
}

/** Repeats the first `width` lanes of a slab across all of its lanes. */
function repeatLanes(field: Field, slab: number, width: number, spare: number): void {
  for (let bit = Math.log2(width); 2 ** bit < LANES; bit++) {
    field.machine.copy(spare, slab, field.slabBytes);
    field.swapLanes(slab, spare, field.slabBytes, bit);
  }
}

/** Returns the evaluation of the polynomial at the first `count` points of a vector. */
export function giantSteps(
  field: Field,
  coefficients: Coefficients,
): (out: Vector, points: Vector, count: number) => Steps {
  const { machine, slabBytes } = field;

  const spare = field.slab();
  const squares = field.ownVector(3);

  function* evaluate(out: Vector, points: Vector, count: number): Steps {
    const width = lanesForPoints(count);
    const folds = Math.log2(LANES / width);
    const bytes = Math.ceil(count / LANES) * slabBytes;
    const square = (fold: number): number => squares.at + fold * slabBytes;
    if (folds) {
      machine.copy(square(0), points.at, slabBytes);
      repeatLanes(field, square(0), width, spare);
      for (let fold = 0; fold < folds; fold++) field.square(square(fold + 1), square(fold));
    }
    const giant = folds ? square(folds) : points.at;
    machine.clear(out.at, bytes);
    let step = 0;
    for (const _ of coefficients.descending(spare, width)) {
      for (let i = 0; i < bytes; i += slabBytes) {
        field.multiply(out.at + i, out.at + i, giant + i);
        field.add(out.at + i, spare, slabBytes);
      }
      if (++step % 16 === 0) yield field.products;
    }
    for (let fold = 0; fold < folds; fold++) {
      field.multiply(spare, out.at, square(fold));
      field.addLanes(out.at, spare, slabBytes, width << fold, 0, width << fold);
    }
  }

  return function* (out, points, count) {
    const most = LANES << MOST_SLAB_BITS;
    for (const i of machine.items(Math.ceil(count / most))) {
      const [to, from] = [out, points].map((vector) => field.part(vector, MOST_SLAB_BITS, i));
      yield* evaluate(to, from, Math.min(most, count - i * most));
    }
  };
}
