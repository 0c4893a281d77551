import assert from "node:assert/strict";
import { fixture, inputsOf, SLOW } from "../support.ts";
import { shellTest } from "./shell.ts";

shellTest("each vector of wide comes out of its flags", async ({ run, write }) => {
  for (const { name, flags, plan, output } of fixture("wide.json").filter(({ flags }) => flags)) {
    const { source, seed } = inputsOf(name, plan);
    write("x", source);
    write("y", seed);
    const { out } = await run(
      `trevisan extract x ${flags} --seed y --output-format bits --report r --force && cat r`,
    );
    assert.equal(out.slice(0, output.length + 1), `${output}\n`);
    assert.deepEqual(JSON.parse(out.slice(output.length)).plan, plan);
  }
});

shellTest("wide is sharded, stored and verified like any other", async ({ run, write, read }) => {
  for (
    const flags of [
      "-n 6007 -k 4100 -m 4000 --error 2^-8 --width 7",
      "-n 5003 -k 2000 -m 1000 --width 24 --field gf2x",
    ]
  ) {
    await run(`trevisan params --extractor wide ${flags} --json > plan.json`);
    const job = "source.bin --plan plan.json --seed seed.bin";
    await run(`set -e; trevisan extract ${job} > key
      for i in 1 2 3; do trevisan extract ${job} --shard $i/3; done | cmp - key
      for f in d.bin d.csv; do
        trevisan design --plan plan.json -o $f --force
        trevisan verify ${job} --design-file $f --extracted key --sample 9
      done
      trevisan extract ${job} --design-file d.bin | cmp - key
      trevisan verify ${job} --range 24:1000 --extracted <(head -c 125 key | tail -c +4)`);
    write("bad", read("key").with(100, read("key")[100] ^ 1));
    assert.match(
      (await run(`trevisan verify ${job} --extracted bad --all`, 1)).out,
      /bit 807 is wrong/,
    );
  }
}, SLOW);

shellTest("wherever wide is offered, its bound is said to be unreviewed", async ({ run }) => {
  const job = "params -n 1e6 -k 126445";
  const { out } = await run(`trevisan ${job}`);
  assert.match(out, /wide the seed is 261,632 bits, 4.4 times shorter.*no peer review/);
  assert.match(out, /Toeplitz hashing needs.*1,126,111 bits, a little shorter/);
  assert.doesNotMatch((await run("trevisan params -n 1e7 -k 1e6")).out, /Toeplitz hashing needs/);
  for (const args of [`${job} --extractor wide`, `${job} --compare`, "extract --help"]) {
    assert.match((await run(`trevisan ${args}`)).out, /no\s+peer\s+review/);
  }
  assert.match(
    (await run("trevisan params -n 2^16 --rate 1")).out,
    /Toeplitz hashing needs a shorter seed than rsh.*130,743 bits/,
  );
  assert.match(
    (await run("trevisan params --rate 0.5 --extractor wide --sweep 2^49:2^50")).out,
    /,wide,tight,gfp,\d+,/,
  );
});
