import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { Engine } from "../../lib/engine/engine.ts";
import { makeJob } from "../../lib/engine/job.ts";
import { Machine } from "../../lib/engine/machine.ts";
import { PackedHash } from "../../lib/engine/product/hashes.ts";
import { cantor, times } from "../../lib/engine/product/tower.ts";
import { streamMethods } from "../../lib/engine/stream_methods.ts";
import { subSeedsOf } from "../../lib/engine/sub_seeds.ts";
import { circulantPrime } from "../../lib/construction/fields/circulant_prime.ts";
import { addBytes, bitAt, bytesFor } from "../../lib/base/bits.ts";
import { UNIVERSAL_KINDS } from "../../lib/base/types/plan.ts";
import {
  EntropyError,
  extract,
  extractPlain,
  InputError,
  makePlan,
  parsePlan,
  planParts,
} from "../../mod.ts";
import {
  between,
  bitText,
  chunked,
  finish,
  fixture,
  inputsOf,
  KERNELS,
  property,
  shake,
} from "../support.ts";
import { packed, uniform } from "./sources.ts";

/** dodis takes only some lengths, so it gets the next one from n on. */
const lengthFor = (kind, n) => kind === "dodis" ? circulantPrime(n - 1) : n;
const KINDS = UNIVERSAL_KINDS.filter((kind) => kind !== "raz");
const kinds = fc.constantFrom(...KINDS);
const planOf = (extractor, n, m) =>
  makePlan({ extractor, inputBits: n, minEntropy: n, outputBits: m, error: 0.5 });
const plain = (plan, source, seed, from = 0, to = plan.outputBits) =>
  extractPlain(planParts(plan), source, seed, { range: { from, to }, unpacked: true }).join("");

/** Holds some bits of an output, its first and last among them, against the plain path. */
function assertSampled(plan, { source, seed }, output, from = 0, to = plan.outputBits, count = 12) {
  for (let i = 0; i < count; i++) {
    const bit = from + Math.round(i * (to - from - 1) / (count - 1));
    assert.equal(
      String(bitAt(output, bit - from)),
      plain(plan, source, seed, bit, bit + 1),
      `${bit}`,
    );
  }
}

Deno.test("the basis is Cantor's", () => {
  assert.equal(cantor(0), -1);
  for (let i = 1; i < 32; i++) assert.equal(times(cantor(i), ~cantor(i), 32), cantor(i - 1));
});

Deno.test("the circulant's length is the next prime with 2 as a primitive root", () => {
  const due = [3, 5, 11, 13, 19, 29, 37, 53, 59, 61, 67, 83, 101, 107, 131, 139, 149];
  for (let n = 1; n < 149; n++) assert.equal(circulantPrime(n), due.find((d) => d > n));
  // 341 and 561 pass Fermat's test to base 2.
  assert.deepEqual([340, 560].map(circulantPrime), [347, 563]);
});

Deno.test("each hash is universal, by counting over every seed", () => {
  // dodis is not quite universal, which is why its bound takes one more bit.
  for (const extractor of KINDS.filter((kind) => kind !== "dodis")) {
    const plan = planOf(extractor, 6, 4);
    for (let difference = 1; difference < 64; difference++) {
      let collisions = 0;
      for (let y = 0; y < 2 ** plan.seedBits; y++) {
        const bits = y << 16 - plan.seedBits;
        const seed = Uint8Array.of(bits >> 8, bits);
        collisions += plain(plan, Uint8Array.of(difference << 2), seed) === "0000";
      }
      assert(collisions <= 2 ** (plan.seedBits - 4), `${extractor} ${difference}`);
    }
  }
});

Deno.test("the engine gives the plain path's bits at odd sizes, for any range", () =>
  property(
    60,
    fc.tuple(kinds, between(2, 1500), between(0, 999), between(0, 999)),
    async ([kind, n, a, b]) => {
      const plan = planOf(kind, lengthFor(kind, n), 1 + Math.floor(a * (n - 1) / 1000));
      const range = { from: Math.floor(b * plan.outputBits / 2000), to: plan.outputBits - b % 2 };
      const { source, seed } = inputsOf(`${n}`, plan);
      const bits = await extract(plan, source, seed, {
        range,
        unpacked: true,
        check: false,
        workers: 0,
      });
      assert.equal(bits.join(""), plain(plan, source, seed, range.from, range.to));
    },
  ));

Deno.test("long sources give the same bits in any tiles and pieces", () =>
  property(
    9,
    fc.tuple(kinds, between(3e5, 1.4e6), between(1, 9), between(1, 9)),
    ([kind, n, a, b]) => {
      const plan = planOf(kind, lengthFor(kind, n), Math.floor(a * n / 10));
      const inputs = inputsOf(`${n}`, plan);
      const engine = new Engine(makeJob(plan, inputs.seed));
      const range = { from: b, to: plan.outputBits };
      const whole = finish(engine.run({ source: inputs.source, ...range }));
      assertSampled(plan, inputs, whole, range.from, range.to, 4);
      const cut = 8 * Math.floor(b * n / 80);
      const sum = new Uint8Array(whole.length);
      for (const piece of [{ start: 0, bits: cut }, { start: cut, bits: plan.inputBits - cut }]) {
        const source = inputs.source.subarray(piece.start / 8);
        addBytes(sum, finish(engine.run({ source, ...range, piece, memory: 1 })));
      }
      assert.deepEqual(sum, whole);
    },
  ));

Deno.test("every depth of the packed transform gives the same bits", () => {
  const plan = planOf("toeplitz", 300_001, 100_003);
  const inputs = inputsOf("depths", plan);
  const outputs = [19, 20, 22, 23, 24, 25].map((depth) => {
    const tiling = { layout: "packed", depth, rows: 2 ** (depth - 1), columns: 2 ** (depth - 1) };
    const output = new Uint8Array(bytesFor(plan.outputBits));
    const part = { from: 0, to: plan.outputBits };
    finish(
      new PackedHash(new Machine(), plan, inputs.seed, part, tiling).multiply(
        inputs.source,
        1,
        output,
      ),
    );
    return output;
  });
  assertSampled(plan, inputs, outputs[0]);
  for (const output of outputs) assert.deepEqual(output, outputs[0]);
});

Deno.test("every way to run a stream gives each block's own bits, and leaves nothing of them", () => {
  const wide = fc.tuple(between(900, 5000), between(2, 300)).map(([n, width]) =>
    makePlan({ extractor: "wide", inputBits: n, minEntropy: n, outputBits: 301, width, error: 0.5 })
  );
  const hashes = fc.tuple(kinds, fc.oneof(between(2, 5000), between(3e4, 9e4)), between(1, 9))
    .map(([kind, n, a]) => planOf(kind, lengthFor(kind, n), Math.ceil(a * (n - 1) / 10)));
  return property(24, fc.oneof(wide, hashes, hashes), (plan) => {
    const [size, outSize] = [plan.inputBits, plan.outputBits].map(bytesFor);
    const job = makeJob(plan, shake("stream seed", plan.seedBits));
    const methods = KERNELS.flatMap((kernel) =>
      [...streamMethods(plan, Infinity, kernel)].filter(({ isNative }) =>
        isNative || kernel === "wasm"
      )
    );
    assert.equal(methods.length, plan.design ? KERNELS.length + 1 : 2 * KERNELS.length);
    for (const method of methods) {
      const machine = new Machine();
      const multiplier = method.start(machine, job, plan.design && subSeedsOf(machine, job));
      finish(machine.scope(() => multiplier.build()));
      const count = Math.min(method.blocks, 125);
      const memories = ["first", "second"].map((name) => {
        const blocks = shake(name, 8 * size * count);
        const output = new Uint8Array(outSize * count);
        finish(machine.scope(() => multiplier.multiply(blocks, count, output)));
        for (const i of [0, count - 1]) {
          const task = { source: blocks.subarray(i * size), from: 0, to: plan.outputBits };
          assert.deepEqual(
            output.slice(i * outSize, (i + 1) * outSize),
            finish(new Engine(job).run(task)),
          );
        }
        return machine.bytes.slice();
      });
      assert.equal(Buffer.compare(...memories), 0, "the memory depends on the source");
    }
  });
});

Deno.test("workers, one pass and little memory change no bit", async () => {
  const plan = planOf("modified-toeplitz", 2 ** 23 + 5, 2 ** 22);
  const inputs = inputsOf("routes", plan);
  const { source, seed } = inputs;
  const due = await extract(plan, source, seed, { workers: 0 });
  assertSampled(plan, inputs, due, 0, plan.outputBits, 3);
  assert.deepEqual(await extract(plan, source, seed, { workers: 3 }), due);
  assert.deepEqual(await extract(plan, chunked(source, 99_999), seed, { memory: 3.3e6 }), due);
});

Deno.test("the planner gives each vector's plan, and not one bit more", () => {
  for (const { flags, plan } of fixture("hashing.json")) {
    const options = { ...plan, extractor: plan.extractor.kind };
    if (flags.includes("-m ")) {
      assert.deepEqual(makePlan(options), plan);
      continue;
    }
    assert.deepEqual(makePlan({ ...options, outputBits: undefined }), plan);
    assert.throws(() => makePlan({ ...options, outputBits: plan.outputBits + 8 }), EntropyError);
  }
  const edge = { extractor: "toeplitz", inputBits: 1000, minEntropy: 500, log2Error: -20 };
  assert.equal(makePlan({ ...edge, outputBits: 462 }).seedBits, 1461);
  assert.throws(() => makePlan({ ...edge, outputBits: 463 }), /would work is 456 bits/);
});

Deno.test("a plan that mixes the two kinds, or hides a weak seed, is refused", () => {
  const size = { inputBits: 4096, minEntropy: 3000 };
  const hash = makePlan({ ...size, extractor: "circulant" });
  const rsh = makePlan(size);
  const files = [
    [{ ...hash, design: rsh.design }, /circulant has no design/],
    [{ ...rsh, design: undefined }, /rsh needs a design/],
    [{ ...rsh, seedRate: 0.9 }, /needs a uniform seed/],
    [{ ...hash, seedRate: 0.99 }, /too little entropy/],
    [{ ...hash, seedRate: 1.5 }, /seedRate is 1.5/],
    [{ ...hash, seedBits: 4111 }, /seedBits is 4111/],
    [{ ...hash, outputBits: 4096 }, /outputBits is 4096/],
    [{ ...hash, profile: "nist" }, /profile is nist/],
  ];
  for (const [plan, cause] of files) assert.throws(() => parsePlan(JSON.stringify(plan)), cause);
  assert.throws(() => makePlan({ ...size, seedRate: 0.9 }), /needs a uniform seed/);
  assert.throws(() => makePlan({ ...size, extractor: "toeplitz", design: "tight" }), InputError);
  assert.throws(
    () => extractPlain({ ...hash, minEntropy: 10 }, shake("x", 5000), shake("y", 5000)),
    EntropyError,
  );
});

Deno.test("a weak seed is held against its own claim, and not against uniformity", async () => {
  const next = uniform("weak seed");
  const seed = packed(2100, 1, () => next() < 0.4);
  const source = shake("strong", 16384);
  const planFor = (seedRate) =>
    makePlan({ extractor: "modified-toeplitz", inputBits: 16384, minEntropy: 16000, seedRate });
  const plan = planFor(0.7);
  assert.equal(bitText(await extract(plan, source, seed), 64), plain(plan, source, seed, 0, 64));
  await assert.rejects(extract(planFor(0.995), source, seed), /the seed refutes the entropy claim/);
  await assert.rejects(extract(planFor(1), source, seed), /the seed is not uniform/);
  await assert.rejects(
    extract(plan, source, seed.map((_, i) => seed[i % 100])),
    /the seed refutes/,
  );
});
