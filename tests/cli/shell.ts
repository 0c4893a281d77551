/**
 * Runs shell commands in a fresh folder, with `trevisan` on the path. On Linux most calls go to server.ts, which has
 * the native kernel. The others start a process, with WebAssembly, and so do all if REAL_PROCESSES is set.
 */
import assert from "node:assert/strict";
import { shake } from "../support.ts";

export const ROOT = Deno.realPathSync(`${import.meta.dirname}/../..`);

/** Scripts that use what only a process has: signals, limits, descriptors, a terminal, permissions. */
const NEEDS_PROCESS =
  /\b(ulimit|umask|kill|timeout|exec|script|mkfifo|native|parallel|perl|python3)\b|\/dev\/(?!null)|[<>]&|[<>]\(| & /;
const HAS_SERVER = Deno.build.os === "linux" && !Deno.env.get("REAL_PROCESSES");

/** The server of this file's tests, and the folder of its two named pipes. */
let server;
function serverFolder() {
  if (server) return server.folder;
  const folder = Deno.makeTempDirSync();
  new Deno.Command("mkfifo", { args: ["request", "reply"], cwd: folder }).outputSync();
  const args = ["run", "-qA", `${import.meta.dirname}/server.ts`, folder];
  const env = { NO_COLOR: "1" };
  const child = new Deno.Command(Deno.execPath(), { args, env, stdin: "piped" }).spawn();
  child.unref();
  Deno.writeTextFileSync(`${folder}/pid`, `${child.pid}`);
  addEventListener("unload", () => {
    child.kill("SIGKILL");
    Deno.removeSync(folder, { recursive: true });
  });
  server = { folder, child };
  return folder;
}

/** So does a call in a pipeline, beside another, or on a file that has been partly read. */
const LAUNCHER = `#!/bin/bash
if [[ $SERVER && ! -p /dev/stdin && $(< /proc/$$/fdinfo/0) == pos:?0* ]] &&
  kill -0 "$(< "$SERVER/pid")" && (set -C; : > "$SERVER/busy") 2> /dev/null; then
  printf '%s\\0' $$ "$@" | cat > "$SERVER/request"
  read -r status < "$SERVER/reply"
  rm "$SERVER/busy"
  exit "$status"
fi
exec deno run $DENO_FLAGS --quiet -R -W -E "${ROOT}/cli/main.ts" "$@"
`;

/** A test with a folder that holds 8,192 seeded bytes as source.bin and a long seed as seed.bin. Windows skips it. */
export function shellTest(name, body, options = {}) {
  const skipped = Deno.build.os === "windows";
  Deno.test(skipped ? `${name} (needs a Unix shell)` : name, {
    // The server outlives each test.
    sanitizeResources: false,
    sanitizeOps: false,
    ...options,
    ignore: skipped || options.ignore,
  }, async () => {
    const top = await Deno.makeTempDir();
    const cwd = `${top}/work`;
    for (const folder of [cwd, `${top}/bin`]) await Deno.mkdir(folder);
    await Deno.writeTextFile(`${top}/bin/trevisan`, LAUNCHER, { mode: 0o755 });
    await Deno.symlink(Deno.execPath(), `${top}/bin/deno`);
    const env = {
      PATH: `${top}/bin:${Deno.env.get("PATH")}`,
      NO_COLOR: "1",
      DENO_INSTALL_ROOT: top,
    };
    const command = (script, more) =>
      new Deno.Command("bash", {
        args: ["-o", "pipefail", "-c", script],
        cwd,
        env: { ...env, SERVER: HAS_SERVER && !NEEDS_PROCESS.test(script) ? serverFolder() : "" },
        stdin: "null",
        ...more,
      });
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
