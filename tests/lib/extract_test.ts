import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Engine } from "../../lib/engine/engine.ts";
import { makeJob } from "../../lib/engine/job.ts";
import { cutWork } from "../../lib/engine/workers/cut_work.ts";
import {
  EntropyError,
  extract,
  extractPlain,
  InputError,
  makePlan,
  makeSeed,
  planParts,
  WorkerError,
} from "../../mod.ts";
import { finish, inputsOf, shake } from "../support.ts";

const plan = makePlan({ inputBits: 2 ** 16, minEntropy: 2 ** 14 });
const { source, seed } = inputsOf("api", plan);
const slow = makePlan({ inputBits: 2 ** 22, minEntropy: 2 ** 21 });
const slowInputs = inputsOf("slow", slow);
const extractSlowly = (options) => extract(slow, slowInputs.source, slowInputs.seed, options);

Deno.test("the bits do not depend on the workers, and ranges join to the whole", async () => {
  const whole = await extract(plan, source, seed, { workers: 0 });
  for (const workers of [1, 2, 5]) {
    assert.deepEqual(await extract(plan, source, seed, { workers }), whole);
  }
  assert.deepEqual(
    await extract(plan, source, seed, { range: { from: 800, to: 1600 }, workers: 2 }),
    whole.slice(100, 200),
  );
  assert.deepEqual(
    extractPlain(planParts(plan), source, seed, { range: { from: 8, to: 40 } }),
    whole.slice(1, 5),
  );
});

Deno.test("few outputs of a long source are split by source, with the same bits", async () => {
  for (const compat of [undefined, "nist"]) {
    const long = makePlan({ inputBits: 2e6 + 3, minEntropy: 9000, outputBits: 200, compat });
    const { source, seed } = inputsOf("long", long);
    assert(cutWork(long, { from: 0, to: 200 }, 3).every((part) => part.piece));
    assert.deepEqual(
      await extract(long, source, seed, { workers: 3 }),
      await extract(long, source, seed, { workers: 0 }),
    );
  }
});

Deno.test("stored sets are what the engine uses", () => {
  const run = (sets) =>
    finish(new Engine(makeJob(plan, seed, { storedSets: sets })).run({ source, from: 0, to: 64 }));
  const firstSet = new Uint16Array(plan.design.setSize);
  assert.deepEqual(run(firstSet), run());
  assert.notDeepEqual(run(firstSet.with(0, 1)), run());
});

Deno.test("progress rises to 1", async () => {
  const shares = [];
  await extractSlowly({
    range: { from: 0, to: 2 ** 16 },
    workers: 2,
    onProgress: (share) => shares.push(share),
  });
  assert(shares.length > 2);
  assert.deepEqual(shares, shares.toSorted((a, b) => a - b));
  assert.equal(shares.at(-1), 1);
});

Deno.test("a signal, or an error in the callback, ends the job", async () => {
  for (const workers of [0, 2]) {
    const controller = new AbortController();
    const reason = new Error("enough");
    await assert.rejects(
      extractSlowly({
        workers,
        signal: controller.signal,
        onProgress: () => controller.abort(reason),
      }),
      reason,
    );
    await assert.rejects(extractSlowly({ workers, signal: controller.signal }), reason);
    await assert.rejects(extractSlowly({ workers, onProgress: () => assert.fail(reason) }), reason);
  }
});

/** Runs a job while the second worker is replaced by what `spoil` makes of it. */
async function withSpoiledWorker(spoil) {
  const RealWorker = Worker;
  let count = 0;
  globalThis.Worker = function (...args) {
    return ++count === 2 ? spoil(RealWorker, args) : new RealWorker(...args);
  };
  try {
    await extract(plan, source, seed, { workers: 2 });
  } finally {
    globalThis.Worker = RealWorker;
  }
}

/** A worker to which `act` happens in place of its task. */
const onTask = (act) => (Worker, args) => {
  const worker = new Worker(...args);
  const post = worker.postMessage.bind(worker);
  worker.postMessage = (message) =>
    "task" in message ? act(worker, post, message.task) : post(message);
  return worker;
};

Deno.test("a worker that throws or crashes ends the job with an error", async () => {
  const throws = (_, post, task) => post({ task: { ...task, source: null } });
  const crashes = (worker) => worker.dispatchEvent(new ErrorEvent("error", { message: "crashed" }));
  for (const act of [throws, crashes]) {
    await assert.rejects(withSpoiledWorker(onTask(act)), WorkerError);
  }
});

Deno.test("a worker that is killed without a word ends the job with an error", async () => {
  const realInterval = setInterval;
  let watchdogs = 0;
  // Only the killed worker's watchdog is hurried.
  globalThis.setInterval = (tick, ms) => realInterval(tick, ++watchdogs === 2 ? 1 : ms);
  const kill = onTask((worker, post, task) => (post({ task }), worker.terminate()));
  await assert.rejects(
    withSpoiledWorker(kill).finally(() => globalThis.setInterval = realInterval),
    /stopped answering/,
  );
});

Deno.test({
  name: "the library needs no permission",
  permissions: "none",
  async fn() {
    const seed = makeSeed(plan);
    assert.deepEqual(
      await extract(plan, source, seed, { workers: 2 }),
      await extract(plan, source, seed, { workers: 0 }),
    );
  },
});

Deno.test("bad arguments get typed errors", async () => {
  const refuses = (type, pattern, ...args) =>
    assert.rejects(
      extract(...args),
      (error) => error instanceof type && pattern.test(error.message),
    );
  await refuses(
    InputError,
    /input has 80 bits, but the plan needs 65,536/,
    plan,
    source.slice(0, 10),
    seed,
  );
  await refuses(
    InputError,
    /seed has 80 bits, but the plan needs/,
    plan,
    source,
    seed.slice(0, 10),
  );
  await refuses(InputError, /Uint8Array/, plan, [...source], seed);
  await refuses(InputError, /not a plan/, {}, source, seed);
  await refuses(InputError, /whole bytes/, plan, source, seed, { range: { from: 0, to: 9 } });
  await refuses(InputError, /workers/, plan, source, seed, { workers: -1 });
  await refuses(InputError, /independent/, plan, seed, seed);
  await refuses(EntropyError, /unsound/, { ...plan, minEntropy: 16000 }, source, seed);
  await refuses(EntropyError, /refutes/, plan, new Uint8Array(source.length), seed);
  await refuses(EntropyError, /seed is not uniform/, plan, source, seed.map((byte) => byte & 127));
  assert.throws(
    () => extractPlain({ ...planParts(plan), minEntropy: 16000 }, source, seed),
    EntropyError,
  );
  assert.deepEqual(
    await extract(plan, shake("api source", 1e5), shake("api seed", 1e7)),
    await extract(plan, source, seed),
  );
});

Deno.test("a Buffer gives the key of its bytes, and keeps them", async () => {
  const plan = makePlan({ inputBits: 2 ** 21, rate: 0.5, outputBits: 64, extractor: "toeplitz" });
  const { source, seed } = inputsOf("buffer", plan);
  const buffer = Buffer.from(source);
  assert.deepEqual(await extract(plan, buffer, seed), extractPlain(plan, source, seed));
  assert(buffer.equals(source));
});
