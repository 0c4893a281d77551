import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { ByteReader } from "../../lib/formats/byte_reader.ts";
import { loadStoredSets, writeDesignFile } from "../../lib/stored/design_file.ts";
import { writeDesignTable } from "../../lib/stored/design_table.ts";
import { joinBytes } from "../../lib/support/bits.ts";
import { verifyDesign } from "../../lib/verify/verify_design.ts";
import { InputError, makePlan, parsePlan } from "../../mod.ts";
import { between, chunked, fixture, fixturePath, property } from "../support.ts";

const plan = parsePlan(JSON.stringify(fixture("report-v1.json")));
const file = Deno.readFileSync(fixturePath("design-v1.bin"));
const reader = (bytes) => new ByteReader(chunked(bytes, 999));
const table = (format) => joinBytes([...writeDesignTable(plan, format)]);
const rows = new TextDecoder().decode(table("csv")).trim().split("\n").map((line) =>
  line.split(",").map(Number)
);

async function failures(bytes) {
  const { checks } = await verifyDesign(
    reader(Array.isArray(bytes) ? new TextEncoder().encode(bytes.join("\r\n")) : bytes),
    plan,
  );
  return checks.filter(({ ok }) => !ok).map(({ name }) => name);
}

Deno.test("version 1 of the design file is what is written, and it loads", async () => {
  assert.deepEqual(joinBytes([...writeDesignFile(plan)]), file);
  const sets = await loadStoredSets(reader(file), plan);
  const { setSize: t } = plan.design;
  assert.deepEqual([...sets.subarray(t, 2 * t)], Array.from({ length: t }, (_, a) => a));
});

Deno.test("any changed, missing or added byte is refused", async () => {
  const at = fc.oneof(
    between(0, 120),
    between(0, file.length - 1),
    between(file.length - 40, file.length - 1),
  );
  await property(150, fc.tuple(at, between(1, 255)), async ([at, change]) => {
    for (
      const bytes of [
        file.with(at, file[at] ^ change),
        file.slice(0, at),
        joinBytes([file, Uint8Array.of(change)]),
      ]
    ) {
      await assert.rejects(loadStoredSets(reader(bytes), plan), InputError);
    }
  });
  await assert.rejects(
    loadStoredSets(reader(file), makePlan({ inputBits: 1e4, minEntropy: 5e3 })),
    /another plan/,
  );
});

Deno.test("other sets under a right checksum are refused", async () => {
  const body = file.slice(0, -32);
  body[body.length - 1] ^= 1;
  const forged = joinBytes([body, createHash("sha256").update(body).digest()]);
  await assert.rejects(
    loadStoredSets(reader(forged), plan),
    /is not the one that the plan defines/,
  );
  assert((await failures(forged)).includes("design"));
});

Deno.test("counting gives the plan's overlap in every form", async () => {
  for (const bytes of [file, table("csv"), table("npy")]) {
    const { checks } = await verifyDesign(reader(bytes), plan);
    assert(checks.every(({ ok }) => ok));
    assert.match(
      checks.at(-1).detail,
      new RegExp(`^the overlap is ${plan.design.overlap}, .*\\(all`),
    );
  }
  assert.match(
    (await verifyDesign(reader(file), plan, 3)).checks.at(-1).detail,
    /a sample only: 3 of/,
  );
});

Deno.test("someone else's table is judged on its own sets", async () => {
  assert.deepEqual(await failures(["positions", ...rows.map((row) => row.toReversed())]), []);
  assert.deepEqual(await failures(rows.with(9, rows[3])), ["overlap"]);
  assert.deepEqual(await failures(rows.with(9, rows[9].slice(1))), ["set sizes"]);
  assert.deepEqual(await failures(rows.with(9, rows[9].with(0, rows[9][1]))), ["set sizes"]);
  assert.deepEqual(await failures(rows.slice(1)), ["set sizes"]);
  assert.deepEqual(await failures(rows.with(9, rows[9].with(0, plan.seedBits))), ["set range"]);
  assert.deepEqual(await failures(rows.with(9, rows[9].with(0, "x"))), ["design"]);
});

Deno.test("a table that is cut short and spoiled fails a check, and never throws", () =>
  property(
    200,
    fc.tuple(
      fc.constantFrom(table("csv"), table("npy")),
      between(0, 130),
      between(0, 255),
      between(131, 3000),
    ),
    async ([bytes, at, byte, length]) => {
      assert.notDeepEqual(await failures(bytes.slice(0, length).with(at, byte)), []);
    },
  ));
