// The layouts of the Toeplitz matrix, Dodis's extractor and von Neumann's method.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { addBytes, joinBytes } from "../../lib/base/bits.ts";
import { LAYOUTS } from "../../lib/base/types/plan.ts";
import { Engine } from "../../lib/engine/engine.ts";
import { makeJob } from "../../lib/engine/job.ts";
import { Machine } from "../../lib/engine/machine.ts";
import { streamMethods } from "../../lib/engine/stream_methods.ts";
import {
  extract,
  extractPlain,
  ExtractStream,
  makePlan,
  parsePlan,
  vonNeumann,
} from "../../mod.ts";
import {
  between,
  bitText,
  chunked,
  engineBits,
  finish,
  fixture,
  flagsTest,
  inputsOf,
  KERNELS,
  plainBits,
  property,
  shake,
} from "../support.ts";

const planOf = (n, m, more) =>
  makePlan({
    inputBits: n,
    minEntropy: n,
    outputBits: m,
    error: 0.5,
    extractor: "toeplitz",
    ...more,
  });

for (const { name, flags, seedBits, output } of fixture("layouts.json")) {
  flagsTest(`vector ${name}: the engine and the plain path give its bits`, async () => {
    const value = (flag) => new RegExp(`${flag} (\\S+)`).exec(flags)?.[1];
    const plan = makePlan({
      extractor: value("--extractor"),
      layout: value("--layout"),
      inputBits: Number(value("-n")),
      minEntropy: Number(value("-k")),
      outputBits: Number(value("-m")),
      log2Error: Number(value("--error").slice(2)),
    });
    const { source, seed } = inputsOf(name, plan);
    assert.deepEqual([plan.seedBits, plan.version], [seedBits, plan.extractor.layout ? 2 : 1]);
    assert.deepEqual(parsePlan(JSON.stringify(plan)), plan);
    assert.equal((await extract(plan, source, seed, { unpacked: true })).join(""), output);
    assert.equal(extractPlain(plan, source, seed, { unpacked: true }).join(""), output);
  });
}

for (const layout of LAYOUTS.slice(1)) {
  flagsTest(
    `${layout} equals its formula in any range, in pieces and over many tiles`,
    () =>
      property(
        8,
        fc.tuple(fc.oneof(between(9, 3000), between(6e5, 9e5)), between(1, 99), between(0, 99)),
        ([n, share, place]) => {
          const plan = planOf(n, Math.max(1, Math.floor(n * share / 100)), { layout });
          const inputs = inputsOf(layout, plan);
          const m = plan.outputBits;
          const bits = engineBits(plan, inputs);
          for (const from of [0, Math.floor(m * place / 100), Math.max(0, m - 3)]) {
            const to = Math.min(m, from + 3);
            assert.equal(bits.slice(from, to), plainBits(plan, inputs, from, to));
            assert.equal(engineBits(plan, inputs, from), bits.slice(from));
          }
          const cut = 8 * Math.ceil(n / 24);
          const [sum, rest] = [{ start: 0, bits: cut }, { start: cut, bits: n - cut }].map((
            piece,
          ) =>
            finish(
              new Engine(makeJob(plan, inputs.seed)).run({
                source: inputs.source.subarray(piece.start / 8),
                from: 0,
                to: m,
                piece,
                memory: 1,
              }),
            )
          );
          addBytes(sum, rest);
          assert(bitText(sum, m) === bits);
        },
      ),
  );
}

flagsTest("a stream of any layout, with a weak seed, gives the bits of its blocks", async () => {
  const source = shake("blocks", 4096 * 700);
  for (const layout of LAYOUTS) {
    const plan = planOf(4096, 1024, { layout, seedRate: 0.9, minEntropy: 3000 });
    const seed = shake(layout, plan.seedBits);
    const stream = ReadableStream.from([source]).pipeThrough(
      new ExtractStream(plan, seed, { workers: 0 }),
    );
    const output = await new Response(stream).bytes();
    for (const block of [0, 699]) {
      assert.equal(
        bitText(output.subarray(128 * block), 1024),
        engineBits(plan, { source: source.subarray(512 * block), seed }),
      );
    }
  }
});

flagsTest("a layout needs toeplitz and version 2, and dodis needs its kind of prime", async () => {
  assert.deepEqual(planOf(99, 8, { layout: "wrapped" }), planOf(99, 8));
  assert.throws(
    () => planOf(99, 8, { layout: "hankel", extractor: "circulant" }),
    /only to the toeplitz/,
  );
  const plan = planOf(800, 8, { layout: "hankel" });
  const { source, seed } = inputsOf("version", plan);
  await assert.rejects(extract({ ...plan, version: 1 }, source, seed), /version 2/);
  // 1,021 is prime, but 2 is no primitive root of it.
  assert.throws(() => planOf(1021, 8, { extractor: "dodis" }), /Use circulant.*1,019/);
  const dodis = planOf(1019, 8, { extractor: "dodis" });
  assert.throws(
    () => parsePlan(JSON.stringify({ ...dodis, inputBits: 1021, seedBits: 1021 })),
    /primitive root/,
  );
});

flagsTest(
  "von Neumann's method keeps the first bit of each unequal pair, however the bytes arrive",
  () =>
    property(20, fc.tuple(between(1, 9000), between(1, 500)), async ([length, size]) => {
      const bytes = shake("pairs", 8 * length);
      const due = bitText(bytes).match(/../g).filter(([a, b]) => a !== b).map(([a]) => a).join("");
      const chunks = await Array.fromAsync(vonNeumann(chunked(bytes, size)));
      assert.equal(
        bitText(
          joinBytes(chunks.map((chunk) => chunk.bytes)),
          chunks.reduce((sum, { bits }) => sum + bits, 0),
        ),
        due,
      );
    }),
);

flagsTest("streams of every hash and layout have the same bits on each kernel", () => {
  const methods = [
    ...LAYOUTS.map((layout) => ({ extractor: "toeplitz", layout })),
    { extractor: "modified-toeplitz" },
    { extractor: "circulant" },
  ];
  const lengths = fc.oneof(
    between(8, 700),
    between(2, 40).map((words) => 64 * words),
    between(700, 20_000),
  );
  return property(
    150,
    fc.tuple(fc.constantFrom(...methods), lengths, between(1, 100), between(1, 9)),
    ([method, n, share, count]) => {
      const outputBits = Math.ceil((n - 4) * share / 100);
      const plan = makePlan({ inputBits: n, minEntropy: n, outputBits, error: 0.5, ...method });
      const job = makeJob(plan, shake("kernels seed", plan.seedBits));
      const [size, outSize] = [n, outputBits].map((bits) => Math.ceil(bits / 8));
      const blocks = shake("kernels source", 8 * size * count);
      const due = Array.from(
        { length: count },
        (_, i) =>
          finish(
            new Engine(job).run({ source: blocks.subarray(i * size), from: 0, to: outputBits }),
          )
            .toHex(),
      );
      for (const kernel of KERNELS) {
        const [first] = streamMethods(plan, Infinity, kernel);
        const machine = new Machine();
        const multiplier = first.start(machine, job);
        const output = new Uint8Array(count * outSize);
        finish(machine.scope(() => multiplier.build()));
        finish(multiplier.multiply(blocks, count, output));
        assert.equal(output.toHex(), due.join(""), kernel);
      }
    },
  );
});
