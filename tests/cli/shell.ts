/** Runs shell commands in a fresh folder, with `trevisan` on the path. */
import assert from "node:assert/strict";
import { shake } from "../support.ts";

export const ROOT = Deno.realPathSync(`${import.meta.dirname}/../..`);

/** A test with a folder that holds 8,192 seeded bytes as source.bin and a long seed as seed.bin. Windows skips it. */
export function shellTest(name, body, options = {}) {
  const skipped = Deno.build.os === "windows";
  Deno.test(skipped ? `${name} (needs a Unix shell)` : name, {
    ...options,
    ignore: skipped || options.ignore,
  }, async () => {
    const top = await Deno.makeTempDir();
    const cwd = `${top}/work`;
    for (const folder of [cwd, `${top}/bin`]) await Deno.mkdir(folder);
    const launcher = `#!/bin/sh\nexec deno run --quiet -R -W -E "${ROOT}/cli/main.ts" "$@"\n`;
    await Deno.writeTextFile(`${top}/bin/trevisan`, launcher, { mode: 0o755 });
    await Deno.symlink(Deno.execPath(), `${top}/bin/deno`);
    const env = {
      PATH: `${top}/bin:${Deno.env.get("PATH")}`,
      NO_COLOR: "1",
      DENO_INSTALL_ROOT: top,
    };
    const command = (script, more) =>
      new Deno.Command("bash", { args: ["-o", "pipefail", "-c", script], cwd, env, ...more });
    const folder = {
      top,
      write: (file, data) =>
        Deno.writeFileSync(
          `${cwd}/${file}`,
          typeof data === "string" ? new TextEncoder().encode(data) : data,
        ),
      read: (file) => Deno.readFileSync(`${cwd}/${file}`),
      mode: (file) => Deno.statSync(`${cwd}/${file}`).mode & 0o777,
      files: () => [...Deno.readDirSync(cwd)].map(({ name }) => name).sort(),
      spawn: (script) =>
        command(`ulimit -c 0; exec ${script}`, {
          stdin: "piped",
          stdout: "piped",
          stderr: "piped",
        }).spawn(),
      /** Runs a script, which must end with `status`. */
      async run(script, status = 0) {
        const { code, stdout, stderr } = await command(script).output();
        const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
        assert.equal(code, status, `${script}\n${err}${out.slice(0, 2000)}`);
        return { out, err, bytes: stdout };
      },
      /** Runs a script that must fail with one line, and write nothing. */
      async refuses(script, status, pattern) {
        const before = folder.files();
        const { out, err } = await folder.run(script, status);
        assert.match(err, /^error: .*\n$/, script);
        assert.match(err, pattern);
        assert.deepEqual([out, folder.files()], ["", before], script);
      },
    };
    folder.write("source.bin", shake("cli source", 65536));
    folder.write("seed.bin", shake("cli seed", 2 ** 20));
    try {
      await body(folder);
    } finally {
      await Deno.remove(top, { recursive: true });
    }
  });
}
