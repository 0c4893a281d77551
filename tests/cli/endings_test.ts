// The status, the files and the report agree with what happened.
import assert from "node:assert/strict";
import { shake } from "../support.ts";
import { shellTest } from "./shell.ts";

const JOB = "--rate 0.5 --extractor toeplitz --seed seed.bin";
const BLOCK_BYTES = 1008;
const json = (bytes) => JSON.parse(new TextDecoder().decode(bytes));
/** A script that waits until a file has some size. */
const grown = (file, size) =>
  `until [ "$(wc -c < ${file})" = ${size} ]; do sleep 0.02; done 2> err`;

shellTest("a long option with one dash is refused", async ({ run, refuses, read }) => {
  const mistakes = {
    "-health-tests": /Write --health-tests/,
    "-helth-tests": /Did you mean --health-tests/,
    "-Verbose": /unknown option '-Verbose'/,
    "-qhealth": /unknown option/,
    "-max-blocks=3": /Write --max-blocks=3/,
    "-n=800": /Write -n 800 or --input-bits=800/,
    "--column -Volts": /no columns/,
  };
  for (const command of ["extract", "verify"]) {
    for (const [word, message] of Object.entries(mistakes)) {
      await refuses(`trevisan ${command} source.bin ${JOB} ${word}`, 2, message);
    }
  }
  await refuses(`trevisan extract source.bin ${JOB} -o=k.bin`, 2, /Write -o k.bin/);
  const { bytes } = await run(`trevisan extract source.bin ${JOB} -n 800`);
  await run(`trevisan extract source.bin ${JOB} -n800 -qokey`);
  assert.deepEqual(read("key"), bytes);
  assert.match((await run("trevisan extract -V")).out, /^\d+\.\d+\.\d+\n$/);
});

shellTest("a stream's file that is emptied goes on with key, not zeros", async ({ run, read }) => {
  const { bytes } = await run(`trevisan extract source.bin --stream ${JOB}`);
  const first = `head -c 4096 source.bin; ${grown("key", 2 * BLOCK_BYTES)}`;
  for (const target of ["-o key", "> key"]) {
    const device = `(${first}; : > key; tail -c 4096 source.bin)`;
    await run(`rm -f key; ${device} | trevisan extract --stream ${JOB} ${target}`);
    assert.deepEqual(read("key"), bytes.subarray(2 * BLOCK_BYTES));
  }
});

shellTest("a file that someone puts at the report's path is kept", async ({ run, read, files }) => {
  for (const put of ["echo mine > r.json", "rm r.json; echo mine > r.json"]) {
    const device = `(cat source.bin; ${grown("key", 4 * BLOCK_BYTES)}; ${put})`;
    const job = `trevisan extract --stream ${JOB} -o key --report r.json`;
    const { err } = await run(`rm -f key r.json*; ${device} | ${job}`, 1);
    const other = files().find((name) => name.startsWith("r.json."));
    assert(err.includes(`Look in ${other} instead`), err);
    assert.deepEqual([read("r.json").length, json(read(other)).blocks], [5, 4]);
  }
});

shellTest("no report says that a closed standard output took a key", async ({ run, refuses }) => {
  const job = `trevisan extract source.bin ${JOB} -q`;
  await refuses(`${job} --report r.json >&-`, 1, /standard output is closed/);
  assert.match((await run(`${job} >&-`)).err, /^warning: standard output is closed/);
  assert.equal((await run(`${job} --report r.json > /dev/null`)).err, "");
}, { ignore: Deno.build.os !== "linux" || Deno.version.deno.startsWith("2.7.") });

shellTest("after an early signal, the report counts what a pipe took", async (folder) => {
  folder.write("long.bin", shake("long", 2 ** 25));
  for (const wanted of [1, 100_000, 300_000]) {
    const child = folder.spawn(`trevisan extract long.bin --stream ${JOB} --report r.json --force`);
    let count = 0;
    for await (const { length } of child.stdout) {
      if (count < wanted && count + length >= wanted) child.kill("SIGTERM");
      count += length;
    }
    await Promise.all([child.status, child.stdin.close(), child.stderr.cancel()]);
    assert.equal(json(folder.read("r.json")).blocks, Math.floor(count / BLOCK_BYTES));
  }
});

shellTest("verify counts the blocks of a stream that was killed", async ({ run, read, write }) => {
  await run(`trevisan extract source.bin --stream ${JOB} -o whole --report r.json`);
  const running = { outcome: "running", endTime: null, blocks: 0, log2TotalError: null };
  write("r.json", JSON.stringify({ ...json(read("r.json")), ...running }));
  const verify =
    "trevisan verify source.bin --plan r.json --seed seed.bin --extracted key --sample 0";
  write("key", read("whole").subarray(0, 2 * BLOCK_BYTES));
  assert.match((await run(verify)).out, /ok +blocks .* 2 whole blocks, and they are right\n/);
  const cut = read("whole").subarray(0, 3 * BLOCK_BYTES + 5);
  write("key", cut);
  assert.match((await run(verify)).out, /warn blocks .* 3 whole blocks.*Discard the 40 bits/);
  cut[2500] ^= 1;
  write("key", cut);
  assert.match((await run(verify, 1)).out, /FAIL bits +bit 20,007/);
});

shellTest("a plan for wide samples warns of plain bytes, even when quiet", async ({ run }) => {
  await run("trevisan params -n 65536 --sample-bits 16 --sample-entropy 9 --json > plan.json");
  const job = "trevisan extract source.bin --plan plan.json --seed seed.bin -q";
  assert.match((await run(job)).err, /^warning: .*add --sample-bits 16/);
  assert.equal((await run(`${job} --sample-bits 16`)).err, "");
  assert.equal((await run(`${job} --sample-bits 16 --packed`)).err, "");
});

shellTest("a malformed request is told its true fault", async ({ run, write }) => {
  const faults = {
    "source.bits must be a whole number from 0 up": { bytes: 0, bits: 1.5 },
    "source must be a text or an object": 5,
    "source.path must be a text": { path: 3 },
    "source.size is unknown": { bytes: 0, size: 1 },
    "source.bytes is missing": { bits: 0 },
    'source.type must be one of "i1", ': { bytes: 0, type: "x" },
  };
  write("requests", Object.values(faults).map((source) => JSON.stringify({ source })).join("\n"));
  const replies = (await run("trevisan batch < requests", 2)).out.trim().split("\n");
  for (const [i, fault] of Object.keys(faults).entries()) {
    assert(JSON.parse(replies[i]).error.message.includes(fault), replies[i]);
  }
});

shellTest(
  "a report holds its note and the entropy that it needs",
  async ({ run, read, write, refuses }) => {
    await refuses(`trevisan extract source.bin ${JOB} --note why`, 2, /needs --report/);
    await run(
      `trevisan extract source.bin ${JOB} -m 64 -o key --report r.json --note $'-V\\n2.41'`,
    );
    const report = json(read("r.json"));
    assert.deepEqual([report.version, report.note, report.neededEntropy], [
      4,
      "-V\n2.41",
      64 + 126,
    ]);
    assert.match((await run("trevisan verify --plan r.json")).out, /note .*-V\\u000a2.41\n/);
    write("r.json", JSON.stringify({ ...report, neededEntropy: 100 }));
    assert.match((await run("trevisan verify --plan r.json", 1)).out, /its plan needs 190/);
  },
);
