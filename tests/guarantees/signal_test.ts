// The monitor with four numbers, and the search for a seed in its source.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { estimate, makePlan, openRun, parsePlan, verify } from "../../mod.ts";
import { normal, uniform } from "../lib/sources.ts";
import { chunked, shake } from "../support.ts";

const next = uniform("signal");
const draw = () => normal(next);
const record = (length, sample) => Int16Array.from({ length }, (_, t) => Math.round(sample(t)));
const healthy = () => 200 * draw() + 20 * draw();
const ON = record(400_000, healthy);
const { claim } = await estimate(ON, { sampleBits: 12, noise: record(400_000, () => 20 * draw()) });
const plan = makePlan({ ...claim, stream: true, inputBits: 12_000, extractor: "toeplitz" });
const seed = shake("monitored seed", plan.seedBits);
const WINDOW = 131_072;

/** The output, the error and the report of a run. */
async function outcomeOf(source, options) {
  await using run = await openRun(source, options);
  const pieces = [];
  const error = await run.readable.pipeTo(
    new WritableStream({ write: (piece) => void pieces.push(piece) }),
  )
    .catch((error) => error);
  return { key: Buffer.concat(pieces), error, report: run.report() };
}

let held = 0;
const FAULTS = {
  "interference in the place of the laser": (t) => 290 * Math.sin(1.9 * t) + 20 * draw(),
  "an amplifier that oscillates": (t) => healthy() + 600 * Math.sin(2.3 * t),
  "an amplifier that saturates": () => 300 * Math.tanh(healthy() / 150),
  "a slower detector, with more gain": () => held = 0.6 * held + 1.3 * healthy(),
  "a chopped beam": (t) => (t % 50 < 25 ? 283 * draw() : 0) + 20 * draw(),
  "an amplifier that saturates on one side": () => 1.2 * Math.min(healthy(), 250),
};

for (const [name, fault] of Object.entries(FAULTS)) {
  Deno.test(`nothing is given out after ${name}`, async () => {
    const start = WINDOW + 50_000;
    const samples = record(3 * WINDOW, (t) => t < start ? ON[t] : fault(t));
    const options = { plan, seed, stream: true, check: false };
    const [alone, ...others] = await Promise.all([
      outcomeOf(samples, { ...options, workers: 0 }),
      outcomeOf(chunked(samples, 7001), { ...options, workers: 2 }),
    ]);
    assert.match(alone.error.message, /the monitor finds/);
    assert.equal(alone.report.blocks, Math.floor(WINDOW / 1000));
    for (const { key, error } of others) {
      assert.deepEqual([key, error.message], [alone.key, alone.error.message]);
    }

    // A fault that begins in the last window of an input shows when that ends.
    const short = samples.subarray(0, start + 30_000);
    assert.equal((await outcomeOf(short, options)).key.length, alone.key.length);
    const once = { ...claim, check: false, extractor: "toeplitz" };
    assert.match((await outcomeOf(short, once)).error.message, /the monitor finds/);
  });
}

Deno.test("a healthy stream loses no block, and verify repeats the monitor", async () => {
  const { residual: _, ...three } = plan.monitor;
  const former = { ...plan, version: 3, monitor: three };
  for (const length of [1000, 33_000, WINDOW + 1500]) {
    const [now, before] = await Promise.all(
      [plan, former].map((plan) => outcomeOf(ON.subarray(0, length), { plan, seed, stream: true })),
    );
    assert.deepEqual([now.error, now.key, now.report.outcome], [undefined, before.key, "complete"]);
  }
  const source = record(60_000, (t) => t < 40_000 ? ON[t] : FAULTS["a chopped beam"](t));
  const { key: extracted, error } = await outcomeOf(source, { plan: former, seed, stream: true });
  const { checks } = await verify({ plan, source, seed, extracted }, { stream: true, sample: 0 });
  assert.deepEqual([error, checks.filter(({ ok }) => !ok).map(({ name }) => name)], [undefined, [
    "monitor",
  ]]);
});

Deno.test("a plan with the fourth number has version 4, so that no older release runs it without", () => {
  assert.deepEqual([plan.version, parsePlan(JSON.stringify(plan))], [4, plan]);
  assert.throws(() => parsePlan(JSON.stringify({ ...plan, version: 3 })), /version 4/);
});

Deno.test("a seed that was cut from any byte of the source is refused", async () => {
  const source = shake("cut from", 8 * 40_000);
  const jobs = [
    { extractor: "toeplitz", stream: true, inputBits: 8192 },
    { extractor: "toeplitz", stream: true, inputBits: 8003, outputFormat: "bits" },
    { extractor: "wide", outputBits: 64 },
    { extractor: "toeplitz", stream: true, inputBits: 8192, seedRate: 0.95 },
  ];
  for (const job of jobs) {
    for (const at of [1, 511, 1000, 1024, 17_777, 37_000]) {
      const seed = Buffer.concat([source.subarray(at), shake("the rest", 20_000)]);
      const options = { ...job, rate: 0.5, seed, seedFormat: "raw", onWarning() {} };
      const { error, report } = await outcomeOf(chunked(source, 1 + at % 700), options);
      assert.match(error?.message ?? "", /must be independent/, `${JSON.stringify(job)} ${at}`);
      // A block may end with up to 16 bytes of a uniform seed, and with more of a weak one.
      assert(report.blocks * report.plan.inputBits <= 8 * (at + (job.seedRate ? 620 : 16)));
      if (at === 1000) {
        assert.equal((await outcomeOf(source, { ...options, check: false })).error, undefined);
      }
    }
  }
  const swapped = Buffer.from(source.subarray(5000, 9000)).swap16();
  assert((await outcomeOf(source, { ...jobs[0], rate: 0.5, seed: swapped })).error);
});

Deno.test("two sparse sources are not taken for one", async () => {
  const sparse = (name) => {
    const next = uniform(name);
    return Uint8Array.from(
      { length: 60_000 },
      (_, i) => i > 600 && next() < 0.9 ? 256 * next() : 0,
    );
  };
  const source = sparse("first").copyWithin(5000, 0, 700).fill(9, 0, 8);
  const options = { rate: 0.6, seedRate: 0.7, extractor: "modified-toeplitz", onWarning() {} };
  const { error } = await outcomeOf(source, {
    ...options,
    seed: sparse("second"),
    seedFormat: "raw",
  });
  assert.equal(error, undefined);
});
