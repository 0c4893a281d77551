// Workers check a stream a batch at a time. What comes out must not depend on where the batches begin, or on who does them.
import assert from "node:assert/strict";
import { bytesFor, copyBits, joinBytes } from "../../lib/base/bits.ts";
import { BlockCutter } from "../../lib/base/block_cutter.ts";
import { makeJob } from "../../lib/engine/job.ts";
import { passedBits } from "../../lib/guards/monitor.ts";
import { SourceCheck } from "../../lib/guards/source_check.ts";
import { checkingOf } from "../../lib/run/options.ts";
import { Batcher } from "../../lib/run/work/batcher.ts";
import { manyBlocks } from "../../lib/run/work/many_blocks.ts";
import { extract, makePlan, openRun } from "../../mod.ts";
import { normal, packed, uniform } from "../lib/sources.ts";
import { engineBits, KERNELS, shake, SLOW } from "../support.ts";
import { cutWork } from "../../lib/engine/workers/cut_work.ts";
import { runRange } from "../../lib/engine/workers/run_range.ts";
import { Pool } from "../../lib/base/workers/pool.ts";
import { ENGINE } from "../../lib/engine/workers/worker.ts";
import { sharedBytes } from "../../lib/base/shared_memory.ts";
import { Judge } from "../../lib/guards/judge.ts";
import { screen } from "../../lib/guards/screening.ts";

Object.defineProperty(navigator, "hardwareConcurrency", { value: 16 });

const SAMPLES = 620_000;
const next = uniform("borders");
const NOISE = Float64Array.from({ length: SAMPLES }, () => Math.round(300 * normal(next)));
const MONITOR = { level: 160_000, lowest: -2048, highest: 2047 };

const planFor = (inputBits, rate, monitor) => ({
  ...makePlan({ inputBits, minEntropy: rate * inputBits, outputBits: 64, extractor: "toeplitz" }),
  monitor,
});

/** The ADC's samples, of which `count` from a place on are faulty. */
function samplesWith(at, count, faulty) {
  const values = NOISE.slice();
  for (let i = at; i < at + count; i++) values[i] = faulty(i);
  return values;
}

const bytesOf = (values) => packed(1.5 * values.length, 12, (i) => values[i]);

/** What one check of the whole stream lets out, and why it stops. */
function dueFor(plan, seed, checking, bytes) {
  const check = new SourceCheck(plan, seed, checking, true);
  const { inputBits } = plan;
  let [blocks, message] = [[]];
  try {
    for (const block of new BlockCutter(inputBits).cut({ bytes, bits: 8 * bytes.length })) {
      check.add({ bytes: block, bits: inputBits });
      check.endBlock();
      blocks.push(block.slice());
    }
    check.endStream();
  } catch (error) {
    message = error.message;
    if (plan.monitor?.residual) {
      blocks = blocks.slice(0, Math.floor(passedBits(blocks.length * inputBits, 12) / inputBits));
    }
  }
  check.clear();
  const last = blocks.length && engineBits(plan, { source: blocks.at(-1), seed });
  return { blocks: blocks.length, message, last };
}

/** The same from the workers, with batches that end after these bits. */
async function foundFor(plan, seed, checking, bytes, borders, workers) {
  const { add } = Batcher.prototype;
  Batcher.prototype.add = function (chunk, from) {
    const count = add.call(this, chunk, from);
    if (from + count === chunk.bits) this.flush();
    return count;
  };
  async function* input() {
    let from = 0;
    for (const to of [...borders.filter((at) => at < 8 * bytes.length), 8 * bytes.length]) {
      const chunk = { bytes: new Uint8Array(bytesFor(to - from)), bits: to - from };
      copyBits(chunk.bytes, 0, bytes, from, to - from);
      yield chunk;
      from = to;
    }
  }
  const [tally, outputs] = [{ blocks: 0 }, []];
  let message;
  try {
    const options = { workers, checking, givenSeed: seed };
    for await (const { output } of manyBlocks(makeJob(plan, seed), input(), tally, options)) {
      outputs.push(output.slice());
    }
  } catch (error) {
    message = error.message;
  } finally {
    Batcher.prototype.add = add;
  }
  const bits = [...joinBytes(outputs).slice(-8)].map((byte) => byte.toString(2).padStart(8, "0"));
  return { blocks: tally.blocks, message, last: tally.blocks && bits.join("") };
}

/** The faults begin near this sample, in the third of the monitor's longest windows. */
const AT = 300_000;
/** By name: what the refusal says, the samples, the guards, and the bytes of the stream that are its seed. */
const FAULTS = {
  "none": [undefined, () => NOISE, {
    healthTests: true,
    monitor: { ...MONITOR, residual: 90_000 },
  }],
  "a short run of equal samples": [/repetition count/, (at) => samplesWith(at - 5, 9, () => 7), {
    healthTests: true,
  }],
  "one value too often": [
    /adaptive proportion/,
    (at) => samplesWith(at - 600, 1200, (i) => i % 8 ? NOISE[i] : 7),
    { healthTests: true },
  ],
  "a slight loss of power": [
    /too little noise/,
    (at) => samplesWith(at - 30_000, 250_000, (i) => Math.round(0.9 * NOISE[i])),
    { monitor: MONITOR },
  ],
  "another signal": [
    /another signal/,
    (at) => samplesWith(at - 9000, 40_000, (i) => Math.round(1.6 * NOISE[i])),
    { monitor: { ...MONITOR, residual: 90_000 } },
  ],
  "a fault in the last window": [
    /another signal/,
    () => samplesWith(SAMPLES - 30_000, 30_000, (i) => Math.round(1.6 * NOISE[i])),
    { monitor: { ...MONITOR, residual: 90_000 } },
  ],
  "a dead laser": [/refutes/, (at) => samplesWith(at - 700, 150_000, (i) => NOISE[i] >> 6), {}],
  "a replay": [
    /repeats bits/,
    (at) => samplesWith(at - 700, 150_000, (i) => NOISE[i - 200_001]),
    {},
  ],
  "the seed": [/seed begins/, () => NOISE, { hasSeed: true }],
};

function bordersTest(inputBits, rate, workerCounts, options = {}) {
  Deno.test(
    `faults at the borders of batches end a stream of ${inputBits}-bit blocks alike`,
    options,
    async () => {
      const border = Math.ceil(12 * AT / inputBits) * inputBits;
      for (
        const [name, [refusal, make, { monitor, healthTests, hasSeed }]] of Object.entries(FAULTS)
      ) {
        const plan = planFor(inputBits, rate, monitor);
        const checking = checkingOf(plan, { sampleBits: 12, healthTests });
        const bytes = bytesOf(make(Math.floor(border / 12)));
        const seed = shake("seed", plan.seedBits);
        if (hasSeed) bytes.set(seed.subarray(0, 600), Math.floor(border / 8) - 9);
        const due = dueFor(plan, seed, checking, bytes);
        if (refusal) assert.match(due.message ?? "", refusal, name);
        else assert.equal(due.message, undefined);
        for (const workers of workerCounts) {
          const stride = Math.floor(border / (workers + 1)) - 3;
          const before = Array.from({ length: workers }, (_, i) => (i + 1) * stride);
          const borders = [
            ...before,
            border + workers % 2,
            border + inputBits,
            border + 2 * inputBits + 77,
          ];
          assert.deepEqual(
            await foundFor(plan, seed, checking, bytes, borders, workers),
            due,
            `${name}, ${workers}`,
          );
        }
      }
    },
  );
}

bordersTest(16_384, 0.7, [0, 2]);
bordersTest(16_380, 0.7, [0, 1, 2, 7, 16], SLOW);
bordersTest(400_003, 0.7, [0, 2], SLOW);
bordersTest(4099, 0.7, [0, 1, 2, 7, 16], SLOW);
bordersTest(1_860_000, 0.7, [0, 1, 2, 7, 16], SLOW);

Deno.test(
  "a period in a long block ends the stream, wherever it lies between searches",
  SLOW,
  async () => {
    const [blockSamples, spanSamples] = [2 ** 17, 2 ** 18 / 12];
    const plan = planFor(12 * blockSamples, 0.75);
    const seed = shake("seed", plan.seedBits);
    const checking = { sampleBits: 12, check: true };
    const faults = [
      (i) => NOISE[i & ~32],
      (i) => NOISE[i & ~128],
      (i) => NOISE[i % 1500] + (NOISE[i] & 1),
    ];
    for (const [kind, fault] of faults.entries()) {
      for (let half = 0; half < 7; half++) {
        const at = 2 * blockSamples + Math.floor(half * spanSamples / 2);
        const values = samplesWith(at, Math.floor(2.7 * spanSamples), fault).slice(
          0,
          4 * blockSamples,
        );
        const { message } = await foundFor(plan, seed, checking, bytesOf(values), [], 0);
        assert.match(`${message}`, /^block 3 refutes/, `${kind}, ${half}`);
      }
    }
  },
);

Deno.test("copies are found alike where two runs of cuts never fall together, and in a sparse source", async () => {
  const next = uniform("clicks");
  // Nothing in a stuck stretch shows where a piece ends, and this one runs up to a border.
  const stuck = shake("stuck", 8 * 400_000).fill(0, 62_000, 100_500);
  const { verdictOn } = Judge.prototype;
  let [open, outOfStep] = [0, 0];
  Judge.prototype.verdictOn = function (batch, screened) {
    outOfStep += batch.first > 0 && screened.cuts.openBefore !== open;
    open = screened.cuts.openAfter;
    return verdictOn.call(this, batch, screened);
  };
  const clicks = packed(400_000, 1, () => next() < 0.002);
  for (const [bytes, inputBits, rate] of [[stuck, 800_000, 0.4], [clicks, 300_000, 0.002]]) {
    const plan = planFor(inputBits, rate);
    const [seed, checking] = [shake("seed", plan.seedBits), checkingOf(plan, {})];
    const replayed = bytes.slice().copyWithin(300_000, 75_000, 175_000);
    const borders = Array.from({ length: 9 }, (_, i) => 333_333 * (i + 1));
    for (const stream of [bytes, replayed]) {
      const due = dueFor(plan, seed, checking, stream);
      assert.equal(!!due.message, stream === replayed, due.message);
      assert.deepEqual(await foundFor(plan, seed, checking, stream, borders, 2), due);
    }
  }
  Judge.prototype.verdictOn = verdictOn;
  assert(outOfStep > 0);
});

Deno.test("the output and the report of a refused stream do not depend on the workers", async () => {
  const samples = Int16Array.from(
    { length: 5 * SAMPLES },
    (_, i) => i < 4.6 * SAMPLES ? Math.round(300 * normal(next)) : 7,
  );
  const options = {
    stream: true,
    sampleBits: 12,
    sampleEntropy: 9,
    extractor: "toeplitz",
    healthTests: true,
  };
  const results = [];
  for (const workers of [1, 2, 7, 16]) {
    const run = await openRun(samples, {
      ...options,
      seed: shake("seed", 2 ** 16),
      workers,
      onWarning() {},
    });
    const parts = [];
    await assert.rejects(async () => {
      for await (const part of run.readable) parts.push(part);
    }, /repetition count/);
    results.push([joinBytes(parts), { ...await run.report(), startTime: 0, endTime: 0 }]);
  }
  assert(results[0][0].length > 2 ** 21);
  for (const result of results) assert.deepEqual(result, results[0]);
});

Deno.test("one block has the same bits when its workers share a grid", SLOW, async () => {
  const plan = makePlan({ inputBits: 2 ** 23 + 5, minEntropy: 2 ** 22, extractor: "toeplitz" });
  const [seed, source] = [shake("seed", plan.seedBits), sharedBytes(bytesFor(plan.inputBits))];
  source.set(shake("source", plan.inputBits));
  const range = { from: 0, to: plan.outputBits };
  const due = await extract(plan, source, seed, { workers: 0 });
  for (const [workers, kernel] of [[7, "wasm"], [16, KERNELS[1] ?? "wasm"]]) {
    const last = cutWork(plan, range, workers, { kernel }).at(-1);
    assert(last.from && last.piece, `${workers}`);
    const pool = new Pool(ENGINE, makeJob(plan, seed), workers);
    assert.deepEqual(await pool.during({}, () => runRange(pool, source, range, { kernel })), due);
  }
});

Deno.test("the screening of one long block pauses, and sees all of it", () => {
  const plan = planFor(4 * 2 ** 21 + 1013, 0.5);
  const checking = checkingOf(plan, { check: false, healthTests: true });
  const bytes = shake("long block", plan.inputBits);
  for (const doubts of [[], [0]]) {
    if (doubts.length) bytes.fill(7, -40);
    const steps = screen({ plan, checking }, { first: 0, count: 1, held: { bytes, start: 0 } });
    let [pauses, step] = [0];
    while (!(step = steps.next()).done) pauses++;
    assert(pauses >= 4, `${pauses}`);
    assert.deepEqual(step.value.doubts, doubts);
  }
});
