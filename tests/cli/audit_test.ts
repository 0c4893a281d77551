// A report, a source, a seed and a key, as an auditor or the other party would use them.
import assert from "node:assert/strict";
import { fixturePath, shake, SLOW } from "../support.ts";
import { shellTest } from "./shell.ts";

const VERIFY = "trevisan verify --plan r.json --seed seed.bin";
const nibbles = shake("nibbles", 8 * 30000).map((byte) => byte & 15);
const json = (bytes) => JSON.parse(new TextDecoder().decode(bytes));

shellTest(
  "a report's reading is applied, by an old report too, and another form still works",
  async ({ run, refuses, write, read }) => {
    write("nibbles.bin", nibbles);
    await run(`set -e
    trevisan extract nibbles.bin -n 40000 --sample-bits 4 --sample-entropy 1.5 --seed seed.bin -o key --report new.json
    for form in raw bits hex npy; do trevisan convert nibbles.bin --sample-bits 4 --output-format $form -o same.$form; done
    gzip -c nibbles.bin > same.gz`);
    const { reading, inputBytes: _, ...old } = json(read("new.json"));
    assert.deepEqual(reading, { sampleBits: 4 });
    write("old.json", JSON.stringify(old));
    for (const report of ["new.json", "old.json"]) {
      const extract = `trevisan extract -q --plan ${report} --seed seed.bin`;
      assert.equal(
        (await run(
          `${extract} nibbles.bin | cmp - key && cat nibbles.bin | ${extract} | cmp - key`,
        )).err,
        "",
      );
      await run(`for f in same.*; do ${extract} $f | cmp - key || exit; done`);
      assert.match(
        (await run(`${extract} same.raw`)).err,
        /^warning: .* raw bytes.*--sample-bits 4/,
      );
      await refuses(
        `${extract} nibbles.bin --input-format raw`,
        2,
        /--sample-bits 4.*different bits/,
      );
      // One bad sample does not make it another form.
      write("spoiled.bin", nibbles.with(3, 200));
      await refuses(`${extract} spoiled.bin`, 2, /sample 4 is 200/);
      const { out } = await run(
        `trevisan verify nibbles.bin --plan ${report} --seed seed.bin --extracted key --sample 4`,
      );
      assert.doesNotMatch(out, /warn/);
    }
  },
  SLOW,
);

shellTest("a report is all that verify needs, for any run", async ({ run, write, read }) => {
  const bytes = read("source.bin");
  write("text.hex", bytes.toHex());
  write(
    "table.csv",
    `t,a,b\n${[...bytes].map((byte, i) => `${i},${byte & 15},${byte >> 4}`).join("\n")}`,
  );
  write("zeros.bin", new Uint8Array(1024));
  const runs = [
    "source.bin -n 4096 --rate 0.5 --stream --max-blocks 5 --health-tests --output-format base64",
    "source.bin -n 4099 --rate 0.5 --stream --extractor circulant -m 1001 --output-format bits",
    "source.bin --rate 0.9 --extractor modified-toeplitz --seed-rate 0.9 --shard 2/3 --seed-bit-order lsb",
    "source.bin --rate 0.5 --range 8:16 --sample-bits 16 --byte-order big --bit-order lsb",
    "source.bin --rate 0.5 -m 8 --shard 1/2",
    "source.bin --rate 0.5 --extractor wide --skip-bytes 8 --record-bytes 4 --column 4,2 --output-format npy",
    "text.hex --input-format raw -n 8000 --rate 0.3",
    "table.csv --column b,a --sample-bits 4 --sample-entropy 2 --health-alpha 2^-40 --extractor toeplitz",
    "zeros.bin --rate 0.5 --no-check",
  ];
  for (const flags of runs) {
    const [file] = flags.split(" ");
    const { out } = await run(
      `trevisan extract ${flags} --seed seed.bin -o key --report r.json --force && ${VERIFY} ${file} --extracted key --sample 3`,
    );
    const isClean = /^(ok .*\n|warn seed +only the first 65,535 bits.*\n)+$/;
    assert.match(out, file === "zeros.bin" ? /^warn input.*NOT SECRET/m : isClean, flags);
    assert.match(out, /^ok +bits +all /m);
  }
}, SLOW);

shellTest("no false statement and no wrong bit passes", async ({ run, refuses, write, read }) => {
  await run(
    "trevisan extract source.bin -n 16384 --rate 0.5 --stream --health-tests --seed seed.bin -o key --report r.json",
  );
  const report = json(read("r.json"));
  const text = JSON.stringify(report);
  const key = read("key");
  const verify = `${VERIFY} source.bin --sample 0 -q --extracted`;
  const lies = [
    [{ seedSha256: "0".repeat(64) }, /FAIL digest/],
    [{ seedSha256: undefined }, /FAIL report.*no seedSha256/],
    [{ blocks: 3 }, /FAIL report.*log2TotalError/],
    [{ blocks: 2, log2TotalError: -63 }, /FAIL length/],
    [{ blocks: 8, log2TotalError: -61 }, /FAIL report.*counts 8 blocks/],
    [{ log2TotalError: -64 }, /FAIL report.*make it -62/],
    [{ stream: false }, /FAIL report.*blocks is 4/],
    [{ range: { from: 0, to: 8 } }, /FAIL report.*range/],
    [{ inputForm: { format: "hex", sampleBits: 8 } }, /FAIL report.*read as raw bytes/],
    [
      { version: 1, inputForm: undefined, forms: { ...report.forms, input: "hex" } },
      /FAIL report.*read as raw bytes/,
    ],
    [{ outcome: undefined }, /FAIL report.*no outcome/],
    [{ outcome: "running" }, /FAIL report.*endTime/],
    [
      { healthTests: { ...report.healthTests, repetitionCutoff: 5 } },
      /FAIL report.*repetitionCutoff/,
    ],
  ];
  for (const [lie, cause] of lies) {
    write("r.json", JSON.stringify({ ...report, ...lie }));
    assert.match((await run(`${verify} key`, 1)).out, cause);
  }
  write("r.json", text.replace('"log2Error":', '"log2Err\\u006fr":-99,"log2Error":'));
  await refuses(`${verify} key`, 2, /log2Error twice/);
  write("r.json", text);
  assert.match(
    (await run("trevisan verify --plan r.json --seed <(tail -c +2 seed.bin)", 1)).out,
    /error.*4 blocks is 2\^-62[^]*FAIL digest/,
  );
  write("flipped", key.with(2000, key[2000] ^ 4));
  assert.match((await run(`${verify} flipped`, 1)).out, /FAIL bits +bit 16,005 .* is wrong/);
  assert.match(
    (await run(`${verify} flipped --no-engine`)).out,
    /^warn bits +only a sample of 2 of/,
  );
  write("tail", key.with(-1, key.at(-1) ^ 1));
  await run(`${verify} tail --no-engine`, 1);
  const one = "source.bin --rate 0.5 --seed seed.bin --range 0:1";
  await run(
    `trevisan verify ${one} --sample 1 --extracted <(trevisan extract ${one} --output-format bits | tr 01 10)`,
    1,
  );
  assert.match(
    (await run("trevisan verify -n 4096 --rate 0.5 --bit-error 0.1 -q")).out,
    /^warn error.*guarantees nothing/,
  );
});

shellTest("no control character reaches the terminal", async ({ run, write, read }) => {
  const name = "a\x1b[31m\nok   bits\u009b\u202e";
  write(name, read("source.bin"));
  write("title.csv", "\x1b[2Jtime,code\n1,2\n");
  const commands = [
    `extract '${name}' --rate 0.5 --new-seed 's${name}' -o 'o${name}'`,
    `extract '${name}x' --rate 0.5 --seed seed.bin`,
    `params -n '${name}'`,
    `'${name}'`,
    `convert title.csv --column '${name}'`,
    `inspect '${name}' -o 'p${name}'`,
  ];
  for (const command of commands) {
    const { out } = await run(`trevisan ${command} 2>&1; :`);
    assert.match(out, /a\\u001b\[31m\\u000aok/, command);
    assert.doesNotMatch(out, /[^\n -~α]|^ok/m, command);
  }
}, SLOW);

shellTest(
  "a stored report with a reading, a weak seed and health tests keeps its bits",
  async ({ run }) => {
    const job = `source.bin --plan "${fixturePath("report-v1-hash.json")}" --seed seed.bin`;
    const { out } = await run(`trevisan extract ${job} --output-format hex | tee key`);
    assert.equal(out, "edd72fe565bd99421b3b46eb4d02ba95\n");
    assert.match(
      (await run(`trevisan verify ${job} --extracted key --extracted-format hex`)).out,
      /^ok +health/m,
    );
  },
);

shellTest("a report holds the steps that its source was read with", async ({ run, read }) => {
  const volts = `"${fixturePath("cases/volts_with_step.csv")}"`;
  const job = "--rate 0.5 --seed seed.bin -o key --report r.json --force";
  await run(`trevisan extract source.bin ${job}`);
  assert.deepEqual(json(read("r.json")).reading, {});
  const { err } = await run(
    `trevisan extract ${volts} --column 2 --step 0.01 --sample-bits 8 -q ${job}`,
  );
  assert.match(err, /^warning: .*not near a multiple of the step, 0.01\./);
  const { version, plan, reading } = json(read("r.json"));
  assert.deepEqual([version, plan.version, reading.step], [4, 3, 0.01]);
  assert.match(
    (await run(`${VERIFY} ${volts} --extracted key`)).out,
    /^warn reading[^]*^ok +bits|^ok +bits[^]*^warn reading/m,
  );
});

shellTest("a stored report and plan of version 2 keep their bits", async ({ run }) => {
  const job = `"${
    fixturePath("cases/volts_with_step.csv")
  }" --seed seed.bin --output-format hex --plan`;
  const reading = "--column 2 --step 0.008 --differences --sample-bits 8 --keep-low";
  for (
    const plan of [
      `"${fixturePath("report-v2.json")}"`,
      `"${fixturePath("plan-v2.json")}" ${reading}`,
    ]
  ) {
    assert.equal(
      (await run(`trevisan extract ${job} ${plan}`)).out,
      "c11790d32cf4cbcfc706e52b321a1fff\n",
    );
  }
});
