/** Finds and loads the native kernel. Each thread does this once, when it first needs the kernel. */
import { BUILT_FOLDER } from "../base/built.ts";
import { InputError } from "../base/errors.ts";
import { messageOf } from "../base/words.ts";
import { NOTED_DIGEST } from "./noted_digest.ts";
import { PARAMETERS, type Routines } from "./routines.ts";
import { digestOfSources } from "./source_digest.ts";
import { type Kernel, type Variant, VARIANTS } from "./variants.ts";

const OWN_PATH = "lib/native/load.ts";
/** Where `deno task native` puts the library, within the product's folder. */
export const LIBRARY_PATH = "dist/native/kernel.so";
/** What to do about a library that does not work. */
export const REBUILD = BUILT_FOLDER
  ? "Build the package again."
  : "Build it again with deno task native.";

/** Why the kernel cannot be used. It is `isFaulty` if it is there, but does not work. */
export interface Refusal {
  readonly reason: string;
  readonly isFaulty?: boolean;
}

/** The library's place. Code that someone else has bundled, or that was fetched from elsewhere, has no folder of its own. */
function libraryUrl(): URL | undefined {
  const { url } = import.meta;
  if (typeof Deno === "undefined" || !url?.startsWith("file:")) return undefined;
  if (BUILT_FOLDER) return new URL(BUILT_FOLDER + LIBRARY_PATH);
  if (!url.endsWith(`/${OWN_PATH}`)) return undefined;
  return new URL(url.slice(0, -OWN_PATH.length) + LIBRARY_PATH);
}

function mayRead(path: URL): boolean {
  return Deno.permissions.querySync({ name: "read", path }).state === "granted";
}

/** The digest that the library must have: that of the C files, or the one noted for where they cannot be read. */
function expectedDigest(): number {
  try {
    if (mayRead(new URL(".", import.meta.url))) return digestOfSources(Deno.readFileSync);
  } catch {
    // A compiled or bundled program does not hold the C files.
  }
  return NOTED_DIGEST;
}

function isBuilt(url: URL): boolean {
  try {
    return !mayRead(url) || Deno.statSync(url).isFile;
  } catch {
    return false;
  }
}

/**
 * Opens the library. Deno would unpack a compiled program's into the shared temporary folder, where
 * another user could put other code in its place. So it is loaded from a new folder that is only ours.
 */
function openLibrary<const Symbols extends Deno.ForeignLibraryInterface>(
  url: URL,
  symbols: Symbols,
): Deno.DynamicLibrary<Symbols> {
  if (!Deno.build.standalone) return Deno.dlopen(url, symbols);
  const folder = Deno.makeTempDirSync({ prefix: "trevisan-" });
  try {
    Deno.writeFileSync(`${folder}/kernel.so`, Deno.readFileSync(url), { createNew: true });
    return Deno.dlopen(`${folder}/kernel.so`, symbols);
  } finally {
    // Windows does not let go of a library that is loaded.
    if (Deno.build.os !== "windows") Deno.removeSync(folder, { recursive: true });
  }
}

function findVariants(): Variant[] | Refusal {
  const url = libraryUrl();
  if (!url) {
    return { reason: "it works only under Deno, from a copy of the project on this machine." };
  }
  if (!isBuilt(url)) {
    return {
      reason: Deno.build.standalone
        ? "this program was compiled without it. Compile it with deno task compile --native."
        : BUILT_FOLDER
        ? "this package was built without it. Install a C compiler, and build the package again."
        : "it has not been built. Build it with deno task native.",
    };
  }
  if (Deno.permissions.querySync({ name: "ffi", path: url }).state !== "granted") {
    return {
      reason:
        "Deno has not given permission to load it. Install the command with deno task install, " +
        `or run Deno with --allow-ffi=${LIBRARY_PATH} in the project's folder.`,
    };
  }
  try {
    const number = { parameters: [], result: "u32" } as const;
    const { symbols } = openLibrary(url, {
      source_digest: { ...number, optional: true },
      usable_variants: number,
    });
    if (symbols.source_digest?.() !== expectedDigest()) {
      return {
        reason: `it was built from another version of the code. ${REBUILD}`,
        isFaulty: true,
      };
    }
    const usable = (Object.keys(VARIANTS) as Variant[])
      .filter((_, bit) => symbols.usable_variants() >> bit & 1);
    return usable.length ? usable : { reason: "this processor has no carry-less multiply." };
  } catch (error) {
    const cause = messageOf(error).split(/\.?\r?\n/)[0];
    return { reason: `it could not be loaded (${cause}). ${REBUILD}`, isFaulty: isBuilt(url) };
  }
}

function openVariant(variant: Variant): Routines | Refusal {
  const signatures = Object.entries(PARAMETERS).map(([name, numbers]) => [name, {
    name: `${variant}_${name}`,
    parameters: ["buffer", ...numbers.map(() => "u32")],
    result: "void",
  }]);
  try {
    const { symbols } = openLibrary(libraryUrl()!, Object.fromEntries(signatures));
    return { ...symbols, variant } as unknown as Routines;
  } catch {
    return { reason: `its file is incomplete. ${REBUILD}`, isFaulty: true };
  }
}

const opened: Partial<Record<Variant, Routines | Refusal>> = {};

/** Throws the error that says why. */
export function refuseKernel({ reason }: Refusal): never {
  throw new InputError(`the native kernel cannot be used, because ${reason}`);
}

/** Every kernel that can run here, for tests and benchmarks. */
export function usableKernels(): Kernel[] {
  const variants = findVariants();
  return ["wasm", ...Array.isArray(variants) ? variants : []];
}

/** The functions of a variant that `chooseKernel` has given, on this thread or another. */
export function routinesOf(variant: Variant): Routines {
  const loaded = opened[variant] ??= openVariant(variant);
  return "variant" in loaded ? loaded : refuseKernel(loaded);
}

/** The same for any kernel. WebAssembly has none. */
export function routinesOn(kernel: Kernel = "wasm"): Routines | undefined {
  return kernel === "wasm" ? undefined : routinesOf(kernel);
}

/** The functions of the fastest variant that can run here. They have not been tested. */
export function fastestRoutines(): Routines | Refusal {
  const variants = findVariants();
  return Array.isArray(variants) ? opened[variants[0]] ??= openVariant(variants[0]) : variants;
}
