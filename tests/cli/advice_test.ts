// What the messages advise, and that following the advice works.
import assert from "node:assert/strict";
import { inspect } from "../../lib/analysis/inspection/inspect.ts";
import { fractionAdvice } from "../../lib/io/formats/grid.ts";
import { estimate, readSource } from "../../mod.ts";
import { npy, utf8 } from "../lib/files_as_saved.ts";
import { normal, uniform } from "../lib/sources.ts";
import { fixture, fixturePath, flagsTest, shake, SLOW } from "../support.ts";
import { shellTest } from "./shell.ts";

for (const { file, command, says, never = "$^" } of fixture("cases/advice.json")) {
  shellTest(`the advice for ${file} fits it`, async ({ run }) => {
    const { out } = await run(`trevisan ${command} "${fixturePath(`cases/${file}`)}" 2>&1 || :`);
    assert.match(out.replace(/\s+/g, " "), new RegExp(says, "i"));
    assert.doesNotMatch(out.replace(/\s+/g, " "), new RegExp(never, "i"));
  });
}

shellTest(
  "the flags for time tags give a claim below the truth, and repeat the reading",
  async ({ run }) => {
    const file = fixturePath("cases/six_byte_tags.bin");
    const [, flags] = /Try (.*?), and/.exec(
      (await run(`trevisan estimate "${file}" --max-samples 20000`)).err,
    );
    const found = JSON.parse(
      (await run(`trevisan estimate "${file}" ${flags} --every 2 --json`)).out,
    );
    assert(found.minEntropy > 1 && found.minEntropy < 5.8);
    for (const flag of `${flags} --every 2`.split(/ (?=--)/)) {
      assert(
        found.flags.includes(flag),
        flag,
      );
    }
  },
);

flagsTest(
  "records of every small size get a warning that names it, and no column of a time",
  SLOW,
  async () => {
    for (let size = 3; size <= 16; size++) {
      for (const header of [0, 5]) {
        const [next, bytes] = [uniform(`${size}`), new Uint8Array(header + 1500 * size)];
        for (let at = header, time = 0; at < bytes.length; at += size) {
          time += Math.ceil(-300 * Math.log(next()));
          for (let i = 0; i < Math.min(6, size); i++) bytes[at + i] = time / 256 ** i;
        }
        const warnings = [];
        await estimate(bytes.subarray(0, 4500), {
          workers: 0,
          onWarning: (text) => warnings.push(text),
        });
        assert.match(warnings[0], new RegExp(`(of|every) ${size}\\b`), `${size} after ${header}`);
        assert.doesNotMatch(warnings[0], /--column/);
      }
    }
  },
);

flagsTest("samples that are biased or correlated are not taken for records", SLOW, () => {
  for (const length of [600, 5000, 100_000]) {
    for (
      const [deviation, memory] of [[0.5, 0], [3, 0.5], [20, 0], [20, 0.9], [5, 0.999], [200, 0]]
    ) {
      const next = uniform(`${length} ${deviation}`);
      let value = 0;
      const bytes = Uint8Array.from(
        { length },
        () => 128.5 + (value = memory * value + deviation * normal(next)),
      );
      const { findings } = inspect({ bytes, bits: 8 * length }, 8, { wordBytes: 1 });
      assert.doesNotMatch(
        JSON.stringify(findings),
        /bytes repeat|seems to hold/,
        `${length} ${deviation} ${memory}`,
      );
    }
  }
});

flagsTest("the grid of some volts is found, whatever they were printed to", () => {
  const next = uniform("grids");
  const volts = (deviation, digits, valueOf) =>
    Array.from(
      { length: 3000 },
      () => Number(valueOf(Math.round(deviation * normal(next))).toPrecision(digits)),
    );
  for (
    const [values, due] of [
      [volts(30, 6, (code) => code * 0.004), /--step 0\.004 turns/],
      [volts(30, 4, (code) => code * 0.0123), /--step 0\.0123 turns/],
      [volts(3000, 7, (code) => code / 32768), /--step (1\/32768|0\.0000305\d+) turns/],
      [volts(300, 6, (code) => code * 3.3 / 4095), /--step (0\.0008058\d+|1\/1241) turns/],
      [volts(2, 9, (code) => (code + 0.03 * next()) * 0.25), /--step 1\/4 turns/],
      [volts(40, 7, (code) => (code + 0.5) / 127.5), /--step 1\/255 with --shift 1/],
      [volts(40, 7, (code) => (code + 0.3) * 0.02), /0\.02 apart, with an offset/],
      [volts(30, 6, (code) => code / 1000), /--step 0\.001 .*last printed digit/],
      [
        volts(30, 17, (code) => Math.round(200 * (code + next())) / 1e5),
        /^(?!.*--step).*filtered or averaged/,
      ],
      [volts(30, 17, (code) => code + next()), /^(?!.*--step).*filtered or averaged/],
    ]
  ) assert.match(fractionAdvice(values), due);
});

flagsTest(
  "codes in the high bits of their words are told to shift, in every container",
  async () => {
    const codes = new Int16Array(shake("high", 32_000).buffer).map((word) => word & ~15);
    for (const file of [new Uint8Array(codes.buffer), npy("<i2", codes), utf8(codes.join("\n"))]) {
      const read = async (options) =>
        await (await readSource(file, { sampleBits: 12, ...options })).readAll();
      await assert.rejects(read(), { message: /^(?!.*keep-low).*Add --shift 4\./ });
      assert.equal((await read({ shift: 4 })).bits, 12 * codes.length);
    }
    const warnings = [];
    await estimate(codes, { workers: 0, onWarning: (text) => warnings.push(text) });
    assert.match(warnings[0], /--sample-bits 12 --shift 4/);
  },
);

flagsTest("every keeps the first sample and every so many after it, at any width", async () => {
  const bytes = shake("every", 8 * 3 * 5 * 7 * 11 * 40);
  const text = (data, bits) =>
    [...data].map((byte) => byte.toString(2).padStart(8, "0")).join("").slice(0, bits);
  for (const [sampleBits, every] of [[1, 2], [3, 5], [8, 3], [11, 7], [35, 2], [24, 9999]]) {
    const pieces = ReadableStream.from(
      Array.from({ length: bytes.length / 33 }, (_, i) => bytes.slice(33 * i, 33 * i + 33)),
    );
    const read = await (await readSource(pieces, { sampleBits, packed: true, every })).readAll();
    const samples = text(bytes).match(new RegExp(`.{${sampleBits}}`, "g"));
    assert.equal(text(read.bytes, read.bits), samples.filter((_, i) => i % every === 0).join(""));
  }
});
