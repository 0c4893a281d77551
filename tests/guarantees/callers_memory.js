// Crosses every function that takes data with every kind of input, and with what callers do to it.
// It runs as a program of its own, under Deno and under Node, so that a process that cannot exit shows.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import process from "node:process";
import { Readable } from "node:stream";

const api = await import(process.argv[2]);
const rounds = Number(process.argv[3]);
const { estimate, extract, extractPlain, ExtractStream, makePlan, openRun, planParts } = api;

let drawn = 0;
const shake = (length) =>
  new Uint8Array(createHash("shake256", { outputLength: length }).update(`${drawn++}`).digest());
const below = (count) => new DataView(shake(4).buffer).getUint32(0) % count;
const anyOf = (list) => list[below(list.length)];
const bytesOf = (view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
const pause = (ms = 1) => new Promise((resolve) => setTimeout(resolve, ms));
const same = (a, b, what) => assert(Buffer.from(bytesOf(a)).equals(bytesOf(b)), what);

/** Each gives an array of some length. Those that are not bytes hold one 8-bit sample in each element. */
const BYTES = {
  Uint8Array: (length) => new Uint8Array(length),
  Buffer: (length) => Buffer.alloc(length),
  "a view at an odd offset": (length) => new Uint8Array(length + 8).fill(7).subarray(3, 3 + length),
  "shared memory": (length) => new Uint8Array(new SharedArrayBuffer(length)),
};
const SAMPLES = Object.fromEntries(
  [
    "Int8Array",
    "Uint8ClampedArray",
    "Int16Array",
    "Uint16Array",
    "Int32Array",
    "Uint32Array",
    "BigInt64Array",
    "BigUint64Array",
    "Float16Array",
    "Float32Array",
    "Float64Array",
  ].filter((name) => name in globalThis)
    .map((name) => [name, (length) => new globalThis[name](length + 1).subarray(1)]),
);
const INTEGERS = ["Uint8ClampedArray", "Int16Array", "Uint16Array", "Int32Array", "Uint32Array"];

function put(array, bytes) {
  array.set(array.constructor.name.startsWith("Big") ? Array.from(bytes, BigInt) : bytes);
  return array;
}

/** A caller with its arrays, each of which must hold what the caller last put there. */
class Caller {
  #held = new Map();
  isCancelled = false;

  constructor(habit) {
    this.habit = habit;
  }

  #note(array) {
    this.#held.set(array, new Uint8Array(new Uint8Array(array.buffer)));
    return array;
  }

  array(kind, bytes) {
    return this.#note(put({ ...BYTES, ...SAMPLES }[kind](bytes.length), bytes));
  }

  /** What it does as soon as a call has returned, or a chunk has been asked past. */
  reuse(...arrays) {
    this.assertUntouched();
    for (const array of arrays.filter(ArrayBuffer.isView)) {
      if (this.habit === "wipes") bytesOf(array).fill(0);
      if (this.habit === "refills") bytesOf(array).set(shake(array.byteLength));
      this.#note(array);
    }
  }

  /** A driver with one buffer. If it `dies`, it falls silent in place of ending. */
  stream(kind, bytes, wrapper, dies) {
    const size = Math.max(Math.ceil(bytes.length / 40), anyOf([1, 333, 4096, 70_001, 2 ** 20 + 1]));
    const buffer = this.array(kind, bytes.subarray(0, size));
    let at = 0;
    const next = async () => {
      this.reuse(buffer);
      if (this.habit === "pauses" && below(8) === 0) await pause();
      if (at >= bytes.length) return dies ? await new Promise(() => {}) : { done: true };
      const part = bytes.subarray(at, at += size);
      return { value: this.#note(put(buffer, part)).subarray(0, part.length) };
    };
    const cancel = () => void (this.isCancelled = true);
    if (wrapper === "an iterator") {
      return { [Symbol.asyncIterator]: () => ({ next, return: cancel }) };
    }
    async function pull(controller) {
      const { done, value } = await next();
      if (done) controller.close();
      else controller.enqueue(value);
    }
    return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
  }

  give(kind, bytes, wrapper, dies) {
    return wrapper ? this.stream(kind, bytes, wrapper, dies) : this.array(kind, bytes);
  }

  assertUntouched() {
    for (const [{ buffer }, due] of this.#held) {
      same(new Uint8Array(buffer), due, "the caller's memory was written to");
    }
  }
}

/** A job with the plain implementation's bits. A last half block is left over from a stream. */
function jobOf(bytes, blocks, options, more = {}) {
  const plan = makePlan({ inputBits: 8 * bytes, rate: 0.8, outputBits: 16, ...options });
  const source = shake(blocks > 1 ? (blocks + 0.5) * bytes : bytes);
  const seed = shake(Math.ceil(plan.seedBits / 8));
  const key = Buffer.concat(Array.from(
    { length: blocks },
    (_, i) => extractPlain(planParts(plan), source.subarray(i * bytes), seed),
  ));
  return { plan, source, seed, key, blocks, more };
}

// The sizes lie on both sides of: the look at the form (64 bytes, 64 KiB), memory that is used again
// (16 KiB), the check in the workers (32 KiB), a reader's piece (1 MiB), and hashing in pieces.
const BLOCKS = [
  ...[60, 68].map((bytes) => jobOf(bytes, 1, { extractor: "toeplitz" })),
  jobOf(16_000, 1, { extractor: "xor" }),
  jobOf(17_000, 1, {}),
  ...[2 ** 16, 2 ** 16 + 8, 2 ** 20 + 8].map((bytes) => jobOf(bytes, 1, { extractor: "wide" })),
  jobOf(2 ** 21, 1, { extractor: "wide" }, { memory: 2 ** 22, workers: 0 }),
];
const STREAMS = [
  jobOf(128, 9, {}),
  jobOf(2 ** 15, 3, { extractor: "wide" }),
  jobOf(2 ** 15 + 8, 3, { extractor: "wide" }),
];
const RECORDING = shake(1200);
const onWarning = (message) => assert.fail(message);
const ESTIMATE = await estimate(RECORDING, { workers: 0, onWarning() {} });
/** Node before 20.16 cannot check a binary design file, so there it is a table. */
const writeDesign = globalThis.process.getBuiltinModule
  ? api.writeDesign
  : (design) =>
    new TextEncoder().encode(Array.from({ length: 50 }, (_, i) => [...design.set(i)]).join("\n"));
const DESIGN = writeDesign(api.makeDesign(50, 8));

/** Reads as a caller does that ends in some way. Gives the bytes that it got. */
async function read(readable, ending, abort) {
  const reader = readable.getReader();
  const pieces = [];
  do {
    const { done, value } = await reader.read();
    if (done) break;
    pieces.push(value);
  } while (ending === "reads all");
  if (ending === "cancels") await reader.cancel();
  if (ending === "aborts") {
    abort.abort(new Error("enough"));
    await assert.rejects(reader.read(), /enough/);
  }
  return Buffer.concat(pieces);
}

async function openRunCase(job, { caller, kind, wrapper, ending, workers }) {
  const stream = job.blocks > 1;
  const dies = stream && !!wrapper && ending !== "reads all";
  if (!dies) ending = "reads all";
  const abort = new AbortController();
  const source = caller.give(kind, job.source, wrapper, dies);
  const seed = caller.array(anyOf(Object.keys(BYTES)), job.seed);
  const plan = structuredClone(job.plan);
  const options = { plan, seed, seedFormat: "raw", stream, workers, onWarning, ...job.more };
  if (kind in SAMPLES) options.sampleBits = 8;
  const opening = openRun(source, Object.assign(options, { signal: abort.signal }));
  caller.reuse(source, seed);
  plan.outputBits = options.workers = -1;
  const run = await opening;
  const key = await read(run.readable, ending, abort);
  same(key, job.key.subarray(0, dies ? key.length : undefined), "the key is wrong");
  const { outcome, blocks } = run.report();
  const due = { "reads all": "complete", "stops reading": "running" }[ending] ?? "interrupted";
  assert.deepEqual([outcome, 2 * blocks], [due, key.length]);
  if (due === "interrupted") assert(caller.isCancelled, "the source was not cancelled");
}

const CASES = {
  "openRun, one block": (choices) => openRunCase(anyOf(BLOCKS), choices),
  "openRun, a stream": (choices) => openRunCase(anyOf(STREAMS), choices),

  async "openRun, a dead device"({ caller, kind, wrapper = "an iterator" }) {
    const abort = new AbortController();
    const dead = caller.stream(kind, shake(anyOf([0, 5, 300])), wrapper, true);
    const source = below(2) && kind in BYTES
      ? await api.readSource(caller.stream(kind, shake(2 ** 17), wrapper, true))
      : dead;
    const opening = openRun(source, { rate: 0.5, sampleBits: 8, signal: abort.signal });
    if (below(2)) await pause(5);
    abort.abort(new Error("enough"));
    await assert.rejects(opening, /enough/);
    await pause(5);
    assert(caller.isCancelled, "the source was not cancelled");
  },

  async extract({ caller, kind, wrapper, workers }) {
    const job = anyOf(BLOCKS);
    const source = caller.give(kind, job.source, wrapper);
    const seed = caller.array(anyOf(Object.keys(BYTES)), job.seed);
    const key = extract(job.plan, source, seed, { workers, onWarning, ...job.more });
    caller.reuse(source, seed);
    if (kind in SAMPLES) await assert.rejects(key, /use openRun/);
    else same(await key, job.key, "the key is wrong");
  },

  async ExtractStream({ caller, kind, wrapper, ending, workers }) {
    const job = anyOf(STREAMS);
    const abort = new AbortController();
    const seed = caller.array(anyOf(Object.keys(BYTES)), job.seed);
    const stream = new ExtractStream(job.plan, seed, { workers, onWarning, signal: abort.signal });
    caller.reuse(seed);
    const dies = ending !== "reads all";
    if (wrapper) {
      caller.stream(kind, job.source, "a ReadableStream", dies).pipeTo(stream.writable)
        .catch(() => {});
    } else {
      const [writer, source] = [stream.writable.getWriter(), caller.array(kind, job.source)];
      writer.write(source).then(() => dies || writer.close()).catch(() => {});
      caller.reuse(source);
    }
    if (kind in SAMPLES) return await assert.rejects(read(stream.readable), /use openRun/);
    const key = await read(stream.readable, ending, abort);
    same(key, job.key.subarray(0, dies ? key.length : undefined), "the key is wrong");
    assert.equal(2 * stream.blocks, key.length);
  },

  async verify({ caller, kind, wrapper, workers }) {
    const job = anyOf([...BLOCKS.slice(0, 4), STREAMS[0]]);
    const [seed, extracted] = [job.seed, job.key].map((bytes) =>
      caller.array(anyOf(Object.keys(BYTES)), bytes)
    );
    const source = caller.give(kind, job.source, wrapper);
    const verifying = api.verify({ plan: job.plan, source, seed, extracted }, {
      ...kind in SAMPLES && { sampleBits: 8 },
      ...{ workers, sample: 0, stream: job.blocks > 1, seedFormat: "raw", extractedFormat: "raw" },
    });
    caller.reuse(source, seed, extracted);
    assert.deepEqual((await verifying).checks.filter(({ ok }) => !ok), []);
  },

  async estimate({ caller, kind, workers }) {
    const samples = caller.array(kind in BYTES ? kind : anyOf(INTEGERS), RECORDING);
    const estimating = estimate(samples, { workers, onWarning() {} });
    caller.reuse(samples);
    assert.deepEqual(await estimating, ESTIMATE);
  },

  async "the readers"({ caller, kind, wrapper }) {
    if (kind in SAMPLES) kind = anyOf(Object.keys(BYTES));
    const job = anyOf(BLOCKS.slice(0, 7));
    // Von Neumann's method gives the first bit of each unequal pair.
    const pairs = Uint8Array.of(0b10_01_10_10, 0b01_01_10_01);
    const given = [job.source, pairs, DESIGN].map((bytes) => caller.give(kind, bytes, wrapper));
    const started = [api.readSource(given[0]), api.vonNeumann(given[1]), api.readDesign(given[2])];
    caller.reuse(...given);
    const [source, debiased, design] = await Promise.all(started);
    if (below(2)) same((await source.readAll()).bytes, job.source, "the source is wrong");
    else same(await extract(job.plan, source, job.seed), job.key, "the key is wrong");
    const bytes = [];
    for await (const chunk of debiased) bytes.push(...chunk.bytes);
    assert.deepEqual(bytes, [0b1011_0010]);
    same(writeDesign(design), DESIGN, "the design is wrong");
  },
};

const KINDS = [...Object.keys(BYTES), ...Object.keys(SAMPLES)];
for (let round = 0; round < rounds; round++) {
  for (const [name, check] of Object.entries(CASES)) {
    const choices = {
      kind: round % 2 ? anyOf(Object.keys(BYTES)) : KINDS[round / 2 % KINDS.length],
      wrapper: anyOf([undefined, undefined, "an iterator", "a ReadableStream"]),
      habit: anyOf(["keeps", "wipes", "refills", "pauses"]),
      ending: anyOf(["reads all", "cancels", "aborts", "stops reading"]),
      workers: anyOf([0, 0, 2]),
    };
    const caller = new Caller(choices.habit);
    try {
      await check({ ...choices, caller });
      caller.assertUntouched();
    } catch (error) {
      console.error(`round ${round}, ${name}: ${JSON.stringify(choices)}`);
      throw error;
    }
  }
}

// A stream of Node's own is destroyed even while a read waits.
const silent = new Readable({ read() {} });
const abort = new AbortController();
setTimeout(() => abort.abort(new Error("enough")), 5);
await assert.rejects(openRun(silent, { rate: 0.5, signal: abort.signal }), /enough/);
assert(silent.destroyed);

// This stream is left half read, with its workers started. The program must end all the same.
const [{ plan, source, seed }] = STREAMS;
const device = new Caller().stream("Buffer", source, "an iterator", true);
await read((await openRun(device, { plan, seed, stream: true, workers: 2 })).readable);
console.log(`${rounds * Object.keys(CASES).length} cases`);
