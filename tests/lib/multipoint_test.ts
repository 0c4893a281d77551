// Each layer of the multipoint evaluation against its identity, in the plain path's arithmetic.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { multiplierBy } from "../../lib/construction/fields/binary_field.ts";
import { irreducibleModulus } from "../../lib/construction/fields/modulus.ts";
import { fieldOn } from "../../lib/engine/field/field_on.ts";
import { inverter } from "../../lib/engine/field/inversion.ts";
import { Machine } from "../../lib/engine/machine.ts";
import { Fft } from "../../lib/engine/multipoint/fft.ts";
import { novelBasis } from "../../lib/engine/multipoint/novel_basis.ts";
import { ProductTree } from "../../lib/engine/multipoint/product_tree.ts";
import { descend } from "../../lib/engine/multipoint/remainder_tree.ts";
import { subspaceOf } from "../../lib/engine/multipoint/subspace.ts";
import { between, finish, KERNELS, property, shake } from "../support.ts";

const upTo = (length) => Array.from({ length }, (_, i) => i);

const kernels = fc.noBias(fc.constantFrom(...KERNELS));

function bench({ l, slabBits, height, kernel }) {
  const modulus = irreducibleModulus(l);
  const field = fieldOn(new Machine(), modulus, kernel);
  const size = 128 << slabBits;
  const times = (a, b) => multiplierBy(a, modulus)(b);
  /** The byte that holds bit j of element i, and the bit's place in it. */
  const placeOf = ({ at }, i, j) => {
    const lane = i >> slabBits;
    const slab = at + i % 2 ** slabBits * field.slabBytes;
    return kernel === "wasm"
      ? [slab + 16 * j + (lane >> 3), lane & 7]
      : [slab + 1024 * (j >> 6) + 8 * lane + (j >> 3 & 7), j & 7];
  };
  const random = (name) =>
    upTo(size).map((i) => BigInt.asUintN(l, BigInt(`0x${shake(`${name} ${i}`, l).toHex()}`)) || 1n);
  function put(elements) {
    const vector = field.vector(slabBits);
    elements.forEach((x, i) =>
      upTo(l).forEach((j) => {
        const [byte, bit] = placeOf(vector, i, j);
        field.machine.bytes[byte] |= Number(x >> BigInt(j) & 1n) << bit;
      })
    );
    return vector;
  }
  function get(vector) {
    // That ends any delayed reduction.
    for (const slab of upTo(2 ** slabBits)) field.toPlanes(vector.at + slab * field.slabBytes);
    return upTo(size).map((i) =>
      upTo(l).reduce((x, j) => {
        const [byte, bit] = placeOf(vector, i, j);
        return x | BigInt(field.machine.bytes[byte] >> bit & 1) << BigInt(j);
      }, 0n)
    );
  }
  // Some elements, each with the run of 2^height that it lies in.
  const probes = [0, 1, 77, size / 2 + 5, size - 1].map((i) => ({
    i,
    start: i - i % 2 ** height,
    w: i % 2 ** height,
  }));
  const product = (points, w) => points.reduce((all, point) => times(all, point ^ BigInt(w)), 1n);
  return {
    field,
    times,
    random,
    put,
    get,
    probes,
    product,
    subspace: (dimension) => subspaceOf(modulus, dimension),
  };
}

const sizes = (most) =>
  fc.record({
    kernel: kernels,
    l: between(14, 140),
    slabBits: between(1, 3),
    height: between(1, most),
  })
    .filter(({ slabBits, height }) => height <= slabBits + 7);

Deno.test("slabs multiply and invert as the field does", () =>
  property(
    25,
    fc.record({
      kernel: kernels,
      l: fc.oneof(between(2, 60), between(2, 420)),
      slabBits: between(0, 1),
    }),
    (size) => {
      const { field, times, random, put, get } = bench(size);
      const [a, b] = ["a", "b"].map(random);
      const out = put(a);
      const inverses = put(b);
      field.multiplyVectors(out, out, inverses);
      assert.deepEqual(get(out), a.map((x, i) => times(x, b[i])));
      finish(inverter(field, size.slabBits)(inverses));
      assert(get(inverses).every((x, i) => times(x, b[i]) === 1n));
    },
  ));

Deno.test("the basis change and the FFT evaluate on any coset, and the inverse FFT undoes it", () =>
  property(
    20,
    fc.tuple(sizes(10).filter(({ slabBits, height }) => slabBits <= height), between(0, 7)),
    ([size, coset]) => {
      const { field, times, random, put, get, probes, subspace } = bench(size);
      const { height } = size;
      const offset = coset << height;
      const coefficients = random("p");
      const vector = put(coefficients);
      const fft = new Fft(field, subspace(height + 3));
      finish(novelBasis(field, subspace(height), size.slabBits)(vector));
      const novel = get(vector);
      finish(fft.forward(vector, height, offset));
      const values = get(vector);
      for (const { i, start, w } of probes) {
        const horner = coefficients.slice(start, start + 2 ** height).reduceRight((sum, c) =>
          times(sum, BigInt(offset + w)) ^ c
        );
        assert.equal(values[i], horner);
      }
      finish(fft.inverse(vector, height, offset));
      assert.deepEqual(get(vector), novel);
    },
  ));

Deno.test("the product tree's roots are the products of their points' factors", () =>
  property(15, fc.tuple(sizes(9), between(0, 3)), ([size, coset]) => {
    const { field, random, put, get, probes, product, subspace } = bench(size);
    const { height, slabBits } = size;
    const points = random("points");
    const tree = new ProductTree(new Fft(field, subspace(height + 2)), slabBits, height);
    const out = field.vector(slabBits);
    finish(tree.build(put(points)));
    finish(tree.evaluateRoots(out, coset << height));
    const values = get(out);
    for (const { i, start, w } of probes) {
      assert.equal(
        values[i],
        product(points.slice(start, start + 2 ** height), (coset << height) + w),
      );
    }
  }));

Deno.test("the remainder tree sums the weights times the product of the other factors", () =>
  property(15, sizes(6), (size) => {
    const { field, times, random, put, get, probes, product, subspace } = bench(size);
    const { height, slabBits } = size;
    const [points, weights] = ["points", "weights"].map(random);
    const vector = put(weights);
    const tree = new ProductTree(new Fft(field, subspace(height)), slabBits, height);
    finish(tree.build(put(points)));
    finish(descend(tree, put(points), vector, field.vector(slabBits)));
    const sums = get(vector);
    for (const { i, start, w: own } of probes) {
      const others = points.slice(start, start + 2 ** height).toSpliced(own, 1);
      assert.equal(
        sums[i],
        upTo(2 ** height).reduce(
          (sum, w) => sum ^ times(weights[start + w], product(others, w)),
          0n,
        ),
      );
    }
  }));
