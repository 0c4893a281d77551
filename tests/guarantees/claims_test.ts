// Every suggested claim lies below the truth, on sources whose entropy is known.
import assert from "node:assert/strict";
import { estimate, readSource } from "../../mod.ts";
import { normal, uniform } from "../lib/sources.ts";
import { fixturePath, SLOW } from "../support.ts";

const quiet = { onWarning() {}, workers: 0 };

/** The chance that a Gaussian lies between two places, in deviations. */
function chance(from, to) {
  let sum = 0;
  for (let i = 0.5; i < 40; i++) sum += Math.exp(-((from + (to - from) * i / 40) ** 2) / 2);
  return sum * (to - from) / 40 / Math.sqrt(2 * Math.PI);
}

/** A known signal with Gaussian noise, and its min-entropy for someone who knows the signal. */
function noisy(name, signal, deviation, length = 60_000) {
  const next = uniform(name);
  const samples = new Int16Array(length);
  let [truth, before] = [0, [0, 0]];
  for (let t = 0; t < length; t++) {
    const known = signal(t, before);
    const off = Math.abs(known - Math.round(known));
    truth -= Math.log2(chance((off - 0.5) / deviation, (off + 0.5) / deviation)) / length;
    before = [known + deviation * normal(next), before[0]];
    samples[t] = Math.round(before[0]);
  }
  return { samples, truth };
}

const tone = (size, step) => (t) => size * Math.sin(step * t);
function pattern(length, size) {
  const next = uniform(`pattern ${length}`);
  const values = Array.from({ length }, () => size * normal(next));
  return (t) => values[t % length];
}
const sum = (...signals) => (t) => signals.reduce((all, signal) => all + signal(t), 0);

/** A signal, the noise on it, and whether there must be a claim. */
const SIGNALS = {
  "a strong tone": [tone(100, 0.3711), 1, true],
  "a camera's frames": [pattern(3000, 300), 6, true],
  "a tone of 16 bits": [tone(30_000, 0.0123), 1, true],
  "a tone with almost no noise": [tone(1000, 0.7123), 0.2],
  "a weak tone": [tone(3, 1.234), 5, true],
  "six tones": [sum(...[1, 2, 3, 4, 5, 6].map((k) => tone(200, 0.4137 * k + 0.01 * k * k))), 2],
  "a line of 64 pixels": [pattern(64, 200), 3, true],
  "a weak pattern": [pattern(500, 2), 4],
  "lines within frames": [sum(pattern(200, 300), pattern(2000, 40)), 3],
  "frames with hum": [sum(pattern(1000, 200), tone(150, 0.0771)), 3],
  "only four frames": [pattern(15_000, 300), 6],
  "a square wave out of step": [(t) => 500 * Math.sign(Math.sin(0.0413 * t)), 2],
  "a sawtooth out of step": [(t) => 7.31 * t % 700, 2],
  "a chirp": [(t) => 400 * Math.sin(2e-5 * t * t), 2],
  "a tone whose size changes": [(t) => tone(300, 0.9)(t) * (1.2 + Math.sin(0.002 * t)), 2],
  "a narrow filter": [(_, [a, b]) => 1.6 * a - 0.95 * b, 3, true],
  "a slow drift": [(_, [a]) => 0.9999 * a, 4, true],
};

Object.entries(SIGNALS).forEach(([name, [signal, deviation, hasClaim]], i) => {
  Deno.test(`the claim for ${name} is below the truth`, i < 2 ? {} : SLOW, async () => {
    const { samples, truth } = noisy(name, signal, deviation);
    const { claim, doubt, minEntropy } = await estimate(samples, { ...quiet, sampleBits: 16 });
    if (Deno.env.get("SHOW")) {
      console.log(name, truth.toFixed(2), minEntropy.toFixed(2), claim?.sampleEntropy);
    }
    assert.equal(!claim, !!doubt);
    assert((claim?.sampleEntropy ?? 0) < truth, `${claim?.sampleEntropy} for a true ${truth}`);
    if (hasClaim) assert(claim.sampleEntropy > 0.5 * Math.min(truth, minEntropy));
  });
});

Deno.test("an ordinary ADC keeps its claim, and photon counts lose their pattern", async () => {
  const plain = await estimate(noisy("plain", () => 0, 20, 30_000).samples, quiet);
  assert.equal(plain.claim.sampleEntropy, Math.floor(10 * plain.minEntropy) / 10);
  const file = Deno.readFileSync(fixturePath("cases/pixel_counts.bin"));
  const { claim, minEntropy, period } = await estimate(new Uint16Array(file.buffer), quiet);
  assert(minEntropy > 6 && claim.sampleEntropy > 4 && claim.sampleEntropy < 5.16);
  assert.equal(period, 1024);
});

Deno.test("frames are named by their headers, and get no claim", SLOW, async () => {
  const file = Deno.readFileSync(fixturePath("cases/framed.bin"));
  const { claim, period } = await estimate(new Int16Array(file.buffer), quiet);
  assert.deepEqual([claim, period], [undefined, 16_446]);
});

Deno.test("the advice for a clock that wraps gives its differences, and a claim below the truth", async () => {
  const file = Deno.readFileSync(fixturePath("cases/wrapping_clock.bin"));
  const reading = { sampleBits: 24, sampleBytes: 4, differences: true, keepLow: true };
  const { bytes } = await (await readSource(file, reading)).readAll();
  const times = new Uint32Array(file.buffer);
  const steps = times.subarray(1).map((time, i) => time - times[i]);
  assert(
    steps.every((step, i) =>
      step === (bytes[3 * i] << 16 | bytes[3 * i + 1] << 8 | bytes[3 * i + 2])
    ),
  );
  assert((await estimate(steps, quiet)).claim.sampleEntropy < 1.63);
});

const LENGTH = 2 ** 18;
/** A detector whose light at each sample is given. The rest is electronic noise. */
function detector(name, light) {
  const next = uniform(name);
  const draw = () => normal(next);
  const record = (sample) =>
    Int16Array.from({ length: LENGTH }, (_, t) => Math.round(sample(t) + 8 * draw()));
  return estimate(record(light(draw)), { ...quiet, sampleBits: 12, noise: record(() => 0) });
}

const SHARING = {
  "a pulsed laser that is sampled faster than it pulses": (draw, pulse = 0) => (t) =>
    t % 2 ? 70 * pulse : 70 * (pulse = draw()),
  "one detector on two interleaved channels": (draw, held = 0) => (t) =>
    t % 2 ? held + 10 * draw() : held = 100 * draw(),
  "pulses whose clock drifts": (draw, phase = 0, held = 0) => (t) => {
    const isNew = Math.floor(phase += 0.4 + 1e-5 * Math.sin(t / 9e3)) > Math.floor(phase - 0.4);
    return (isNew ? held = 100 * draw() : held) + 15 * draw();
  },
  "brief dark spells": (draw) => (t) => (t * 0.618034 % 1 < 0.07 ? 0 : 100) * draw(),
};
for (const [name, light] of Object.entries(SHARING)) {
  Deno.test(`the noise model refuses ${name}`, () =>
    assert.rejects(detector(name, light), /has a rhythm|is not Gaussian/));
}

Deno.test(
  "an interleaved ADC with unequal gains gets a claim, with a tenth of a bit",
  SLOW,
  async () => {
    const { claim, minEntropy } = await detector(
      "gains",
      (draw) => (t) => (t % 2 ? 105 : 95) * draw(),
    );
    assert.equal(claim.sampleEntropy, Math.floor(10 * minEntropy) / 10);
  },
);
