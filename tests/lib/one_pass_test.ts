import assert from "node:assert/strict";
import { partBytes } from "../../lib/engine/cost.ts";
import { Engine } from "../../lib/engine/engine.ts";
import { makeJob } from "../../lib/engine/job.ts";
import { blockRoute } from "../../lib/run/work/route.ts";
import { EntropyError, extract, ExtractStream, InputError, makePlan } from "../../mod.ts";
import { chunked, engineBits, finish, inputsOf, SLOW } from "../support.ts";

const MIB = 2 ** 20;
const all = (plan) => ({ from: 0, to: plan.outputBits });
const long = (more) =>
  makePlan({ inputBits: 2 ** 26 + 12345, minEntropy: 9000, outputBits: 200, ...more });

Deno.test("a source in pieces gives the bits of the source held whole", async () => {
  const cases = [
    [{}, 2 * MIB, 0],
    [{ extractor: "wide" }, 40 * MIB, 2],
    [{ extractor: "wide", width: 7 }, 2 * MIB, 0],
    [{ compat: "nist" }, 40 * MIB, 2],
    [{ compat: "randextract" }, 3 * MIB, 0],
    [{ compat: "cryptomite", outputBits: undefined, minEntropy: 400 }, 3 * MIB, 0],
  ];
  for (const [more, memory, workers] of SLOW.ignore ? cases.slice(0, 2) : cases) {
    const plan = long(more);
    const { source, seed } = inputsOf("pass", plan);
    const options = {
      memory,
      workers,
      unpacked: true,
      range: { from: 3, to: plan.outputBits - 1 },
    };
    const route = blockRoute(plan, options.range, options);
    assert(
      route.pieceBits < plan.inputBits / 2 && route.workers === workers && route.bytes <= memory,
      JSON.stringify(route),
    );
    const shares = [];
    const stream = ReadableStream.from(chunked(source, 100_003));
    const bits = await extract(plan, stream, seed, {
      ...options,
      onProgress: (share) => shares.push(share),
    });
    assert.equal(bits.join(""), engineBits(plan, { source, seed }).slice(3, -1));
    assert.deepEqual([shares, shares.at(-1)], [shares.toSorted((a, b) => a - b), 1]);
  }
});

Deno.test("a short, broken or refuting stream gives an error and no bits", async () => {
  const plan = long({ extractor: "wide", minEntropy: 2 ** 25 });
  const { source, seed } = inputsOf("pass", plan);
  async function* broken() {
    yield source.subarray(0, 5e6);
    throw new Error("unplugged");
  }
  for (const memory of [undefined, 3 * MIB]) {
    const run = (chunks) => extract(plan, chunks, seed, { memory, workers: 0 });
    await assert.rejects(
      run(chunked(source.subarray(0, -1), 1e6)),
      /the input has 67,121,208 bits/,
    );
    await assert.rejects(run(broken()), /unplugged/);
    await assert.rejects(run(chunked(source.slice().fill(0, 3e6), 1e6)), EntropyError);
    await assert.rejects(run(ReadableStream.from(["text"])), InputError);
  }
});

Deno.test("an endless stream is cancelled after n bits, and a silent one ends on the signal", async () => {
  const plan = makePlan({ inputBits: 8000, minEntropy: 2000 });
  const { source, seed } = inputsOf("endless", plan);
  let cancelled = false;
  const endless = new ReadableStream({
    pull: (stream) => stream.enqueue(source),
    cancel: () => void (cancelled = true),
  });
  assert.deepEqual([await extract(plan, endless, seed), cancelled], [
    await extract(plan, source, seed),
    true,
  ]);
  await assert.rejects(
    extract(plan, new ReadableStream(), seed, { signal: AbortSignal.timeout(5) }),
    { name: "TimeoutError" },
  );
});

Deno.test("the memory of one pass depends on the output and not on the source", () => {
  for (const extractor of ["rsh", "wide"]) {
    for (const power of [32, 40, 50]) {
      const plan = makePlan({
        inputBits: 2 ** power,
        minEntropy: 9000,
        outputBits: 512,
        extractor,
      });
      const { pieceBits, bytes } = blockRoute(plan, all(plan), { workers: 2 });
      assert(pieceBits && bytes < 128 * MIB, `${extractor} ${power}: ${bytes}`);
    }
  }
});

Deno.test("the engine keeps within the memory that it is given, and the bits stay the same", () => {
  const plan = makePlan({
    inputBits: 2 ** 22,
    minEntropy: 2 ** 21,
    extractor: "wide",
    width: 32,
    error: 1e-6,
  });
  const { source, seed } = inputsOf("lean", plan);
  const outputs = [Infinity, 24 * MIB, 8 * MIB].map((memory) => {
    const engine = new Engine(makeJob(plan, seed));
    const output = finish(engine.run({ source, ...all(plan), memory }));
    // The machine grows 4 MiB at a time.
    assert(engine.machine.bytes.length < partBytes(plan, { ...all(plan), memory }) + 6 * MIB);
    assert(partBytes(plan, { ...all(plan), memory }) <= memory);
    return output;
  });
  assert.deepEqual(outputs.slice(1), [outputs[0], outputs[0]]);
});

Deno.test("a job that cannot fit says so before it reads, and what would do", async () => {
  const plan = makePlan({ inputBits: 2 ** 30, minEntropy: 2 ** 29, extractor: "wide" });
  const { seed } = inputsOf("fit", { ...plan, inputBits: 8 });
  const untouched = { [Symbol.asyncIterator]: () => assert.fail("it was read") };
  const error = await extract(plan, untouched, seed, { memory: 100 * MIB }).catch((error) => error);
  const [, needed] = /needs about ([\d.]+) MiB of memory, but may use only 100 MiB/.exec(
    error.message,
  );
  assert(
    error instanceof InputError && blockRoute(plan, all(plan), { memory: Math.ceil(needed * MIB) }),
  );
  assert.throws(() => new ExtractStream(plan, seed, { memory: 100 * MIB }), /needs about/);
});
