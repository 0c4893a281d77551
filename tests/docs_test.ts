// Blocks marked sh are run as they stand. Those marked bash are not: they need a cluster, a download or
// this very test run.
import assert from "node:assert/strict";
import { ROOT, shellTest } from "./cli/shell.ts";

function blocksOf(page) {
  const blocks = [...Deno.readTextFileSync(`${ROOT}/${page}`).matchAll(/^```sh\n([^]*?)^```/gm)]
    .map((match) => match[1]);
  assert(blocks.length > 0);
  return blocks;
}

shellTest("the README's commands run in a fresh copy", async ({ run, top }) => {
  await run(
    `rm * ${top}/bin/trevisan; cd "${ROOT}" && cp -r cli lib scripts mod.ts deno.* package.json "$OLDPWD"`,
  );
  for (const block of blocksOf("README.md")) {
    await run(`set -e\n${block.replaceAll("npx -y deno@2.9.6", "deno")}`);
  }
});

const hasParallel =
  new Deno.Command("sh", { args: ["-c", "command -v parallel"] }).outputSync().success;

shellTest("the recipes run", async ({ run }) => {
  await run("rm *");
  for (const block of blocksOf("docs/recipes.md")) {
    if (block.includes("parallel") && !hasParallel && !Deno.env.get("CI")) {
      console.warn("GNU parallel is not installed, so its recipe was not run.");
      continue;
    }
    await run(`set -e\n${block.replace("cat /dev/hwrng", "(cat /dev/urandom || :)")}`);
  }
});

shellTest("the commands for choosing parameters run", async ({ run }) => {
  for (const block of blocksOf("docs/parameters.md")) await run(`set -e\n${block}`);
});
