// No setting is ignored silently.
import assert from "node:assert/strict";
import { shake } from "../support.ts";
import { shellTest } from "./shell.ts";

const EXTRACT = "trevisan extract source.bin -q --seed seed.bin";

shellTest("a flag that is given twice keeps its last value, with a warning", async ({ run }) => {
  const once = await run(`${EXTRACT} --rate 0.3`);
  const twice = await run(`${EXTRACT} --rate 0.9 --rate=0.3`);
  assert.deepEqual(twice.bytes, once.bytes);
  assert.match(twice.err, /^warning: --rate was given more than once.*last.*\n$/);
  assert.match(
    (await run("trevisan params -q -n 9 --input-bits 8192 -k 4000")).err,
    /--input-bits was given/,
  );
  assert.match(
    (await run("trevisan verify -q -n 8192 -k 4000 --engine --no-engine")).err,
    /--no-engine/,
  );
});

shellTest(
  "an unknown field of a plan is named in version 1, and refused in version 2",
  async ({ run, refuses, write }) => {
    const { out } = await run("trevisan params -n 8192 --rate 0.9 --extractor toeplitz --json");
    const plan = { ...JSON.parse(out), seedrate: 0.9 };
    write("one.json", JSON.stringify(plan));
    write("two.json", JSON.stringify({ ...plan, version: 2 }));
    assert.match((await run(`${EXTRACT} --plan one.json`)).err, /^warning: .*ignored: seedrate/);
    assert.match(
      (await run("trevisan verify -q --plan one.json")).out,
      /^warn plan .*ignored: seedrate/,
    );
    for (const command of [EXTRACT, "trevisan verify", "trevisan params"]) {
      await refuses(`${command} --plan two.json`, 2, /unknown.*seedrate/);
    }
  },
);

shellTest(
  "the warning about a report's run gives the flags that repeat it",
  async ({ run, write }) => {
    write("zeros.bin", new Uint8Array(8192));
    const runs = [
      "source.bin -n 4096 --stream --max-blocks 3 --health-alpha 2^-40 --output-format hex",
      "zeros.bin --no-check --range 3:20 --output-format bits",
      "source.bin --shard 2/3",
    ];
    for (const flags of runs) {
      const first = await run(
        `trevisan extract ${flags} --rate 0.5 --seed seed.bin --report r.json --force`,
      );
      const again = `trevisan extract ${flags.split(" ")[0]} -q --plan r.json --seed seed.bin`;
      const [, more] = /^warning: .*add: (.*)/.exec((await run(`${again} || :`)).err);
      const second = await run(
        `${again} ${more} --report again.json --force && cmp <(grep -v Time r.json) <(grep -v Time again.json)`,
      );
      assert.deepEqual([second.bytes, second.err], [first.bytes, ""]);
    }
  },
);

shellTest("a seed of m times n bits is pointed out as a matrix", async ({ run, write }) => {
  write("matrix.bin", shake("matrix", 64 * 512));
  const job = "source.bin -q -n 512 -m 64 --rate 0.9 --extractor toeplitz --seed";
  assert.match(
    (await run(`trevisan extract ${job} matrix.bin -o key`)).err,
    /^warning: .*matrix.*--seed-column/,
  );
  assert.match(
    (await run(`trevisan verify ${job} <(cat matrix.bin) --extracted key`)).out,
    /^warn seed/,
  );
  assert.equal((await run(`trevisan extract ${job} seed.bin`)).err, "");
});
