/** Compiles the native kernel with the system's C compiler. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { LIBRARY_PATH } from "../lib/native/load.ts";
import { digestOfSources, ROUTINE_FILES } from "../lib/native/source_digest.ts";

/** The project's folder. */
export const PROJECT: string = resolve(import.meta.dirname!, "..");
/** The library's file. */
export const LIBRARY: string = join(PROJECT, LIBRARY_PATH);
const SOURCES = join(PROJECT, "lib", "native");

/** The oldest macOS that the library runs on. The wheel says so in its name. */
export const OLDEST_MACOS = "11.0";

/** A function may use so many bytes below its frame. */
const RED_ZONE = 128;

const COMPILERS = ["cc", "gcc", "clang"];

const AVX512_FLAGS = ["pclmul", "vpclmulqdq", "avx512bw", "avx512vl", "avx512vbmi", "gfni"].map((
  name,
) => `-m${name}`);

/** For each variant, the flags that let it use its instructions. */
const VARIANT_FLAGS: Record<string, string[][]> = {
  x86_64: [
    ["-mpclmul", "-mssse3"],
    ["-mpclmul", "-mavx2"],
    ["-mpclmul", "-mavx2", "-mvpclmulqdq"],
    AVX512_FLAGS,
  ],
  aarch64: [["-march=armv8-a+crypto"]],
};

/** What to compile with, and what to make. */
export interface Build {
  readonly compiler?: string;
  readonly architecture?: string;
  readonly os?: string;
  /** Flags for every call of the compiler. */
  readonly flags?: readonly string[];
  /** Flags that take the place of those for the variant `avx512`. */
  readonly avx512?: readonly string[];
  /** Arguments for the last call, which links the parts. */
  readonly link?: readonly string[];
  readonly output?: string;
}

/** The compiler that CC names, or else the first of the usual ones that runs. */
async function findCompiler(): Promise<string> {
  const named = Deno.env.get("CC");
  if (named) return named;
  for (const name of COMPILERS) {
    try {
      if ((await new Deno.Command(name, { args: ["--version"] }).output()).success) return name;
    } catch {
      // It is not installed.
    }
  }
  throw new Error(
    `there is no C compiler called ${COMPILERS.join(" or ")}. Install one, or name it in CC.`,
  );
}

/**
 * Throws unless `clear_stack` reaches as deep as any call. Each text is the compiler's list of the frames
 * in one C file. No function calls itself or one in another file, so a call takes at most their sum.
 */
export function assertStackIsCleared(usages: readonly string[]): void {
  const framesIn = (text: string, isClearing: boolean): number[] =>
    [...text.matchAll(/^(.*)\t(\d+)\t(.*?)\r?$/gm)]
      .filter(([, name]) => name.includes("clear_stack") === isClearing)
      .map(([, , bytes, kind]) => kind === "dynamic" ? Infinity : Number(bytes));
  const cleared = Math.min(...framesIn(usages.join("\n"), true));
  const used = Math.max(
    ...usages.map((text) => framesIn(text, false).reduce((sum, bytes) => sum + bytes, RED_ZONE)),
  );
  if (used <= cleared && cleared < Infinity) return;
  throw new Error(
    `the kernel may use ${used} bytes of stack, but clears only ${cleared}. Try another compiler.`,
  );
}

const stampOf = (library: string, recipe: string): string =>
  createHash("sha256").update(recipe).update(Deno.readFileSync(library)).digest("hex");

/** Whether a library was built by a recipe, and has not changed since. */
function follows(library: string, recipe: string): boolean {
  const stamp = `${library}.stamp`;
  return [library, stamp].every((file) => existsSync(file)) &&
    Deno.readTextFileSync(stamp) === stampOf(library, recipe);
}

/** Builds the library, unless its sources, compiler and flags are what they were. Throws an error that says why if it cannot, and then leaves an earlier one as it was. */
export async function buildKernel(build: Build = {}): Promise<void> {
  const { compiler = await findCompiler(), architecture = Deno.build.arch, os = Deno.build.os } =
    build;
  // All code on Windows is position-independent, and clang refuses the flag there.
  const common = os === "windows" ? ["-O2"] : ["-O2", "-fPIC"];
  if (os === "darwin") common.push(`-mmacosx-version-min=${OLDEST_MACOS}`);
  const { flags = [], link = ["-shared"], output = LIBRARY } = build;
  const [program, ...ownFlags] = existsSync(compiler) ? [compiler] : compiler.trim().split(/\s+/);
  async function compile(...args: string[]): Promise<string> {
    let result: Deno.CommandOutput;
    try {
      const all = [...ownFlags, ...common, ...flags, ...args];
      result = await new Deno.Command(program, { args: all }).output();
    } catch {
      throw new Error(`there is no C compiler called ${program}. Install one, or name it in CC.`);
    }
    if (result.success) return new TextDecoder().decode(result.stdout);
    throw new Error(`${program} failed:\n${new TextDecoder().decode(result.stderr).trim()}`);
  }

  await Deno.mkdir(dirname(output), { recursive: true });
  // This script holds the flags. A test program is linked from other files too, so it is always built.
  const recipe = !build.link && JSON.stringify([
    [compiler, await compile("--version"), architecture, os, flags, build.avx512],
    digestOfSources(Deno.readFileSync),
    Deno.readTextFileSync(import.meta.filename!),
  ]);
  const built = recipe && [output, LIBRARY].find((library) => follows(library, recipe));
  if (built === output) return;
  const folder = await Deno.makeTempDir({ dir: dirname(output) });
  const linked = join(folder, "linked.so");
  async function make(): Promise<void> {
    const units = VARIANT_FLAGS[architecture].flatMap((variant) =>
      ROUTINE_FILES.map((
        name,
      ) => [...variant === AVX512_FLAGS && build.avx512 || variant, "-c", join(SOURCES, name)])
    );
    const objects = units.map((_, i) => join(folder, `${i}.o`));
    const results = await Promise.allSettled(
      units.map((unit, i) => compile(...unit, "-fstack-usage", "-o", objects[i])),
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
    // Sanitizers and emulated instructions take larger frames, and their builds handle no secrets.
    if (!build.avx512 && !flags.some((flag) => flag.startsWith("-fsanitize"))) {
      assertStackIsCleared(units.map((_, i) => Deno.readTextFileSync(join(folder, `${i}.su`))));
    }
    const digest = `-DSOURCE_DIGEST=${digestOfSources(Deno.readFileSync)}u`;
    await compile(digest, ...link, join(SOURCES, "variants.c"), ...objects, "-o", linked);
  }
  try {
    await (built ? Deno.copyFile(built, linked) : make());
    // A program that has the old library open keeps it.
    await Deno.rename(linked, output);
    if (recipe && output === LIBRARY) {
      await Deno.writeTextFile(`${output}.stamp`, stampOf(output, recipe));
    }
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
