// The greedy design, and a one-bit extractor in a module.
import assert from "node:assert/strict";
import { extractPlain, parsePlan, readDesign } from "../../mod.ts";
import { fixture, fixturePath, SLOW } from "../support.ts";
import { shellTest } from "./shell.ts";

const json = (bytes) => JSON.parse(new TextDecoder().decode(bytes));
const moduleWith = (fields) =>
  `console.log("loaded");
  export default ({ inputBits }: { inputBits: number }) => ({
    inputBits, seedBits: 24, requiredEntropy: 100,
    bit: (x, z) => x.bit(Number(z.number(0, 12))) ^ x.bit(Number(z.number(12, 12))),
    ${fields}
  });`;
const JOB = "-n 4096 --rate 0.9 -m 304 --extractor-module own.ts";

shellTest(
  "design finds the greedy design of the specification's jobs",
  async ({ run, refuses }) => {
    const jobs = { "-n 3e7 -k 25788 -m 512 --error 1.0842e-20": 60, "-n 8e6 -k 1.9e6 -m 256": 25 };
    for (const [job, order] of Object.entries(jobs)) {
      const due = fixture("greedy.json").find((each) => each.order === order);
      assert.match((await run(`trevisan params ${job}`)).out, /Advice +The greedy design/);
      for (const workers of [0, 3]) {
        await run(`trevisan design ${job} --design greedy --workers ${workers} -o g --force`);
        const { seedBits, design } = JSON.parse(
          (await run(`trevisan params ${job} --design-file g --json`)).out,
        );
        assert.deepEqual([seedBits, design.overlap, design.sha256], [
          order * due.setSize,
          due.overlap,
          due.sha256,
        ]);
      }
    }
    await refuses(
      "trevisan extract source.bin --rate 0.5 --seed seed.bin --design greedy",
      2,
      /trevisan design.*--design-file/,
    );
    await refuses(
      "trevisan design -n 1e6 --rate 0.5 --design greedy -o h",
      2,
      /limit for a greedy design/,
    );
    // With no entropy to spare, the sets may share nothing.
    const { err } = await run("trevisan design -n 8192 -k needed -m 16 --design greedy -o h");
    assert.match(err, /Overlap +15,/);
  },
  SLOW,
);

shellTest(
  "a module gives the plain implementation's bits, with any design and any workers",
  async ({ run, write, read }) => {
    write("own.ts", moduleWith(""));
    const bit = (x, z) => x.bit(Number(z.number(0, 12))) ^ x.bit(Number(z.number(12, 12)));
    const extractor = { inputBits: 4096, seedBits: 24, requiredEntropy: 100, bit };
    await run(`trevisan design ${JOB} -o sets.csv`);
    const parts = { extractor, design: await readDesign(read("sets.csv")), minEntropy: 3686 };
    const due = [0, 512].map((at) =>
      extractPlain(parts, read("source.bin").subarray(at), read("seed.bin"))
    );
    const extract = `trevisan extract source.bin ${JOB} --seed seed.bin`;
    for (const flags of ["--workers 0", "--workers 2", "--design-file sets.csv"]) {
      assert.deepEqual((await run(`${extract} ${flags} | cat`)).bytes, due[0]);
    }
    const { bytes } = await run(`${extract} --stream --max-blocks 2 --workers 2`);
    assert.deepEqual(bytes, Uint8Array.of(...due[0], ...due[1]));

    const { err } = await run(`${extract} --design-file sets.csv -o key --report r.json`);
    assert.match(err, /Caution +The guarantee rests on what the module states/);
    assert.match(json(read("r.json")).caution, /rests on what the module states/);
    const files = "source.bin --seed seed.bin --extracted key --design-file sets.csv";
    await run(`trevisan verify ${files} --plan r.json --extractor-module own.ts --all`);
    await run(`trevisan verify ${files} ${JOB}`);
  },
);

shellTest(
  "only the call loads code, and never a plan or a report",
  async ({ run, write, refuses }) => {
    write("own.ts", moduleWith(""));
    await run(`trevisan extract source.bin ${JOB} --seed seed.bin -o key --report r.json`);
    const again = "source.bin --plan r.json --seed seed.bin";
    await refuses(`trevisan extract ${again} -o other`, 2, /name it with --extractor-module/);
    const { out, err } = await run("trevisan verify --plan r.json; trevisan params --plan r.json");
    assert(/was not loaded/.test(out) && !/loaded/.test(err));
    write("own.ts", moduleWith("// It has changed."));
    await refuses(`trevisan extract ${again} --extractor-module own.ts -o other`, 2, /has changed/);
  },
);

shellTest("a faulty module is named, and leaves no key", async ({ write, refuses }) => {
  const faults = {
    "requiredEntropy: undefined": /own.ts must return an object with the field requiredEntropy/,
    "bit: () => true": /own.ts must give the number 0 or 1/,
    'bit() { throw new Error("oh dear") }': /own.ts failed to give a bit \(oh dear\)/,
    "]": /own.ts could not be loaded/,
  };
  for (const [fields, message] of Object.entries(faults)) {
    write("own.ts", moduleWith(fields).replace('console.log("loaded");', ""));
    for (const flags of ["--workers 0", "--workers 2 --stream"]) {
      await refuses(`trevisan extract source.bin ${JOB} --new-seed s -o key ${flags}`, 2, message);
    }
  }
});

shellTest("the stored files of version 4 open", async ({ run }) => {
  for (const name of ["plan-v4-table", "plan-v4-module", "plan-v4-monitor"]) {
    assert.deepEqual(parsePlan(JSON.stringify(fixture(`${name}.json`))), fixture(`${name}.json`));
  }
  const [report, design] = ["report-v4.json", "design-v4.csv"].map(fixturePath);
  const files = `source.bin --plan "${report}" --design-file "${design}" --seed seed.bin`;
  const { out } = await run(`trevisan extract ${files} --output-format hex | tee key`);
  assert.equal(out, "1339e66e\n");
  await run(`trevisan verify ${files} --extracted key`);
});
