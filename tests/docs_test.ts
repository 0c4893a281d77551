// Blocks marked sh or python are run as they stand. Those marked bash are not: they need a cluster, a download or
// this very test run.
import assert from "node:assert/strict";
import { ROOT, shellTest } from "./cli/shell.ts";

/** Debian's Python, for which CI installs numpy. */
const PYTHON = "/usr/bin/python3";

function blocksOf(page) {
  const text = Deno.readTextFileSync(`${ROOT}/${page}`);
  const blocks = [...text.matchAll(/^```(sh|python)\n([^]*?)^```/gm)]
    .map(([, language, code]) => language === "sh" ? code : `${PYTHON} - <<'END'\n${code}END`);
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

const succeeds = (script) => new Deno.Command("sh", { args: ["-c", script] }).outputSync().success;
const missing = Object.entries({
  parallel: "command -v parallel",
  numpy: `${PYTHON} -c 'import numpy'`,
})
  .filter(([, probe]) => !Deno.env.get("CI") && !succeeds(probe)).map(([name]) => name);

shellTest("the recipes run", async ({ run }) => {
  await run("rm *");
  for (const block of blocksOf("docs/recipes.md")) {
    const lacking = missing.find((name) => block.includes(name));
    if (lacking) {
      console.warn(`${lacking} is not installed, so its recipe was not run.`);
      continue;
    }
    await run(`set -e\n${block.replace("cat /dev/hwrng", "(cat /dev/urandom || :)")}`);
  }
});

shellTest("the commands of the other pages run", async ({ run }) => {
  for (
    const block of ["parameters", "entropy", "wide", "hashing"].flatMap((page) =>
      blocksOf(`docs/${page}.md`)
    )
  ) await run(`set -e\n${block}`);
});
