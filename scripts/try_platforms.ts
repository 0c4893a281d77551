/**
 * Recomputes a known answer of a beacon round's size from the npm package: under Node and Bun, in bundles,
 * and in headless Chromium with and without cross-origin isolation. Then it tries the auditor's page there.
 * It needs npm, `chromium`, and `micromamba` for conda-forge's builds of Node.
 */
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import vectors from "../tests/fixtures/peers.json" with { type: "json" };

const ROOT = `${import.meta.dirname}/..`;
/** With whether each has workers. */
const NODES = { "20.12.2": false, "20.20.2": true, "22.22.3": true, "24.16.0": true };
const PACKAGE = "/node_modules/@trevisan/trevisan/dist/package/mod.js";
const PAGE_MS = 120_000;
const work = Deno.makeTempDirSync();
addEventListener("unload", () => Deno.removeSync(work, { recursive: true }));

async function shell(command: string): Promise<string> {
  const options: Deno.CommandOptions = { args: ["-ec", command], cwd: work, stderr: "inherit" };
  const { success, stdout } = await new Deno.Command("bash", options).output();
  assert(success, command);
  return new TextDecoder().decode(stdout);
}

const { name, plan, output } = vectors.find(({ plan }) => plan.inputBits === 3e7)!;
for (const [role, bits] of Object.entries({ source: plan.inputBits, seed: plan.seedBits })) {
  const shake = createHash("shake256", { outputLength: Math.ceil(bits / 8) });
  Deno.writeFileSync(`${work}/${role}.bin`, shake.update(`${name} ${role}`).digest());
}
const files = {
  "plan.json": JSON.stringify(plan),
  "package.json": '{"type": "module"}',
  "known_answers.js": Deno.readTextFileSync(`${ROOT}/scripts/known_answers.js`),
  "callers_memory.js": Deno.readTextFileSync(`${ROOT}/tests/guarantees/callers_memory.js`),
  "main.js": `import { appendFileSync, readFileSync } from "node:fs";
    import { run } from "./known_answers.js";
    appendFileSync("starts", "x");
    console.log(await run((file) => new Uint8Array(readFileSync(file))));`,
  "page.js": `import { run } from "./known_answers.js";
    const load = async (file) => new Uint8Array(await (await fetch(file)).arrayBuffer());
    fetch("/done", { method: "POST", body: await run(load).catch((error) => error.stack) });`,
};
for (const [file, text] of Object.entries(files)) Deno.writeTextFileSync(`${work}/${file}`, text);
await shell(`npm pack --silent "${ROOT}" && npm install --silent ./*.tgz
  deno bundle --quiet main.js -o main.bundle.js
  deno bundle --quiet --platform browser page.js -o page.bundle.js
  cd "${ROOT}" && deno bundle --quiet mod.ts -o "${work}/mod.bundle.js"`);

function expect(platform: string, printed: string, onWorkers: boolean): void {
  const due = JSON.stringify({ outputs: Array(4).fill(output), onWorkers });
  assert.equal(printed.trim(), due, platform);
  console.log(`${platform}: the right bits, ${onWorkers ? "on workers" : "on the calling thread"}`);
}

const runtimes: Record<string, boolean> = { "deno run -A": true, "npx -y bun@1.5.0": true };
for (const [version, hasWorkers] of Object.entries(NODES)) {
  await shell(
    `micromamba create -qy -p ./node-${version} --override-channels -c conda-forge nodejs=${version}`,
  );
  runtimes[`node-${version}/bin/node`] = hasWorkers;
}
for (const [runtime, hasWorkers] of Object.entries(runtimes)) {
  for (const program of ["main.js", "main.bundle.js"]) {
    const printed = await shell(`rm -f starts; ${runtime} ${program}`);
    expect(`${runtime} ${program}`, printed, hasWorkers && program === "main.js");
    assert.equal(Deno.readTextFileSync(`${work}/starts`), "x", "the program must run once");
  }
  if (runtime.startsWith("node")) {
    const printed = await shell(`timeout 300 ${runtime} callers_memory.js @trevisan/trevisan 30`);
    console.log(`${runtime}: a caller's memory is left alone in ${printed.trim()}`);
  }
}

/** A page that runs a script. */
function pageOf(script: string): string {
  const imports = {
    "@trevisan/trevisan": PACKAGE,
    pako: "/node_modules/pako/dist/pako.mjs",
    valibot: "/node_modules/valibot/dist/index.mjs",
  };
  return `<script src="/node_modules/papaparse/papaparse.min.js"></script>
<script type="importmap">${JSON.stringify({ imports })}</script>
    <script type="module" src="/${script}"></script>`;
}

/** What a page reports. */
async function inChromium(page: string, isolated: boolean): Promise<string> {
  const report = Promise.withResolvers<string>();
  const isolation = {
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-embedder-policy": "require-corp",
  };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const path = new URL(request.url).pathname;
    if (path === "/done") report.resolve(await request.text());
    const body = path === "/" ? page : await Deno.readFile(work + path).catch(() => null);
    const type = path === "/" ? "text/html" : "text/javascript";
    return new Response(body, { headers: { "content-type": type, ...isolated ? isolation : {} } });
  });
  const flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync " +
    "--disable-background-networking --disable-component-update";
  const args = [
    ...flags.split(" "),
    ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
    `--user-data-dir=${Deno.makeTempDirSync({ dir: work })}`,
    `http://127.0.0.1:${server.addr.port}/`,
  ];
  const browser = new Deno.Command("chromium", { args, stdout: "null", stderr: "null" }).spawn();
  const timer = setTimeout(report.resolve, PAGE_MS, "the page did not report");
  const printed = await report.promise;
  clearTimeout(timer);
  browser.kill();
  await Promise.all([browser.status, server.shutdown()]);
  return printed;
}

for (const script of ["page.js", "page.bundle.js"]) {
  for (const isolated of [false, true]) {
    const platform = `Chromium, ${script}, ${isolated ? "isolated" : "not isolated"}`;
    expect(platform, await inChromium(pageOf(script), isolated), isolated && script === "page.js");
  }
}

const recipes = Deno.readTextFileSync(`${ROOT}/docs/recipes.md`);
const [, auditorPage] = /^```html\n([^]*?)^```/m.exec(recipes)!;
await shell(`head -c 4096 /dev/urandom | gzip > source.gz; head -c 8 /dev/zero > zeros
  node_modules/.bin/trevisan extract source.gz --sample-bits 4 --keep-low --rate 0.5 --quiet \\
    --new-seed audit.seed -o key.bin --report report.json
  head -c -8 key.bin | cat - zeros > forged.bin`);
for (
  const [key, verdict] of [["key.bin", /^They agree/], [
    "forged.bin",
    /^They do NOT agree/,
  ]] as const
) {
  const chosen = { plan: "report.json", source: "source.gz", seed: "audit.seed", extracted: key };
  const user = `<script type="module">
    const form = document.forms[0];
    for (const [field, name] of Object.entries(${JSON.stringify(chosen)})) {
      const picked = new DataTransfer();
      picked.items.add(new File([await (await fetch(name)).blob()], name));
      form[field].files = picked.files;
    }
    const result = document.querySelector("pre");
    new MutationObserver(() => {
      if (!result.textContent.endsWith("...")) fetch("/done", { method: "POST", body: result.textContent });
    }).observe(result, { childList: true });
    form.requestSubmit();
  </script>`;
  assert.match(await inChromium(auditorPage + user, false), verdict);
  console.log(`Chromium, the auditor's page: the right verdict on ${key}`);
}
