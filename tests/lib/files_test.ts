import assert from "node:assert/strict";
import { openFile } from "../../lib/io/files/input_file.ts";
import { BitSource } from "../../lib/io/formats/bit_source.ts";
import { partsOf } from "../../lib/construction/plain/parts.ts";
import { makePlan } from "../../lib/construction/plan/make_plan.ts";
import { setCountOf } from "../../lib/base/types/plan.ts";
import { defaultSample, PassingSets, recompute } from "../../lib/verify/recompute.ts";
import { bitText, engineBits, inputsOf, shake, SLOW } from "../support.ts";

Deno.test("reading a file's start clears the buffers that it came through", async () => {
  const path = Deno.makeTempFileSync();
  const source = shake("cleared", 8000);
  for (const content of [source, new TextEncoder().encode(bitText(source))]) {
    Deno.writeFileSync(path, content);
    const seen = [];
    for await (
      const { bytes } of (await BitSource.open(await openFile(path, "input"), { role: "input" }))
        .start(800, "input")
    ) {
      assert.deepEqual(bytes, source.subarray(0, 100));
      seen.push(new Uint8Array(bytes.buffer));
    }
    assert(seen.length > 0 && seen.every((buffer) => buffer.every((byte) => byte === 0)));
  }
  Deno.removeSync(path);
});

Deno.test(
  "the plain path gives the same bits a piece at a time, held or passing by",
  SLOW,
  async () => {
    for (const more of [{}, { compat: "nist" }, { extractor: "wide", width: 4 }]) {
      const plan = makePlan({ inputBits: 2 ** 23 + 9001, minEntropy: 900, outputBits: 8, ...more });
      const { source, seed } = inputsOf("pieces", plan);
      const sets = [...Array(setCountOf(plan)).keys()];
      const inputs = { plan, parts: partsOf(plan), seed };
      const passing = new PassingSets(inputs, sets, () => {});
      await passing.add({ bytes: source.subarray(0, 1001), bits: 8008 });
      await passing.add({ bytes: source.subarray(1001), bits: plan.inputBits - 8008 });
      const held = await Promise.all(sets.map((set) => recompute(inputs, source, set)));
      for (const bits of [held, await passing.end()]) {
        assert.equal(bits.flat().join(""), engineBits(plan, { source, seed }));
      }
    }
  },
);

Deno.test("the default sample fits about ten seconds, with the first and the last set", () => {
  assert.deepEqual([1e-3, 0.5, 4, 60].map((each) => defaultSample(each, 10)), [256, 18, 0, 0]);
});
