import assert from "node:assert/strict";
import * as fc from "fast-check";
import { native } from "../../lib/construction/compat/native.ts";
import { rshBit, rshSpec } from "../../lib/construction/extractors/rsh.ts";
import { wideBits, wideBound } from "../../lib/construction/extractors/wide.ts";
import { setBits, subSeed } from "../../lib/construction/plain/extract_plain.ts";
import { viewBits } from "../../lib/base/bits.ts";
import { EntropyError, extract, InputError, makePlan, parsePlan, planParts } from "../../mod.ts";
import { between, fixture, inputsOf, property, shake, SLOW } from "../support.ts";

Deno.test("the planner finds the seeds, widths and fields of the specification's table", () => {
  const jobs = [
    [{ inputBits: 2 ** 16, minEntropy: 32868, outputBits: 2 ** 15, bitError: 1e-7 }, 54600, 14, 52],
    [{ inputBits: 2 ** 20, minEntropy: 2 ** 19, error: 1e-10 }, 408720, 36, 130],
    [{ inputBits: 3e7, minEntropy: 25788, outputBits: 512, error: 1.0842e-20 }, 1322, 512, 661],
    [
      { inputBits: 2 ** 26, minEntropy: 2 ** 21, outputBits: 2 ** 20, error: 2 ** -32 },
      62750,
      26,
      125,
    ],
    [{ inputBits: 2 ** 14, minEntropy: 2 ** 13 }, 16384, 3965, 4096],
    [{ inputBits: 1e6, minEntropy: 126445 }, 261632, 3947, 4088],
  ];
  for (const [options, ...due] of jobs) {
    const { seedBits, extractor } = makePlan({ ...options, extractor: "wide" });
    assert.deepEqual([seedBits, extractor.width, extractor.fieldBits], due);
  }
});

/** The overlap of set i within its block, in whole numbers. */
function exactOverlap(i, t, q) {
  let sum = 0n;
  for (let e = 0n; i > 0n; e++, i /= q) {
    for (let a = 0n, choose = 1n; a <= e; choose = choose * (t - a) / ++a) {
      sum += i % q * choose * q ** (e - a);
    }
  }
  return sum;
}

Deno.test("every plan that the planner makes is sound by a separate check", async () => {
  let made = 0;
  const options = fc.record({
    power: between(9, 50),
    percent: between(1, 100),
    log2Error: between(-300, -1),
    share: between(1, 100),
    width: fc.oneof(between(1, 64), between(1, 3000)),
    design: fc.constantFrom("tight", "block", "basic"),
    field: fc.constantFrom("gfp", "gf2x"),
  }, { requiredKeys: ["power", "percent", "log2Error"] });
  await property(150, options, ({ power, percent, share, ...rest }) => {
    const n = 2 ** power - percent;
    const k = n * percent / 100;
    let plan;
    try {
      plan = makePlan({
        inputBits: n,
        minEntropy: k,
        outputBits: share && Math.ceil(k * share / 100),
        extractor: "wide",
        ...rest,
      });
    } catch (error) {
      return assert(error instanceof EntropyError || error instanceof InputError, error);
    }
    made++;
    const { width: b, fieldBits: l } = plan.extractor;
    const { blocks, order: q } = plan.design;
    let M = 0;
    let overlap = 0;
    for (const size of blocks) {
      overlap = Math.max(
        overlap,
        M + Number(exactOverlap(BigInt(size - 1), BigInt(2 * l), BigInt(q))),
      );
      M += size;
    }
    assert(b <= l && q >= 2 * l && M === Math.ceil(plan.outputBits / b));
    assert(k - b * overlap + 1e-6 >= b + Math.log2(M) - 2 * rest.log2Error);
    assert(Math.log2(Math.ceil(n / l) - 1) + b + Math.log2(M) <= l + 2 * rest.log2Error + 1e-6);
    assert.equal(plan.seedBits, blocks.reduce((sum, size) => sum + 2 * l * Math.min(q, size), 0));
  });
  assert(made > (SLOW.ignore ? 20 : 80), `${made}`);
});

Deno.test("a stored plan that oversteps the bound is refused", () => {
  const { plan } = fixture("wide.json").find(({ name }) => name === "wide-tight");
  const changed = (more) => () => parsePlan(JSON.stringify({ ...plan, ...more }));
  assert.throws(changed({ minEntropy: 4070 }), /k1 \+ b overlap/);
  assert.throws(changed({ inputBits: 60070 }), /log\(s - 1\) <= l - b/);
  assert.throws(changed({ extractor: { ...plan.extractor, width: 8 } }), /sum of design.blocks/);
  assert.throws(changed({ extractor: { ...plan.extractor, width: 41 } }), /extractor.width/);
  assert.throws(
    () => makePlan({ ...plan, extractor: "rsh", design: "tight", width: 7 }),
    /only to the wide extractor/,
  );
  assert.throws(
    () => makePlan({ inputBits: 1e6, minEntropy: 1e5, extractor: "wide", width: 4090 }),
    /smaller width/,
  );
});

/** A toy: the b output bits, as a number, for each sub-seed and source; and sets that share one place. */
function toy({ b, l, n, M }) {
  const spec = { ...rshSpec(l), kind: "wide", width: b };
  const view = (value, length) =>
    viewBits(Uint8Array.of(value << 16 - length >> 8, value << 16 - length), length);
  const output = (z, x) => parseInt(wideBits(spec, native, view(x, n), view(z, 2 * l)).join(""), 2);
  const t = 2 * l;
  // The last bit of the first set's β is the first bit of the second set's α.
  const subSeeds = (y) =>
    Array.from(
      { length: M },
      (_, i) => y >> Math.max(0, (M - 1 - i) * t - Number(i === 0)) & 2 ** t - 1,
    );
  return {
    output,
    subSeeds,
    seeds: 2 ** (M * t - Number(M > 1)),
    overlap: Math.max(M - 1, M > 1 ? 2 : 0),
  };
}

/** The distance from uniform, over every seed, for a source that is flat on some strings. */
function distanceOfSet(sizes, strings) {
  const { output, subSeeds, seeds } = toy(sizes);
  const table = Array.from({ length: 4 ** sizes.l }, (_, z) => strings.map((x) => output(z, x)));
  const counts = new Float64Array(2 ** (sizes.b * sizes.M));
  let sum = 0;
  for (let y = 0; y < seeds; y++) {
    const rows = subSeeds(y).map((z) => table[z]);
    counts.fill(0);
    strings.forEach((_, i) => counts[rows.reduce((all, row) => all << sizes.b | row[i], 0)]++);
    for (const count of counts) sum += Math.abs(count / strings.length - 1 / counts.length) / 2;
  }
  return sum / seeds;
}

/** The same for a source that is flat on the span of a basis: the output is then flat on a subspace. */
function distanceOfSpan(sizes, basis) {
  const { b, l, M } = sizes;
  const { output, seeds } = toy(sizes);
  const t = 2 * l;
  const table = Array.from(
    { length: 2 ** t },
    (_, z) => Int32Array.from(basis, (x) => output(z, x)),
  );
  const pivots = new Int32Array(32);
  let sum = 0;
  for (let y = 0; y < seeds; y++) {
    let rank = 0;
    for (let i = 0; i < basis.length; i++) {
      let image = 0;
      for (let set = 0; set < M; set++) {
        image = image << b |
          table[y >> Math.max(0, (M - 1 - set) * t - Number(set === 0)) & (1 << t) - 1][i];
      }
      while (image && pivots[Math.clz32(image)]) image ^= pivots[Math.clz32(image)];
      if (image) pivots[Math.clz32(image)] = image, rank++;
    }
    for (let i = 32 - b * M; i < 32; i++) pivots[i] = 0;
    sum += 1 - (1 << rank) / (1 << b * M);
  }
  return sum / seeds;
}

/** The least Δ at which the product's bound holds, with its terms 2^b kept or dropped. */
function provedDistance(sizes, k, kept) {
  const { b, l, n, M } = sizes;
  const { requiredEntropy, conditions: [{ value, limit }] } = wideBound(b, l, n, M, 0);
  return 2 **
    ((Math.max(requiredEntropy + b * toy(sizes).overlap - k, value - limit) - (kept ? 0 : b)) / 2);
}

Deno.test(
  "over every seed the true distance is within the bound, and not within one that drops 2^b",
  SLOW,
  () => {
    const low = (k) => Array.from({ length: k }, (_, i) => 1 << i);
    const scattered = [...Array(256).keys()].sort((x, y) =>
      shake(`${x}`, 8)[0] - shake(`${y}`, 8)[0]
    );
    const spans = [
      [{ b: 2, l: 5, n: 10, M: 2 }, low(9)],
      [{ b: 2, l: 5, n: 10, M: 2 }, low(8).map((x) => x << 2)],
      [{ b: 1, l: 4, n: 12, M: 2 }, low(6)],
      [{ b: 3, l: 6, n: 12, M: 1 }, low(4).map((x) => x << 7)],
      [{ b: 4, l: 6, n: 12, M: 1 }, low(3)],
      [{ b: 4, l: 4, n: 12, M: 3 }, low(11)],
    ].map(([sizes, basis]) => [sizes, basis.length, distanceOfSpan(sizes, basis)]);
    const sets = [
      scattered.slice(0, 64),
      scattered.filter((x) => (x & x >> 4 & 15) === 0).slice(0, 32),
    ]
      .map((strings) => [{ b: 1, l: 4, n: 8, M: 2 }, strings])
      .map(([sizes, strings]) => [sizes, Math.log2(strings.length), distanceOfSet(sizes, strings)]);
    const cases = [...spans, ...sets];
    const proved = cases.filter(([sizes, k]) => provedDistance(sizes, k, true) < 1);
    assert.equal(proved.length, 6);
    for (const [sizes, k, distance] of proved) {
      assert(distance > 0.01 && distance <= provedDistance(sizes, k, true));
    }
    const failed = cases.filter(([sizes, k, distance]) =>
      distance > provedDistance(sizes, k, false)
    );
    assert.deepEqual(failed.map(([{ b, M }]) => [b, M]), [[4, 1], [4, 3]]);
  },
);

Deno.test("with a width of 1, a set's bit is that of rsh", () => {
  const { name, plan } = fixture("wide.json").find(({ name }) => name === "wide-width-1");
  const { source, seed } = inputsOf(name, plan);
  const parts = planParts(plan);
  for (const i of [0, 400, 599]) {
    const bit = rshBit(
      rshSpec(36),
      native,
      viewBits(source, plan.inputBits),
      subSeed(parts.design, seed, i),
    );
    assert.deepEqual(setBits(parts, source, seed, i), [bit]);
  }
});

Deno.test("workers that cut the source, or the sets, give the same bits", async () => {
  for (const [inputBits, outputBits] of [[3e6 + 5, 512], [2 ** 18, 2 ** 16]]) {
    const plan = makePlan({
      inputBits,
      minEntropy: 70000,
      outputBits,
      extractor: "wide",
      error: 1e-6,
    });
    const { source, seed } = inputsOf("cut", plan);
    const whole = await extract(plan, source, seed, { workers: 0, unpacked: true });
    const range = { from: 3, to: outputBits - 2 };
    assert.deepEqual(
      await extract(plan, source, seed, { workers: 3, range, unpacked: true }),
      whole.slice(3, -2),
    );
  }
});
