import assert from "node:assert/strict";
import * as fc from "fast-check";
import { healthCutoffs, HealthTests } from "../../lib/guards/health.ts";
import { copyBits, flipBit } from "../../lib/base/bits.ts";
import { EntropyError, extract, ExtractStream, makePlan, makeSeed } from "../../mod.ts";
import { between, property, shake } from "../support.ts";
import { uniform } from "./sources.ts";

Deno.test("the cutoffs are those of SP 800-90B", () => {
  const proportion = (bits) => (H) => healthCutoffs(bits, H, -20).proportionCutoff;
  assert.deepEqual([0.2, 0.4, 0.6, 0.8, 1].map(proportion(1)), [941, 840, 748, 664, 589]);
  assert.deepEqual([0.5, 1, 2, 4, 8].map(proportion(8)), [410, 311, 177, 62, 13]);
  const repetition = (H) => healthCutoffs(8, H, -20).repetitionCutoff;
  assert.deepEqual([2, 0.3 - 0.1, 7.3].map(repetition), [11, 101, 4]);
  assert.deepEqual([healthCutoffs(1, 0.01).proportionCutoff, proportion(128)(100)], [1025, 2]);
});

/** The standard's two tests, a sample at a time. */
function firstFailure(samples, { repetitionCutoff, proportionCutoff, window }) {
  for (let i = 0, run = 0, count = 0; i < samples.length; i++) {
    run = samples[i] === samples[i - 1] ? run + 1 : 1;
    count = (i % window ? count : 0) + (samples[i] === samples[i - i % window]);
    if (run >= repetitionCutoff) return `${i + 1} repetition`;
    if (count >= proportionCutoff) return `${i + 1} adaptive`;
  }
}

Deno.test("the tests fail at the very sample, for any width and however the bits come", () => {
  const widths = fc.constantFrom(1, 2, 3, 7, 8, 12, 28, 29, 56, 57, 130, 1024);
  const outcomes = new Set();
  const cases = fc.tuple(widths, between(2, 22), between(250, 340), between(1, 40000));
  return property(150, cases, ([width, repetitionCutoff, proportionCutoff, step]) => {
    const next = uniform(`${width} ${step}`);
    const samples = Array.from({ length: 3000 }, () => Number(next() < 0.5));
    // The two values differ in one bit, anywhere in the sample.
    const bytes = new Uint8Array(3000 * width / 8);
    samples.forEach((sample, i) => flipBit(bytes, i * width + step % width, sample));
    const cutoffs = { repetitionCutoff, proportionCutoff, window: 512 };
    const tests = new HealthTests(width, cutoffs);
    let found;
    try {
      for (let at = 0; at < 8 * bytes.length; at += step) {
        const chunk = {
          bytes: new Uint8Array(step / 8 + 1),
          bits: Math.min(step, 8 * bytes.length - at),
        };
        copyBits(chunk.bytes, 0, bytes, at, chunk.bits);
        tests.add(chunk);
      }
    } catch (error) {
      found = /^sample ([\d,]+) fails the (\w+)/.exec(error.message).slice(1).join(" ").replace(
        ",",
        "",
      );
    }
    tests.clear();
    assert.equal(found, firstFailure(samples, cutoffs));
    outcomes.add(found?.split(" ")[1]);
  }).then(() => assert.equal(outcomes.size, 3));
});

Deno.test("a converter at its rail ends a stream with the block before, and only if asked", async () => {
  const plan = makePlan({ inputBits: 16384, minEntropy: 8192, extractor: "toeplitz" });
  const seed = makeSeed(plan);
  const next = uniform("rail");
  const source = shake("adc", 8 * 20480).map((byte, i) => i >= 10240 && next() < 0.3 ? 255 : byte);
  const run = async (options) => {
    const stream = new ExtractStream(plan, seed, options);
    const error = await ReadableStream.from([source]).pipeThrough(stream).pipeTo(
      new WritableStream(),
    )
      .catch((error) => error);
    return [stream.blocks, error];
  };
  assert.deepEqual(await run({}), [10, undefined]);
  const [blocks, error] = await run({ healthTests: true, check: false });
  const sample = Number(
    /sample ([\d,]+) fails the adaptive/.exec(error.message)[1].replace(",", ""),
  );
  assert(error instanceof EntropyError && sample > 10240);
  assert.equal(blocks, Math.floor((sample - 1) / 2048));
  await extract(plan, source, seed, { healthTests: true });
  await assert.rejects(
    extract(plan, source.subarray(blocks * 2048), seed, { healthTests: true }),
    /cutoff/,
  );
  await assert.rejects(
    extract(plan, source, seed, { healthTests: true, healthAlpha: 2 }),
    /between 0 and 1/,
  );
});
