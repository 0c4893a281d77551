import assert from "node:assert/strict";
import { native } from "../../lib/construction/compat/native.ts";
import { layOutDesign } from "../../lib/construction/designs/blocks.ts";
import { seedLength } from "../../lib/construction/designs/sets.ts";
import { luGrid } from "../../lib/construction/extractors/lu.ts";
import { toRequest } from "../../lib/construction/plan/options.ts";
import { paperFigures } from "../../lib/construction/plan/paper.ts";
import {
  EntropyError,
  ExtractStream,
  InputError,
  makePlan,
  parsePlan,
  TrevisanError,
} from "../../mod.ts";
import { between, fixture, flagsTest, property, SLOW } from "../support.ts";
import * as fc from "fast-check";

// The inequalities once more, written apart from the planner's.
const log = Math.log2;
const h = (p) => -p * log(p) - (1 - p) * log(1 - p);
const bias = (N, b) =>
  Number(((2n ** BigInt(b) + BigInt(N) - 1n) / BigInt(N) * BigInt(N) << 60n) >> BigInt(b)) /
  2 ** 60;

function demands(spec, n, logEpsilon) {
  const { samples: L } = spec;
  if (spec.kind === "rsh") {
    const l = spec.fieldBits;
    return {
      t: 2 * l,
      k1: 6 - 4 * logEpsilon,
      holds: log(Math.ceil(n / l) - 1) <= l + 2 * logEpsilon - 2 + 1e-6,
    };
  }
  if (spec.kind === "xor") {
    const logC = 2 * (logEpsilon - L * log(bias(n, spec.indexBits)) - log(1 + Math.SQRT2));
    const p = Math.LN2 * (1 - logC) / L;
    return {
      t: L * spec.indexBits,
      k1: h(p) * n - 3 * logC + log(4 / 3),
      holds: p <= 0.5 && L <= n && 2 ** spec.indexBits >= n,
    };
  }
  const N = spec.side ** 2;
  const logDelta = 2 * (logEpsilon - log(bias(N, spec.startBits)) - log(2 + Math.SQRT2));
  const nu = 1 + (50 / 64) ** spec.stride - 2 ** (4 * logDelta / L);
  return {
    t: spec.startBits + 3 * spec.stride * (L - 1) + L,
    k1: h(nu) * N - 3 * logDelta - 2,
    holds: nu <= 0.5 && N >= n,
  };
}

/** overlap(i) is also the sum over a of C(t, a) floor(i / q^a). */
function overlapOf({ blocks, setSize, order }) {
  let earlier = 0n;
  let largest = 0n;
  for (const size of blocks) {
    let sum = earlier;
    for (let a = 0n, choose = 1n, i = BigInt(size - 1); i > 0n; i /= BigInt(order)) {
      sum += choose * i;
      choose = choose * (BigInt(setSize) - a) / ++a;
    }
    if (sum > largest) largest = sum;
    earlier += BigInt(size);
  }
  return Number(largest);
}

function isSound({ inputBits: n, minEntropy: k, outputBits: m, log2Error, extractor, design }) {
  const { t, k1, holds } = demands(extractor, n, log2Error - log(m));
  return holds && t === design.setSize && design.order >= t &&
    design.blocks.reduce((a, b) => a + b) === m &&
    k + 1e-6 + n * 1e-13 >= k1 + Math.max(m, overlapOf(design));
}

const parts = {
  design: fc.constantFrom("tight", "block", "basic"),
  field: fc.constantFrom("gfp", "gf2x"),
};
const requests = fc.record({
  power: between(80, 500),
  percent: between(30, 100),
  log2Error: between(-200, -1),
  extractor: fc.constantFrom("rsh", "rsh", "xor", "lu"),
  ...parts,
}).map(({ power, percent, ...rest }) => {
  const inputBits = Math.floor(2 ** (power / 10));
  return { inputBits, minEntropy: Math.min(inputBits, inputBits * percent / 100), ...rest };
});

function attempt(options) {
  try {
    return makePlan(options);
  } catch (error) {
    assert(error instanceof TrevisanError, error);
    return error;
  }
}

flagsTest("every plan that the planner makes is sound by a separate check", async () => {
  const made = { rsh: 0, xor: 0, lu: 0 };
  await property(400, requests, (options) => {
    const plan = attempt(options);
    if (plan instanceof Error) return;
    assert(isSound(plan), JSON.stringify(plan));
    assert.deepEqual(parsePlan(JSON.stringify(plan)), plan);
    made[options.extractor]++;
  });
  assert(
    Object.values(made).every((count) => count > (SLOW.ignore ? 5 : 20)),
    JSON.stringify(made),
  );
});

flagsTest(
  "a refusal names the largest output that works",
  SLOW,
  () =>
    property(60, requests.filter(({ inputBits }) => inputBits < 2 ** 36), (options) => {
      const refusal = attempt({ ...options, outputBits: Math.ceil(options.minEntropy) });
      assert(refusal instanceof EntropyError);
      const largest = Number(
        /would work is ([\d,]+) bits/.exec(refusal.message)?.[1].replaceAll(",", "") ?? 0,
      );
      if (largest) assert(isSound(makePlan({ ...options, outputBits: largest })));
      assert(attempt({ ...options, outputBits: largest + 8 }) instanceof Error);
    }),
);

flagsTest("xor and lu take the shortest seed of an exhaustive search", () =>
  property(
    8,
    fc.record({ n: between(30000, 90000), m: between(100, 9000), ...parts }),
    ({ n, m, design: kind, field }) => {
      for (const extractor of ["xor", "lu"]) {
        const options = {
          inputBits: n,
          minEntropy: 0.99 * n,
          outputBits: m,
          log2Error: -4,
          extractor,
          design: kind,
          field,
        };
        let best = Infinity;
        for (let other = extractor === "xor" ? Math.ceil(log(n)) : 1; other < 32; other++) {
          for (let samples = 1; samples < (extractor === "xor" ? 600 : 1200); samples++) {
            const spec = {
              kind: extractor,
              samples,
              indexBits: other,
              stride: other,
              ...luGrid(n),
            };
            const { t, k1, holds } = demands(spec, n, -4 - log(m));
            const budget = Math.floor(options.minEntropy - k1 + 1e-6);
            if (!holds || m > budget) continue;
            const design = layOutDesign({ kind, field, setSize: t }, m, budget);
            if (design.overlap <= budget) best = Math.min(best, seedLength(design, native));
          }
        }
        assert.equal(makePlan(options).seedBits, best);
      }
    },
  ));

flagsTest("known plans", () => {
  assert.deepEqual(
    makePlan({ inputBits: 65536, minEntropy: 32868, outputBits: 32768, bitError: 1e-7 }),
    fixture("plan-v1.json"),
  );
  const ring = makePlan({ inputBits: 1e6, minEntropy: 126445 });
  assert.deepEqual([ring.outputBits, ring.seedBits], [126112, 1143774]);
  assert(isSound(makePlan({ inputBits: 2 ** 24, minEntropy: 2 ** 20, log2Error: -2000 })));
  const paper = toRequest({
    inputBits: 65536,
    minEntropy: 32868,
    outputBits: 32768,
    bitError: 1e-7,
  });
  assert.deepEqual(paperFigures(paper, "block"), {
    outputBits: 32768,
    seedBits: 29 * 130 ** 2,
    blocks: 29,
  });
  assert.equal(paperFigures(paper, "basic"), undefined);
});

flagsTest("options that make no sense are refused", () => {
  const bad = [
    { inputBits: NaN },
    { inputBits: 1.5 },
    { inputBits: 2 ** 51 },
    { minEntropy: NaN },
    { minEntropy: 1e9 },
    { minEntropy: "9" },
    { outputBits: 0 },
    { error: 0 },
    { error: 1 },
    { log2Error: -3000 },
    { error: 0.1, bitError: 0.1 },
    { extractor: "md5" },
    { compat: "nist" },
    { compat: "nist", outputBits: 8, design: "tight" },
    { compat: "cryptomite", outputBits: 8 },
    { compat: "cryptomite", minEntropy: 5000.5 },
    { compat: "cryptomite", log2Error: -200 },
  ];
  for (const options of bad) {
    assert.throws(
      () => makePlan({ inputBits: 1e5, minEntropy: 5e4, ...options }),
      InputError,
      JSON.stringify(options),
    );
  }
  assert.throws(
    () =>
      makePlan({ inputBits: 2 ** 30, minEntropy: 0.9 * 2 ** 30, extractor: "lu", design: "block" }),
    /seed of more than.*rsh on the tight/,
  );
  assert.throws(
    () => makePlan({ inputBits: 5000, minEntropy: 3000, outputBits: 2000, compat: "nist" }),
    /block design of its own/,
  );
});

flagsTest(
  "a plan file with any one integer changed does not open, unless it is still sound",
  () => {
    const plans = fixture("native.json").map(({ plan }) => plan);
    for (const plan of plans) {
      const text = JSON.stringify(plan);
      for (const { 0: digits, index } of text.matchAll(/(?<=[:,[])-?\d+/g)) {
        const key = /"(\w+)":[^"]*$/.exec(text.slice(0, index))[1];
        for (const value of [Number(digits) - 1, Number(digits) + 1, 3 * digits - 1, 1e300, null]) {
          if (key === "version" && value === 2) continue;
          const changed = text.slice(0, index) + value + text.slice(index + digits.length);
          if (!["inputBits", "minEntropy", "log2Error"].includes(key)) {
            assert.throws(() => parsePlan(changed), TrevisanError, changed);
          } else if (value === null || !isSound(JSON.parse(changed))) {
            assert.throws(() => parsePlan(changed), TrevisanError, changed);
          }
        }
      }
    }
  },
);

flagsTest(
  "plan files open with a BOM and in UTF-16, and damaged ones give a typed error",
  async () => {
    const plan = fixture("plan-v1.json");
    const text = `\ufeff${JSON.stringify(plan, null, 1).replaceAll("\n", "\r\n")}`;
    const wide = (text) => new Uint8Array(Uint16Array.from(text, (c) => c.charCodeAt(0)).buffer);
    const swapped = wide(text).map((_, i, all) => all[i ^ 1]);
    for (
      const file of [text, new TextEncoder().encode(text), wide(text), wide(text.slice(1)), swapped]
    ) {
      assert.deepEqual(parsePlan(file), plan);
    }
    assert.throws(() => parsePlan(JSON.stringify({ ...plan, version: 5 })), /Upgrade/);
    await property(
      500,
      fc.tuple(fc.constantFrom(...Object.keys(plan)), fc.jsonValue()),
      ([key, value]) => {
        try {
          assert(isSound(parsePlan(JSON.stringify({ ...plan, [key]: value }))));
        } catch (error) {
          assert(error instanceof TrevisanError, error);
        }
      },
    );
  },
);

flagsTest(
  "makePlan takes a claim per bit or per sample, and warns of an option that it lacks",
  () => {
    const claimOf = (claim) => makePlan({ inputBits: 100000, ...claim }).minEntropy;
    const perSample = { sampleBits: 12, sampleEntropy: 9 };
    assert.deepEqual([{ rate: 0.25 }, perSample, { ...perSample, stream: true }].map(claimOf), [
      25000,
      74997,
      74988,
    ]);
    for (
      const claim of [{}, { rate: 1.1 }, { rate: "1" }, { rate: 0.5, minEntropy: 9000 }, {
        sampleEntropy: 1,
      }]
    ) {
      assert.throws(() => claimOf(claim), /--rate|--sample-bits/);
    }
    const plan = makePlan({ inputBits: 100000, ...perSample });
    assert.throws(() => new ExtractStream(plan, new Uint8Array()), /74,988.*again with --stream/);
    const { warn } = console;
    const warnings = [];
    console.warn = (text) => warnings.push(text);
    claimOf({ rate: 0.5, eror: 1e-30 });
    console.warn = warn;
    assert.match(warnings.join(), /no option called eror/);
  },
);

flagsTest("the needed entropy is the least whole number that gives the output", () => {
  const methods = [
    ...["rsh", "wide", "toeplitz", "modified-toeplitz", "circulant"].map((extractor) => ({
      extractor,
    })),
    { design: "basic" },
    { compat: "nist" },
    { extractor: "toeplitz", seedRate: 0.99 },
  ];
  for (const method of methods) {
    for (const outputBits of [1, 777, 12_345]) {
      const job = { inputBits: 100_003, outputBits, error: 1e-10, ...method };
      const plan = makePlan({ ...job, minEntropy: "needed" });
      assert(Number.isInteger(plan.minEntropy));
      assert.deepEqual(makePlan({ ...job, minEntropy: plan.minEntropy }), plan);
      assert.throws(() => makePlan({ ...job, minEntropy: plan.minEntropy - 1 }), {
        name: "EntropyError",
      });
    }
  }
});
