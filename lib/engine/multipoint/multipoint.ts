/**
 * Evaluation in about log^2 products a point.
 *
 * Identity: Lagrange's formula on the subspace V, whose vanishing polynomial Z has a constant
 * derivative. For P of degree below |V| and α outside V,
 *
 *     P(α) = Z(α) / Z'  *  the sum over w in V of P(w) / (w - α).
 *
 * With M the product of (Y - α) over a tree of points, those sums are what the remainder tree makes
 * of the weights P(w) / M(w). So the division is pointwise, and no power series is inverted. A longer
 * polynomial is cut into segments of |V| coefficients, which Horner's rule in α^|V| joins.
 *
 * Source of evaluation by trees: Borodin and Moenck, Journal of Computer and System Sciences 8, 1974.
 */
import type { Steps } from "../../base/steps.ts";
import type { Field, Vector } from "../field/field.ts";
import { INVERSION_SLAB_BITS, inverter } from "../field/inversion.ts";
import type { Coefficients } from "../polynomial_hashing/coefficients.ts";
import { Fft } from "./fft.ts";
import { ProductTree } from "./product_tree.ts";
import { descend } from "./remainder_tree.ts";
import { Samples } from "./samples.ts";
import { subspaceOf } from "./subspace.ts";

/** The sizes of an evaluation, as logarithms. */
export interface TreeShape {
  /** Of the slabs in a batch of points; at least 1. */
  readonly slabBits: number;
  /** Of the points in a tree; at most those of a batch, and at most `dimension`. */
  readonly height: number;
  /** Of V; at least 1, and below the field's degree. */
  readonly dimension: number;
  /** The lowest levels of a tree, which are built twice and not kept. Default: none. */
  readonly rebuilt?: number;
}

/** Whether 1/M is kept on all of V. It need not be if it is used once, and a coset is long enough. */
export function keepsInverses({ slabBits }: TreeShape, segments: number): boolean {
  return segments > 1 || slabBits < INVERSION_SLAB_BITS;
}

/** Prepares the evaluation of the polynomial at a vector of points that all lie outside V. */
export function multipoint(
  field: Field,
  coefficients: Coefficients,
  shape: TreeShape,
): (out: Vector, points: Vector) => Steps {
  const { slabBits, height, dimension, rebuilt } = shape;
  const { machine, slabBytes } = field;
  const subspace = subspaceOf(field.modulus, dimension);
  const fft = new Fft(field, subspace);
  const tree = new ProductTree(fft, slabBits, height, rebuilt);
  const samples = new Samples(fft, coefficients);
  const [weights, spare] = [0, 1].map(() => field.vector(slabBits));
  const [z, spareSlab] = [field.slab(), field.slab()];
  const terms = subspace.vanishing.slice(0, dimension).map((row, j) => field.constant(row[j]));
  const segments = Math.ceil(coefficients.count / 2 ** dimension);
  const giant = field.vector(segments > 1 ? slabBits : 0);
  // 1/M on V, one coset of the trees' own subspace after another.
  const kept = keepsInverses(shape, segments);
  const inverses = field.vector(slabBits + (kept ? dimension - height : 0));
  const invert = inverter(field, inverses.slabBits);
  const onCoset = (offset: number): Vector =>
    field.part(inverses, slabBits, kept ? offset >> height : 0);

  function* invertRoots(from: number, to: number): Steps {
    for (let offset = from; offset < to; offset += 1 << height) {
      yield* tree.evaluateRoots(onCoset(offset), offset);
      yield field.products;
    }
    yield* invert(inverses);
  }

  function* weigh(): Steps {
    field.clearVector(weights);
    for (let offset = 0; offset < 1 << dimension; offset += 1 << height) {
      if (!kept) yield* invertRoots(offset, offset + 1);
      samples.read(spare, height, offset);
      field.multiplyVectors(spare, spare, onCoset(offset));
      yield* fft.inverse(spare, height, offset);
      field.addVectors(weights, spare);
      yield field.products;
    }
    yield* fft.forward(weights, height, 0);
  }

  /** value *= Z(point) / Z', for one slab. */
  function scale(value: number, point: number): void {
    machine.copy(z, point, slabBytes);
    for (const term of terms) {
      if (field.costs.butterfly(term.length) < 1) {
        field.square(spareSlab, z);
        field.scale(z, term);
        field.add(z, spareSlab, slabBytes);
        continue;
      }
      // With a long term, z (z + term) saves the squaring.
      machine.copy(spareSlab, z, slabBytes);
      field.add(spareSlab, term.at, field.bytesOfBits(term.length));
      field.multiply(z, z, spareSlab);
    }
    field.multiply(value, value, z);
    field.scale(value, field.constant(subspace.inverseDerivative));
  }

  return function* (out, points) {
    yield* tree.build(points);
    if (kept) yield* invertRoots(0, 1 << dimension);
    field.copyVector(giant, points);
    for (const slab of machine.items(segments > 1 ? 2 ** slabBits : 0)) {
      const at = giant.at + slab * slabBytes;
      for (let j = 0; j < dimension; j++) field.square(at, at);
    }
    field.clearVector(out);
    for (let segment = segments - 1; segment >= 0; segment--) {
      yield* samples.turnTo(segment);
      yield* weigh();
      yield* descend(tree, points, weights, spare);
      if (segment < segments - 1) field.multiplyVectors(out, out, giant);
      field.addVectors(out, weights);
    }
    for (const slab of machine.items(2 ** slabBits)) {
      scale(out.at + slab * slabBytes, points.at + slab * slabBytes);
      if (slab % 64 === 63) yield field.products;
    }
  };
}
