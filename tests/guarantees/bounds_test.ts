// Each bound at the edge where one bit decides. The formulas are written out here anew, in plain numbers.
import assert from "node:assert/strict";
import { designBudget } from "../../lib/construction/extractors/bound.ts";
import { logTotalError } from "../../lib/construction/extractors/error.ts";
import { luBound } from "../../lib/construction/extractors/lu.ts";
import { rshBound } from "../../lib/construction/extractors/rsh.ts";
import { wideBound } from "../../lib/construction/extractors/wide.ts";
import { xorBound } from "../../lib/construction/extractors/xor.ts";
import { assertSound, caveatOf } from "../../lib/construction/plan/assert_sound.ts";
import { boundOf, planChecks } from "../../lib/construction/plan/checks.ts";
import { blocksWithin } from "../../lib/run/work/many_blocks.ts";
import { EntropyError, extractPlain, makePlan, parsePlan, planParts } from "../../mod.ts";
import { inputsOf } from "../support.ts";

const { log2, ceil, sqrt } = Math;
const h = (p) => -p * log2(p) - (1 - p) * log2(1 - p);
const bias = (N, b) => N * ceil(2 ** b / N) / 2 ** b;
const near = (value, due) => assert(Math.abs(value - due) < 1e-4, `${value} is not ${due}`);
const holds = (bound) => bound.conditions.map(({ value, limit }) => value <= limit);
const failures = (plan) => planChecks(plan).filter(({ ok }) => !ok).map(({ name }) => name);

/** The min-entropy that a plan needs. */
function needed(
  { inputBits: n, outputBits: m, seedBits: d, seedRate: R = 1, log2Error, extractor, design },
) {
  const total = 2 ** log2Error;
  const epsilon = total / m;
  const W = design && Math.max(m, design.overlap);
  switch (extractor.kind) {
    case "rsh":
      return 4 * log2(1 / epsilon) + 6 + W;
    case "wide": {
      const b = extractor.width;
      return b + log2(ceil(m / b)) + 2 * log2(1 / total) + b * design.overlap;
    }
    case "xor": {
      const c = (epsilon / (bias(n, extractor.indexBits) ** extractor.samples * (1 + sqrt(2)))) **
        2;
      return h(Math.log(2 / c) / extractor.samples) * n + 3 * log2(1 / c) + log2(4 / 3) + W;
    }
    case "lu": {
      const N = extractor.side ** 2;
      const delta = (epsilon / (bias(N, extractor.startBits) * (2 + sqrt(2)))) ** 2;
      const nu = 1 + (50 / 64) ** extractor.stride - delta ** (4 / extractor.samples);
      return h(nu) * N + 3 * log2(1 / delta) - 2 + W;
    }
    default:
      return m + (1 - R) * d + 2 * log2(1 / total) - (extractor.kind === "dodis" ? 1 : 2);
  }
}

const JOBS = [
  ...["rsh", "wide", "xor", "lu"].flatMap((
    extractor,
  ) => [{ extractor }, { extractor, design: "basic", outputBits: 9 }]),
  ...["toeplitz", "modified-toeplitz", "circulant", "dodis"].flatMap((
    extractor,
  ) => [{ extractor }, { extractor, seedRate: 0.9 }]),
  { extractor: "toeplitz", layout: "hankel" },
];
for (const job of JOBS) {
  Deno.test(`${JSON.stringify(job)} is sound with the entropy that its formula needs, and not with less`, () => {
    const plan = makePlan({
      inputBits: 100_003,
      minEntropy: 95_000,
      outputBits: 1001,
      error: 1e-5,
      ...job,
    });
    const k = needed(plan);
    const { source, seed } = inputsOf("edge", plan);
    const plainWith = (minEntropy) =>
      extractPlain({ ...plan.design ? planParts(plan) : plan, minEntropy }, source, seed, {
        range: { from: 0, to: 0 },
      });
    assert.deepEqual(failures({ ...plan, minEntropy: k }), []);
    plainWith(k);
    assert.deepEqual(failures({ ...plan, minEntropy: k - 1e-5 }), ["entropy"]);
    assert.throws(() => parsePlan(JSON.stringify({ ...plan, minEntropy: k - 1e-5 })), EntropyError);
    assert.throws(() => plainWith(k - 1e-5), EntropyError);
  });
}

Deno.test("the planner gives the longest output that the formula allows, to the bit", () => {
  const outputFor = (minEntropy, more) =>
    makePlan({ inputBits: 4099, minEntropy, error: 2 ** -10, ...more }).outputBits;
  const edges = [
    [4 * (10 + 10) + 6 + 1024, {}],
    [1024 + 20 - 2, { extractor: "toeplitz" }],
    [1024 + 20 - 1, { extractor: "dodis" }],
    [1024 + 4098 / 4 + 20 - 2, { extractor: "modified-toeplitz", seedRate: 0.75 }],
    [1024 + 2 * (20 - 10) - 2, { extractor: "toeplitz", error: undefined, bitError: 2 ** -20 }],
  ];
  for (const [k, more] of edges) {
    assert.deepEqual([outputFor(k, more), outputFor(k - 1e-5, more)], [1024, 1016]);
  }
  assert.equal(outputFor(4099, { extractor: "toeplitz", error: 0.99, outputBits: 4098 }), 4098);
  assert.equal(
    makePlan({ inputBits: 64, minEntropy: 64, error: 0.99, extractor: "toeplitz" }).outputBits,
    56,
  );
  assert.equal(designBudget(109.9, { requiredEntropy: 10, width: 10 }), 9);
});

Deno.test("each extractor's condition holds up to its last source element, and no further", () => {
  // With l = 30 and ε = 2^-10, s - 1 may be 2^30 (ε/2)^2 = 256.
  assert.deepEqual([257 * 30, 257 * 30 + 1].flatMap((n) => holds(rshBound(30, n, -10))), [
    true,
    false,
  ]);
  // With b = 4, M = 8 and Δ = 2^-10, s - 1 may be 2^(33 - 4 - 3 - 20) = 64.
  assert.deepEqual([65 * 33, 65 * 33 + 1].flatMap((n) => holds(wideBound(4, 33, n, 8, -10))), [
    true,
    false,
  ]);
  const samples = ceil(2 * Math.log(2 / (2 ** -10 / (1 + sqrt(2))) ** 2));
  const xor = (L, n) => holds(xorBound({ samples: L, indexBits: 12 }, n, -10));
  assert.deepEqual([xor(samples, 64), xor(samples - 1, 64), xor(64, 64), xor(65, 64)], [
    [true, true],
    [false, true],
    [true, true],
    [true, false],
  ]);
  near(
    xorBound({ samples: 2, indexBits: 6 }, 64, -10).requiredEntropy,
    64 + 6 * log2(1024 * (1 + sqrt(2))) + log2(4 / 3),
  );
  const steps = ceil(4 * log2((2 ** -10 / (2 + sqrt(2))) ** 2) / log2(0.5 + (50 / 64) ** 9));
  const lu = (L) => holds(luBound({ side: 64, startBits: 12, samples: L, stride: 9 }, -10));
  assert.deepEqual([...lu(steps), ...lu(steps - 1)], [true, false]);
});

Deno.test("the bits that another tool's layout wastes are paid for", () => {
  const lost = { point: 1, mask: 2 };
  assert.equal(rshBound(30, 999, -10, lost).requiredEntropy, 40 + 6 + 2);
  assert.deepEqual([33 * 30, 33 * 30 + 1].flatMap((n) => holds(rshBound(30, n, -10, lost))), [
    true,
    false,
  ]);
  // NIST's layout loses one dimension of α in GF(2^97).
  const plan = makePlan({
    inputBits: 2 ** 15,
    minEntropy: 9000,
    outputBits: 8,
    log2BitError: -40,
    compat: "nist",
  });
  assert.equal(plan.extractor.fieldBits, 97);
  near(boundOf(plan).conditions[0].limit, 97 - 1 + 2 * (-40 - 1));
});

Deno.test("a plan whose field is too small for its error is unsound", () => {
  const plan = makePlan({ inputBits: 257 * 30, minEntropy: 999, outputBits: 1, error: 2 ** -10 });
  assert.equal(plan.extractor.fieldBits, 30);
  assert.deepEqual(failures({ ...plan, inputBits: plan.inputBits + 1 }), ["condition"]);
  assert.throws(
    () => parsePlan(JSON.stringify({ ...plan, inputBits: plan.inputBits + 1 })),
    /unsound/,
  );
});

Deno.test("a plan whose integers do not agree is refused, one by one", () => {
  const plans = Object.fromEntries(
    ["rsh", "wide", "xor", "lu", "toeplitz"].map((
      extractor,
    ) => [
      extractor,
      makePlan({ inputBits: 2 ** 16, minEntropy: 2 ** 16, outputBits: 8, error: 0.01, extractor }),
    ]),
  );
  const cases = [
    ["rsh", { inputBits: 0 }, /^inputBits/],
    ["rsh", { inputBits: 2 ** 50 + 1 }, /^inputBits/],
    ["rsh", { outputBits: 8.5 }, /^outputBits.*whole/],
    ["rsh", { minEntropy: 2 ** 16 + 0.5 }, /^minEntropy/],
    ["rsh", { minEntropy: -0.5 }, /^minEntropy/],
    ["rsh", { log2Error: 3 }, /^log2Error/],
    ["rsh", { log2Error: -Infinity }, /^log2Error/],
    ["rsh", { seedRate: 0.99 }, /uniform seed/],
    ["rsh", { profile: "nist" }, /^design.kind/],
    ["rsh", { design: { kind: "basic", blocks: [4, 4] } }, /^the number of/],
    ["wide", { extractor: { width: 4097 } }, /^extractor.width/],
    ["xor", { extractor: { indexBits: 15 } }, /too small to reach/],
    ["lu", { extractor: { side: 255 } }, /^extractor.side/],
    ["toeplitz", { outputBits: 2 ** 16 }, /^outputBits/],
    ["toeplitz", { seedRate: 1.01 }, /^seedRate/],
    ["toeplitz", { seedRate: 0 }, /^seedRate/],
    ["toeplitz", { version: 2, extractor: { layout: "spiral" } }, /layout/],
    ["toeplitz", { version: 2, extractor: { kind: "circulant", layout: "hankel" } }, /layout/],
  ];
  for (const [kind, change, cause] of cases) {
    const plan = plans[kind];
    const parts = {
      extractor: { ...plan.extractor, ...change.extractor },
      design: plan.design && { ...plan.design, ...change.design },
    };
    const [{ ok, detail }] = planChecks({ ...plan, ...change, ...parts });
    assert(!ok && cause.test(detail), `${JSON.stringify(change)}: ${detail}`);
  }
});

Deno.test("a stream ends with the last block whose summed error is within the limit", () => {
  assert.deepEqual([-60, -60.001, -64].map((limit) => blocksWithin({ log2Error: -64 }, limit)), [
    16,
    15,
    1,
  ]);
  assert.throws(() => blocksWithin({ log2Error: -64 }, -64.001), /already above/);
});

Deno.test("the errors of a stream's blocks add up", () => {
  assert.equal(logTotalError({ log2Error: -64 }, 1024), -54);
});

Deno.test("the shortest and the longest outputs are planned as the formulas say", () => {
  const planWith = (minEntropy, more) =>
    makePlan({ inputBits: 4096, minEntropy, error: 2 ** -10, ...more });
  for (const [k, extractor] of [[4 * (3 + 10) + 6 + 8, "rsh"], [8 + 18, "toeplitz"]]) {
    assert.equal(planWith(k, { extractor }).outputBits, 8);
    assert.throws(() => planWith(k - 0.01, { extractor }), EntropyError);
  }
  assert.equal(planWith(4096, { extractor: "toeplitz" }).outputBits, 4072);
  assert.equal(planWith(19, { extractor: "toeplitz", outputBits: 1 }).seedBits, 4096);
  // With one set, wide needs m + 2 log(1/Δ) bits.
  for (const m of [8, 800]) {
    assert.throws(
      () => planWith(m + 20, { extractor: "wide", outputBits: m + 8 }),
      new RegExp(`would work is ${m} bits`),
    );
  }
  assert.equal(planWith(21, { extractor: "wide", outputBits: 1 }).extractor.width, 1);
});

Deno.test("only a plan of a known format runs, and only one that is not NIST's own has a caveat", () => {
  const options = { inputBits: 2 ** 15, minEntropy: 9000, outputBits: 3000, log2BitError: -40 };
  const [own, nist] = [undefined, "nist"].map((compat) => makePlan({ ...options, compat }));
  for (const change of [{ format: "other" }, { version: 5 }]) {
    assert.throws(() => assertSound({ ...own, ...change }), /not a plan/);
  }
  const plans = [own, nist].flatMap((plan) => [plan, { ...plan, minEntropy: 8000 }]);
  assert.deepEqual(plans.map((plan) => !!caveatOf(plan)), [false, false, false, true]);
});
