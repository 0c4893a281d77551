import assert from "node:assert/strict";
import { extract, extractPlain, makePlan, parsePlan, planParts } from "../../mod.ts";
import { fixture, inputsOf } from "../support.ts";

for (
  const { name, plan: stored, output } of [
    ...fixture("native.json"),
    ...fixture("peers.json"),
    ...fixture("wide.json"),
    ...fixture("hashing.json"),
  ]
) {
  Deno.test(`vector ${name}: the engine, a pool and the plain path give its bits`, async () => {
    const plan = parsePlan(JSON.stringify(stored));
    const { source, seed } = inputsOf(name, plan);
    assert.deepEqual(plan, stored);
    for (const options of [{ workers: 0 }, { workers: 3 }, { workers: 0, kernel: "wasm" }]) {
      assert.equal(
        (await extract(plan, source, seed, { ...options, unpacked: true })).join(""),
        output,
      );
    }
    const range = { from: 0, to: plan.inputBits > 1e6 ? 1 : plan.outputBits };
    const plain = extractPlain(planParts(plan), source, seed, { range, unpacked: true });
    assert.equal(plain.join(""), output.slice(0, range.to));
  });
}

for (const { name, plan } of fixture("native.json")) {
  Deno.test(`vector ${name}: the planner picks its integers`, () => {
    const { extractor, design, inputBits, minEntropy, outputBits, log2Error } = plan;
    const sizes = { inputBits, minEntropy, outputBits, log2Error };
    assert.deepEqual(
      makePlan({ ...sizes, extractor: extractor.kind, design: design.kind, field: design.field }),
      plan,
    );
  });
}
