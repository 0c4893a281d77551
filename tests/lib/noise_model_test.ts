import assert from "node:assert/strict";
import { estimate } from "../../mod.ts";
import { fixture, flagsTest, shake, SLOW } from "../support.ts";
import { normal, uniform } from "./sources.ts";

/** Gaussian noise in which each value is mixed with the one before, as the vectors define it. */
function noise(label, count, strength, memory) {
  const words = new Uint32Array(shake(label, 64 * (count + 1)).buffer);
  let at = 0;
  const white = Float64Array.from(
    { length: count + 1 },
    () => normal(() => (words[at++] + 0.5) / 2 ** 32),
  );
  return white.subarray(1).map((value, t) => strength * (value + memory * white[t]));
}

function detector(
  { name, samples, quantum, electronic, memory, scale = 1 },
  digitise = Math.round,
) {
  const [light, hiss, dark] = [["quantum", quantum], ["electronic", electronic], [
    "dark",
    electronic,
  ]]
    .map(([part, strength]) => noise(`${name} ${part}`, samples, strength, memory));
  return [light.map((value, t) => value + hiss[t]), dark]
    .map((analog) => new Int32Array(analog.map((value, t) => scale * digitise(value, t))));
}

const modelled = ([on, off], options) => estimate(on, { noise: off, ...options });

for (const due of fixture("noise.json")) {
  flagsTest(`vector ${due.name}: the noise model gives the known answer`, async () => {
    const running = modelled(detector(due));
    if (due.refused) {
      return await assert.rejects(running, {
        name: "EntropyError",
        message: new RegExp(due.refused),
      });
    }
    const { minEntropy, classicalMinEntropy, correlationCost } = await running;
    assert(Math.abs(classicalMinEntropy - due.classicalMinEntropy) < 1e-6);
    assert(Math.abs(minEntropy - due.minEntropy) < 1e-6 && minEntropy < due.trueEntropy);
    // The filter raises the variance by 1 + memory², and cutting the spectrum at its median costs some more.
    const ofFilter = Math.log2(1 + due.memory ** 2) / 2;
    assert(
      correlationCost > 0.9 * ofFilter && correlationCost < 0.03 + 0.4 * due.memory + ofFilter,
    );
  });
}

flagsTest(
  "the model is never above the truth, with filters, hum, offsets and missing codes",
  SLOW,
  async () => {
    const next = uniform("detectors");
    for (let i = 0; i < 16; i++) {
      const quantum = 8 * 60 ** next();
      const setup = {
        name: `detector ${i}`,
        samples: 100_000,
        quantum,
        electronic: 0.5 * quantum * next(),
        memory: 0.6 * next(),
      };
      const [offset, hum, pitch, lost] = [
        2000 * next(),
        i % 2 * 0.06 * quantum,
        3 * next(),
        i % 4 > 1,
      ];
      const digitise = (value, t) => {
        const code = Math.round(value + offset + hum * Math.sin(pitch * t));
        return lost && code % 8 === 0 ? code + 1 : code;
      };
      // Given the past, the laser's noise has the deviation `quantum`. A missing code doubles its neighbour.
      const truth = Math.log2(Math.sqrt(2 * Math.PI) * quantum / (lost ? 2 : 1));
      const { minEntropy } = await modelled(detector(setup, digitise));
      assert(minEntropy < truth && minEntropy > truth - 2.5, `${i}: ${minEntropy} for ${truth}`);
    }
  },
);

flagsTest("recordings that do not fit the model are refused with the reason", async () => {
  const setup = { name: "bench", samples: 100_000, quantum: 300, electronic: 30, memory: 0 };
  const refuses = (recordings, message, name = "EntropyError", options = {}) =>
    assert.rejects(modelled(recordings, options), { name, message });
  for (const gain of [3, 12]) {
    for (const offset of [0, 2048]) {
      const clip = (value) => offset + Math.max(-2048, Math.min(2047, Math.round(gain * value)));
      await refuses(detector(setup, clip), /is clipped.*Lower the gain/);
    }
  }
  await refuses(
    detector(setup, (value, t) => Math.round(value + 700 * Math.sin(t))),
    /not Gaussian/,
  );
  for (const quantum of [0.4, 1.7]) {
    await refuses(detector({ ...setup, quantum, electronic: 0.1 }), /too few codes/);
  }
  await refuses(
    detector({ ...setup, quantum: 10, electronic: 1, memory: 1 }),
    /no clearance.*0\.5 cycles.*To try --every 2, each recording must have 200,000/,
  );
  const [on, off] = detector(setup);
  await refuses([on.map((_, t) => on[t % 50_021]), off], /refutes that: it repeats/);
  await refuses([on, off.subarray(1)], /without the laser has 99,999 samples/, "InputError");
  await refuses([on, off], /up to 24 bits/, "InputError", { sampleBits: 25 });
  await refuses([on, off], /only one of them/, "InputError", { restartTest: 5 });
});

flagsTest("a quiet recording without the laser is taken, whatever its signs", async () => {
  const [on] = detector({
    name: "quiet",
    samples: 100_000,
    quantum: 40,
    electronic: 0.4,
    memory: 0,
  });
  for (let i = 0; i < 8; i++) {
    const off = new Int32Array(
      noise(`quiet ${i}`, 100_000, 0.4, 0).map((value) => Math.round(value - 1.7)),
    );
    assert((await modelled([on, off], { sampleBits: 12 })).off.deviation < 0.6);
  }
});

flagsTest("a signal that is sampled too fast is told the smallest every that works", async () => {
  const [white, hiss, dark] = ["white", "hiss", "dark"].map((label) => noise(label, 400_003, 1, 0));
  const on = Int16Array.from(
    { length: 400_000 },
    (_, t) =>
      Math.round(150 * (white[t] + white[t + 1] + white[t + 2] + white[t + 3]) + 40 * hiss[t]),
  );
  const off = new Int16Array(dark.map((value) => Math.round(40 * value)));
  const { message } = await modelled([on, off]).catch((error) => error);
  const every = Number(/so add --every (\d+)/.exec(message)[1]);
  await assert.rejects(modelled([on, off], { every: every - 1 }), /no clearance/);
  assert.equal((await modelled([on, off], { every })).claim.every, every);
});
