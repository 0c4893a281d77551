/** The relocatable build: the command with its npm packages, its workers and the native kernel, in one folder. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import config from "../deno.json" with { type: "json" };
import { messageOf } from "../lib/base/words.ts";
import { LIBRARY_PATH } from "../lib/native/load.ts";
import { buildKernel, PROJECT } from "./native_build.ts";
import manifest from "../package.json" with { type: "json" };

/** The command, and every module that a worker runs. A test makes sure that none is missing. */
export const ENTRIES: readonly string[] = [
  "cli/main.ts",
  "lib/analysis/estimators/worker.ts",
  "lib/engine/workers/worker.ts",
  "lib/run/work/design_worker.ts",
  "lib/run/work/stream_worker.ts",
  "lib/io/files/write_thread.ts",
];

/** Every entry needs this, so the bundler puts it into a shared part, and those lie at the top of the folder. */
const BUILT = 'export const BUILT_FOLDER = new URL("./", import.meta.url).href;';

interface Package {
  readonly name: string;
  readonly version: string;
  readonly dependencies: string[];
  readonly localPath: string;
}

async function deno(...args: string[]): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args,
    cwd: PROJECT,
  }).output();
  if (success) return new TextDecoder().decode(stdout);
  throw new Error(`deno ${args[0]} failed:\n${new TextDecoder().decode(stderr).trim()}`);
}

/** The licences of the npm packages that the build holds, which must go with it. */
async function licences(): Promise<string> {
  const all: Record<string, Package> =
    JSON.parse(await deno("info", "--json", ENTRIES[0])).npmPackages;
  const used = new Set(Object.values(all).filter(({ name }) => name in manifest.dependencies));
  for (const { dependencies } of used) for (const id of dependencies) used.add(all[id]);
  return [...used].map(({ name, version, localPath }) => {
    const files = [...Deno.readDirSync(localPath)].map((file) => file.name);
    // A few packages have their licence at the end of their README.
    const file = files.find((each) => /^licen[cs]e/i.test(each)) ??
      files.find((each) => /^readme/i.test(each));
    return `${name} ${version}\n\n${Deno.readTextFileSync(join(localPath, file!))}`;
  }).join(`\n${"-".repeat(80)}\n`);
}

/** Fills a folder. Tells whether the native kernel could be built. */
export async function bundle(folder: string): Promise<boolean> {
  const work = await Deno.makeTempDir();
  try {
    const [built, map] = [join(work, "built.js"), join(work, "imports.json")];
    const own = pathToFileURL(join(PROJECT, "lib", "base", "built.ts")).href;
    await Deno.writeTextFile(built, BUILT);
    await Deno.writeTextFile(
      map,
      JSON.stringify({ imports: { ...config.imports, [own]: pathToFileURL(built).href } }),
    );
    await deno(
      "bundle",
      "--quiet",
      "--code-splitting",
      "--import-map",
      map,
      "--outdir",
      folder,
      ...ENTRIES,
    );
  } finally {
    await Deno.remove(work, { recursive: true });
  }
  await Deno.writeTextFile(join(folder, "LICENCES.txt"), await licences());
  try {
    await buildKernel({ output: join(folder, LIBRARY_PATH) });
    return true;
  } catch (error) {
    console.error(`Going on without the native kernel: ${messageOf(error)}`);
    return false;
  }
}
