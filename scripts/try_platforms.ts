/**
 * Recomputes a known answer of a beacon round's size from the npm package: under Node, in bundles, and
 * in headless Chromium with and without cross-origin isolation. It needs npm and `chromium`.
 */
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import vectors from "../tests/fixtures/peers.json" with { type: "json" };

const ROOT = `${import.meta.dirname}/..`;
const NODES = ["22.23.3", "24.9.0"];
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

for (const runtime of ["deno run -A", ...NODES.map((version) => `npx -y node@${version}`)]) {
  for (const program of ["main.js", "main.bundle.js"]) {
    const printed = await shell(`rm -f starts; ${runtime} ${program}`);
    expect(`${runtime} ${program}`, printed, program === "main.js");
    assert.equal(Deno.readTextFileSync(`${work}/starts`), "x", "the program must run once");
  }
}

/** What a page reports. */
async function inChromium(script: string, isolated: boolean): Promise<string> {
  const report = Promise.withResolvers<string>();
  const imports = {
    "@trevisan/trevisan": PACKAGE,
    valibot: "/node_modules/valibot/dist/index.mjs",
  };
  const page = `<script type="importmap">${JSON.stringify({ imports })}</script>
    <script type="module" src="/${script}"></script>`;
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
    expect(platform, await inChromium(script, isolated), isolated && script === "page.js");
  }
}
