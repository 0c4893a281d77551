/** The file of a one-bit extractor's module. */
import { InputError } from "../../base/errors.ts";
import type { ModuleFile } from "../../base/own_module.ts";
import { hex } from "../../base/text_codes.ts";
import { messageOf } from "../../base/words.ts";

/** Finds a module, and takes its digest. Its code is not run. */
export async function findModule(given: string): Promise<ModuleFile & { sha256: string }> {
  // These are asked for at run time, so that a bundler for web pages does not meet them.
  const { process } = globalThis;
  if (!process?.getBuiltinModule) {
    throw new InputError("a module can be loaded only where there are files. Use extractPlain.");
  }
  const { readFileSync } = process.getBuiltinModule("node:fs");
  const { fileURLToPath, pathToFileURL } = process.getBuiltinModule("node:url");
  const path = given.startsWith("file:") ? fileURLToPath(given) : given;
  let bytes;
  try {
    bytes = new Uint8Array(readFileSync(path));
  } catch (error) {
    throw new InputError(
      `cannot read the module ${path} (${messageOf(error).split(",")[0]}). Check the path.`,
    );
  }
  const sha256 = hex(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)));
  return { name: path, url: `${pathToFileURL(path).href}?${sha256}`, sha256 };
}
