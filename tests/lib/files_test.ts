import assert from "node:assert/strict";
import { BitFile } from "../../lib/files/bit_file.ts";
import { partsOf } from "../../lib/plain/parts.ts";
import { makePlan } from "../../lib/plan/make_plan.ts";
import { setCountOf } from "../../lib/types/plan.ts";
import { defaultSample, recompute } from "../../lib/verify/recompute.ts";
import { bitText, engineBits, inputsOf, shake } from "../support.ts";

Deno.test("reading a file's start clears the buffers that it came through", async () => {
  const path = Deno.makeTempFileSync();
  const source = shake("cleared", 8000);
  for (const content of [source, new TextEncoder().encode(bitText(source))]) {
    Deno.writeFileSync(path, content);
    const seen = [];
    for await (
      const { bytes } of (await BitFile.open(path, { role: "input" })).start(800, "input")
    ) {
      assert.deepEqual(bytes, source.subarray(0, 100));
      seen.push(new Uint8Array(bytes.buffer));
    }
    assert(seen.length > 0 && seen.every((buffer) => buffer.every((byte) => byte === 0)));
  }
  Deno.removeSync(path);
});

Deno.test("the plain path gives the same bits a piece at a time, held or passing by", async () => {
  for (const more of [{}, { compat: "nist" }, { extractor: "wide", width: 4 }]) {
    const plan = makePlan({ inputBits: 2 ** 23 + 9001, minEntropy: 900, outputBits: 8, ...more });
    const { source, seed } = inputsOf("pieces", plan);
    const sets = [...Array(setCountOf(plan)).keys()];
    const passing = ReadableStream.from([{ bytes: source, bits: plan.inputBits }]);
    for (const given of [source, passing]) {
      const bits = await recompute({ plan, parts: partsOf(plan), seed }, given, sets);
      assert.equal(bits.flat().join(""), engineBits(plan, { source, seed }));
    }
  }
});

Deno.test("the default sample fits about ten seconds, where one bit allows it", () => {
  assert.deepEqual([1e-3, 0.5, 4, 60].map(defaultSample), [256, 20, 2, 1]);
});
