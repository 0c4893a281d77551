// After a job, no buffer that the library made holds a piece of the source or of the output.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { makeJob } from "../../lib/engine/job.ts";
import { BitSource } from "../../lib/io/formats/bit_source.ts";
import { manyBlocks } from "../../lib/run/work/many_blocks.ts";
import { oneBlock } from "../../lib/run/work/one_block.ts";
import { onePass } from "../../lib/run/work/one_pass.ts";
import { extract, ExtractStream, makePlan, makeSeed, verify } from "../../mod.ts";
import { shake } from "../support.ts";

/** Every buffer and WebAssembly memory that this thread has made. */
const made = new Set();
const watch = (owner, name, bufferOf) =>
  owner[name] = new Proxy(owner[name], {
    construct(Class, args) {
      const value = new Class(...args);
      made.add(bufferOf(value));
      return value;
    },
  });
// These methods make their copies without calling a constructor that can be watched.
const TypedArray = Object.getPrototypeOf(Uint8Array);
for (const { prototype } of [TypedArray, ArrayBuffer]) {
  for (const name of ["slice", "map", "filter", "toReversed", "toSorted", "with"]) {
    const method = prototype[name];
    if (!method) continue;
    prototype[name] = function (...args) {
      const copy = method.apply(this, args);
      made.add(copy.buffer ?? copy);
      return copy;
    };
  }
}
for (const name of ["Uint8", "Int16", "Uint16", "Int32", "Uint32"]) {
  watch(globalThis, `${name}Array`, (array) => array.buffer);
}
watch(globalThis, "SharedArrayBuffer", (buffer) => buffer);
watch(WebAssembly, "Instance", (instance) => instance.exports.memory);

/** The buffers that hold a piece of some secrets, other than the caller's own. */
function leaks(secrets, own) {
  const pieces = secrets.flatMap((secret) =>
    [0, secret.length >> 4 << 3, secret.length - 16].map((at) =>
      Buffer.from(secret.buffer, secret.byteOffset + at, 16)
    )
  );
  // Wherever a piece lies, one of these is an aligned word of the buffer.
  const starts = new Set(
    pieces.flatMap((piece) => [0, 1, 2, 3].map((at) => piece.readInt32LE(at))),
  );
  function holdsPiece(buffer) {
    const words = new Int32Array(buffer, 0, buffer.byteLength >> 2);
    for (let i = 0; i < words.length; i++) {
      if (words[i] === 0 || !starts.has(words[i])) continue;
      const near = Buffer.from(buffer).subarray(Math.max(0, 4 * i - 3), 4 * i + 16);
      if (pieces.some((piece) => near.includes(piece))) return true;
    }
  }
  const mine = [...secrets, ...own].map((bytes) => bytes.buffer);
  return [...made].map((each) => each.buffer ?? each).filter((buffer) =>
    buffer.byteLength > 0 && !mine.includes(buffer) && holdsPiece(buffer)
  ).length;
}

/** Views of the caller's own bytes, so that any copy is the library's. */
async function* inPieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
const settled = () => new Promise((resolve) => setTimeout(resolve, 10));

const checking = { sampleBits: 8, check: true };

Deno.test("the search for leaks finds one", () => {
  const secret = shake("planted", 800);
  const copy = new Uint8Array(secret);
  assert.deepEqual([leaks([secret], []), leaks([secret], [copy])], [1, 0]);
  const others = [
    secret.slice(),
    secret.map((byte) => byte),
    new Uint8Array(secret.buffer.slice()),
  ];
  assert.deepEqual([leaks([secret], [copy]), leaks([secret], [copy, ...others])], [3, 0]);
});

for (const extractor of ["rsh", "toeplitz", "xor"]) {
  Deno.test(`one block by ${extractor} leaves nothing, whether it is finished or refused`, async () => {
    const plan = makePlan({
      inputBits: 2 ** 18,
      minEntropy: 0.9 * 2 ** 18,
      outputBits: 1024,
      extractor,
    });
    const source = shake(`block ${extractor}`, plan.inputBits);
    const seed = makeSeed(plan);
    for (const workers of [0, 2]) {
      const key = await extract(plan, inPieces(source, 5000), seed, { workers, healthTests: true });
      assert((await verify({ plan, source, seed, extracted: key }, { sample: 0, workers })).ok);
      await settled();
      assert.equal(leaks([source, key], []), 0);
      key.fill(0);
    }
    const stuck = shake(`stuck ${extractor}`, plan.inputBits).copyWithin(2 ** 14, 0);
    await assert.rejects(extract(plan, inPieces(stuck, 5000), seed), /refutes/);
    assert.equal(leaks([stuck], []), 0);
  });
}

Deno.test("a job in one pass leaves nothing", async () => {
  const plan = makePlan({
    inputBits: 2 ** 25,
    minEntropy: 9000,
    outputBits: 256,
    extractor: "wide",
  });
  const source = shake("one pass", plan.inputBits);
  const chunks = (await BitSource.open(source, { role: "input" })).start(plan.inputBits, "input");
  const { output, route } = await oneBlock(makeJob(plan, makeSeed(plan)), chunks, {
    from: 0,
    to: 256,
  }, { workers: 0, memory: 2 ** 22, checking });
  assert(route.pieceBits < plan.inputBits);
  assert.equal(leaks([source, output], []), 0);
});

Deno.test("a stream leaves nothing of its blocks, whether they are whole, unfinished or refused", async () => {
  const plan = makePlan({ inputBits: 8192, minEntropy: 4096, extractor: "toeplitz" });
  for (const isStuck of [false, true]) {
    const source = shake(`stream ${isStuck}`, 8192 * 20 + 4000);
    if (isStuck) source.copyWithin(1024 * 15, 0, 1024);
    const stream = ReadableStream.from(inPieces(source, 700)).pipeThrough(
      new ExtractStream(plan, makeSeed(plan)),
    );
    const keys = [];
    const reading = stream.pipeTo(new WritableStream({ write: (key) => void keys.push(key) }));
    await (isStuck ? assert.rejects(reading, /refutes/) : reading);
    await settled();
    assert.equal(leaks([source, ...keys], []), 0);
  }
});

Deno.test("a seed that is a second source is cleared too", async () => {
  const plan = makePlan({
    inputBits: 8192,
    minEntropy: 8000,
    extractor: "toeplitz",
    seedRate: 0.9,
  });
  const [source, seed] = [plan.inputBits, plan.seedBits + 8].map((bits) =>
    shake(`weak ${bits}`, bits)
  );
  await extract(plan, source, seed);
  assert.equal(leaks([seed], []), 0);
  await ReadableStream.from([source]).pipeThrough(new ExtractStream(plan, seed)).pipeTo(
    new WritableStream(),
  );
  await settled();
  assert.equal(leaks([seed], []), 0);
});

Deno.test("a stream clears output that was taken at once, and all else when it is ended early", async () => {
  const plan = makePlan({ inputBits: 8192, minEntropy: 4096, extractor: "toeplitz" });
  const seed = makeSeed(plan);
  const blocks = ["taken", "waiting", "unfinished"].map((name) => shake(name, 8192));
  const keys = await Promise.all(blocks.map((block) => extract(plan, block, seed)));
  const stop = new AbortController();
  const more = Promise.withResolvers();
  async function* input() {
    for (const [i, bytes] of blocks.entries()) {
      if (i > 0) {
        await (i === 1 ? new Promise((resolve) => setTimeout(resolve, 150)) : more.promise);
      }
      yield { bytes, bits: 8192 };
    }
    stop.abort();
    await new Promise(() => {});
  }
  const batches = manyBlocks(makeJob(plan, seed), input(), { blocks: 0 }, {
    workers: 0,
    signal: stop.signal,
    checking,
  });
  await batches.next();
  const second = batches.next();
  await settled();
  assert.equal(leaks([keys[0]], keys), 0);
  await second;
  more.resolve();
  await settled();
  await batches.return();
  assert.equal(leaks([...blocks, ...keys], []), 0);
});

Deno.test("one pass leaves nothing of its pieces' outputs, even if the source ends too soon", async () => {
  const output = shake("of a piece", 256);
  const pool = {
    job: { plan: { inputBits: 16 } },
    workers: 0,
    run: () => Promise.resolve(new Uint8Array(output)),
  };
  async function* chunks() {
    yield { bytes: Uint8Array.of(1), bits: 8 };
    await settled();
  }
  await assert.rejects(
    onePass(pool, chunks(), { from: 0, to: 256 }, { pieceBits: 8 }, () => {}),
    /needs 16/,
  );
  assert.equal(leaks([output], []), 0);
});
