import assert from "node:assert/strict";
import * as fc from "fast-check";
import { sortSuffixes, toSharedLengths } from "../../lib/analysis/estimators/suffix_array.ts";
import { noisyRepeat } from "../../lib/analysis/inspection/noisy_repeat.ts";
import { joinBytes } from "../../lib/base/bits.ts";
import { EntropyError, estimate, InputError } from "../../mod.ts";
import { between, finish, fixture, flagsTest, property, shake, SLOW } from "../support.ts";
import { normal, uniform } from "./sources.ts";

function samplesOf({ name, samples: count, values, stay, lag }) {
  const bytes = shake(`${name} source`, 16 * count);
  const samples = new Uint8Array(count);
  for (let i = 0; i < count; i++) {
    samples[i] = i >= lag && bytes[2 * i] < stay ? samples[i - lag] : bytes[2 * i + 1] % values;
  }
  return samples;
}

for (const [i, due] of fixture("estimates.json").entries()) {
  flagsTest(`vector ${due.name}: every figure is that of NIST's tool`, async () => {
    const found = await estimate(samplesOf(due), {
      sampleBits: due.sampleBits,
      workers: 2 * (i % 2),
    });
    assert(Math.abs(found.minEntropy - due.minEntropy) < 1e-9);
    for (const part of ["literal", "bitstring"]) {
      assert.deepEqual(Object.keys(found[part] ?? {}), Object.keys(due[part] ?? {}));
      for (const [name, figure] of Object.entries(due[part] ?? {})) {
        assert(Math.abs(found[part][name] - figure) < 1e-9, `${part} ${name}`);
      }
    }
  });
}

flagsTest(
  "suffixes are sorted, and their shared lengths found, in texts with long repeats",
  () =>
    property(
      300,
      fc.tuple(between(1, 200), between(1, 4), between(1, 30), between(0, 255)),
      ([length, values, lag, stay]) => {
        const text = samplesOf({ name: `text ${length}`, samples: length, values, stay, lag });
        const suffix = (at) => text.subarray(at).join("");
        const due = [...text.keys()].sort((a, b) => suffix(a) < suffix(b) ? -1 : 1);
        const order = new Int32Array(length);
        finish(sortSuffixes(text, values, order));
        assert.deepEqual([...order], due);
        finish(toSharedLengths(text, order));
        const shared = (a, b) =>
          [...`${suffix(a)}a`].findIndex((digit, i) => digit !== suffix(b)[i]);
        assert.deepEqual([...order], due.map((at, i) => i ? shared(at, due[i - 1]) : 0));
      },
    ),
);

flagsTest("a repeat of half the recording is counted to its end", async () => {
  const half = samplesOf({ name: "half", samples: 50_000, values: 2, stay: 0, lag: 1 });
  const { literal } = await estimate(joinBytes([half, half]));
  // Past chance matches, the W-tuples of the first half are each equal to one other.
  let p = 0;
  for (let w = 100; w <= 50_000; w++) {
    p = Math.max(p, ((50_001 - w) / ((100_001 - w) * (100_000 - w) / 2)) ** (1 / w));
  }
  assert(
    Math.abs(
      literal.longestRepeat + Math.log2(p + 2.5758293035489008 * Math.sqrt(p * (1 - p) / 99_999)),
    ) < 1e-9,
  );
});

flagsTest("samples that cannot be estimated from are refused", async () => {
  const bytes = shake("refused", 8 * 6006);
  await assert.rejects(estimate(bytes.subarray(0, 999)), /999 samples are too few/);
  await assert.rejects(estimate(bytes, { sampleBits: 4 }), /too large for 4 bits/);
  await assert.rejects(estimate(bytes.map((byte) => byte & 1)), InputError);
  await assert.rejects(estimate(new Uint8Array(5000).fill(7)), EntropyError);
});

flagsTest("of wide samples the estimators see the low 8 bits", async () => {
  const words = new Int16Array(shake("wide", 16 * 5000).buffer).map((word) => word >> 4);
  const low = await estimate(new Uint8Array(words));
  assert.deepEqual(await estimate(words), {
    ...low,
    claim: { ...low.claim, sampleBits: 12 },
    sampleBits: 12,
  });
  await assert.rejects(estimate(words.map((word) => word << 8)), /low 8 bits.*--shift/);
  await assert.rejects(estimate(new Float64Array(5000)), InputError);
});

for (const due of fixture("restarts.json")) {
  flagsTest(
    `vector ${due.name}: the restart tests give the results of NIST's tool`,
    due.verdict !== "sanity" ? SLOW : {},
    async () => {
      const { sampleBits, initialEntropy: restartTest } = due;
      const running = estimate(samplesOf({ ...due, samples: 1e6 }), { sampleBits, restartTest });
      if (due.verdict !== "passed") {
        const figures = due.verdict === "sanity"
          ? `column \\d+.* ${due.mostEqual} times, and the cutoff is ${due.cutoff}`
          : `${due.rows} bits per sample for the rows and ${due.columns} for the columns`;
        return await assert.rejects(running, {
          name: "EntropyError",
          message: new RegExp(`${due.verdict}.*${figures}`),
        });
      }
      const found = await running;
      for (const name of ["cutoff", "mostEqual", "rows", "columns", "minEntropy"]) {
        assert(Math.abs(found[name] - due[name]) < 1e-6, name);
      }
    },
  );
}

flagsTest("a noisy repeat is found at any lag up to half, and healthy sources have none", () => {
  const next = uniform("repeats");
  const length = 2 ** 16;
  const made = (sample) => {
    const values = new Float64Array(length);
    for (let i = 0; i < length; i++) values[i] = Math.round(sample(i, values));
    return values;
  };
  for (const lag of [129, 4096, 8193, 14_000, 20_011, length / 2]) {
    const bits = made((i, all) => i < lag ? Number(next() < 0.4) : all[i % lag] ^ next() < 0.15);
    assert.equal(noisyRepeat(bits), lag);
    const drifting = made((i, all) =>
      i < lag ? 50 * normal(next) : all[i - lag] + i / 100 + 30 * normal(next)
    );
    assert.equal(noisyRepeat(drifting), lag);
  }
  const healthy = {
    white: () => 300 * normal(next),
    walk: (i, all) => (all[i - 1] ?? 0) + 5 * normal(next),
    hum: (i) => 900 * Math.sin(i / 700) + 20 * normal(next),
    clicks: () => Number(next() < 3e-4),
    "two channels": (i) => i % 2 * 500 + 20 * normal(next),
    constant: () => 7,
  };
  for (const [name, sample] of Object.entries(healthy)) {
    assert.equal(noisyRepeat(made(sample)), null, name);
  }
});
