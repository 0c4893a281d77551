// The monitor, and the check of faults that lie anywhere in a block.
import assert from "node:assert/strict";
import { estimate, extract, makePlan, openRun, verify } from "../../mod.ts";
import { ClaimCheck } from "../../lib/guards/claim_check.ts";
import { leastShare, Monitor } from "../../lib/guards/monitor.ts";
import { copyBits } from "../../lib/base/bits.ts";
import { normal, packed, uniform } from "../lib/sources.ts";
import { shake, SLOW } from "../support.ts";

const seed = shake("monitor seed", 2 ** 23);
/** The laser's deviation for a clearance of 15 dB over an electronic one of 53. */
const [LIGHT, HISS] = [293, 53];

function record(name, length, power = () => 1, shape = (x) => x) {
  const next = uniform(name);
  return Int16Array.from({ length }, (_, t) => {
    const analog = shape(Math.sqrt(power(t)) * LIGHT * normal(next) + HISS * normal(next), t, next);
    return Math.max(-2048, Math.min(2047, Math.round(analog)));
  });
}

const found = await estimate(record("on", 200_000), {
  noise: record("off", 200_000, () => 0),
  sampleBits: 12,
});
const job = { ...found.claim, extractor: "toeplitz", seed };

/** The last sample of the window that stops a run, and the samples whose output came first. */
async function stopOf(samples, options) {
  await using run = await openRun(samples, { ...job, ...options });
  const error = await run.readable.pipeTo(new WritableStream()).catch((error) => error);
  const last = /the monitor finds .* to ([\d,]+)/.exec(error?.message)?.[1].replaceAll(",", "");
  return { at: Number(last ?? Infinity), given: run.report().blocks * run.plan.inputBits / 12 };
}

Deno.test("the monitor stops a failing laser as soon as the estimate says", SLOW, async () => {
  for (const start of [20_000, 33_333, 49_153]) {
    const after = (t) => t >= start;
    const faults = [
      [Math.min(1500, found.notices.deadLaser), (t) => Number(!after(t) || t >= start + 400)],
      [found.notices.deadLaser, (t) => Number(!after(t) || t % 1000 >= 300), undefined, 1000],
      [Math.min(40_000, found.notices.halfPower), (t) => after(t) ? 0.5 : 1],
      [2048, (t) => after(t) ? 0.1 : 1],
      [
        Math.min(40_000, found.notices.clipping),
        undefined,
        (x, t, next) => after(t) && next() < 0.03 ? 9999 : x,
      ],
      [40_000, undefined, (x, t, next) => after(t) && next() < 0.02 ? -9999 : x],
    ];
    for (const [i, [within, power, shape, wait = 0]] of faults.entries()) {
      const samples = record(`${start} ${i}`, 100_000, power, shape);
      const stops = [];
      for (
        const options of [{}, { stream: true, workers: 0 }, {
          stream: true,
          workers: 2,
          inputBits: 9001,
        }, { stream: true, workers: 0, bitOrder: "lsb" }]
      ) {
        const { at, given } = await stopOf(samples, { ...options, check: false });
        assert(given < at);
        stops.push(at);
      }
      assert(
        new Set(stops).size === 1 && stops[0] > start && stops[0] <= start + wait + within,
        `fault ${i} from ${start}: ${stops}`,
      );
    }
  }
});

Deno.test("a healthy laser passes, with hum, drift and a little less power", async () => {
  const samples = record(
    "healthy",
    1_000_000,
    () => 0.95,
    (x, t) => x + 100 * Math.sin(t / 300) + 100 * Math.sin(t / 90_000),
  );
  assert.equal((await stopOf(samples, { stream: true })).at, Infinity);
});

Deno.test("a plan carries the monitor to extract and to verify", async () => {
  const samples = record("weak", 30_000, () => 0.6);
  const source = packed(45_000, 12, (i) => samples[i]);
  const plan = makePlan({
    inputBits: 360_000,
    ...found.claim,
    outputBits: 64,
    extractor: "toeplitz",
  });
  await assert.rejects(extract(JSON.parse(JSON.stringify(plan)), source, seed), /too little noise/);
  const { checks } = await verify({ plan, source });
  assert.deepEqual(checks.filter(({ ok }) => !ok).map(({ name }) => name), ["monitor"]);
});

Deno.test("the monitor's sum is right at every width, with signs and without", () => {
  for (let width = 4; width <= 24; width++) {
    for (const lowest of [0, -(2 ** (width - 1))]) {
      const [next, span] = [uniform(`${width}`), 2 ** width - 1];
      const values = Array.from(
        { length: 128 },
        () => lowest + 1 + Math.floor(next() * (span - 1)),
      );
      // The first difference is from the middle of the range.
      const squares = values.map((value, i) =>
        (value - (values[i - 1] ?? lowest + (span + 1) / 2)) ** 2
      );
      const edge = squares.reduce((sum, square) => sum + square) / 128 / leastShare(128);
      const bytes = packed(16 * width, width, (i) => values[i]);
      const watch = (level) => {
        const monitor = new Monitor({ level, lowest, highest: lowest + span }, width);
        for (let at = 0; at < 128 * width; at += 100) {
          const [bits, piece] = [Math.min(100, 128 * width - at), new Uint8Array(13)];
          copyBits(piece, 0, bytes, at, bits);
          monitor.add({ bytes: piece, bits });
        }
        monitor.clear();
      };
      watch(0.9999 * edge);
      assert.throws(() => watch(1.0001 * edge), /too little noise in samples 1 to 128/);
    }
  }
});

Deno.test("a block that is mostly stuck or biased stops a stream, wherever the fault lies", () => {
  const BLOCK = 16_384;
  const faults = {
    zeros: () => () => 0,
    stuck: (width) => () => 0x5a6b7c8d % 2 ** width,
    biased: (width, next) => () =>
      Array.from({ length: width }).reduce((sum) => 2 * sum + Number(next() < 0.02), 0),
    "two values": (width, next) => () => (next() < 0.5 ? 0x0f0f0f0f : 0x70f0f0f0) % 2 ** width,
  };
  for (const width of [1, 2, 4, 7, 8, 12, 16, 24, 31]) {
    for (const [name, fault] of Object.entries(faults)) {
      if (name === "two values" && width < 7) continue;
      for (const [from, isGaussian] of [[0, false], [0.1, false], [0.1, true], [0.2, true]]) {
        if (isGaussian && width < 7) continue;
        const next = uniform(`${width} ${name} ${from}`);
        const faulty = fault(width, next);
        const bytes = packed(12 * BLOCK / 8, width, (i) => {
          const place = i * width / BLOCK - 11 - from;
          if (place >= 0 && place < 0.8) return faulty();
          return isGaussian ? 2 ** (width - 3.5) * normal(next) : Math.floor(next() * 2 ** width);
        });
        const check = new ClaimCheck({ inputBits: BLOCK, minEntropy: BLOCK / 2 }, width, true);
        const refused = Array.from({ length: 12 }, (_, i) => {
          check.add({ bytes: bytes.subarray(i * BLOCK / 8), bits: BLOCK });
          return check.settle() !== undefined;
        });
        check.clear();
        assert.equal(
          refused.indexOf(true),
          11,
          `${width} bits, ${name} from ${from}, ${isGaussian}`,
        );
      }
    }
  }
});
