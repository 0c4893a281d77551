/** Guards for the arguments of the public functions. */
import { InputError } from "./errors.ts";
import { seedAdvice } from "./options/spelling.ts";
import type { OptionSpec } from "./options/table.ts";
import { commas } from "./words.ts";

/** Throws unless `value` is a whole number from `least` to `most`. */
export function assertWhole(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new InputError(
    `${name} must be a whole number from ${commas(least)} to ${commas(most)}, not ${value}`,
  );
}

/** Throws unless `value` is one of `choices`. */
export function assertChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new InputError(`${name} must be one of ${choices.join(", ")}, not "${value}"`);
}

/** Throws unless `bytes` is a byte array. */
export function assertBytes(name: string, bytes: Uint8Array): void {
  if (!(bytes instanceof Uint8Array)) throw new InputError(`${name} must be a Uint8Array`);
}

/** Throws unless the `have` bits of a source or seed cover the `need` of the plan. */
export function assertLength(name: "input" | "seed", have: number, need: number): void {
  if (have >= need) return;
  const advice = name === "seed" ? seedAdvice() : "Give more data, or plan for a shorter input.";
  throw new InputError(
    `the ${name} has ${commas(have)} bits, but the plan needs ${commas(need)}. ${advice}`,
  );
}

/** Throws if an option is given, and is outside its list or its range. */
export function assertOption(name: string, value: unknown, { type }: OptionSpec): void {
  if (value === undefined || value === null || typeof type === "string") return;
  if ("least" in type) assertWhole(name, value as number, type.least, type.most);
  else assertChoice(name, value as string, type);
}
