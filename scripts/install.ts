/** `deno task install`: installs the `trevisan` command. It runs the code in this folder. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { messageOf } from "../lib/base/words.ts";
import { chooseKernel } from "../lib/engine/choose_kernel.ts";
import { buildKernel, LIBRARY, PROJECT } from "./native_build.ts";
import { PERMISSIONS } from "./permissions.ts";

const isWindows = Deno.build.os === "windows";

const unknown = Deno.args.find((arg) => arg !== "--no-native");
if (unknown !== undefined) {
  console.error(
    `error: unknown option ${unknown}. The only option is --no-native. To choose the folder, set DENO_INSTALL_ROOT.`,
  );
  Deno.exit(2);
}

/** Builds the native kernel if that is wanted and possible. Returns what to permit, and what to tell the user. */
async function prepareKernel(): Promise<{ permissions: string[]; note: string }> {
  if (Deno.args.includes("--no-native")) return { permissions: [], note: "WebAssembly" };
  try {
    if (LIBRARY.includes(",")) {
      throw new Error(
        "Deno cannot be given a path that has a comma. Move this folder to use the kernel.",
      );
    }
    await buildKernel();
    const variant = chooseKernel("native").toUpperCase();
    return {
      permissions: [`--allow-ffi=${LIBRARY}`],
      note: `native (${variant}). It runs outside Deno's sandbox; --no-native leaves it out.`,
    };
  } catch (error) {
    return {
      permissions: [],
      note: `WebAssembly. The native kernel was left out: ${messageOf(error)}`,
    };
  }
}

const kernel = await prepareKernel();

const root = resolve(Deno.env.get("DENO_INSTALL_ROOT") || join(homedir(), ".deno"));
// Deno takes a root that is itself called bin as the folder for commands.
const bin = /[\\/]bin$/.test(root) ? root : join(root, "bin");
const { success, stderr } = await new Deno.Command(Deno.execPath(), {
  args: [
    ...["install", "--global", "--force", "--quiet", "--name", "trevisan", "--root", root],
    ...PERMISSIONS,
    ...kernel.permissions,
    ...["--config", join(PROJECT, "deno.json"), join(PROJECT, "cli", "main.ts")],
  ],
}).output();
if (!success) {
  console.error(new TextDecoder().decode(stderr).trim());
  console.error(
    `error: could not install into ${bin}. To choose another folder, set DENO_INSTALL_ROOT.`,
  );
  Deno.exit(1);
}

console.log(`Installed ${join(bin, "trevisan")}`);
console.log(`Kernel: ${kernel.note}`);
console.log(`It runs the code in ${PROJECT}, so keep that folder.`);
const folders = (Deno.env.get("PATH") ?? "").split(delimiter).map((folder) => resolve(folder));
if (!folders.includes(bin)) {
  console.log(
    isWindows
      ? `Add ${bin} to your PATH. For this window, type:\n  set PATH=${bin};%PATH%`
      : `Add its folder to your PATH. Type this, and also put it in your shell's start-up file:\n  export PATH="${bin}:$PATH"`,
  );
}
// The Deno that npx fetches is on the PATH only while npx runs.
const hasDeno = folders.some((folder) =>
  !folder.includes("_npx") &&
  ["deno", "deno.exe", "deno.cmd"].some((name) => existsSync(join(folder, name)))
);
if (!hasDeno) {
  console.log(
    "The command also needs deno on your PATH. Get it with:\n  npm install --global deno",
  );
}
