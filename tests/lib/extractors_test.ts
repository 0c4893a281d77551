import assert from "node:assert/strict";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { native } from "../../lib/construction/compat/native.ts";
import { nist } from "../../lib/construction/compat/nist.ts";
import { ceilLog2, logBias } from "../../lib/construction/extractors/bound.ts";
import { neighbour } from "../../lib/construction/extractors/lu.ts";
import { rshBit, rshSpec } from "../../lib/construction/extractors/rsh.ts";
import { reduce } from "../../lib/construction/fields/binary_field.ts";
import { viewBits } from "../../lib/base/bits.ts";

const bitsOf = (value, length) =>
  viewBits(Uint8Array.of(value << 16 - length >> 8, value << 16 - length), length);
const upTo = (length) => Array.from({ length }, (_, i) => i);

Deno.test("the worked example of docs/construction.md", () => {
  assert.equal(rshBit(rshSpec(3), native, bitsOf(0b10111001, 8), bitsOf(0b010111, 6)), 1);
});

Deno.test("over every seed, any two sources collide with probability 1/2 + (s-1)/2^(l+1) at most", () => {
  const l = 3;
  const n = 8;
  const s = 3;
  const seeds = upTo(2 ** (2 * l));
  const outputs = upTo(2 ** n).map((x) =>
    seeds.map((z) => rshBit(rshSpec(l), native, bitsOf(x, n), bitsOf(z, 2 * l)))
  );
  let worst = 0;
  outputs.forEach((one, x) => {
    for (const other of outputs.slice(0, x)) {
      worst = Math.max(
        worst,
        seeds.filter((z) => one[z] === other[z]).length,
      );
    }
  });
  // Some pair reaches this, and it lies within the 1/2 + (s-1)/2^l that the bound uses.
  assert.equal(worst / seeds.length, 1 / 2 + (s - 1) / 2 ** (l + 1));
});

Deno.test("the expander is undirected, and its other eigenvalues are within 5√2/8 of the first", () => {
  for (const side of [2, 3, 4, 5, 7, 8, 11, 12, 16, 19]) {
    const walk = Matrix.zeros(side * side, side * side);
    for (const vertex of upTo(side * side)) {
      for (const edge of upTo(8)) {
        const [u, v] = neighbour(Math.floor(vertex / side), vertex % side, edge, side);
        walk.set(vertex, u * side + v, walk.get(vertex, u * side + v) + 1 / 8);
      }
    }
    assert(walk.isSymmetric());
    const [first, second] = new EigenvalueDecomposition(walk).realEigenvalues.map(Math.abs).sort((
      a,
      b,
    ) => b - a);
    assert(Math.abs(first - 1) < 1e-9 && second <= 5 * Math.SQRT2 / 8, `side ${side}: ${second}`);
  }
});

Deno.test("the bias is the likeliest value's excess over uniform", () => {
  for (const [N, b] of [[5, 3], [8, 3], [100, 7], [100, 11], [129, 8]]) {
    const most = upTo(2 ** b).filter((value) => value % N === 0).length;
    assert(Math.abs(2 ** logBias(N, b) - N * most / 2 ** b) < 1e-12);
  }
  assert.deepEqual([2 ** 50 - 1, 2 ** 50, 2 ** 50 + 1].map(ceilLog2), [50, 50, 51]);
});

Deno.test("NIST's layout of α loses as many bits as its shortfall says", () => {
  const lost = [9, 10, 11, 12, 13, 14, 15].map((l) => {
    const spec = rshSpec(l);
    const points = new Set(
      upTo(2 ** l).map((z) =>
        reduce(
          upTo(l).reduce(
            (sum, i) => sum ^ BigInt(z >> i & 1) << BigInt(nist.pointExponent(i, l)),
            0n,
          ),
          spec.modulus,
        )
      ),
    );
    assert.equal(points.size, 2 ** (l - nist.shortfall(spec, { setSize: 2 * l, order: 67 }).point));
    return l - Math.log2(points.size);
  });
  assert(lost.some((bits) => bits > 0));
});
