/** Finds and loads the native kernel. Each thread does this once, when it first needs the kernel. */
import { BUILT_FOLDER } from "../base/built.ts";
import { InputError } from "../base/errors.ts";
import { KERNEL_CHOICES } from "../base/options/table.ts";
import { messageOf } from "../base/words.ts";
import { type Kernel, kernelForField, type Variant, VARIANTS } from "../engine/field/costs.ts";
import type { Field } from "../engine/field/field.ts";
import { NativeField } from "../engine/field/native_field.ts";
import { SlicedField } from "../engine/field/sliced_field.ts";
import {
  checkAgrees,
  checksumOf,
  KNOWN_ANSWER,
  KNOWN_HASHES,
  matrixAgrees,
  nativeHashChecksum,
  transformAgrees,
} from "../engine/known_answer.ts";
import type { Machine } from "../engine/machine.ts";
import { NOTED_DIGEST } from "./noted_digest.ts";
import { PARAMETERS, type Routines } from "./routines.ts";
import { digestOfSources } from "./source_digest.ts";

export type KernelChoice = typeof KERNEL_CHOICES[number];

const OWN_PATH = "lib/native/load.ts";
/** Where `deno task native` puts the library, within the product's folder. */
export const LIBRARY_PATH = "dist/native/kernel.so";
const REBUILD = BUILT_FOLDER ? "Build the package again." : "Build it again with deno task native.";

/** Why the kernel cannot be used. It is `isFaulty` if it is there, but does not work. */
interface Refusal {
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

/** The fastest variant, if it passes its test. The workers of a job rely on this thread's test. */
function testedVariant(): Variant | Refusal {
  const variants = findVariants();
  if (!Array.isArray(variants)) return variants;
  const routines = opened[variants[0]] ??= openVariant(variants[0]);
  if ("reason" in routines) return routines;
  const answer = checksumOf((machine, modulus) => new NativeField(machine, modulus, routines));
  const passes = answer === KNOWN_ANSWER && nativeHashChecksum(routines) === KNOWN_HASHES &&
    matrixAgrees(routines) && transformAgrees(routines) && checkAgrees(routines);
  if (passes) return routines.variant;
  return { reason: `it failed its test against a known answer. ${REBUILD}`, isFaulty: true };
}

let tested: Variant | Refusal | undefined;
let hasWarned = false;

function refuse({ reason }: Refusal): never {
  throw new InputError(`the native kernel cannot be used, because ${reason}`);
}

/** Every kernel that can run here, for tests and benchmarks. */
export function usableKernels(): Kernel[] {
  const variants = findVariants();
  return ["wasm", ...Array.isArray(variants) ? variants : []];
}

/** The kernel for a user's choice. Throws if that is the native one and it cannot be used. */
export function chooseKernel(choice: KernelChoice = "auto"): Kernel {
  if (!KERNEL_CHOICES.includes(choice)) {
    throw new InputError(`the kernel must be auto, native or wasm, not ${String(choice)}`);
  }
  if (choice === "wasm") return "wasm";
  tested ??= testedVariant();
  if (typeof tested === "string") return tested;
  if (choice === "native") refuse(tested);
  if (tested.isFaulty && !hasWarned) {
    hasWarned = true;
    console.error(
      `warning: WebAssembly is used in place of the native kernel, because ${tested.reason}`,
    );
  }
  return "wasm";
}

/** The functions of a variant that `chooseKernel` has given, on this thread or another. */
export function routinesOf(variant: Variant): Routines {
  const loaded = opened[variant] ??= openVariant(variant);
  return "variant" in loaded ? loaded : refuse(loaded);
}

/** The same for any kernel. WebAssembly has none. */
export function routinesOn(kernel: Kernel = "wasm"): Routines | undefined {
  return kernel === "wasm" ? undefined : routinesOf(kernel);
}

/** A field on this kernel if that serves it, and otherwise on WebAssembly. */
export function fieldOn(
  machine: Machine,
  modulus: readonly number[],
  kernel: Kernel = "wasm",
): Field {
  const used = kernelForField(modulus, kernel);
  return used === "wasm"
    ? new SlicedField(machine, modulus)
    : new NativeField(machine, modulus, routinesOf(used));
}
