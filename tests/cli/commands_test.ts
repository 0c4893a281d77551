import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { log2Probability, number } from "../../cli/flags/numbers.ts";
import { extract, makePlan, planParts } from "../../mod.ts";
import { bitText, fixture, fixturePath, flagsTest, inputsOf, shake, SLOW } from "../support.ts";
import { shellTest } from "./shell.ts";

const FLAGS = "--rate 0.1 --seed seed.bin";
const plan = makePlan({ inputBits: 65536, minEntropy: 0.1 * 65536 });
const due = await extract(plan, shake("cli source", 65536), shake("cli seed", 2 ** 20));

flagsTest("numbers as people write them", () => {
  const written = ["65536", "65,536", "6.5536e4", "2^16", "2**16", "64Ki", "8KiB", "65_536"];
  assert.deepEqual(written.map(number), written.map(() => 65536));
  assert.deepEqual(["2^-2000", "0.25", "1e-7"].map(log2Probability), [-2000, -2, Math.log2(1e-7)]);
  assert(Math.abs(log2Probability("1e-400") + 400 * Math.log2(10)) < 1e-9);
  for (const text of ["", "0,5", "0,500", "1,00", "-1", "NaN", "1e999", "0x10", "1MB", "2^"]) {
    assert.throws(() => number(text), text);
  }
  for (const text of ["0", "1", "2^3"]) assert.throws(() => log2Probability(text), text);
});

shellTest("params prints the plan file, words, a comparison and a sweep", async ({ run }) => {
  const flags = "-n 2^16 -k 32868 -m 2^15 --bit-error 1e-7";
  assert.deepEqual(
    JSON.parse((await run(`trevisan params ${flags} --json`)).out),
    fixture("plan-v1.json"),
  );
  assert.match(
    (await run(`trevisan params --plan ${fixturePath("plan-v1.json")}`)).out,
    /Seed +119,888 bits.*\nEntropy lost +100 bits/,
  );
  const table = (await run(`trevisan params ${flags} --compare --all`)).out;
  assert.match(table, /rsh tight gfp +32,768 +119,888 +100 .* 490,100\n/);
  assert.match(table, /wide tight gfp +32,768 +54,600 .* ours /);
  assert.match(table, /^toeplitz +32,768 +98,303 +100 .* paper [^]*wide has the shortest seed/m);
  assert.equal(table.match(/^(rsh|wide|xor|lu) (tight|block|basic)/gm).length, 24);
  for (
    const text of [table, (await run("trevisan params -n 2^50 --rate 0.9 --compare --all")).out]
  ) {
    assert.doesNotMatch(text, /.{81}/);
    assert.match(text, /^method +output +seed/m);
  }
  const lines = (await run("trevisan params --rate 0.5 --sweep 2^8:2^50")).out.trim().split("\n")
    .map((line) => line.split(","));
  assert.deepEqual([lines.length, new Set(lines.map((line) => line.length)).size], [44, 1]);
  assert.equal(
    Number(lines[13][5]),
    makePlan({ inputBits: 2 ** 20, minEntropy: 2 ** 19 }).outputBits,
  );
  assert.match(
    (await run("trevisan params -n 2^32 --rate .95 --bit-error 1e-7 --extractor xor")).out,
    /guarantees nothing/,
  );
  const odd = JSON.parse(
    (await run("trevisan params --stream --sample-bits 12 --sample-entropy 6 --json")).out,
  );
  assert.deepEqual([odd.inputBits, odd.minEntropy], [16384, 6 * 1364]);
});

shellTest("each peer's vector comes out of its flags", async ({ run, write }) => {
  for (const { name, flags, plan, output } of fixture("peers.json")) {
    const { source, seed } = inputsOf(name, plan);
    write("x", source);
    write("y", seed);
    const { out } = await run(
      `trevisan extract x ${flags} --seed y --output-format bits --report ${name}.json`,
    );
    assert.equal(out, `${output}\n`);
    const made = JSON.parse((await run(`cat ${name}.json`)).out).plan;
    assert.deepEqual({ ...made, log2Error: 0 }, { ...plan, log2Error: 0 });
    assert(Math.abs(made.log2Error - plan.log2Error) < 1e-12);
  }
});

shellTest(
  "extract reads files and pipes, and writes each format",
  async ({ run, write, read, mode }) => {
    const { err } = await run(`trevisan extract source.bin ${FLAGS} -o out.bin`);
    assert.deepEqual([read("out.bin"), mode("out.bin")], [due, 0o600]);
    assert.match(err, /read as raw bytes/);
    write("source.txt", bitText(read("source.bin")));
    write("seed.txt", read("seed.bin").toBase64());
    const piped = await run(
      "cat source.txt | trevisan extract --rate 0.1 --seed seed.txt --workers 3 --output-format hex",
    );
    assert.equal(piped.out, `${due.toHex()}\n`);
    assert.match(piped.err, /0\/1 text.*\n.*base64\n[^]*3 workers/);
    assert.match(
      (await run(`trevisan extract source.bin ${FLAGS} --workers 256`)).err,
      /with 4 workers/,
    );
    assert.equal(
      (await run(`trevisan extract - ${FLAGS} -q --output-format base64 < source.bin`)).out,
      `${due.toBase64()}\n`,
    );
    assert.equal((await run(`trevisan extract source.bin ${FLAGS} -q`)).err, "");
    for (const input of ["source.bin", "source.txt", "<(cat source.bin)"]) {
      assert.match(
        (await run(`trevisan extract ${input} -n 60001 ${FLAGS}`)).err,
        /5,535 more bits were left/,
      );
    }
    assert.match(
      (await run(`trevisan extract /dev/urandom -n 60001 ${FLAGS}`)).err,
      /the rest was left/,
    );
  },
);

shellTest("new seeds are private, and a report repeats the run", async ({ run, read, mode }) => {
  await run(
    "trevisan extract source.bin --rate 0.1 --new-seed new.bin -o a.bin --report report.json",
  );
  await run("trevisan extract source.bin --plan report.json --seed new.bin | cmp - a.bin");
  await run("trevisan seed --plan report.json -o other.bin");
  assert.deepEqual([mode("new.bin"), mode("other.bin"), read("other.bin").length], [
    0o600,
    0o600,
    Math.ceil(plan.seedBits / 8),
  ]);
  assert.equal(
    JSON.parse(new TextDecoder().decode(read("report.json"))).seedSha256,
    createHash("sha256").update(read("new.bin")).digest("hex"),
  );
});

shellTest(
  "a report is in format version 4, and the same for any source",
  async ({ run, write }) => {
    write("other.bin", shake("other", 65536));
    for (const source of ["source.bin", "other.bin"]) {
      const { out } = await run(
        `trevisan extract ${source} -n 512 -k 300 --error 0.01 --seed seed.bin -o key --report r --force && cat r`,
      );
      const varying = { trevisanVersion: "", startTime: "", endTime: "" };
      assert.deepEqual({ ...JSON.parse(out), ...varying }, {
        ...fixture("report-v1.json"),
        version: 4,
        neededEntropy: 296.0073487396092,
        inputForm: { format: "raw", sampleBits: 8 },
        reading: {},
        inputBytes: 8192,
        outcome: "complete",
        reason: "all of the output was made",
        ...varying,
      });
    }
    await run(
      `trevisan extract other.bin --plan ${
        fixturePath("report-v1.json")
      } --seed seed.bin --design-file ${fixturePath("design-v1.bin")} | cmp - key`,
    );
  },
);

shellTest("shards and ranges join to the whole", async ({ run }) => {
  assert.deepEqual(
    (await run(`for i in 1 2 3; do trevisan extract source.bin ${FLAGS} --shard $i/3; done`)).bytes,
    due,
  );
  assert.equal(
    (await run(`trevisan extract source.bin ${FLAGS} --range 3:1000 --output-format bits`)).out
      .trim(),
    bitText(due).slice(3, 1000),
  );
});

shellTest("design stores, exports and prints sets", async ({ run, refuses }) => {
  const flags = "-n 65536 --rate 0.1";
  const { design } = planParts(plan);
  await run(
    `for f in d.bin d.csv d.npy; do trevisan design ${flags} -o $f && trevisan verify ${flags} --design-file $f --sample 9 || exit; done`,
  );
  assert.equal((await run(`trevisan design ${flags} --set 5000`)).out, `${design.set(5000)}\n`);
  assert.equal((await run("tail -n 1 d.csv")).out, `${design.set(plan.outputBits - 1)}\n`);
  assert.deepEqual(
    (await run(`trevisan extract source.bin ${FLAGS} --design-file d.bin --workers 2`)).bytes,
    due,
  );
  await refuses(
    `trevisan extract source.bin ${FLAGS} --design-file <(head -c 9999 d.bin)`,
    2,
    /cut short/,
  );
  await refuses(
    `trevisan extract source.bin ${FLAGS} -m 800 --design-file d.bin`,
    2,
    /another plan/,
  );
  // As a table, the same sets give the same bits.
  assert.deepEqual(
    (await run(`trevisan extract source.bin ${FLAGS} --design-file d.csv`)).bytes,
    due,
  );
  const swapped = `<(sed '1{h;d};2G' d.csv)`;
  assert.match(
    (await run(
      `trevisan params ${flags} --json > p.json; trevisan verify --plan p.json --design-file ${swapped} --sample 9 -q`,
    )).out,
    /^warn design +a table: not the plan's sets/,
  );
  const twice = await run(`trevisan verify ${flags} --design-file <(sed '2p;3d' d.csv); echo $?`);
  assert.match(twice.out, /^FAIL overlap .*\n1\n$/);
  await refuses("trevisan design -n 2^30 --rate 0.5 -o huge.bin", 2, /above the limit/);
}, SLOW);

shellTest("a design is made and checked with no plan", async ({ run, refuses }) => {
  const made = await run("trevisan design --sets 9 --set-size 3 --design basic -o d.bin");
  assert.match(made.err, /Seed +9 bits\nOverlap +14,/);
  assert.match(
    (await run("trevisan verify --design-file d.bin")).out,
    /ok +overlap +the overlap is 14,/,
  );
  await run("trevisan verify --design-file <(head -c -1 d.bin)", 1);
  assert.match(
    (await run("trevisan verify --design-file <(trevisan design --sets 1000 --set-size 64)")).out,
    /536 sets .* in the longest block[^]*all 1,000 sets/,
  );
  await refuses("trevisan design --sets 9", 2, /both --sets and --set-size/);
  await refuses("trevisan design --sets 9 --set-size 3 --rate 0.5", 2, /--rate belongs to a plan/);
});

shellTest("verify passes what is right and names what is wrong", async ({ run, write, read }) => {
  const verify = "trevisan verify source.bin -n 4096 --rate 0.5 --seed seed.bin --extracted";
  await run("trevisan extract source.bin -n 4096 --rate 0.5 --seed seed.bin -o out.bin");
  assert.match(
    (await run(`${verify} out.bin --sample 20`)).out,
    /ok +bits +all 1,736 bits are right, according to the fast implementation.*\nok +plain +a sample of 22 of 1,736/,
  );
  const good = read("out.bin");
  write("bad.txt", bitText(good.with(100, good[100] ^ 0x11)));
  assert.match((await run(`${verify} bad.txt --all`, 1)).out, /FAIL bits +bit 803 is wrong/);
  const short = JSON.parse((await run(`${verify} <(head -c 99 out.bin) --json`, 1)).out);
  assert.deepEqual([short.ok, short.checks.at(-1).name], [false, "length"]);
  await run(`${verify} <(tail -c +11 out.bin) --range 80:1736`);
  write("plan.json", JSON.stringify({ ...plan, minEntropy: 6000 }));
  assert.match(
    (await run("trevisan verify --plan plan.json", 1)).out,
    /ok +condition.*margin.*\nFAIL entropy.*margin of -\d/,
  );
});

shellTest("wrong calls get one line and their status", async ({ refuses, write }) => {
  write("unsound.json", JSON.stringify({ ...plan, minEntropy: 6000 }));
  write("malformed.json", JSON.stringify({ ...plan, design: {} }));
  write("dead.bin", new Uint8Array(8192));
  const cases = [
    [`extract source.bin ${FLAGS} -m 6400`, 3, /largest output that would work is 6,240 bits/],
    ["params --plan unsound.json", 3, /unsound.*largest output/],
    ["extract dead.bin --rate 0.5 --new-seed s -o o", 3, /refutes.*trevisan estimate/],
    ["params --plan malformed.json", 2, /design.kind is missing/],
    ["params --plan unsound.json -n 5", 2, /cannot be used with/],
    ["params -n 100 -k 5 --rate 1", 2, /cannot be used with/],
    ["params -n lots --rate 1", 2, /'lots' is invalid/],
    ["params -n 1000 --rate 4", 2, /at most 1/],
    ["params -n 1000", 2, /no safe default/],
    ["params -n 1e6 -k 0.2", 3, /--rate 0.2/],
    [
      "params --compat nist -n 1260 -k 345 -m 105 --bit-error 1e-4",
      3,
      /share seed bits.* 104 bits/,
    ],
    [
      "params --compat nist -n 1225 -k 765 -m 248 --bit-error 2^-21",
      3,
      /share seed bits.* 247 bits/,
    ],
    ["params --rate 0.5", 2, /-n/],
    ["params --raet 0.5", 2, /Did you mean --rate/],
    ["extract source.bin --rate 0.5", 2, /--seed FILE/],
    [`extract source.bin ${FLAGS} -n 70000`, 2, /has 65,536 bits, but the plan needs 70,000/],
    [
      "extract seed.bin --rate 0.1 --seed source.bin",
      2,
      /seed has 65,536 bits, but the plan needs/,
    ],
    [`extract source.bin ${FLAGS} -m 100`, 2, /never padded/],
    [`extract source.bin ${FLAGS} --range 0:1e6`, 2, /output has only/],
    [`extract source.bin ${FLAGS} --shard 0/4`, 2, /I\/N, such as/],
    ["extract source.bin --rate 0.1 --shard 1/4 --new-seed s", 2, /same seed/],
    [`extract source.bin ${FLAGS} -n 2^36 -m 8`, 2, /plan needs 68,719,476,736/],
    [
      "extract source.bin --rate 0.9 --new-seed s -n 2^36 -m 8 --extractor xor",
      2,
      /above the limit/,
    ],
  ];
  for (const [args, status, pattern] of cases) await refuses(`trevisan ${args}`, status, pattern);
});

shellTest("help, version and completions", async ({ run }) => {
  for (const name of ["params", "seed", "extract", "verify", "design"]) {
    assert.match(
      (await run(`trevisan ${name} --help`)).out,
      new RegExp(`Examples:\n  trevisan ${name}[^]*Plan \\(`),
    );
  }
  assert.match((await run("trevisan --version")).out, /^\d+\.\d+\.\d+\n$/);
  assert.match((await run("trevisan completions bash")).out, /complete .*trevisan/);
  assert.match((await run("trevisan complete -- extract --new")).out, /^--new-seed/);
});
