import assert from "node:assert/strict";
import { flagsOf } from "../../lib/base/options/spelling.ts";
import { estimate } from "../../mod.ts";
import { normal, uniform } from "../lib/sources.ts";
import { fixturePath, shake, SLOW } from "../support.ts";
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
      assert.deepEqual(json, { ...due, claim: json.claim, truncated: false, flags: toGive });
      assert.equal(flagsOf(json.claim), toGive);
    }
  },
  SLOW,
);

shellTest(
  "estimate reads so much and says so, and refuses what it cannot judge",
  async ({ run, refuses }) => {
    assert.match(
      (await run("trevisan estimate /dev/urandom --max-samples 5000")).out,
      /the first 5,000 samples/,
    );
    await refuses("trevisan estimate source.bin -o page.html", 2, /needs --noise/);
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

/** Gaussian samples as 16-bit words. */
function adc(name, deviation, mean = 0) {
  const next = uniform(name);
  return Int16Array.from({ length: 120_000 }, () => Math.round(mean + deviation * normal(next)));
}
const bytesOf = ({ buffer }) => new Uint8Array(buffer);

shellTest(
  "the flags for an ADC never give a key from a dead laser",
  async ({ run, write, refuses }) => {
    for (const [mean, reading] of [[0, ""], [2048, ""], [0, "--bit-order lsb"]]) {
      const [on, off] = [adc("on", 300, mean), adc("off", 30, mean)];
      write("on", bytesOf(on));
      write("off", bytesOf(off));
      const command = `trevisan estimate on --sample-bits 12 ${reading} --json`;
      const { flags, truncated, ...found } = JSON.parse((await run(`${command} --noise off`)).out);
      const due = await estimate(on, { sampleBits: 12, noise: off });
      assert.deepEqual([found.minEntropy, found.on, truncated], [due.minEntropy, due.on, false]);
      const extract = `--stream --extractor toeplitz --seed seed.bin ${flags} -o key --force`;
      await run(`trevisan extract on ${extract}`);
      await run(`trevisan extract off ${extract}`, 3);
      assert(found.noticesFailure);
      await run(`trevisan params -n 2^20 ${flags}`);
      if (mean === 0) {
        const cautious = JSON.parse((await run(command)).out);
        assert.equal(cautious.minEntropy, (await estimate(new Uint8Array(on))).minEntropy);
        assert.match(
          cautious.flags,
          /^(--bit-order lsb )?--sample-bits 12 --sample-entropy \d\.\d$/,
        );
      }
    }
    await refuses("trevisan estimate off --noise on --sample-bits 12", 3, /no clearance.*swapped/);
    const { out } = await run(
      "trevisan estimate on --noise off --sample-bits 12 -o page.html; grep -o '<svg' page.html",
    );
    assert.match(
      out,
      /Clearance +20\.0 dB[^]*not\sa\sclaim[^]*Assumed[^]*would\snotice\sa\sdead\slaser\swithin\s256[^]*(<svg\n){3}$/,
    );
    write("loud", bytesOf(adc("loud", 160)));
    assert.match(
      (await run("trevisan estimate on --noise loud --sample-bits 12")).out,
      /dead\slaser\swithin\s4,096/,
    );
    const low = await run(
      "trevisan estimate on --sample-bits 4 --sample-bytes 2 --keep-low --max-samples 5000",
    );
    assert.match(low.err, /leave out --keep-low/);
  },
  SLOW,
);

shellTest(
  "the restart test prints its figures, or names the place that fails",
  async ({ run, write, refuses }) => {
    const bits = shake("restarts", 8e6).map((byte) => byte & 1);
    write("sound", bits);
    const found = JSON.parse((await run("trevisan estimate sound --restart-test 0.7 --json")).out);
    assert.deepEqual([found.minEntropy, found.flags], [
      0.7,
      "--sample-bits 1 --sample-entropy 0.7",
    ]);
    write("column", bits.map((bit, i) => i % 1000 === 16 ? 1 : bit));
    write("row", bits.fill(0, 4000, 5000));
    await refuses("trevisan estimate column --restart-test 0.7", 3, /column 17,.* 1,000 times/);
    await refuses("trevisan estimate row --restart-test 0.7", 3, /row 5,/);
    await refuses(
      "cat sound row | trevisan estimate --restart-test 0.7",
      2,
      /exactly 1,000,000.*more/,
    );
    await refuses("trevisan estimate sound --restart-test 2", 2, /at most 1, not 2/);
  },
  SLOW,
);

shellTest("a memory that is read at each power-up is seen to repeat", async ({ run }) => {
  const file = fixturePath("cases/power_ups.bin");
  assert.equal(JSON.parse((await run(`trevisan inspect ${file} --json`)).out).period, 12288);
  const { out, err } = await run(`trevisan estimate ${file} --json`);
  assert.equal(JSON.parse(out).period, 12288);
  assert.match(err, /repeats itself every 12,288 samples.*does not hold for the repeats/);
});

shellTest("params answers the questions of planning", async ({ run, refuses }) => {
  const job = "-n 1000003 -m 412345 --extractor toeplitz --error 1e-10";
  await refuses(`trevisan params ${job}`, 2, /QKD, set -k to needed/);
  await refuses(`trevisan params ${job} -k 412409`, 3, /needs 412,410 bits/);
  await refuses("trevisan params -n 1000 -k needed", 2, /Give it with -m/);
  await refuses("trevisan params -n 1000 -m 992 -k needed", 3, /even the input's full 1,000 bits/);
  assert.equal(
    JSON.parse((await run(`trevisan params ${job} -k needed --json`)).out).minEntropy,
    412410,
  );
  const extract =
    "trevisan extract source.bin -k needed --extractor toeplitz --seed seed.bin -o key";
  await refuses(`${extract} -m 1001`, 2, /bits or npy/);
  const { err, out } = await run(`${extract} -m 1000 --report r && cat r`);
  assert.match(err, /needs 1,126 bits of min-entropy. It is safe only if the input really has/);
  assert.equal(JSON.parse(out).plan.minEntropy, 1126);

  const flags =
    "--stream --sample-bits 8 --sample-entropy 4 --extractor toeplitz --health-tests --max-total-error 2^-62";
  const planned = (await run(`trevisan params ${flags}`)).out;
  const done = await run(`trevisan extract /dev/urandom ${flags} --seed seed.bin | wc -c`);
  assert(done.err.includes(/cutoffs of .*/.exec(planned)[0]));
  assert.match(
    planned,
    /Throughput .* samples[^]*allows 4 blocks, which take 8,192 bytes .* give 4,032 bytes/,
  );
  assert.equal(Number(done.out), 4032);
});
