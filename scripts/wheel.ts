/** `deno task wheel [FOLDER]`: writes the Python package as a wheel, by default into dist/, and prints its path. */
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { zipSync } from "fflate";
import { parse } from "smol-toml";
import { VERSION } from "../lib/base/version.ts";
import { bundle } from "./bundle.ts";
import { OLDEST_MACOS, PROJECT } from "./native_build.ts";

/** The table `project` of pyproject.toml. */
interface Project {
  name: string;
  description: string;
  license: string;
  "requires-python": string;
  dependencies: string[];
  scripts: Record<string, string>;
}

/** What pip calls each kind of machine that the native kernel can be built on. */
const PLATFORMS: Record<string, string> = {
  "linux x86_64": "linux_x86_64",
  "linux aarch64": "linux_aarch64",
  "darwin x86_64": `macosx_${OLDEST_MACOS.replace(".", "_")}_x86_64`,
  "darwin aarch64": `macosx_${OLDEST_MACOS.replace(".", "_")}_arm64`,
  "windows x86_64": "win_amd64",
  "windows aarch64": "win_arm64",
};

const PYTHON = join(PROJECT, "python");
const project = parse(Deno.readTextFileSync(join(PYTHON, "pyproject.toml")))
  .project as unknown as Project;
const files: Record<string, Uint8Array> = {};

function addFolder(folder: string, within: string, wanted: RegExp): void {
  for (const name of (readdirSync(folder, { recursive: true }) as string[]).sort()) {
    const path = join(folder, name);
    if (wanted.test(name) && Deno.statSync(path).isFile) {
      files[`${within}/${name.replaceAll("\\", "/")}`] = Deno.readFileSync(path);
    }
  }
}

function addInfo(name: string, lines: string[]): void {
  files[`${project.name}-${VERSION}.dist-info/${name}`] = new TextEncoder().encode(
    `${lines.join("\n")}\n`,
  );
}

const program = await Deno.makeTempDir();
let platform = "any";
try {
  if (await bundle(program)) platform = PLATFORMS[`${Deno.build.os} ${Deno.build.arch}`];
  addFolder(join(PYTHON, project.name), project.name, /^[^/\\]*\.(py|typed)$/);
  addFolder(program, `${project.name}/program`, /./);
} finally {
  await Deno.remove(program, { recursive: true });
}

const tag = `py3-none-${platform}`;
addInfo("METADATA", [
  "Metadata-Version: 2.2",
  `Name: ${project.name}`,
  `Version: ${VERSION}`,
  `Summary: ${project.description}`,
  `License: ${project.license}`,
  `Requires-Python: ${project["requires-python"]}`,
  ...project.dependencies.map((dependency) => `Requires-Dist: ${dependency}`),
]);
addInfo("WHEEL", [
  "Wheel-Version: 1.0",
  "Generator: trevisan",
  `Root-Is-Purelib: ${platform === "any"}`,
  `Tag: ${tag}`,
]);
addInfo("entry_points.txt", [
  "[console_scripts]",
  ...Object.entries(project.scripts).map((entry) => entry.join(" = ")),
]);
addInfo("LICENSE", [Deno.readTextFileSync(join(PROJECT, "LICENSE")).trimEnd()]);
addInfo("RECORD", [
  ...Object.entries(files).map(([path, bytes]) =>
    `${path},sha256=${createHash("sha256").update(bytes).digest("base64url")},${bytes.length}`
  ),
  `${project.name}-${VERSION}.dist-info/RECORD,,`,
]);

const folder = resolve(Deno.args[0] ?? join(PROJECT, "dist"));
const wheel = join(folder, `${project.name}-${VERSION}-${tag}.whl`);
await Deno.mkdir(folder, { recursive: true });
await Deno.writeFile(wheel, zipSync(files));
console.log(wheel);
