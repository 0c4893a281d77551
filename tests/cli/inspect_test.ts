import assert from "node:assert/strict";
import { inspect } from "../../lib/analysis/inspection/inspect.ts";
import { BROKEN, normal, PERIODIC, uniform } from "../lib/sources.ts";
import { flagsTest, shake, SLOW } from "../support.ts";
import { shellTest } from "./shell.ts";

const look = (bytes, width = 8) =>
  inspect({ bytes, bits: 8 * bytes.length }, width, { wordBytes: 1 });
const periodic = (name, period) => PERIODIC[name][3](2 ** 18, uniform(name), period);

flagsTest("the period is the shortest one, and words and records get their flags", SLOW, () => {
  const cases = [
    [periodic("buffers sent twice", 160), 160],
    [periodic("a noisy loop", 7777), 7777],
    [periodic("a camera", 640), 640],
    [periodic("stamped records", 32), 32, "--record-bytes 32 --column 9-32"],
    [periodic("three tones", 1), 2, "--sample-bits 16"],
    [BROKEN["a 32-bit counter"][2](2 ** 16), 4, "--sample-bits 32"],
    [BROKEN["a period of 7 bytes"][2](2 ** 16, uniform("7")), 7],
    [BROKEN["a slow signal"][2](2 ** 17, uniform("slow")), null],
    [shake("nibbles", 2 ** 19).map((byte) => byte & 0x3c), null, "--sample-bits 4 --shift 2"],
  ];
  for (const [bytes, period, flags] of cases) {
    const found = look(bytes);
    assert.deepEqual([found.period, found.findings[0].flags], [period, flags]);
  }
  assert.equal(look(periodic("a camera of 12 bits", 641), 12).period, 641);
  assert.equal(look(BROKEN["a period of 1,021 bits"][2](2 ** 13, uniform("bits")), 1).period, 1021);
});

flagsTest("random data gets no finding, at any length and width", () => {
  for (const size of [12, 120, 1200, 12000, 120000]) {
    for (const width of [1, 3, 8, 16, 96]) {
      const { period, findings } = look(shake(`${size} ${width}`, 8 * size), width);
      assert.deepEqual([period, findings], [null, []], `${size} ${width}`);
    }
  }
});

flagsTest("the noise of a healthy ADC is not blamed on the device, but doubled samples are", () => {
  const next = uniform("ADC");
  const codes = (deviation) =>
    Uint8Array.from({ length: 2 ** 16 }, () => Math.floor(128 + deviation * normal(next)));
  for (const deviation of [20, 28]) {
    assert.match(look(codes(deviation)).findings[0].text, /usual for the noise of an ADC/);
  }
  const doubled = codes(28).map((_, t, all) => all[t >> 1]);
  assert.doesNotMatch(look(doubled).findings[0].text, /usual/);
});

flagsTest("the figures are those of the samples", () => {
  const found = look(new Uint8Array(4096).map((_, i) => [1, 3, 1, 2][i % 4]));
  assert.deepEqual(found.histogram, { from: 1, step: 1, counts: [2048, 1024, 1024] });
  assert.deepEqual([found.ones.slice(5), found.minEntropy, found.period], [[0, 0.5, 0.75], 1, 4]);
  assert.deepEqual(found.autocorrelation.slice(0, 4).map((r) => r.toFixed(2)), [
    "-0.82",
    "0.64",
    "-0.82",
    "1.00",
  ]);
  assert.equal(found.spectrum.indexOf(Math.max(...found.spectrum)), 512);
});

shellTest(
  "inspect says what it looked at and what that reveals, in each form",
  async ({ run, write, read, mode }) => {
    write("<tones>.bin", periodic("three tones", 1));
    const finding = /repeat in\s+structure every 2.*Try\s+--sample-bits\s+16/s;
    const { out } = await run("trevisan inspect '<tones>.bin'");
    assert.match(
      out,
      /all 262,144 samples[^]*Histogram[^]*Ones[^]*Correlation[^]*reveals the source/,
    );
    assert.match(out, finding);
    assert.match(
      (await run("trevisan estimate '<tones>.bin' --max-samples 20000 -q")).err,
      finding,
    );
    await run(
      "trevisan inspect '<tones>.bin' -o page.html && trevisan inspect <(echo 1) -o one.html",
    );
    const page = new TextDecoder().decode(read("page.html"));
    assert.deepEqual([page.match(/<svg/g).length, page.match(/<img/g).length, mode("page.html")], [
      5,
      1,
      0o600,
    ]);
    assert.doesNotMatch(page, /<script|<tones>|(src|href)="(?!data:)|NaN/);
    const endless = JSON.parse((await run("trevisan inspect --json < /dev/urandom")).out);
    assert.deepEqual([endless.samples, endless.truncated, endless.period, endless.findings], [
      2 ** 20,
      true,
      null,
      [],
    ]);
  },
  SLOW,
);
