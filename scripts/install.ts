/** `deno task install`: installs the `trevisan` command. It runs the code in this folder. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { PERMISSIONS } from "./permissions.ts";

const project = resolve(import.meta.dirname!, "..");
const isWindows = Deno.build.os === "windows";

if (Deno.args.length > 0) {
  console.error(
    `error: unknown option ${Deno.args[0]}. To choose the folder, set DENO_INSTALL_ROOT.`,
  );
  Deno.exit(2);
}

const root = resolve(Deno.env.get("DENO_INSTALL_ROOT") || join(homedir(), ".deno"));
// Deno takes a root that is itself called bin as the folder for commands.
const bin = /[\\/]bin$/.test(root) ? root : join(root, "bin");
const { success, stderr } = await new Deno.Command(Deno.execPath(), {
  args: [
    ...["install", "--global", "--force", "--quiet", "--name", "trevisan", "--root", root],
    ...PERMISSIONS,
    ...["--config", join(project, "deno.json"), join(project, "cli", "main.ts")],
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
console.log(`It runs the code in ${project}, so keep that folder.`);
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
