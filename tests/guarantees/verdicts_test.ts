// verify passes no wrong bit and no false statement, and a report gives nothing away.
import assert from "node:assert/strict";
import { healthCutoffs } from "../../lib/guards/health.ts";
import { seedDigest } from "../../lib/io/stored/report.ts";
import { Comparison } from "../../lib/verify/comparison.ts";
import { cutoffFault, verifyDigest, verifyReport } from "../../lib/verify/verify_report.ts";
import { extract, makePlan, verify } from "../../mod.ts";
import { shellTest } from "../cli/shell.ts";
import { flagsTest, inputsOf } from "../support.ts";

const plan = makePlan({
  inputBits: 1024,
  minEntropy: 900,
  outputBits: 21,
  error: 2 ** -20,
  extractor: "wide",
  width: 4,
});
const { source, seed } = inputsOf("verdicts", plan);
const bits = (await extract(plan, source, seed, { unpacked: true })).join("");
const textOf = (text) => new TextEncoder().encode(text);
const checkOf = async (text, options, name = "bits") =>
  (await verify({ plan, source, seed, extracted: textOf(text) }, {
    extractedFormat: "bits",
    ...options,
  })).checks
    .find((check) => check.name === name);

flagsTest(
  "each single wrong bit is found and named, by either implementation, in any range",
  async () => {
    for (const range of [{ from: 0, to: 21 }, { from: 6, to: 17 }]) {
      const right = bits.slice(range.from, range.to);
      for (const options of [{ all: true, engine: false }, { sample: 0 }]) {
        const { ok, warning } = await checkOf(right, { range, ...options });
        assert(ok && !warning);
        for (let at = 0; at < right.length; at++) {
          const { ok, detail } = await checkOf([...right].with(at, 1 - right[at]).join(""), {
            range,
            ...options,
          });
          assert(!ok && detail.startsWith(`bit ${at} `) && /first wrong one$/.test(detail), detail);
          assert(!range.from || detail.includes(`(bit ${at + 6} of block 1)`), detail);
        }
      }
    }
  },
);

flagsTest("a check of a sample never passes for a check of all", async () => {
  const { warning, detail } = await checkOf(bits, { sample: 2, engine: false });
  assert(warning);
  // Two draws miss a fault in 90% of the sets once in 100 tries.
  assert.match(detail, /13 of 21 bits.* 2 chosen at random.* 90% of the sets/);
  assert.match((await checkOf(bits, { sample: 1 }, "plain")).detail, /9 of 21 bits/);
});

flagsTest(
  "an output may fill its last byte or word, and is otherwise exactly as long as it should be",
  () => {
    const fits = (length, blocks, isStream, wordBytes) =>
      new Comparison(
        plan,
        { bytes: new Uint8Array(9), bits: length },
        { from: 0, to: 21 },
        isStream,
        0,
      ).length(blocks, isStream, wordBytes).ok;
    assert.deepEqual([20, 21, 22, 24, 32].map((length) => fits(length, 1, false)), [
      false,
      true,
      false,
      true,
      false,
    ]);
    assert.deepEqual([24, 32, 64].map((length) => fits(length, 1, false, 4)), [false, true, false]);
    assert.deepEqual([fits(42, 2, true), fits(48, 2, true), fits(42, 3, true), fits(0, 0, true)], [
      true,
      false,
      false,
      false,
    ]);
  },
);

const facts = { plan, forms: {}, stream: false, range: { from: 0, to: 21 } };
const report = { ...facts, version: 1, seedSha256: "", blocks: 1, log2TotalError: plan.log2Error };

flagsTest("each false figure of a report fails, and its nearest true one passes", () => {
  const stream = (blocks, log2TotalError) => ({ stream: true, blocks, log2TotalError });
  const range = (from, to) => ({ range: { from, to } });
  const health = (sampleEntropy, log2Alpha) => ({ healthTests: { sampleEntropy, log2Alpha } });
  const passes = (change) => verifyReport(plan, { ...report, ...change }, []).ok;
  for (const change of [{}, range(5, 5), stream(0, null), stream(4, -18), health(0.1, -0.1)]) {
    assert(passes(change), JSON.stringify(change));
  }
  const lies = [
    ...[range(-1, 5), range(6, 5), range(0, 22), range(0.5, 5)],
    ...[
      stream(-1, NaN),
      stream(1.5, -20 + Math.log2(1.5)),
      stream(4, -18.000001),
      stream(0, -20),
      stream(4, null),
    ],
    ...[
      { ...stream(1, -20), ...range(1, 21) },
      { blocks: 2, log2TotalError: -19 },
      health(0, -9),
      health(1, 0),
    ],
  ];
  for (const lie of lies) assert(!passes(lie), JSON.stringify(lie));
});

flagsTest(
  "a report's digest covers every bit of the seed, and its cutoffs follow from its claim",
  async () => {
    const odd = { seedBits: 85 };
    const digest = await seedDigest(seed, odd);
    const withFlipped = async (bit) =>
      (await verifyDigest(seed.with(bit >> 3, seed[bit >> 3] ^ 128 >> bit % 8), odd, digest)).ok;
    assert.deepEqual(await Promise.all([0, 84, 85, 87].map(withFlipped)), [
      false,
      false,
      true,
      true,
    ]);
    // The claim is for 128 samples, of which the two at the ends may be parts.
    const faultWith = (H) => cutoffFault(plan, healthCutoffs(8, H, -30), 8);
    assert.deepEqual(
      [900 / 128 - 0.001, 900 / 128, 900 / 126, 900 / 126 + 0.001].map((H) => !faultWith(H)),
      [false, true, true, false],
    );
  },
);

shellTest(
  "a report is the same for two sources, and only secrets are private files",
  async ({ run, read, mode }) => {
    const job = "-n 8192 --rate 0.5 --health-tests";
    await run(`umask 022; tail -c 8192 seed.bin > other.bin
    trevisan extract source.bin ${job} --new-seed new.bin -o a --report a.json
    trevisan extract other.bin ${job} --seed new.bin -o b --report b.json; sed -i 's/new, raw/raw bytes/' a.json`);
    await run("cmp <(grep -v Time a.json) <(grep -v Time b.json)");
    assert.notDeepEqual(read("a"), read("b"));
    assert.deepEqual(["a", "new.bin", "b.json"].map(mode), [0o600, 0o600, 0o644]);
  },
);

flagsTest("the sample has each end once, and lies in the range and in whole blocks", () => {
  const picked = (length, from, to, isStream, sample) => {
    const comparison = new Comparison(
      plan,
      { bytes: new Uint8Array(9), bits: length },
      { from, to },
      isStream,
      sample,
    );
    const sets = [0, 1, 2].flatMap((block) => [...comparison.setsIn(block)]);
    assert.equal(comparison.sets, sets.length);
    return sets;
  };
  assert.deepEqual([0, 4, 8, 12].map((to) => picked(to, 0, to, false, 9)), [[], [0], [0, 1], [
    0,
    1,
    2,
  ]]);
  assert.deepEqual(picked(11, 6, 17, false, 9), [1, 2, 3, 4]);
  assert.deepEqual(picked(21, 0, 21, false, 0), [0, 5]);
  assert.deepEqual(picked(20, 0, 8, true, 9), [0, 1, 0, 1]);
});

flagsTest("each block of a stream is compared with its own bits, in batches of any size", () => {
  const failsWith = (...batches) => {
    const comparison = new Comparison(
      plan,
      { bytes: Uint8Array.of(1, 2, 3), bits: 24 },
      { from: 0, to: 8 },
      true,
      0,
    );
    for (const batch of batches) comparison.byEngine(Uint8Array.from(batch), batch.length);
    return comparison.hasFailed;
  };
  assert.deepEqual([failsWith([1], [2, 3]), failsWith([1, 2, 3, 9]), failsWith([1, 2], [4])], [
    false,
    false,
    true,
  ]);
  const nine = new Comparison(
    plan,
    { bytes: new Uint8Array(2), bits: 16 },
    { from: 0, to: 9 },
    false,
    0,
  ).length(1, false);
  assert(nine.ok && nine.detail.includes("the last 7 only fill a byte"));
});

flagsTest("a report's error has its sign, and an unknown field gives a warning", () => {
  assert(!verifyReport(plan, { ...report, log2TotalError: 20 }, []).ok);
  assert.deepEqual([[], ["extra"]].map((unknown) => verifyReport(plan, report, unknown).warning), [
    undefined,
    true,
  ]);
});
