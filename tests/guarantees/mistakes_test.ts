// Ordinary mistakes must not give an unsafe key with status 0.
import assert from "node:assert/strict";
import { checkSeed } from "../../lib/guards/seed_check.ts";
import { ROOT, shellTest } from "../cli/shell.ts";
import { fixturePath, flagsTest, shake } from "../support.ts";

flagsTest("a seed that repeats is refused at any period, unless the check is off", () => {
  const cases = [[1322, 128], [1322, 16], [24255, 37], [24255, 1000], [118674, 4096], [2e6, 32768]];
  for (const [seedBits, period] of [...cases, [2 ** 28 + 9999, 2 ** 25]]) {
    const part = shake(`part ${period}`, 8 * period);
    const seed = new Uint8Array(Math.ceil(seedBits / 8));
    for (let at = 0; at < seed.length; at += period) {
      seed.set(part.subarray(0, seed.length - at), at);
    }
    assert.throws(() => checkSeed(seed, { seedBits }), /not uniform/, `${seedBits} ${period}`);
    if (period > 999) checkSeed(seed, { seedBits }, false);
  }
  for (let seedBits = 1; seedBits < 1e6; seedBits = Math.ceil(1.1 * seedBits)) {
    checkSeed(shake(`sound ${seedBits}`, seedBits), { seedBits });
  }
});

shellTest("a repeated seed fails in extract and in verify", async ({ run, refuses }) => {
  await run("head -c 2048 seed.bin > a; cat a a a a a a a > again");
  const job = "source.bin --rate 0.5 --extractor toeplitz --layout hankel --seed again";
  await refuses(`trevisan extract ${job}`, 3, /seed is not uniform: it repeats/);
  await run(`trevisan extract ${job} --no-check -o key --report r.json`);
  assert.match((await run(`trevisan verify ${job} --extracted key`, 1)).out, /^FAIL seed/m);
  const { out } = await run("trevisan verify --plan r.json --seed again");
  assert.match(out, /^warn seed.*NOT SECRET/m);
});

shellTest("a copy of the source is no seed, however it is read", async ({ run, refuses }) => {
  await run("cp seed.bin copy; head -c 32 source.bin > short");
  const job = "trevisan extract seed.bin -n 65536 --rate 0.5 -m 256";
  for (
    const flags of [
      "--compat nist --bit-error 1e-9 --seed copy",
      "--compat randextract --bit-error 1e-9 --seed copy --stream",
      "--seed-column short --seed-row copy",
      "--seed-column copy --seed-row source.bin",
      "--seed copy --seed-bit-order lsb",
      "--seed copy --seed-word-bytes 4 --sample-bits 16",
    ]
  ) await refuses(`${job} ${flags}`, 2, /must be independent/);
});

shellTest("blocks that are noisy copies stop a stream after the first", async ({ run, write }) => {
  const dump = shake("dump", 8 * 70001);
  const noise = [1, 2, 3, 4].map((i) => shake(`flips ${i}`, 8 * 70001));
  write("a", dump);
  write("b", dump.map((byte, i) => byte ^ noise.reduce((all, bits) => all & bits[i], 255)));
  const job = "--stream --rate 0.8 -m 256 --extractor toeplitz --seed seed.bin";
  for (const [files, n] of [[`"${fixturePath("cases/power_ups.bin")}"`, 98304], ["a b", 560008]]) {
    const { bytes, err } = await run(`trevisan extract <(cat ${files}) -n ${n} ${job}`, 3);
    assert.equal(bytes.length, 32);
    assert.match(err, /block 2 refutes.*copy of the block before/);
  }
});

shellTest("a report says how its seed was read", async ({ run, refuses, read, write }) => {
  await run("head -c 32 seed.bin > c; tail -c 8192 seed.bin > r");
  for (const seed of ["--seed seed.bin", "--seed-column c --seed-row r"]) {
    const order = "--seed-word-bytes 4";
    await run(
      `trevisan extract source.bin --rate 0.5 ${seed} ${order} -o key --report new --force`,
    );
    const { seedReading, ...old } = JSON.parse(new TextDecoder().decode(read("new")));
    assert.deepEqual(seedReading, { seedWordBytes: 4 });
    write("old", JSON.stringify({ ...old, version: 1 }));
    for (const report of ["new", "old"]) {
      const job = `source.bin --plan ${report} ${seed}`;
      await run(
        `trevisan extract ${job} | cmp - key && trevisan verify ${job} --extracted key --sample 1`,
      );
      await refuses(`trevisan extract ${job} --seed-word-bytes 1`, 2, /with --seed-word-bytes 4/);
    }
  }
});

shellTest("verify names only flags with which it then passes", async ({ run, read, write }) => {
  const job = "source.bin --rate 0.5 -m 256 --extractor toeplitz --seed seed.bin";
  await run(`trevisan extract ${job} -o key --report r.json
    trevisan extract ${job} --seed-bit-order lsb -o other`);
  const verify = "trevisan verify source.bin --plan r.json --json --sample 0";
  const wrong = JSON.parse((await run(`${verify} --seed seed.bin --extracted other`, 1)).out);
  assert.equal(wrong.matchingFlags, undefined);
  // The report's own seed, saved in another order, is still found.
  write("words", read("seed.bin").map((_, i, all) => all[i ^ 1]));
  const { matchingFlags } = JSON.parse(
    (await run(`${verify} --seed words --extracted key`, 1)).out,
  );
  assert.deepEqual(matchingFlags, ["--seed-word-bytes", "2"]);
  await run(`${verify} --seed words --extracted key ${matchingFlags.join(" ")}`);
});

shellTest("verify warns of values off the grid without an output too", async ({ run }) => {
  const file = `"${
    fixturePath("cases/volts_with_step.csv")
  }" --column 2 --step 0.01 --sample-bits 8`;
  const { out } = await run(
    `trevisan params -n 4096 --rate 0.3 --json > plan; trevisan verify ${file} --plan plan`,
  );
  assert.match(out, /^warn reading.*not near a multiple/m);
});

const JOB = "trevisan extract source.bin --rate 0.5 -m 256 --seed seed.bin";

shellTest(
  "raw forced on a known container gives a warning, even under --quiet",
  async ({ run }) => {
    await run("trevisan convert source.bin -o a.npy; gzip -c source.bin > a.gz");
    for (const file of ["a.npy", "a.gz", `"${fixturePath("cases/noise.wav")}"`]) {
      const { err } = await run(
        `${JOB.replace("source.bin", file)} -q --no-check --input-format raw`,
      );
      assert.match(err, /^warning: .*begins like .*Leave out that flag/);
    }
  },
);

shellTest("messages never get into binary output with status 0", async ({ run, read }) => {
  const { bytes } = await run(JOB);
  const commands = [
    JOB,
    `${JOB} --stream -n 8192`,
    "trevisan seed -n 4096 --rate 0.5",
    "trevisan convert source.bin",
  ];
  for (const command of commands) {
    await run(`${command} > out 2>&1`, 2);
    assert.match(
      new TextDecoder().decode(read("out")),
      /^error: messages go to the same file.*\n$/,
    );
    await run(`${command} 2>&1 | cat`, 2);
  }
  assert.deepEqual((await run(`${JOB} --quiet 2>&1`)).bytes, bytes);
  await run(`${JOB} --output-format hex > out 2>&1 && ${JOB} > /dev/null 2>&1`);
  await run(`${JOB} --quiet -m 256 2>&1`, 2);
  // This warning comes only once the errors of two blocks have been added up.
  await run(`${JOB} --quiet --stream -n 8192 --error 0.6 2>&1`, 2);
});

shellTest(
  "a descriptor that was not inherited is neither written nor read",
  async ({ run, refuses }) => {
    const everything = `deno run -q -A "${ROOT}/cli/main.ts"`;
    for (const program of ["trevisan", everything]) {
      const job = JOB.replace("trevisan", program);
      for (const number of [9, 11, 12, 99]) {
        await refuses(`${job} -o /dev/fd/${number}`, 2, /not a pipe that was opened/);
      }
      await refuses(job.replace("seed.bin", "/dev/fd/9"), 2, /not a pipe that was opened/);
      assert.equal((await run(`${job} -o >(wc -c) > /dev/null; wait $!`)).out.trim(), "32");
    }
  },
  { ignore: Deno.build.os !== "linux" },
);

shellTest("a name that promises another format gives a warning", async ({ run }) => {
  assert.match((await run(`${JOB} -q -o key.npy`)).err, /^warning: .*--output-format npy/);
  const seed = "trevisan seed -q -n 65536 --rate 0.5 -m 256";
  assert.match((await run(`${seed} -o seed.hex`)).err, /^warning: .*--output-format hex/);
  const fresh = JOB.replace("--seed seed.bin", "-q --new-seed new.npy --seed-format npy");
  const { err } = await run(`set -e; ${seed} -o seed.npy --output-format npy; ${fresh} -o key
    ${JOB.replace("seed.bin", "new.npy")} -q | cmp - key; ${
    JOB.replace("seed.bin", "seed.npy")
  } -q`);
  assert.equal(err, "");
});

shellTest("--quiet does not hide an error that guarantees nothing", async ({ run }) => {
  for (const flags of ["--bit-error 0.1", "--stream -n 8192 --error 0.3"]) {
    assert.match((await run(`${JOB} -q ${flags}`)).err, /^warning: .*guarantees nothing.*\n$/);
  }
});

shellTest("a signal ends the wait for a named pipe's reader", async ({ run, files }) => {
  await run("mkfifo pipe");
  for (const [signal, flags] of [["TERM", "-o pipe"], ["HUP", "-o key --report pipe"]]) {
    await run(`timeout -s ${signal} -k 20 2 ${JOB} ${flags}`, 124);
  }
  assert.deepEqual(files(), ["pipe", "seed.bin", "source.bin"]);
}, { ignore: Deno.build.os !== "linux" });
