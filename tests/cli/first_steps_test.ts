// What a newcomer meets first: incomplete calls, slow jobs and the help.
import assert from "node:assert/strict";
import { slowNotice } from "../../cli/commands/extract/slow_notice.ts";
import { makePlan } from "../../mod.ts";
import { shellTest } from "./shell.ts";

shellTest("extract names everything that is missing, and its example runs", async ({ run }) => {
  const { err } = await run("trevisan extract", 2);
  assert.match(err, /an input.*an entropy claim.* and a seed/);
  assert.doesNotMatch((await run("trevisan extract source.bin --rate 0.5", 2)).err, /input|claim/);
  await run(
    `rm seed.bin; head -c 2000 source.bin > noise.bin; ${/For example: (.*)/.exec(err)[1]}`,
  );
});

Deno.test("a slow job is told its time and the faster extractors, and a quick one nothing", () => {
  const noticeFor = (options) => {
    const plan = makePlan(options);
    return slowNotice(plan, { from: 0, to: plan.outputBits }, { workers: 1 }).join("\n");
  };
  const options = { inputBits: 2 ** 27, minEntropy: 2 ** 26 };
  const { outputBits } = makePlan(options);
  const seedBits = (2 ** 27 + outputBits - 1).toLocaleString("en");
  assert.match(
    noticeFor(options),
    new RegExp(`will take about.*\n.*toeplitz.*${seedBits} bits.\n.*wide.*peer review`),
  );
  assert.equal(noticeFor({ inputBits: 2 ** 16, minEntropy: 2 ** 15 }), "");
});

shellTest("the notice comes before the work, and --quiet leaves it out", async ({ run }) => {
  // The pipe is too short for the plan, which shows only after the notice.
  const command =
    "cat source.bin | trevisan extract -n 2^27 --rate 0.5 --new-seed s.bin -o key.bin";
  assert.match((await run(command, 2)).err, /^This will take about[^]*\nerror: /);
  assert.match((await run(`${command} --quiet`, 2)).err, /^error: /);
});
