// What must be fresh and unpredictable: seeds, and the sample that verify takes.
import assert from "node:assert/strict";
import { Comparison } from "../../lib/verify/comparison.ts";
import { pickSample } from "../../lib/verify/sampling.ts";
import { makePlan, makeSeed } from "../../mod.ts";
import { shellTest } from "../cli/shell.ts";
import { flagsTest, shake } from "../support.ts";

/** Runs `body` with the system's generator replaced by a run of known bytes. */
function withGenerator(bytes, body) {
  let at = 0;
  crypto.getRandomValues = (array) => {
    assert(array.byteLength <= 65536);
    new Uint8Array(array.buffer, array.byteOffset, array.byteLength).set(
      bytes.subarray(at, at += array.byteLength),
    );
    return array;
  };
  try {
    return body();
  } finally {
    delete crypto.getRandomValues;
  }
}

flagsTest("every byte of a new seed is a new byte from the system's generator", () => {
  const plan = makePlan({ inputBits: 2 ** 20 + 1, minEntropy: 2 ** 19, extractor: "toeplitz" });
  const size = Math.ceil(plan.seedBits / 8);
  const bytes = shake("generator", 16 * size);
  const seeds = withGenerator(bytes, () => [makeSeed(plan), makeSeed(plan)]);
  assert(seeds.map((seed) => seed.toHex()).join("") === bytes.toHex());
  assert.throws(() => makeSeed({ ...plan, minEntropy: 9 }), /too little entropy/);
});

shellTest("no two commands make the same seed", async ({ run, read, write }) => {
  const job = "-n 1024 --rate 0.9 --extractor toeplitz";
  const request = {
    plan: { inputBits: 1024, minEntropy: 900, extractor: "toeplitz" },
    source: read("source.bin").toBase64(),
    newSeed: true,
  };
  write("requests", `${JSON.stringify(request)}\n`.repeat(2));
  const { out } = await run(`trevisan batch < requests
    for i in 1 2; do trevisan seed ${job} -o a$i; trevisan extract source.bin ${job} --new-seed b$i -o key$i; done`);
  const seeds = [
    ...["a1", "a2", "b1", "b2"].map(read),
    ...out.trim().split("\n").map((line) => Uint8Array.fromBase64(JSON.parse(line).seed)),
  ];
  assert.equal(new Set(seeds.map((seed) => seed.subarray(0, 32).toHex())).size, 6);
});

flagsTest("every sample is exactly as likely as any other", () => {
  // Two of five take one draw below 4 and one below 5. These are all twenty outcomes.
  const counts = new Map();
  for (let draw = 0n; draw < 20n; draw++) {
    const bytes = new Uint8Array(BigUint64Array.of(draw, draw).buffer);
    const sample = String(withGenerator(bytes, () => [...pickSample(5, 2)]));
    counts.set(sample, (counts.get(sample) ?? 0) + 1);
  }
  assert.deepEqual([...counts.keys()].sort(), [
    "0,1",
    "0,2",
    "0,3",
    "0,4",
    "1,2",
    "1,3",
    "1,4",
    "2,3",
    "2,4",
    "3,4",
  ]);
  assert([...counts.values()].every((count) => count === 2));
  assert.deepEqual([...pickSample(3, 3), ...pickSample(2, 9)], [0, 1, 2, 0, 1]);
});

flagsTest(
  "verify samples the first bit, the last, and what the system's generator picks between them",
  () => {
    const plan = { extractor: { kind: "rsh" } };
    const setsFor = (draw) =>
      withGenerator(new Uint8Array(BigUint64Array.of(draw).buffer), () => {
        const comparison = new Comparison(
          plan,
          { bytes: new Uint8Array(2), bits: 10 },
          { from: 0, to: 5 },
          true,
          1,
        );
        return [0, 1].flatMap((block) =>
          [...comparison.setsIn(block)].map((set) => 5 * block + set)
        );
      });
    for (let draw = 0; draw < 16; draw++) {
      assert.deepEqual(setsFor(BigInt(draw)), [0, 1 + draw % 8, 9]);
    }
  },
);
