/**
 * Compiles each folder of kernels into the kernels_wasm.ts beside it, with their signatures. It also notes the digest of the native
 * kernel's C files. With --check it only compares, and with --names it keeps the functions' names for a profiler.
 *
 * A binary is kept as text in a module so that each job can have its own instance, with no
 * permission and in any packaging. Importing a .wasm file gives one instance a thread.
 */
import asc from "assemblyscript/asc";
import { digestOfSources } from "../lib/native/source_digest.ts";
import { unrolledKernels } from "./unrolled_kernels.ts";

const MODULES = {
  KERNELS_WASM: "../lib/engine/",
  CHECK_WASM: "../lib/guards/check/",
  PACKING_WASM: "../lib/io/formats/packing/",
};
const FLAGS = "-O3 --runtime stub --noAssert --enable simd --initialMemory 2";
/** Several threads may run the engine's kernels on one memory, so that is given from outside. */
const OWN_FLAGS: Record<string, string[]> = {
  KERNELS_WASM: ["--importMemory", "--maximumMemory", "65536"],
};

/** The binary, and the text of its sources. */
async function compile(
  folder: URL,
  flags: string[] = [],
): Promise<{ binary: Uint8Array<ArrayBuffer>; source: string }> {
  let source = "";
  let binary = new Uint8Array();
  const names = Deno.args.includes("--names") ? ["--debug"] : [];
  const { error, stderr } = await asc.main([
    "index.ts",
    "-o",
    "kernels.wasm",
    ...FLAGS.split(" "),
    ...flags,
    ...names,
  ], {
    readFile: async (name: string) => {
      const text = name.endsWith("unrolled.ts")
        ? unrolledKernels()
        : await Deno.readTextFile(new URL(name, folder)).catch(() => null);
      source += text ?? "";
      return text;
    },
    writeFile: (name: string, contents: string | Uint8Array) => {
      if (name.endsWith(".wasm")) binary = new Uint8Array(contents as Uint8Array);
    },
  });
  if (!error) return { binary, source };
  console.error(stderr.toString());
  Deno.exit(1);
}

/** The signature of each exported function, as TypeScript sees it from outside. */
function signaturesOf(binary: Uint8Array<ArrayBuffer>, source: string): string[] {
  const outside = (type: string): string =>
    type === "void" ? type : /^[iu]64$/.test(type) ? "bigint" : "number";
  return WebAssembly.Module.exports(new WebAssembly.Module(binary))
    .filter(({ kind }) => kind === "function")
    .map(({ name }) => {
      const [, list, result] = new RegExp(`export function ${name}\\(([^)]*)\\): (\\w+)`).exec(
        source,
      )!;
      const parameters = [...list.matchAll(/(\w+): (\w+)/g)].map(([, parameter, type]) =>
        `${parameter}: ${outside(type)}`
      );
      return `  ${name}(${parameters.join(", ")}): ${outside(result)};`;
    }).sort();
}

async function write(path: string, text: string): Promise<void> {
  const target = new URL(path, import.meta.url);
  if (!Deno.args.includes("--check")) await Deno.writeTextFile(target, text);
  else if (text !== await Deno.readTextFile(target)) {
    console.error("The committed kernels differ from their source. Run: deno task kernels");
    Deno.exit(1);
  }
}

for (const [name, path] of Object.entries(MODULES)) {
  const { binary, source } = await compile(
    new URL(`${path}kernels/`, import.meta.url),
    OWN_FLAGS[name],
  );
  await write(
    `${path}kernels_wasm.ts`,
    `// Written by \`deno task kernels\` from kernels/. Do not edit.

/** The functions that kernels/index.ts exports. Each is described at its source. */
// deno-fmt-ignore
export interface Kernels {
${signaturesOf(binary, source).join("\n")}
}

/** The compiled kernels, in base64. */
export const ${name}: string = \`
${binary.toBase64().replace(/.{1,100}/g, "$&\n")}\`;
`,
  );
}
await write(
  "../lib/native/noted_digest.ts",
  `// Written by \`deno task kernels\`. Do not edit.

/** The digest of the C files, for a program that cannot read them. */
export const NOTED_DIGEST = ${digestOfSources(Deno.readFileSync)};
`,
);
