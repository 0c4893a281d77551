/** Opens the inputs of a request. */
import {
  BitSource,
  type ByteFile,
  flagsOf,
  isStdin,
  openFile,
  readingOf,
} from "../../../lib/files/mod.ts";
import { InputError } from "../../../lib/support/mod.ts";
import { sourceIn, type SourceUse } from "../../files/inputs.ts";
import type { Options } from "./options.ts";
import type { Given, Role } from "./request.ts";

/** Throws for a path that would lead to the requests themselves. */
export function assertNamedFile(path: string): void {
  if (isStdin(path)) {
    throw new InputError("standard input carries the requests. Give the name of a file.");
  }
}

/** The options that say how an input is read. */
function readingFor(role: Role, options: Options): object {
  if (role === "source" || role === "noise") {
    return readingOf({ ...options, sampleBits: undefined, packed: undefined });
  }
  return Object.fromEntries(
    Object.entries(options).filter(([name]) =>
      /^(seed|extracted)(Format|BitOrder|WordBytes)$/.test(name) && name.startsWith(role)
    ),
  );
}

/** An input as a file that is still to be read, or as bits that need no reading. */
export async function fileOf(
  given: Given,
  role: Role,
  options: Options,
): Promise<ByteFile | Uint8Array | BitSource> {
  if ("path" in given) {
    assertNamedFile(given.path);
    return await openFile(
      given.path,
      { source: "input", extracted: "output", seed: "seed", noise: "noise" }[role],
    );
  }
  const { data, bits, areSingleBits } = given;
  if (bits === undefined) return data;
  const [flag] = flagsOf(readingFor(role, options)).split(" ");
  if (flag) {
    throw new InputError(
      `${flag} says how to read a file, but the ${role} was given as bits. Leave it out, or give a file.`,
    );
  }
  const { sampleBits = areSingleBits ? 1 : 8, packed } = role === "source" || role === "noise"
    ? options
    : {} as Options;
  // Words of 16 bits that hold 12 would be credited with a third more samples than they have.
  if (sampleBits > 1 && sampleBits % 8 && !packed) {
    throw new InputError(
      `the ${role} is packed bytes, which could hold samples of ${sampleBits} bits with or without gaps. ` +
        "If they follow each other with no gap, add --packed. Otherwise give the samples as an array.",
    );
  }
  return BitSource.of({ bytes: data, bits }, sampleBits);
}

/** A source or a recording of noise, read as the options or a report say. */
export async function sourceOf(
  given: Given | undefined,
  role: "source" | "noise",
  options: Options,
  use: SourceUse = {},
): Promise<BitSource> {
  if (!given) throw new InputError("the request has no source. Give one.");
  return await sourceIn(await fileOf(given, role, options), readingOf(options), use);
}
