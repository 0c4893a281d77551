import assert from "node:assert/strict";
import { estimate } from "../../mod.ts";
import { shellTest } from "./shell.ts";

shellTest(
  "estimate prints flags that extract takes, for every form",
  async ({ run, write, read }) => {
    const nibbles = read("source.bin").map((byte) => byte & 15);
    const bits = nibbles.map((nibble) => Number(nibble < 4));
    const cases = [
      [nibbles, nibbles, "", /^--sample-bits 4 --sample-entropy \d/],
      [bits, bits, "", /^--sample-bits 1 --sample-entropy 0\./],
      [bits, bits.join("\n"), "", /^--rate 0\./],
      [
        nibbles,
        [...nibbles].map((x, i) => `${i},${16 * i + x}`).join("\n"),
        "--column 2 --sample-bits 4 --keep-low",
        /^--column 2 --keep-low --sample-bits 4/,
      ],
    ];
    for (const [samples, file, flags, pattern] of cases) {
      write("file", file);
      const due = await estimate(samples);
      const { out, err } = await run(`trevisan estimate file ${flags}`);
      const [, toGive] = /For extract +(.*)/.exec(out);
      assert.match(toGive, pattern);
      assert.match(err, /warning: .*1,000,000 samples/);
      assert.match(out, /all 8,192 samples[^]*lowest[^]*cipher/);
      const report = await run(
        `trevisan extract file ${toGive} --seed seed.bin -o key --force --report r && cat r; rm r`,
      );
      const claim = JSON.parse(report.out).plan.minEntropy;
      assert(claim <= 8192 * due.minEntropy && claim > 8192 * 0.9 * due.minEntropy);
      assert.match(toGive, / (\d\.\d|0\.0*\d\d)$/);
      const json = JSON.parse((await run(`trevisan estimate ${flags} --json < file`)).out);
      assert.deepEqual(json, { ...due, truncated: false, flags: toGive });
    }
  },
);

shellTest(
  "estimate reads so much and says so, and refuses what it cannot judge",
  async ({ run, refuses }) => {
    assert.match(
      (await run("trevisan estimate /dev/urandom --max-samples 5000")).out,
      /the first 5,000 samples/,
    );
    await refuses(
      "trevisan estimate source.bin --sample-bits 16",
      2,
      /--keep-low --sample-bytes 2/,
    );
    await refuses("head -c 500 source.bin | trevisan estimate", 2, /too few/);
  },
);

shellTest("--no-check lets a pattern through, and says so everywhere", async ({ run, refuses }) => {
  await run("cat source.bin source.bin > twice.bin");
  for (
    const flags of [
      "--rate 0.6 --seed seed.bin -m 256",
      "--stream --rate 0.5 --seed seed.bin -m 256",
    ]
  ) {
    assert.match(
      (await run(`trevisan extract twice.bin ${flags}`, 3)).err,
      /repeats.*trevisan estimate/,
    );
    const { err, out } = await run(
      `trevisan extract twice.bin ${flags} --no-check -o key --force --report r && cat r`,
    );
    assert.match(err, /Check +none/);
    assert.equal(JSON.parse(out).claimChecked, false);
    const verify = `trevisan verify twice.bin ${flags} --extracted key --sample 8`;
    assert.match((await run(verify, 1)).out, /FAIL input .*repeats[^]*ok +bits/);
    assert.match((await run(`${verify} --no-check`)).out, /warn input .*not checked/);
  }
  await refuses("trevisan extract source.bin --seed seed.bin", 2, /trevisan estimate/);
});
