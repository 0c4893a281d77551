// openRun, and what the older functions gained from it. python/tests/test_doors.py compares the four doors.
import assert from "node:assert/strict";
import { joinBytes } from "../../lib/base/bits.ts";
import {
  estimate,
  extract,
  ExtractStream,
  makePlan,
  openRun,
  parsePlan,
  verify,
} from "../../mod.ts";
import { chunked, fixturePath, shake } from "../support.ts";
import { normal, uniform } from "./sources.ts";

const next = uniform("run");
const samples = Int16Array.from({ length: 30_000 }, () => Math.round(300 * normal(next)));
const words = new Uint8Array(samples.buffer);
const seed = shake("run seed", 2 ** 20);
const claim = { sampleBits: 12, sampleEntropy: 7.5, extractor: "toeplitz" };
const outputOf = ({ readable }) => new Response(readable).bytes();
const packed = (codes) =>
  Uint8Array.fromHex(
    [...codes].map((code) => (code & 4095).toString(16).padStart(3, "0")).join(""),
  );

async function warningsOf(action) {
  const warnings = [];
  await action((message) => warnings.push(message));
  return warnings.join("\n");
}

Deno.test("every kind of source gives the bits of the packed samples", async () => {
  const due = await extract(makePlan({ inputBits: 360_000, ...claim }), packed(samples), seed);
  const sources = [
    samples,
    Float64Array.from(samples),
    BigInt64Array.from(samples, BigInt),
    words,
    chunked(words, 777),
    chunked(samples, 777),
    ReadableStream.from([samples.slice(0, 9), Int32Array.from(samples.slice(9))]),
  ];
  for (const source of sources) {
    await using run = await openRun(source, { ...claim, seed });
    assert.deepEqual(await outputOf(run), due);
    const { checks } = await verify({
      plan: run.report(),
      source: words,
      seed: run.seed,
      extracted: due,
    }, { sample: 0 });
    assert.deepEqual(checks.filter(({ ok, warning }) => !ok || warning), []);
  }
});

Deno.test("a wrong option is refused in the library's own spelling", async () => {
  for (
    const [options, message] of [
      [{ ...claim, healthTest: true }, /healthTest is unknown. Did you mean healthTests\?/],
      [{ ...claim, epsilon: 0.1 }, /Did you mean error\?/],
      [{ ...claim, stream: "yes" }, /stream must be true or false/],
      [{ ...claim, report: "r.json" }, /writes no files/],
      [{ ...claim, maxBlocks: 2 }, /Add stream: true/],
      [{ ...claim, plan: makePlan({ inputBits: 999, rate: 1 }) }, /already fixes sampleEntropy/],
      [{ ...claim, column: 2 }, /column says how to read a file/],
      [{ rate: 0.5 }, /how many bits each has with sampleBits/],
    ]
  ) await assert.rejects(openRun(samples, options), { name: "InputError", message });
});

Deno.test("a run that is closed says so, and cancels a source that is silent", async () => {
  let isCancelled = false;
  const source = new ReadableStream({
    start: (controller) => controller.enqueue(samples),
    cancel: () => void (isCancelled = true),
  });
  const run = await openRun(source, { ...claim, stream: true, workers: 0 });
  assert.deepEqual([run.report().outcome, run.report().blocks], ["running", 0]);
  const reader = run.readable.getReader();
  const { value } = await reader.read();
  const waiting = assert.rejects(reader.read(), /closed before it had ended/);
  await run.close();
  await waiting;
  const { outcome, blocks, startTime, endTime } = run.report();
  assert.deepEqual([outcome, blocks * run.plan.outputBits, isCancelled], [
    "interrupted",
    8 * value.length,
    true,
  ]);
  assert(startTime <= endTime);
});

Deno.test("a report's reason tells nothing of the source's bits", async () => {
  const reasons = [];
  for (const source of [samples.with(20_000, 12_345), samples.map((code) => code & 3)]) {
    await using run = await openRun(source, claim);
    await assert.rejects(outputOf(run));
    reasons.push(`${run.report().outcome}: ${run.report().reason}`);
  }
  assert.deepEqual(reasons, [
    "failed: the input could not be read or used",
    "refused: the input refutes the entropy claim of 225,000 bits",
  ]);
});

Deno.test("the older functions refuse samples in wider words, and know a plan's width", async () => {
  const plan = parsePlan(JSON.stringify(makePlan({ inputBits: 8 * words.length, ...claim })));
  await assert.rejects(extract(plan, words, seed), /in words of 2 bytes.*openRun/);
  assert.equal(8 * (await extract(plan, words, seed, { check: false })).length, 299_872);
  const blocks = new ExtractStream(makePlan({ inputBits: 16_384, ...claim, stream: true }), seed);
  await assert.rejects(
    new Response(ReadableStream.from(chunked(words, 50)).pipeThrough(blocks)).bytes(),
    /in words/,
  );

  const stuck = packed(samples.slice().fill(291, 9000, 9030));
  await assert.rejects(
    extract(makePlan({ inputBits: 360_000, ...claim }), stuck, seed, { healthTests: true }),
    /sample 9,010 fails the repetition/,
  );
});

Deno.test("packed samples of any width are not taken for padded ones, however sparse or quiet", async () => {
  for (const sampleBits of [1, 2, 4, 7, 8, 12, 15, 16, 24, 31]) {
    for (const share of [0.003, 0.05, 1]) {
      const bits = Array.from(
        { length: 16_000 },
        () =>
          BigInt.asUintN(sampleBits, BigInt(next() < share ? 1 - 2 * Math.round(next()) : 0))
            .toString(2).padStart(sampleBits, "0"),
      ).join("");
      const bytes = Uint8Array.from(bits.match(/.{8}/g), (byte) => parseInt(byte, 2));
      const job = {
        sampleBits,
        sampleEntropy: 0.002,
        outputBits: 8,
        error: 0.1,
        extractor: "toeplitz",
      };
      await extract(makePlan({ inputBits: bits.length, ...job }), bytes, seed, { onWarning() {} });
    }
  }
});

Deno.test("the older functions warn of what a run refuses", async () => {
  const source = shake("older", 4096);
  const plan = makePlan({ inputBits: 4096, minEntropy: 500, outputBits: 64 });
  const streamed = (bytes, onWarning) =>
    new Response(
      ReadableStream.from([bytes]).pipeThrough(new ExtractStream(plan, seed, { onWarning })),
    ).bytes();
  const cases = [
    [(onWarning) => extract(plan, source, seed, { onWarning }), /^$/],
    [
      (onWarning) => extract(plan, source, seed, { onWarning, healthTest: true }),
      /no option called healthTest/,
    ],
    [
      (onWarning) => extract(plan, joinBytes([source, source]), seed, { onWarning }),
      /first bits alone/,
    ],
    [
      (onWarning) =>
        extract(plan, new TextEncoder().encode(source.toHex().slice(0, 512)), seed, { onWarning }),
      /read as hex/,
    ],
    [
      (onWarning) =>
        extract(makePlan({ inputBits: 4096, rate: 0.5, bitError: 0.01 }), source, seed, {
          onWarning,
        }),
      /guarantees nothing/,
    ],
    [(onWarning) => streamed(source.slice(1), onWarning), /one block needs 4,096/],
    [
      (onWarning) => estimate(words.slice(0, 20_000), { onWarning, workers: 0 }),
      /Try sampleBits: 16[^]*1,000,000 samples/,
    ],
  ];
  for (const [action, due] of cases) assert.match(await warningsOf(action), due);
});

Deno.test("an older plan for one block is questioned when it is used for a stream", async () => {
  for (const [stream, due] of [[false, /may count on.*12,276/], [true, /^$/]]) {
    const { sampleBits: _, sampleEntropy: __, ...rest } = makePlan({
      ...claim,
      inputBits: 16_384,
      sampleEntropy: 9,
      stream,
    });
    const options = { plan: { ...rest, version: 1 }, sampleBits: 12, stream: true };
    assert.match(
      await warningsOf(async (onWarning) =>
        (await openRun(samples, { ...options, onWarning })).close()
      ),
      due,
    );
  }
});

Deno.test("a stored plan and report of version 3 keep their bits", async () => {
  for (const name of ["plan-v3.json", "report-v3.json"]) {
    const plan = Deno.readFileSync(fixturePath(name));
    await using run = await openRun(samples, { plan, seed, outputFormat: "hex" });
    assert.equal(
      new TextDecoder().decode(await outputOf(run)),
      "07790be00d5df1dda062370b7dd366c8\n",
    );
  }
});
