// Tries to get a claim above the truth from simulated detectors whose entropy is known.
import assert from "node:assert/strict";
import { EntropyError, estimate } from "../../mod.ts";
import { normal, uniform } from "../lib/sources.ts";

const LENGTH = 140_000;
/** Set it higher to search for longer. */
const ROUNDS = Number(Deno.env.get("DETECTOR_ROUNDS") ?? 2);
const ROOT_2PI = Math.sqrt(2 * Math.PI);

/** Gaussian noise through a filter, given as [delay, weight] after a first weight of 1. */
function noise(next, length, strength, taps = []) {
  const lead = Math.max(0, ...taps.map(([delay]) => delay));
  const white = Float64Array.from({ length: length + lead }, () => strength * normal(next));
  return white.subarray(lead).map((value, t) =>
    taps.reduce((sum, [delay, weight]) => sum + weight * white[lead + t - delay], value)
  );
}

/** Codes that are stored times `scale`, with one of `values` numbers added that the adversary knows. */
const padded = (next, scale, values) => ({
  scale,
  digitise: (code) => scale * code + Math.floor(values * next()),
});

/**
 * By name, what differs from an ideal detector. Every filter has minimum phase, so the laser's noise has the
 * deviation `q` given its past. The adversary then guesses a sample with the chance `width` / (q sqrt(2π)), and
 * knows the `known` share of the samples outright.
 */
const DETECTORS = {
  "an ideal one": () => ({}),
  "a short filter": (next) => ({ taps: [[1, 0.9 * next()]] }),
  "a long filter": () => ({ taps: [300, 600, 900].map((delay, i) => [delay, 0.7 ** (i + 1)]) }),
  "an echo": (next) => ({ taps: [[Math.round(257 * 30 ** next()), 0.6 + 0.39 * next()]] }),
  "a very long echo": (next) => ({ taps: [[Math.round(9000 + 55_000 * next()), 0.9]] }),
  "an echo in the electronic noise": (next) => ({
    electronic: 0.5 + next(),
    hissTaps: [[700, 2], [1400, 1]],
  }),
  hum: (_, q) => ({
    analog: (x, t) => x + 0.6 * q * Math.sin(0.001 * t) + 0.2 * q * Math.sin(1.3 * t),
  }),
  drift: (_, q) => ({ analog: (x, t) => x + q * Math.sin(t / 50_000) }),
  "a fading laser": () => ({ power: (t) => 1.1 - 0.2 * t / LENGTH, loss: 0.01 }),
  "a blinking laser": (next) => {
    const [known, period] = [0.02 + 0.07 * next(), Math.round(100 * 100 ** next())];
    return { power: (t) => Number(t % period >= known * period), known };
  },
  // The margins of a shorter recording would hide the loss.
  "short dark spells and many bits": (next) => {
    const known = 0.07 + 0.02 * next();
    return { length: 10 ** 6, q: 700, electronic: 0.3, power: () => +(next() > known), known };
  },
  "held samples": (next) => {
    const known = 0.1 * next();
    return {
      known,
      on: (codes) => codes.map((code, t) => codes[t] = t && next() < known ? codes[t - 1] : code),
    };
  },
  clipping: (_, q) => ({ electronic: 1, analog: (x) => Math.min(x, 4.46 * q), chance: 0.0008 }),
  "two wide codes": (_, q) => ({
    width: 4 * Math.exp(-1.125),
    digitise: (code) =>
      Math.abs(Math.abs(code) - Math.round(1.5 * q) - 1.5) < 2
        ? Math.sign(code) * Math.round(1.5 * q)
        : code,
  }),
  "missing codes": () => ({ width: 2, digitise: (code) => code % 2 ? code + 1 : code }),
  "spare low bits": (next) => padded(next, 16, 4),
  "spare low bits that nearly fill a code": (next) => padded(next, 16, 15),
  "two spare low bits with three values": (next) => padded(next, 4, 3),
  "no laser": () => ({ power: () => 0, known: 1, electronic: 1 }),
};

/** Ways to damage the recording without the laser. */
const DAMAGES = {
  "half zeros": (codes) => codes.fill(0, LENGTH / 2),
  "all zeros": (codes) => codes.fill(0),
  "zeros in each buffer": (codes) => codes.map((code, t) => t % 512 < 256 ? code : 0),
  "a few zeros in each buffer": (codes) => codes.map((code, t) => t % 512 < 480 ? code : 0),
  "a marker in each frame": (codes) => codes.map((code, t) => t % 3 ? code : 0),
  "each sample twice": (codes) => codes.map((_, t) => codes[t >> 1]),
  "a loop": (codes) => codes.map((_, t) => codes[t % 4000]),
  clipped: (codes, q) => codes.map((code) => Math.max(-q, Math.min(q, code))),
};

/** Returns whether the detector got a claim at all. */
async function tryToBreak(name, round, describe, damage = (codes) => codes) {
  const next = uniform(`${name} ${round}`);
  const usual = 10 * 30 ** next();
  const {
    length = LENGTH,
    q = usual,
    scale = 1,
    taps,
    hissTaps,
    electronic = 0.05 + 0.4 * next(),
    power = () => 1,
    analog = (x) => x,
    digitise = (code) => code,
    on = (codes) => codes,
    width = 1,
    known = 0,
    loss = 0,
    chance = 0,
  } = describe(next, usual);
  const [light, hiss, dark] = [
    noise(next, length, q, taps),
    noise(next, length, electronic * q, hissTaps),
    noise(next, length, electronic * q, hissTaps),
  ];
  const record = (signal) => Int32Array.from(signal, (x, t) => digitise(Math.round(analog(x, t))));
  const withLaser = on(record(light.map((x, t) => Math.sqrt(power(t)) * x + hiss[t])));
  const found = await estimate(withLaser, {
    noise: damage(record(dark), Math.round(electronic * q)),
    sampleBits: 20,
  })
    .catch((error) => error);
  if (found instanceof EntropyError) return false;
  const truth = (1 - known) * -Math.log2(width / (q * ROOT_2PI) + chance) - loss;
  // With squeezed light she does better, by the signal's deviation over that of the vacuum.
  const gain = Math.log2(found.on.deviation / scale / q);
  const { minEntropy, classicalMinEntropy } = found;
  assert(classicalMinEntropy < truth, `${name} ${round}: ${classicalMinEntropy} for ${truth}`);
  assert(minEntropy < truth - gain, `${name} ${round}: ${minEntropy} for ${truth - gain}`);
  return true;
}

const MUST_PASS = [
  "an ideal one",
  "hum",
  "drift",
  "a fading laser",
  "two wide codes",
  "missing codes",
  "spare low bits",
  "two spare low bits with three values",
];

for (const [name, describe] of Object.entries(DETECTORS)) {
  Deno.test(`a detector with ${name} is refused, or claimed below the truth`, async () => {
    const claimed = [];
    for (let round = 0; round < ROUNDS; round++) {
      claimed.push(await tryToBreak(name, round, describe));
    }
    assert(claimed.includes(true) || !MUST_PASS.includes(name));
  });
}

for (const [name, damage] of Object.entries(DAMAGES)) {
  Deno.test(`a damaged recording without the laser earns nothing: ${name}`, async () => {
    for (let round = 0; round < ROUNDS / 2; round++) {
      assert(!await tryToBreak(name, round, DETECTORS["no laser"], damage));
      await tryToBreak(name, round, () => ({ electronic: 1 }), damage);
    }
  });
}
