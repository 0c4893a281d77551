import assert from "node:assert/strict";
import * as fc from "fast-check";
import { largestBlock, overlapInBlock } from "../../lib/construction/designs/overlap.ts";
import { holdersOf, overlapCounter } from "../../lib/construction/designs/count_overlap.ts";
import { makeDesign } from "../../mod.ts";
import { between, property } from "../support.ts";

const setsOf = (design) => Array.from({ length: design.setCount }, (_, i) => design.set(i));

function bruteOverlaps(sets) {
  return sets.map((set, i) => {
    const members = new Set(set);
    return sets.slice(0, i).reduce(
      (sum, other) => sum + 2 ** other.filter((p) => members.has(p)).length,
      0,
    );
  });
}

Deno.test("the overlap formula equals a brute-force count, set by set", () => {
  for (
    const [field, t, q] of [["gfp", 2, 2], ["gfp", 3, 3], ["gfp", 4, 5], ["gfp", 7, 7], [
      "gf2x",
      3,
      4,
    ], ["gf2x", 8, 8]]
  ) {
    const counted = bruteOverlaps(setsOf(makeDesign(400, t, { kind: "basic", field })));
    assert.deepEqual(counted, counted.map((_, i) => overlapInBlock(i, t, q)), `${field} ${t}`);
    assert(counted.every((overlap, i) => overlap <= Math.E * i));
  }
});

for (const kind of ["tight", "block", "basic"]) {
  Deno.test(`${kind} designs are well formed, and overlap exactly as they state`, () =>
    property(
      20,
      fc.tuple(between(1, 400), between(13, 24), fc.constantFrom("gfp", "gf2x")),
      ([m, t, field]) => {
        const design = makeDesign(m, t, { kind, field });
        const sets = setsOf(design);
        const counted = bruteOverlaps(sets);
        assert(
          sets.every((set) =>
            new Set(set).size === t && set.every((p) => p >= 0 && p < design.seedBits)
          ),
        );
        assert.equal(Math.max(...counted), design.overlap);
        assert(design.overlap <= (kind === "basic" ? Math.E * m : m));
        const count = overlapCounter(holdersOf(Uint32Array.from(sets.flat()), t));
        assert.deepEqual(sets.map((_, i) => count(i)), counted);
      },
    ));
}

Deno.test("the largest block is the last size within its budget", () =>
  property(300, fc.tuple(between(0, 50), between(0, 999), between(9, 127)), ([power, more, t]) => {
    const budget = Math.floor(2 ** power * (1 + more / 1000));
    const size = largestBlock(budget, t, 127);
    assert(overlapInBlock(size - 1, t, 127) <= budget && overlapInBlock(size, t, 127) > budget);
  }));
