/** Lets a seed show that it is plainly no seed. */
import { copyBits } from "../support/bits.ts";
import { EntropyError, InputError } from "../support/errors.ts";
import { OnesCode } from "./check/ones.ts";
import { SPAN_BITS, Workspace } from "./check/workspace.ts";
import { MARGIN } from "./claim_check.ts";

/** How many bytes of a seed and a source are compared. */
export const COMPARED_BYTES = 64;

/** Throws if the seed is plainly not uniform. A uniform one fails with probability below 2^-64. */
export function checkSeed(seed: Uint8Array, seedBits: number): void {
  const workspace = new Workspace();
  const code = new OnesCode(workspace, 8);
  for (let at = 0; at < seedBits; at += SPAN_BITS) {
    const bits = Math.min(SPAN_BITS, seedBits - at);
    copyBits(workspace.span, 0, seed, at, bits);
    code.add(bits);
    workspace.span.fill(0);
  }
  if (!code.isBelow(seedBits - MARGIN)) return;
  throw new EntropyError(
    `the seed is not uniform: ${code.finding}; check the form it is read in, or make a new one`,
  );
}

/** Throws if the seed is a copy of the source, of which it must be independent. */
export function checkIndependent(source: Uint8Array, seed: Uint8Array): void {
  const length = Math.min(source.length, seed.length, COMPARED_BYTES);
  let difference = 0;
  for (let i = 0; i < length; i++) difference |= source[i] ^ seed[i];
  if (8 * length < MARGIN || difference !== 0) return;
  throw new InputError(
    "the seed begins with the same bits as the input; it must be independent, so make a new one",
  );
}
