// Workers that share one long transform give the bits of one that works alone.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { bytesFor } from "../../lib/base/bits.ts";
import { sharedBytes } from "../../lib/base/shared_memory.ts";
import { Pool } from "../../lib/base/workers/pool.ts";
import { methodFor, partBytes } from "../../lib/engine/cost.ts";
import { Engine } from "../../lib/engine/engine.ts";
import { makeJob } from "../../lib/engine/job.ts";
import { Machine, roundUp } from "../../lib/engine/machine.ts";
import { withCrew } from "../../lib/engine/workers/crew.ts";
import { cutWork } from "../../lib/engine/workers/cut_work.ts";
import { ENGINE } from "../../lib/engine/workers/worker.ts";
import { makePlan } from "../../mod.ts";
import { bitText, finish, KERNELS, plainBits, shake, SLOW } from "../support.ts";

const NATIVE = KERNELS.slice(1, 2);
const RSH = { inputBits: 2 ** 21 + 77, minEntropy: 2 ** 20, outputBits: 2 ** 15 + 300 };
const LONG = { inputBits: 2 ** 22 + 1001, minEntropy: 2 ** 21, extractor: "toeplitz" };

function inputs(options, { from = 0, to, ...means }) {
  const plan = makePlan(options);
  const source = sharedBytes(bytesFor(plan.inputBits));
  source.set(shake("source", plan.inputBits));
  const seed = shake("seed", plan.seedBits);
  const task = { source, from, to: to ?? plan.outputBits, ...means };
  return { plan, seed, job: makeJob(plan, seed), task };
}

/** Takes the shares of each step from the last to the first, so one that needs another goes wrong. */
class Backwards extends Machine {
  members = 8;
  split = 0;
  #width = 32;
  get width() {
    return this.#width;
  }
  *shares(total, unit) {
    if (this.#width === 1) return yield [0, total];
    const size = roundUp(total / this.#width, unit);
    this.split += Number(size < total);
    this.#width = 1;
    for (let from = roundUp(total, size) - size; from >= 0; from -= size) {
      yield [from, Math.min(size, total - from)];
    }
    this.#width = 32;
  }
}

function backwards(job, task) {
  const machine = new Backwards();
  Machine.borrow();
  machine.giveBack();
  const output = finish(new Engine(job).run({ ...task, members: 8 }));
  assert(machine.split > 10, `${machine.split}`);
  return output;
}

function assertSameBackwards(options, part) {
  const { job, task } = inputs(options, part);
  assert.deepEqual(backwards(job, task), finish(new Engine(job).run(task)));
}

Deno.test("no share of a long product needs another of its step", () => {
  for (const kernel of NATIVE) {
    for (
      const [options, part] of [
        [LONG, {}],
        [{ ...LONG, extractor: "circulant" }, { from: 1003, to: 1_900_001 }],
        [{ ...LONG, extractor: "modified-toeplitz", minEntropy: 2 ** 22 - 1e5 }, { from: 13 }],
        [{ ...LONG, layout: "row-column" }, { memory: 2 ** 21 }],
        [{ ...LONG, inputBits: 2 ** 22, outputBits: 2 ** 21, minEntropy: 2 ** 22 }, {}],
      ]
    ) assertSameBackwards(options, { ...part, kernel });
  }
});

Deno.test("no share of the trees needs another of its step", SLOW, () => {
  for (const kernel of KERNELS.slice(0, 2)) {
    for (
      const [options, part] of [
        [RSH, { from: 5 }],
        [RSH, { memory: 3 * 2 ** 23 }],
        [{ ...RSH, inputBits: 2 ** 23, outputBits: 2 ** 17 }, {}],
        [{ ...RSH, extractor: "wide", outputBits: 900_001 }, { from: 77, to: 899_999 }],
      ]
    ) assertSameBackwards(options, { ...part, kernel });
  }
});

async function inCrew({ job, task }, members, { signal, onProgress, spoil } = {}) {
  const pool = new Pool(ENGINE, job, members);
  let shared;
  const run = (report) =>
    withCrew(members, bytesFor(task.to - task.from), (crew, i) => {
      shared = crew;
      return pool.run({ ...task, members, crew, ...i === 0 && spoil }, report);
    });
  let running;
  const result = await pool.during({ signal, onProgress }, (report) => running = run(report))
    .catch((error) => error);
  await running.catch(() => {});
  shared.memory.grow(0);
  for (const buffer of [shared.memory.buffer, shared.output.buffer]) {
    const bytes = new Uint8Array(buffer);
    assert.equal(Buffer.compare(bytes, new Uint8Array(bytes.length)), 0);
  }
  return result;
}

Deno.test("a crew gives the plain path's bits, and clears its memory", SLOW, async () => {
  for (
    const [options, kernel, members] of [
      [RSH, "wasm", 2],
      ...NATIVE.flatMap((kernel) => [[RSH, kernel, 16], [LONG, kernel, 7]]),
    ]
  ) {
    const given = inputs(options, { kernel });
    const { plan, job, task, seed } = given;
    assert(!plan.design || methodFor(plan, { ...task, members }).shape);
    const output = await inCrew(given, members);
    assert.deepEqual(output, finish(new Engine(job).run(task)));
    assert.equal(
      bitText(output.slice(3750, 3752)),
      plainBits(plan, { ...task, seed }, 30_000, 30_016),
    );
  }
});

Deno.test("a crew falls back together on a seed that does not suit the trees", SLOW, async () => {
  const given = inputs({ ...RSH, inputBits: 2 ** 18, minEntropy: 2 ** 17 }, {
    kernel: KERNELS.at(-1),
  });
  given.job.seed.fill(0, 0, given.job.seed.length >> 1);
  assert.deepEqual(await inCrew(given, 3), finish(new Engine(given.job).run(given.task)));
});

Deno.test(
  "a crew ends and clears its memory if it is stopped, or if a member fails",
  SLOW,
  async () => {
    const given = inputs({ ...RSH, inputBits: 2 ** 24, outputBits: 2 ** 19 }, {});
    const stop = new AbortController();
    const onProgress = () => stop.abort(new Error("enough"));
    assert.match(`${await inCrew(given, 3, { signal: stop.signal, onProgress })}`, /enough/);
    assert.match(`${await inCrew(given, 3, { spoil: { kernel: "none" } })}`, /a worker failed/);
  },
);

Deno.test("16 workers on one long block take little more memory than one", () => {
  const kernel = "avx2";
  for (
    const options of [
      { inputBits: 2 ** 30, minEntropy: 2 ** 29, extractor: "toeplitz" },
      { inputBits: 2 ** 28, minEntropy: 2 ** 24, outputBits: 2 ** 22 },
    ]
  ) {
    const plan = makePlan(options);
    const range = { from: 0, to: plan.outputBits };
    const [part, ...others] = cutWork(plan, range, 16, { kernel });
    assert.deepEqual([part.members, others], [16, []]);
    assert(partBytes(plan, part) < 1.2 * partBytes(plan, { ...range, kernel }));
    for (const memory of [2 ** 22, 2 ** 24]) {
      const parts = cutWork(plan, range, 16, { kernel, memory });
      assert(parts.length * partBytes(plan, parts[0]) <= Math.max(parts.length, 16) * memory);
    }
  }
});
