import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { joinBytes } from "../../lib/base/bits.ts";
import { ByteReader } from "../../lib/io/formats/byte_reader.ts";
import { loadStoredSets } from "../../lib/io/stored/design_file.ts";
import { verifyDesign } from "../../lib/verify/verify_design.ts";
import {
  extract,
  extractPlain,
  InputError,
  makeDesign,
  makePlan,
  openRun,
  overlapOf,
  parsePlan,
  planParts,
  readDesign,
  verify,
  writeDesign,
} from "../../mod.ts";
import {
  between,
  chunked,
  fixture,
  fixturePath,
  flagsTest,
  inputsOf,
  property,
} from "../support.ts";

const plan = parsePlan(JSON.stringify(fixture("report-v1.json")));
const file = Deno.readFileSync(fixturePath("design-v1.bin"));
const reader = (bytes) => new ByteReader(chunked(bytes, 999));
const table = (format) => writeDesign(planParts(plan).design, { format });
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

flagsTest("version 1 of the design file is what is written, and it loads", async () => {
  assert.deepEqual(table("binary"), file);
  const sets = await loadStoredSets(reader(file), plan);
  const { setSize: t } = plan.design;
  assert.deepEqual([...sets.subarray(t, 2 * t)], Array.from({ length: t }, (_, a) => a));
});

flagsTest("any changed, missing or added byte is refused", async () => {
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
      await assert.rejects(readDesign(bytes), InputError);
    }
  });
  await assert.rejects(
    loadStoredSets(reader(file), makePlan({ inputBits: 1e4, minEntropy: 5e3 })),
    /another plan/,
  );
});

flagsTest("other sets under a right checksum are refused", async () => {
  const body = file.slice(0, -32);
  body[body.length - 1] ^= 1;
  const forged = joinBytes([body, createHash("sha256").update(body).digest()]);
  await assert.rejects(
    loadStoredSets(reader(forged), plan),
    /is not the one that the design defines/,
  );
  assert((await failures(forged)).includes("design"));
});

flagsTest("counting gives the plan's overlap in every form", async () => {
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

flagsTest("someone else's table is judged on its own sets", async () => {
  assert.deepEqual(await failures(["positions", ...rows.map((row) => row.toReversed())]), []);
  assert.deepEqual(await failures(rows.with(9, rows[3])), ["overlap"]);
  assert.deepEqual(await failures(rows.with(9, rows[9].slice(1))), ["set sizes"]);
  assert.deepEqual(await failures(rows.with(9, rows[9].with(0, rows[9][1]))), ["set sizes"]);
  assert.deepEqual(await failures(rows.slice(1)), ["set sizes"]);
  assert.deepEqual(await failures(rows.with(9, rows[9].with(0, plan.seedBits))), ["set range"]);
  assert.deepEqual(await failures(rows.with(9, rows[9].with(0, "x"))), ["design"]);
});

flagsTest("a table that is cut short and spoiled fails a check, and never throws", () =>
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

flagsTest(
  "a stored design serves every plan whose sets it holds, and says what differs for another",
  async () => {
    const claim = { inputBits: 8192, minEntropy: 6000, bitError: 2 ** -40, design: "basic" };
    const long = makePlan({ ...claim, outputBits: 2000 });
    const designFile = writeDesign(planParts(long).design);
    for (
      const options of [{ outputBits: 700 }, { outputBits: 1 }, {
        outputBits: 1500,
        design: "block",
      }]
    ) {
      const plan = makePlan({ ...claim, ...options });
      const { source, seed } = inputsOf("serves", plan);
      await using run = await openRun(source, { plan, seed, designFile, outputFormat: "bits" });
      assert.equal(
        (await new Response(run.readable).text()).replace(/\s/g, ""),
        (await extract(plan, source, seed, { unpacked: true })).join(""),
      );
      assert((await verify({ plan, design: designFile })).ok);
    }
    const csv = writeDesign(planParts(long).design, { format: "csv" });
    assert((await verify({ plan: makePlan({ ...claim, outputBits: 700 }), design: csv })).ok);
    await assert.rejects(loadStoredSets(reader(csv), long), /--format binary/);
    for (
      const [options, due] of [
        [{ outputBits: 2001 }, /holds 2,000 sets, but the plan's longest block has 2,001/],
        [{ outputBits: 9, field: "gf2x" }, /has the field gfp, but the plan has the field gf2x/],
        [
          { outputBits: 9, bitError: 2 ** -50 },
          /has sets of \d+ positions, but the plan has sets of/,
        ],
      ]
    ) {
      await assert.rejects(
        loadStoredSets(reader(designFile), makePlan({ ...claim, ...options })),
        due,
      );
    }
  },
);

flagsTest("every built-in design comes back from every format, with its overlap", async () => {
  const ofProfile = (profile) =>
    planParts(makePlan({ inputBits: 4096, minEntropy: 3000, outputBits: 320, profile })).design;
  const designs = [
    ...["tight", "block", "basic"].map((kind) => makeDesign(700, 14, { kind })),
    makeDesign(300, 260, { field: "gf2x" }),
    makeDesign(1, 1),
    ...["cryptomite", "nist", "randextract"].map(ofProfile),
  ];
  for (const design of designs) {
    assert.equal(overlapOf(design), design.overlap);
    for (const format of ["binary", "csv", "npy"]) {
      const file = writeDesign(design, { format });
      const read = await readDesign(file);
      assert.equal(read.overlap, design.overlap);
      assert.deepEqual(
        writeDesign(read, { format: "npy" }),
        writeDesign(design, { format: "npy" }),
      );
      const { ok, checks } = await verify({ design: file });
      assert(
        ok &&
          checks.at(-1).detail.startsWith(`the overlap is ${design.overlap.toLocaleString("en")},`),
      );
    }
  }
  const { source, seed } = inputsOf("read", plan);
  const parts = { ...planParts(plan), design: await readDesign(file) };
  assert.deepEqual(extractPlain(parts, source, seed), await extract(plan, source, seed));
});

flagsTest("a design of one's own is measured, and never taken at its word", async () => {
  const own = (...sets) => ({ ...makeDesign(sets.length, 3), set: (i) => sets[i] });
  // The last set shares two positions with the first, and one with the second: 4 + 2.
  const design = own([0, 1, 2], [3, 4, 5], [0, 1, 3]);
  assert.equal(overlapOf(design), 6);
  assert.throws(() => writeDesign(design), /only the built-in designs/);
  assert.throws(() => overlapOf(own([0, 0, 1])), /2 of them different/);
  assert.throws(() => overlapOf(own([0, 1, 9])), /not a position from 0 to 8/);
  assert.throws(() => writeDesign(own([0, 1, 2.5]), { format: "npy" }), /holds 2.5/);
  const alone = (rows) => verify({ design: new TextEncoder().encode(rows.join("\n")) });
  assert.equal((await alone(rows.with(9, rows[3]))).ok, false);
  assert.equal((await alone([])).ok, false);
  assert(
    (await alone(rows.map((row) => row.slice(0, 9)).with(9, rows[3].slice(0, 9)).slice(0, 10)))
      .checks.at(-1).warning,
  );
});
