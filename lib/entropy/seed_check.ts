/** Lets a seed show that it is plainly no seed. */
import { copyBits } from "../support/bits.ts";
import { EntropyError, InputError } from "../support/errors.ts";
import { type AnyPlan, weakSeedRate } from "../types/plan.ts";
import { OnesCode } from "./check/ones.ts";
import { SPAN_BITS, Workspace } from "./check/workspace.ts";
import { ClaimCheck, MARGIN } from "./claim_check.ts";

/** How many bytes of a seed and a source are compared. */
export const COMPARED_BYTES = 64;

/**
 * Throws if the seed is plainly not uniform, or refutes the rate that is claimed for it. A true claim fails
 * with probability below 2^-64. A weak seed is a source, and like one goes unchecked if `check` is false.
 */
export function checkSeed(seed: Uint8Array, plan: AnyPlan, check = true): void {
  const rate = weakSeedRate(plan);
  if (rate === undefined) return checkUniform(seed, plan.seedBits);
  if (!check) return;
  const claim = new ClaimCheck({ inputBits: plan.seedBits, minEntropy: rate * plan.seedBits }, 8);
  try {
    claim.add({ bytes: seed, bits: plan.seedBits });
    claim.endBlock("the seed");
  } finally {
    claim.clear();
  }
}

function checkUniform(seed: Uint8Array, seedBits: number): void {
  const workspace = Workspace.borrow();
  const code = new OnesCode(workspace, 8);
  for (let at = 0; at < seedBits; at += SPAN_BITS) {
    const bits = Math.min(SPAN_BITS, seedBits - at);
    copyBits(workspace.span, 0, seed, at, bits);
    code.add(bits);
    workspace.span.fill(0);
  }
  const finding = code.isBelow(seedBits - MARGIN) && code.finding;
  workspace.giveBack();
  if (!finding) return;
  throw new EntropyError(
    `the seed is not uniform: ${finding}. Check that its format was read correctly, or make a new seed.`,
  );
}

/** Throws if the seed is a copy of the source, of which it must be independent. */
export function checkIndependent(source: Uint8Array, seed: Uint8Array): void {
  const length = Math.min(source.length, seed.length, COMPARED_BYTES);
  let difference = 0;
  for (let i = 0; i < length; i++) difference |= source[i] ^ seed[i];
  if (8 * length < MARGIN || difference !== 0) return;
  throw new InputError(
    "the seed begins with the same bits as the input, but the two must be independent. Make a new seed.",
  );
}
