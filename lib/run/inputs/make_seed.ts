import { bytesFor } from "../../base/bits.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import { assertRunnable } from "../../construction/plan/assert_sound.ts";

/** The most that one call of `getRandomValues` fills. */
const QUOTA = 65536;

/**
 * A seed from the system's generator. The proof needs a seed that is uniform and independent of the
 * source, so this makes the guarantee rest on that generator.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { makePlan, makeSeed } from "@trevisan/trevisan";
 *
 * const plan = makePlan({ inputBits: 8192, minEntropy: 4096 });
 * assert.equal(makeSeed(plan).length, Math.ceil(plan.seedBits / 8));
 * ```
 *
 * @param plan The plan that the seed is for.
 * @returns The seed, in whole bytes.
 */
export function makeSeed(plan: AnyPlan): Uint8Array<ArrayBuffer> {
  assertRunnable(plan);
  const seed = new Uint8Array(bytesFor(plan.seedBits));
  for (let at = 0; at < seed.length; at += QUOTA) {
    crypto.getRandomValues(seed.subarray(at, at + QUOTA));
  }
  return seed;
}
