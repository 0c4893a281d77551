// Designs as tables, and the greedy design.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { greedySets } from "../../lib/construction/designs/greedy.ts";
import {
  EntropyError,
  extract,
  extractPlain,
  InputError,
  makePlan,
  openRun,
  overlapOf,
  parsePlan,
  planParts,
  verify,
  writeDesign,
} from "../../mod.ts";
import { between, finish, fixture, property, shake, SLOW } from "../support.ts";
import { npy, utf8 } from "./files_as_saved.ts";
import { uniform } from "./sources.ts";

const source = shake("table source", 2 ** 15);
const seed = shake("table seed", 2 ** 25);
const JOB = { inputBits: 2 ** 14, rate: 0.9, outputBits: 200, log2Error: -10 };
const quiet = { onWarning() {} };

/** Sets that take one random place in each of their rows. */
function randomSets(name, count, size, places) {
  const next = uniform(name);
  return Array.from(
    { length: count },
    () =>
      Array.from({ length: size }, (_, a) => (size - 1 - a) * places + Math.floor(places * next())),
  );
}

function designOf(sets, setCount, setSize) {
  const set = (i) => sets[i].slice(0, setSize);
  const design = {
    setCount,
    setSize,
    seedBits: 1 + Math.max(...sets.slice(0, setCount).map((_, i) => Math.max(...set(i)))),
    set,
  };
  return { ...design, overlap: overlapOf(design) };
}

async function ran(options, given = source.subarray(0, 2048)) {
  await using run = await openRun(given, { seed, seedFormat: "raw", ...quiet, ...options });
  return { key: await new Response(run.readable).bytes(), plan: run.plan, report: run.report() };
}

for (const { sets, setSize, order, overlap, sha256 } of fixture("greedy.json")) {
  Deno.test(`the greedy design of ${sets} sets in rows of ${order} is the known one`, () => {
    const table = new Uint32Array(sets * setSize);
    assert.equal(finish(greedySets({ sets, setSize, order }, table)), overlap);
    assert.equal(createHash("sha256").update(table).digest("hex"), sha256);
  });
}

Deno.test("the overlap is that of the definition, however far apart the positions lie", () =>
  property(60, between(1, 10_000), (number) => {
    const sets = randomSets(`${number}`, 1 + number % 90, 1 + number % 7, 1 + number % 50)
      .map((set) => set.map((position) => position * (number % 3 ? 1 : 1e6)));
    const shared = (a, b) => a.filter((position) => b.includes(position)).length;
    const sums = sets.map((set, i) =>
      sets.slice(0, i).reduce((sum, other) => sum + 2 ** shared(set, other), 0)
    );
    assert.equal(designOf(sets, sets.length, sets[0].length).overlap, Math.max(...sums));
  }));

for (const extractor of ["rsh", "wide", "xor", "lu"]) {
  Deno.test(
    `a table under ${extractor} gives the plain implementation's bits, through every way in`,
    extractor === "lu" ? SLOW : {},
    async () => {
      const own = { wide: { width: 7 }, lu: { rate: 0.999, log2Error: -4 } }[extractor];
      const job = { ...JOB, extractor, ...own };
      const usual = makePlan(job);
      const parts = planParts(usual);
      const { setCount, setSize } = parts.design;
      // These two spend all their spare entropy, so their table may overlap no more than their own design.
      const turned = (_, i) =>
        parts.design.set(i).map((position) => usual.seedBits - position).reverse();
      const sets = ["xor", "lu"].includes(extractor)
        ? Array.from({ length: setCount }, turned)
        : randomSets(extractor, setCount + 3, setSize + 2, setSize);
      const design = designOf(sets, setCount, setSize);
      const [due, second] = [0, 2048].map((at) =>
        extractPlain({ ...parts, design }, source.subarray(at), seed)
      );

      const { key, plan, report } = await ran({ ...job, designFile: sets, workers: 2 });
      assert.deepEqual([key, plan.version, plan.seedBits, plan.design.overlap], [
        due,
        4,
        design.seedBits,
        design.overlap,
      ]);
      assert.deepEqual(await extract({ ...parts, design }, source, seed, quiet), due);
      const designFile = writeDesign(design, { format: "npy" });
      const stored = { plan: JSON.stringify(plan), designFile, kernel: "wasm" };
      assert.deepEqual(
        (await ran({ ...stored, stream: true }, source)).key,
        Uint8Array.of(...due, ...second),
      );
      assert.deepEqual(
        (await ran({ ...stored, shard: { index: 2, count: 2 } })).key,
        due.subarray(12),
      );
      const files = { plan: report, source: source.subarray(0, 2048), seed, design: designFile };
      assert((await verify({ ...files, extracted: due }, { sample: 3 })).ok);
      assert(!(await verify({ ...files, extracted: second }, { sample: 3 })).ok);

      const builtIn = await ran({ ...job, designFile: parts.design });
      assert.deepEqual(builtIn.key, (await ran(job)).key);
    },
  );
}

Deno.test("a long stream on a table uses the matrix, and gives the bits of its blocks", async () => {
  const job = { inputBits: 1024, rate: 0.9, outputBits: 136, log2Error: -10 };
  const parts = planParts(makePlan(job));
  const sets = randomSets("stream", 136, parts.design.setSize, 200);
  const long = shake("long stream", 2000 * 1024);
  const { key } = await ran({ ...job, designFile: sets, stream: true }, long);
  const design = designOf(sets, 136, parts.design.setSize);
  assert.deepEqual(
    key.subarray(-17),
    extractPlain({ ...parts, design }, long.subarray(-128), seed),
  );
});

Deno.test("a table is read as people save it, and a wrong one names its row", async () => {
  const { setSize } = makePlan(JOB).design;
  const sets = randomSets("saved", 203, setSize, 80);
  const { outputBits: _, ...open } = JOB;
  const { key, plan } = await ran({ ...open, designFile: sets });
  assert.equal(plan.outputBits, 200);
  const titles = sets[0].map((_, a) => `"bit ${a}"`);
  const saved = [
    utf8(`\ufeff${[titles, ...sets].map((row) => row.join(";")).join("\r\n")}\r\n`),
    utf8(sets.map((row) => row.map((each) => each.toExponential(18)).join(" ")).join("\n")),
    npy("<f8", Float64Array.from(sets.flat()), [203, setSize]),
  ];
  for (const designFile of saved) assert.deepEqual((await ran({ ...JOB, designFile })).key, key);

  const changed = (value) => sets.with(6, sets[6].with(1, value));
  const faults = [
    [sets.with(6, sets[6].slice(1)), /row 7/],
    [changed(sets[6][0]), /row 7/],
    [changed(-1), /row 7/],
    [changed(0.5), /row 7/],
    [sets.slice(0, 199), /199 rows.*needs 200/],
    [sets.map((set) => set.slice(1)), new RegExp(`needs 200 of ${setSize}`)],
  ];
  for (const [designFile, message] of faults) {
    await assert.rejects(
      ran({ ...JOB, designFile }),
      (error) => error instanceof InputError && message.test(error.message),
    );
  }
  await assert.rejects(
    ran({ plan: makePlan(JOB), designFile: sets }),
    /not the plan's, from set 0 \(row 1\)/,
  );
  await assert.rejects(ran({ plan, designFile: changed(999_999) }), /not the plan's/);
  await assert.rejects(ran({ plan }), /Give its file/);
  await assert.rejects(extract(plan, source, seed), /Give its file/);
  const warnings = [];
  const fromOne = sets.map((set) => set.map((position) => position + 1));
  await ran({ ...JOB, designFile: fromOne, onWarning: (message) => warnings.push(message) });
  assert.match(warnings.join(), /counted from 0/);
});

Deno.test("no stated overlap is believed", async () => {
  const parts = planParts(makePlan(JOB));
  const sets = randomSets("crowded", 200, parts.design.setSize, 8);
  const isRefusal = (error) =>
    error instanceof EntropyError && /need [\d,]+ bits/.test(error.message);
  await assert.rejects(ran({ ...JOB, designFile: sets }), isRefusal);
  const design = { ...designOf(sets, 200, parts.design.setSize), overlap: 199 };
  await assert.rejects(extract({ ...parts, design }, source, seed, quiet), isRefusal);

  const good = randomSets("good", 200, parts.design.setSize, 60);
  const { plan } = await ran({ ...JOB, rate: undefined, minEntropy: "needed", designFile: good });
  assert.equal(plan.minEntropy, Math.ceil(parts.extractor.requiredEntropy + plan.design.overlap));
  const false_ = parsePlan(JSON.stringify({ ...plan, design: { ...plan.design, overlap: 199 } }));
  await assert.rejects(ran({ plan: false_, designFile: good }), /plan says otherwise/);
  const file = writeDesign(designOf(good, 200, parts.design.setSize), { format: "csv" });
  assert(!(await verify({ plan: false_, design: file })).ok);
});
