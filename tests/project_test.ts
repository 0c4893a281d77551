import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import * as api from "../mod.ts";
import { flagOf } from "../lib/base/options/spelling.ts";
import { namesOf, OPTIONS } from "../lib/base/options/table.ts";
import { VERSION } from "../lib/base/version.ts";
import { ENTRIES } from "../scripts/bundle.ts";
import { assertStackIsCleared } from "../scripts/native_build.ts";
import { PERMISSIONS } from "../scripts/permissions.ts";
import { pythonOptions, TARGET } from "../scripts/python_options.ts";
import { ROOT } from "./cli/shell.ts";

const json = (file) => JSON.parse(Deno.readTextFileSync(`${ROOT}/${file}`));

async function modulesOf(entry) {
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["info", "--json", entry],
    cwd: ROOT,
  }).output();
  const name = (url) => decodeURI(url).replace(decodeURI(`${pathToFileURL(ROOT)}/`), "");
  return new Map(
    JSON.parse(new TextDecoder().decode(stdout)).modules.map(({ specifier, dependencies = [] }) => [
      name(specifier),
      dependencies.map(({ code, type }) => name((code ?? type).specifier)),
    ]),
  );
}

Deno.test("the public API is what was released", () => {
  assert.deepEqual(Object.keys(api).sort(), [
    "EntropyError",
    "ExtractStream",
    "InputError",
    "TrevisanError",
    "WorkerError",
    "estimate",
    "extract",
    "extractPlain",
    "makeDesign",
    "makePlan",
    "makeSeed",
    "openRun",
    "overlapOf",
    "parsePlan",
    "planParts",
    "readDesign",
    "readSource",
    "verify",
    "vonNeumann",
    "writeDesign",
  ]);
});

Deno.test("the manifests agree", () => {
  const deno = json("deno.json");
  const npm = json("package.json");
  assert.deepEqual([deno.version, npm.version, npm.name], [VERSION, VERSION, deno.name]);
  for (const [name, version] of Object.entries(npm.dependencies)) {
    assert.equal(deno.imports[name], `npm:${name}@${version}`);
  }
});

Deno.test("the entry point's graph holds the worker and every kernel, and no development package", async () => {
  const modules = await modulesOf("cli/main.ts");
  assert(modules.has("lib/engine/workers/worker.ts") && modules.has("lib/engine/kernels_wasm.ts"));
  const packages = [...modules.values()].flat().flatMap((name) =>
    /^npm:\/?(.+?)@\d/.exec(name)?.[1] ?? []
  );
  assert.deepEqual([...new Set(packages)].sort(), Object.keys(json("package.json").dependencies));
});

const ROOMS = "base construction io native guards engine run analysis verify".split(" ");
const allModules = async () =>
  new Map([...await modulesOf("cli/main.ts"), ...await modulesOf("mod.ts")]);

Deno.test("each room imports only from those above it", async () => {
  const roomOf = (file) =>
    file.startsWith("cli/") ? ROOMS.length : ROOMS.indexOf(/^lib\/(\w+)\//.exec(file)?.[1]);
  assert.deepEqual(
    [...Deno.readDirSync(`${ROOT}/lib`)].map(({ name }) => name).sort(),
    ROOMS.toSorted(),
  );
  for (const [file, imports] of await allModules()) {
    if (roomOf(file) < 0) continue;
    assert(!file.endsWith("/mod.ts"), `${file} hides what depends on what`);
    for (const other of imports) assert(roomOf(other) <= roomOf(file), `${file} imports ${other}`);
  }
});

Deno.test("no imports run in a circle", async () => {
  const modules = await allModules();
  const done = new Set();
  function follow(file, path) {
    assert(!path.includes(file), [...path, file].join(" imports "));
    if (done.has(file)) return;
    for (const other of modules.get(file) ?? []) follow(other, [...path, file]);
    done.add(file);
  }
  for (const entry of ["cli/main.ts", "mod.ts"]) follow(entry, []);
  assert(done.size > 200);
});

Deno.test("the engine shares no arithmetic with the plain path", async () => {
  const plain = /^lib\/construction\/(plain|fields|designs|extractors|hashes)\//;
  const modules = await allModules();
  for (const [file, imports] of modules) {
    if (file.startsWith("lib/engine/")) assert(!imports.some((other) => plain.test(other)), file);
  }
  const ofVerify = modules.get("lib/verify/recompute.ts");
  assert(!ofVerify.some((other) => /^lib\/(engine|run)\//.test(other)));
});

Deno.test("only lib/io/files opens files, and formats do without Deno", async () => {
  for (const file of (await modulesOf("cli/main.ts")).keys()) {
    if (!/^lib\/(?!io\/files\/|base\/workers\/(threads|memory)|native\/load)/.test(file)) continue;
    assert.doesNotMatch(Deno.readTextFileSync(`${ROOT}/${file}`), /\bDeno\.\w|node:fs/, file);
  }
});

Deno.test("the relocatable build has every worker, and Python gives it the command's permissions", async () => {
  const textOf = (file) => Deno.readTextFileSync(`${ROOT}/${file}`);
  const workers = [...(await modulesOf("cli/main.ts")).keys()]
    .filter((file) => file.startsWith("lib/") && textOf(file).includes("url: import.meta.url"));
  assert.deepEqual(ENTRIES.toSorted(), ["cli/main.ts", ...workers.sort()]);
  assert.deepEqual(
    JSON.parse(/^PERMISSIONS = (.*)/m.exec(textOf("python/trevisan/_program.py"))[1]),
    PERMISSIONS,
  );
});

Deno.test("Python's keywords and version are the program's", () => {
  assert.equal(Deno.readTextFileSync(TARGET), pythonOptions(), "run scripts/python_options.ts");
  assert(
    Deno.readTextFileSync(`${ROOT}/python/trevisan/__init__.py`).includes(
      `__version__ = "${VERSION}"`,
    ),
  );
});

Deno.test("the library spells no flag by itself", async () => {
  for (const file of (await modulesOf("cli/main.ts")).keys()) {
    if (!/^lib\/(?!base\/options\/)/.test(file)) continue;
    // A whole command line is the same for every user.
    const code = Deno.readTextFileSync(`${ROOT}/${file}`).replace(
      /\/\*[^]*?\*\/|\/\/.*|trevisan params --json/g,
      "",
    );
    for (const name of namesOf(OPTIONS)) {
      assert(
        !new RegExp(`[ "\`]${flagOf(name)}\\b(?!\\w|[[.(])`).test(code),
        `${file} has ${flagOf(name)}`,
      );
    }
  }
});

Deno.test("the build refuses a kernel that uses more stack than it clears", () => {
  const usage = (cleared) =>
    `k.c:1:products\t50256\tdynamic,bounded\nk.c:2:run\t17352\tstatic\nk.c:3:clear_stack\t${cleared}\tstatic\n`;
  assert.throws(() => assertStackIsCleared([usage(65536)]), /67736 bytes of stack/);
  assertStackIsCleared([usage(131072)]);
  assert.throws(() => assertStackIsCleared([usage(131072), "l.c:1:f\t8\tdynamic\n"]), /Infinity/);
});
