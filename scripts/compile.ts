/**
 * Writes dist/trevisan. Arguments go on to `deno compile`, which wants them before the entry point.
 *
 * `deno compile` embeds every package in the lock file. So it gets a copy of the lock file that has
 * only the packages that package.json depends on.
 */
import manifest from "../package.json" with { type: "json" };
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

const output = Deno.args.some((arg) => /^(-o|--output)/.test(arg))
  ? []
  : ["--output", "dist/trevisan"];
const args = [
  "compile",
  "--lock=dist/runtime.lock",
  ...PERMISSIONS,
  ...output,
  ...Deno.args,
  "cli/main.ts",
];
Deno.exit((await new Deno.Command(Deno.execPath(), { args }).spawn().status).code);
