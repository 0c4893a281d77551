import assert from "node:assert/strict";
import { byteCount } from "../../cli/flags/numbers.ts";
import { flagsTest, shake, SLOW } from "../support.ts";
import { shellTest } from "./shell.ts";

shellTest(
  "a long source is extracted and verified in one pass, however it comes",
  async ({ run, refuses, write, read }) => {
    const size = 2 ** 26 + 1000;
    write("long.bin", shake("long source", 8 * size));
    const job = "-k 9000 -m 512 --extractor wide --seed seed.bin";
    assert.match((await run(`trevisan extract long.bin ${job} -o key`)).err, /in one pass/);
    await run(`set -e
    cat long.bin | trevisan extract -n ${8 * size} ${job} --memory 8MiB | cmp - key
    trevisan extract ${job} < long.bin | cmp - key
    cat source.bin long.bin > later.bin
    { head -c 8192 > /dev/null; trevisan extract ${job}; } < later.bin | cmp - key
    gzip -1 < long.bin > long.gz
    trevisan extract long.gz ${job} | cmp - key`);
    const { out } = await run(
      `cat long.bin | trevisan verify - -n ${8 * size} ${job} --extracted key`,
    );
    assert.match(out, /ok +input[^]*all 512 bits are right/);
    assert.equal(read("key").length, 64);
    await refuses(
      `head -c -1 long.bin | trevisan extract -n ${8 * size} -k 9000 -m 512 --new-seed s -o short`,
      2,
      /the input has/,
    );
    await refuses(
      `trevisan extract long.bin --rate 0.5 --new-seed s -o big --memory 10M`,
      2,
      /needs about .* may use only 10 MiB/,
    );
  },
  SLOW,
);

shellTest("params tells what a long job takes, and what would be quicker", async ({ run }) => {
  const { out } = await run("trevisan params -n 2^34 --rate 0.5 --memory 12GiB");
  assert.match(out, /Time +roughly \d.* on one core; on this machine .* of memory/);
  assert.match(out, /--extractor wide.*\n.*long job.*--shard.*--stream/);
});

flagsTest("memory as people write it", () => {
  assert.deepEqual(
    ["8GiB", "8G", "8g", "8 Gi", "2^33", "8,589,934,592B"].map(byteCount),
    Array(6).fill(2 ** 33),
  );
  assert.deepEqual(["1.5GB", "512MiB"].map(byteCount), [1.5e9, 2 ** 29]);
  for (const text of ["", "0", "GiB", "lots"]) assert.throws(() => byteCount(text), text);
});
