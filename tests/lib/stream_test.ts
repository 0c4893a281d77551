import assert from "node:assert/strict";
import { batchSizes } from "../../lib/run/work/batcher.ts";
import { bytesFor, copyBits, joinBytes } from "../../lib/base/bits.ts";
import { pause } from "../../lib/base/timing.ts";
import { EntropyError, extract, ExtractStream, makePlan } from "../../mod.ts";
import { inputsOf, shake } from "../support.ts";

const plan = makePlan({ inputBits: 2048, minEntropy: 1024 });
const { seed } = inputsOf("stream", plan);
const blocks = (count, name = "blocks") => shake(name, count * plan.inputBits);

function pieces(bytes, size) {
  return ReadableStream.from(
    Array.from(
      { length: Math.ceil(bytes.length / size) },
      (_, i) => bytes.slice(i * size, (i + 1) * size),
    ),
  );
}

async function drain(readable) {
  const parts = [];
  const error = await readable.pipeTo(
    new WritableStream({ write: (part) => void parts.push(part) }),
  ).catch((error) => error);
  return { output: joinBytes(parts), error };
}

for (
  const [extractor, count, workers] of [
    ["rsh", 3, undefined],
    ["rsh", 1300, 2],
    ["rsh", 600, 0],
    [
      "xor",
      600,
      2,
    ],
    ["lu", 40, 0],
    ["wide", 3, 0],
    ["wide", 1300, 2],
  ]
) {
  Deno.test(`${count} blocks by ${extractor} give the bits of each block alone (workers: ${workers})`, async () => {
    const plan = makePlan({
      inputBits: 4099,
      minEntropy: 4099,
      outputBits: 101,
      error: 0.1,
      extractor,
    });
    const n = plan.inputBits;
    const { seed } = inputsOf("odd", plan);
    const source = shake("odd blocks", count * n + 100);
    const stream = new ExtractStream(plan, seed, { workers, unpacked: true });
    const { output, error } = await drain(pieces(source, 1000).pipeThrough(stream));
    assert.ifError(error);
    assert(stream instanceof TransformStream);
    assert.deepEqual([output.length, stream.blocks, stream.droppedBits], [
      101 * count,
      count,
      8 * source.length - count * n,
    ]);
    assert.equal(stream.log2Error, plan.log2Error + Math.log2(count));
    for (const i of [0, count >> 1, count - 1]) {
      const block = new Uint8Array(bytesFor(n));
      copyBits(block, 0, source, i * n, n);
      assert.deepEqual(
        output.slice(101 * i, 101 * (i + 1)),
        await extract(plan, block, seed, { unpacked: true }),
      );
    }
  });
}

Deno.test("a dead or repeated block ends the stream after the earlier blocks' output", async () => {
  const good = blocks(700);
  const { output: due } = await drain(pieces(good, 1e6).pipeThrough(new ExtractStream(plan, seed)));
  for (
    const [bad, seen] of [[new Uint8Array(256), /block 701 .* 0% ones/], [
      good.slice(-256),
      /block 701 .* repeats/,
    ]]
  ) {
    const source = joinBytes([good, bad, blocks(9, "later")]);
    const { output, error } = await drain(
      pieces(source, 1e6).pipeThrough(new ExtractStream(plan, seed)),
    );
    assert(error instanceof EntropyError);
    assert.match(error.message, seen);
    assert.deepEqual(output, due);
  }
});

Deno.test("a block's output comes while the input stays open", async () => {
  const { readable, writable } = new ExtractStream(plan, seed);
  const reader = readable.getReader();
  const writer = writable.getWriter();
  for (const name of ["first", "second"]) {
    const [, { value }] = await Promise.all([writer.write(blocks(1, name)), reader.read()]);
    assert.deepEqual(value, await extract(plan, blocks(1, name), seed));
  }
  await reader.cancel();
});

function endless() {
  const device = { pulls: 0, cancelled: Promise.withResolvers() };
  device.stream = new ReadableStream({
    pull: (controller) =>
      controller.enqueue(blocks(batchSizes(plan, 1, {}).capacity, `endless ${device.pulls++}`)),
    cancel: () => device.cancelled.resolve(),
  });
  return device;
}

Deno.test("a reader that stops holds the source back, and one that cancels ends it", async () => {
  const device = endless();
  const reader = device.stream.pipeThrough(new ExtractStream(plan, seed, { workers: 1 }))
    .getReader();
  await reader.read();
  for (let i = 0; i < 200; i++) await pause();
  assert(device.pulls < 12, `${device.pulls} batches were read`);
  await Promise.all([reader.cancel(), device.cancelled.promise]);
});

Deno.test("a stream stops at a total error, and on a signal", async () => {
  const device = endless();
  const stream = new ExtractStream(plan, seed, { maxTotalError: 5.5 * 2 ** -64 });
  const { output, error } = await drain(device.stream.pipeThrough(stream));
  assert.deepEqual([8 * output.length, error], [5 * plan.outputBits, undefined]);
  await device.cancelled.promise;
  assert.throws(() => new ExtractStream(plan, seed, { maxTotalError: 2 ** -65 }), /already above/);

  const idle = new ExtractStream(plan, seed, { signal: AbortSignal.timeout(5) });
  assert.equal((await drain(idle.readable)).error.name, "TimeoutError");
});

Deno.test("a writer may reuse its buffer once its write has resolved", async () => {
  const source = blocks(1024);
  const { readable, writable } = new ExtractStream(plan, seed);
  const drained = drain(readable);
  const writer = writable.getWriter();
  const buffer = new Uint8Array(source.length / 2);
  for (const at of [0, buffer.length]) {
    buffer.set(source.subarray(at, at + buffer.length));
    await writer.write(buffer);
  }
  buffer.fill(0);
  await writer.close();
  assert.deepEqual(
    await drained,
    await drain(pieces(source, 1e6).pipeThrough(new ExtractStream(plan, seed))),
  );
});
