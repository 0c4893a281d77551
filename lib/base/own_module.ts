/**
 * A one-bit extractor in a module of the user's. Each thread loads it for itself, and only when the
 * call names it.
 */
import { InputError } from "./errors.ts";
import { MAX_SET_SIZE } from "./types/limits.ts";
import type { Bits, OneBitExtractor } from "./types/parts.ts";
import type { ModulePlan } from "./types/plan.ts";
import { commas, messageOf } from "./words.ts";

/** Where a module is. */
export interface ModuleFile {
  /** What messages call it. */
  readonly name: string;
  /** It holds the file's digest too, so that a file that has changed is loaded anew. */
  readonly url: string;
}

type Maker = (job: { inputBits: number; log2Error: number }) => OneBitExtractor;

const makers = new Map<string, Maker>();

function faultIn({ name }: ModuleFile, fault: string): InputError {
  return new InputError(`the module ${name} ${fault}. Correct it.`);
}

/** Runs the module's code, unless this thread has done that. */
export async function loadModule(file: ModuleFile): Promise<void> {
  if (makers.has(file.url)) return;
  const { default: maker } = await import(/* @vite-ignore */ file.url).catch((error) => {
    throw faultIn(file, `could not be loaded (${messageOf(error).split("\n")[0]})`);
  });
  if (typeof maker !== "function") throw faultIn(file, "has no function as its default export");
  makers.set(file.url, maker);
}

/**
 * The extractor of a loaded module, for a source and an error per bit. Whatever goes wrong in it is
 * an error that names it.
 */
export function extractorIn(
  file: ModuleFile,
  inputBits: number,
  log2Error: number,
): OneBitExtractor {
  let made: OneBitExtractor;
  try {
    made = makers.get(file.url)!({ inputBits, log2Error });
  } catch (error) {
    throw faultIn(file, `failed to make its extractor (${messageOf(error)})`);
  }
  const { seedBits, requiredEntropy } = made ?? {};
  const lacks = [
    made?.inputBits !== inputBits &&
    `inputBits, equal to the ${commas(inputBits)} that it was given`,
    !(Number.isInteger(seedBits) && seedBits >= 1 && seedBits <= MAX_SET_SIZE) &&
    `seedBits, a whole number from 1 to ${commas(MAX_SET_SIZE)}`,
    !(Number.isFinite(requiredEntropy) && requiredEntropy >= 0) &&
    "requiredEntropy, a number from 0 up",
    typeof made?.bit !== "function" && "bit, a function",
  ].find(Boolean);
  if (lacks) throw faultIn(file, `must return an object with the field ${lacks}`);
  function bit(source: Bits, subSeed: Bits): number {
    let value;
    try {
      value = made.bit(source, subSeed);
    } catch (error) {
      throw faultIn(file, `failed to give a bit (${messageOf(error)})`);
    }
    if (value === 0 || value === 1) return value;
    // The value is not quoted, since it may hold bits of the source.
    const kind = typeof value === "number"
      ? "another number"
      : `a value of the type ${typeof value}`;
    throw faultIn(file, `must give the number 0 or 1 from bit, but gave ${kind}`);
  }
  return { inputBits, seedBits, requiredEntropy, bit };
}

/** The same for a plan. Throws unless the module states what the plan says. */
export function extractorFor(file: ModuleFile, plan: ModulePlan): OneBitExtractor {
  const made = extractorIn(file, plan.inputBits, plan.log2Error - Math.log2(plan.outputBits));
  const { seedBits, requiredEntropy } = plan.extractor;
  if (made.seedBits === seedBits && made.requiredEntropy === requiredEntropy) return made;
  throw new InputError(
    `the module ${file.name} states another seedBits or requiredEntropy than the plan has. Make the plan again.`,
  );
}
