// Blocks marked sh or python are run as they stand. Those marked bash are not: they need a cluster, a download or
// this very test run.
import assert from "node:assert/strict";
import { PLAN_OPTIONS } from "../lib/base/options/table.ts";
import { ROOT, shellTest } from "./cli/shell.ts";
import { SLOW } from "./support.ts";

/** Debian's Python, for which CI installs numpy and scipy. */
const PYTHON = "/usr/bin/python3";

function blocksOf(page) {
  const text = Deno.readTextFileSync(`${ROOT}/${page}`);
  const blocks = [...text.matchAll(/^```(sh|python)\n([^]*?)^```/gm)]
    .map(([, language, code]) =>
      language === "sh" ? code : `PYTHONPATH="${ROOT}/python" ${PYTHON} -B - <<'END'\n${code}END`
    );
  assert(blocks.length > 0);
  return blocks;
}

shellTest("the commands of the README and the guide run in a fresh copy", async ({ run, top }) => {
  await run(
    `rm * ${top}/bin/trevisan; cd "${ROOT}" && cp -r cli lib scripts mod.ts deno.* package.json "$OLDPWD"` +
      ` && { [ ! -d dist/native ] || { mkdir "$OLDPWD/dist" && cp -r dist/native "$OLDPWD/dist"; }; }`,
  );
  const blocks = [...blocksOf("README.md"), ...blocksOf("docs/guide.md")];
  for (
    const block of blocks.filter((each) => !each.includes("numpy") || !missing.includes("numpy"))
  ) {
    await run(`set -e\n${block.replaceAll("npx -y deno@2.9.6", "deno")}`);
  }
}, SLOW);

const succeeds = (script) =>
  Deno.build.os !== "windows" &&
  new Deno.Command("sh", { args: ["-c", script] }).outputSync().success;
const missing = Object.entries({
  parallel: "command -v parallel",
  numpy: `${PYTHON} -c 'import numpy, scipy'`,
  "example.c": "command -v cc",
})
  .filter(([, probe]) => !Deno.env.get("CI") && !succeeds(probe)).map(([name]) => name);

/** Runs a page's blocks, and returns what they print. Those that need a missing program are left out. */
async function runPage(page, run) {
  let printed = "";
  for (const block of blocksOf(page)) {
    const lacking = missing.find((name) => block.includes(name));
    if (lacking) {
      console.warn(`An example in ${page} was not run, because a program is missing: ${lacking}`);
      if (lacking === "example.c") return undefined;
      continue;
    }
    printed +=
      (await run(`set -e\n${block.replace("cat /dev/hwrng", "(cat /dev/urandom || :)")}`)).out;
  }
  return printed;
}

shellTest("the recipes run", async ({ run }) => {
  await run("rm *");
  await runPage("docs/recipes.md", run);
}, SLOW);

shellTest("the page for researchers runs, and its table is what it prints", async ({ run }) => {
  await run("rm *");
  if (missing.includes("numpy")) {
    return console.warn("The page on parts needs numpy, and was not run.");
  }
  const printed = await runPage("docs/own-parts.md", (script) => run(`{ ${script}\n} 2>&1`));
  const rows = [
    ...Deno.readTextFileSync(`${ROOT}/docs/own-parts.md`).matchAll(/\| ([\d,]+) +\| ([\d,]+) /g),
  ];
  assert.equal(rows.length, 3);
  for (const [, seedBits] of rows) assert(printed.includes(`${seedBits} bits`), seedBits);
}, SLOW);

shellTest("the Python page runs, and prints what it says", async ({ run }) => {
  assert.match(
    await runPage("docs/python.md", run),
    missing.includes("numpy") ? /^$/ : /^9872 29871\n/,
  );
}, SLOW);

shellTest("the page on vacuum noise shows what its commands print", async ({ run }) => {
  await run("rm *");
  if (missing.includes("numpy")) {
    return console.warn("The page on vacuum noise needs numpy, and was not run.");
  }
  const words = (text) => text.split(/\s+/).join(" ").trim();
  const printed = words(await runPage("docs/vacuum-noise.md", run));
  const shown =
    /^```text\n([^]*?)^\.\.\./m.exec(Deno.readTextFileSync(`${ROOT}/docs/vacuum-noise.md`))[1];
  assert(printed.startsWith(words(shown)) && printed.endsWith("status 3"), printed);
}, SLOW);

shellTest(
  "the examples for other people's extractors give what the page shows",
  async ({ run, write }) => {
    const text = Deno.readTextFileSync(`${ROOT}/docs/your-extractor.md`);
    write("example.c", /^```c\n([^]*?)^```/m.exec(text)[1]);
    const printed = await runPage("docs/your-extractor.md", run);
    assert(printed?.includes(/^FAIL search.*\n.*/m.exec(text)[0]) ?? true, printed);
  },
  SLOW,
);

Deno.test("every link between the pages leads to a file and a heading", () => {
  const pages = [
    "README.md",
    ...[...Deno.readDirSync(`${ROOT}/docs`)].filter(({ isFile }) => isFile).map(({ name }) =>
      `docs/${name}`
    ),
  ];
  for (const page of pages) {
    for (
      const [, link] of Deno.readTextFileSync(`${ROOT}/${page}`).matchAll(
        /\]\((?!https:)([^)\s]+)\)/g,
      )
    ) {
      const url = new URL(link, `file://${ROOT}/${page}`);
      const headings = [...Deno.readTextFileSync(url).matchAll(/^#+ (.*)/gm)]
        .map(([, title]) => `#${title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")}`);
      assert(!url.hash || headings.includes(url.hash), `${page}: ${link}`);
    }
  }
});

shellTest("the commands of the other pages run", async ({ run }) => {
  for (
    const block of ["commands", "paper", "entropy", "wide", "hashing"].flatMap((page) =>
      blocksOf(`docs/${page}.md`)
    )
  ) await run(`set -e\n${block}`);
});

shellTest("the README's seed lengths are what its commands give", async ({ run }) => {
  const text = Deno.readTextFileSync(`${ROOT}/README.md`);
  const commands = [...text.matchAll(/`(trevisan params [^`]*)`/g)].map(([, line]) =>
    line.replace(/\s+/g, " ")
  );
  const rows = [...text.matchAll(/^\| \[?`(\w+)`[^|]*\| ([\d,]+) +\| ([\d,]+) /gm)];
  assert.deepEqual([commands.length, rows.length], [2, 3]);
  for (const [, extractor, ...seeds] of rows) {
    for (const [i, command] of commands.entries()) {
      const { out } = await run(`${command} --extractor ${extractor} --json`);
      assert.equal(JSON.parse(out).seedBits.toLocaleString("en"), seeds[i]);
    }
  }
  const [, greedy] = text.match(/greedy design[^|]*\| +\| ([\d,]+) /);
  const { err } = await run(`${commands[1].replace("params", "design")} --design greedy -o g.npy`);
  assert.match(err, new RegExp(`Seed +${greedy} bits`));
});

Deno.test("the library's page lists every option of makePlan", () => {
  const text = Deno.readTextFileSync(`${ROOT}/docs/library.md`);
  const cells = text.match(/^\|[^|]*/gm).join();
  for (const name of Object.keys(PLAN_OPTIONS)) assert(cells.includes(`\`${name}\``), name);
});
