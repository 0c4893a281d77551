/**
 * Writes dist/trevisan. With --native it embeds the native kernel. Other arguments go on to
 * `deno compile`, which wants them before the entry point.
 *
 * `deno compile` embeds every package in the lock file. So it gets a copy of the lock file that has
 * only the packages that package.json depends on.
 */
import manifest from "../package.json" with { type: "json" };
import { messageOf } from "../lib/base/words.ts";
import { buildKernel, LIBRARY } from "./native_build.ts";
import { PERMISSIONS } from "./permissions.ts";

interface Lock {
  specifiers: Record<string, string>;
  npm: Record<string, { dependencies?: string[] }>;
}

const lock: Lock = JSON.parse(await Deno.readTextFile("deno.lock"));
const needed = new Set<string>(Object.keys(manifest.dependencies));
const entriesOf = (name: string): string[] =>
  Object.keys(lock.npm).filter((key) => key === name || key.startsWith(`${name}@`));
const npm: Lock["npm"] = {};
for (const name of needed) {
  for (const key of entriesOf(name)) {
    npm[key] = lock.npm[key];
    for (const dependency of npm[key].dependencies ?? []) needed.add(dependency);
  }
}
const specifiers = Object.entries(lock.specifiers)
  .filter(([specifier]) => needed.has(specifier.slice("npm:".length, specifier.lastIndexOf("@"))));
await Deno.mkdir("dist", { recursive: true });
const runtimeLock = { version: "5", specifiers: Object.fromEntries(specifiers), npm };
await Deno.writeTextFile("dist/runtime.lock", JSON.stringify(runtimeLock));

const isNative = Deno.args.includes("--native");
if (isNative) {
  await buildKernel().catch((error) => {
    console.error(`error: ${messageOf(error)}`);
    Deno.exit(1);
  });
}
// The embedded file's path is known only when the program runs, so the permission cannot name it.
const native = isNative ? ["--allow-ffi", "--include", LIBRARY] : [];
const output = Deno.args.some((arg) => /^(-o|--output)/.test(arg))
  ? []
  : ["--output", "dist/trevisan"];
const args = [
  "compile",
  "--lock=dist/runtime.lock",
  // The binary would keep its compiled code in the shared temporary folder, and run what it finds there.
  "--no-code-cache",
  ...PERMISSIONS,
  ...output,
  ...native,
  ...Deno.args.filter((arg) => arg !== "--native"),
  "cli/main.ts",
];
Deno.exit((await new Deno.Command(Deno.execPath(), { args }).spawn().status).code);
