/**
 * Compiles lib/engine/kernels/ into lib/engine/kernels_wasm.ts. With --check it only compares,
 * and with --names it keeps the functions' names for a profiler.
 *
 * The binary is kept as text in a module so that each job can have its own instance, with no
 * permission and in any packaging. Importing a .wasm file gives one instance a thread.
 */
import asc from "assemblyscript/asc";
import { unrolledKernels } from "./unrolled_kernels.ts";

const folder = new URL("../lib/engine/kernels/", import.meta.url);
const target = new URL("../lib/engine/kernels_wasm.ts", import.meta.url);

let binary = new Uint8Array();
const flags = "-O3 --runtime stub --noAssert --enable simd --initialMemory 1";
const { error, stderr } = await asc.main([
  "index.ts",
  "-o",
  "kernels.wasm",
  ...flags.split(" "),
  ...Deno.args.includes("--names") ? ["--debug"] : [],
], {
  readFile: (name: string) =>
    name.endsWith("unrolled.ts")
      ? unrolledKernels()
      : Deno.readTextFile(new URL(name, folder)).catch(() => null),
  writeFile: (name: string, contents: string | Uint8Array) => {
    if (name.endsWith(".wasm")) binary = new Uint8Array(contents as Uint8Array);
  },
});
if (error) {
  console.error(stderr.toString());
  Deno.exit(1);
}

const text = `// Written by \`deno task kernels\` from kernels/. Do not edit.

/** The compiled kernels, in base64. */
export const KERNELS_WASM: string = \`
${binary.toBase64().replace(/.{1,100}/g, "$&\n")}\`;
`;
if (!Deno.args.includes("--check")) await Deno.writeTextFile(target, text);
else if (text !== await Deno.readTextFile(target)) {
  console.error("The committed kernels differ from their source. Run: deno task kernels");
  Deno.exit(1);
}
