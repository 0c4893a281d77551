// Runs one command after another through `main`, so that a test need not start Deno for each. A shell's `trevisan`
// sends its process number and its words, and the command gets that process's folder and standard streams.
import { closeSync, openSync } from "node:fs";
import { main } from "../../cli/program.ts";

const [folder] = Deno.args;
// The test's end closes this pipe.
Deno.stdin.read(new Uint8Array(1)).then(() => Deno.exit());

// A shell must never be left waiting, even if this fails.
addEventListener("error", crash);
addEventListener("unhandledrejection", crash);
function crash({ error, reason }) {
  Deno.stderr.writeSync(new TextEncoder().encode(`${(error ?? reason)?.stack}\n`));
  Deno.writeTextFileSync(`${folder}/reply`, "99\n");
  Deno.exit(99);
}

for (;;) {
  const [pid, ...args] = (await Deno.readTextFile(`${folder}/request`)).split("\0").slice(0, -1);
  Deno.chdir(`/proc/${pid}/cwd`);
  const paths = [0, 1, 2].map((number) => `/proc/${pid}/fd/${number}`);
  const files = paths.map((path, i) => Deno.openSync(path, i ? { append: true } : { read: true }));
  const numbers = paths.map((path, i) => openSync(path, i ? "a" : "r"));
  const [stdin, stdout, stderr] = files;
  const status = await main(args, { stdin, stdout, stderr, descriptors: numbers });
  for (const file of files) file[Symbol.dispose]();
  for (const number of numbers) closeSync(number);
  await Deno.writeTextFile(`${folder}/reply`, `${status}\n`);
}
