// What a newcomer meets first: incomplete calls, slow jobs and the help.
import assert from "node:assert/strict";
import { slowNotice } from "../../cli/terminal/advice.ts";
import { makePlan } from "../../mod.ts";
import { flagsTest } from "../support.ts";
import { shellTest } from "./shell.ts";

shellTest("extract names everything that is missing, and its example runs", async ({ run }) => {
  const { err } = await run("trevisan extract", 2);
  assert.match(err, /an input.*an entropy claim.* and a seed/);
  assert.doesNotMatch((await run("trevisan extract source.bin --rate 0.5", 2)).err, /input|claim/);
  await run(
    `rm seed.bin; head -c 2000 source.bin > noise.bin; ${/For example: (.*)/.exec(err)[1]}`,
  );
});

flagsTest("a slow job is told its time and the faster extractors, and a quick one nothing", () => {
  const noticeFor = (options) => {
    const plan = makePlan(options);
    return slowNotice(plan, { from: 0, to: plan.outputBits }, { workers: 1 }).join("\n");
  };
  const options = { inputBits: 2 ** 27, minEntropy: 2 ** 26 };
  const { outputBits } = makePlan(options);
  const seedBits = (2 ** 27 + outputBits - 1).toLocaleString("en");
  assert.match(
    noticeFor(options),
    new RegExp(`will take about.*\n.*toeplitz.*${seedBits} bits.*\n.*wide.*peer review`),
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

shellTest("every command's -h fits one screen, and begins with examples", async ({ run }) => {
  const names = (await run("trevisan -h")).out.match(/(?<=^ {2})[a-z]+(?= \[options\])/gm);
  assert.equal(names.length, 9);
  for (const name of names) {
    const { out } = await run(`trevisan ${name} -h`);
    assert(out.split("\n").length <= 40, name);
    assert.match(out, new RegExp(`Examples:[^]*Common options:[^]*trevisan ${name} --help\n$`));
  }
});

shellTest("a beginner's mistakes get advice that fits them", async ({ run, refuses }) => {
  await refuses("cat source.bin | trevisan extract --rate 0.5", 2, /^error: extract needs a seed/);
  await refuses("trevisan extract source.bin --epsilon 1e-9", 2, /Did you mean --error\?/);
  await refuses("trevisan params --min-entropy 9", 2, /Did you mean --entropy\?/);
  for (const table of ["--sweep 2^12:2^14", "--compare -n 2^14"]) {
    const { err } = await run(`trevisan params --rate 0.5 --bit-error 0.01 ${table}`);
    assert.match(err, /^warning: .*guarantees nothing.*\n$/);
  }
});
