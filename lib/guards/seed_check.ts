/** Lets a seed show that it is plainly no seed. */
import { bitAt } from "../base/bits.ts";
import { EntropyError } from "../base/errors.ts";
import { seedAdvice } from "../base/options/spelling.ts";
import { type AnyPlan, weakSeedRate } from "../base/types/plan.ts";
import { MARGIN } from "./check/block_codes.ts";
import { OnesCode } from "./check/ones.ts";
import { LONGEST_PIECE } from "./check/pieces.ts";
import { Replays } from "./check/replays.ts";
import { Tape } from "./check/tape.ts";
import { type NativeTwins, SPAN_BITS, Workspace } from "./check/workspace.ts";
import { ClaimCheck } from "./claim_check.ts";

/** A period too short for the fingerprints shows in this many bits at the end of the seed. */
const ECHO_BITS = 120;

/**
 * Throws if the seed is plainly not uniform, or refutes the rate that is claimed for it. A true claim fails
 * with probability below 2^-63. If `check` is false, only the ones of a uniform seed are counted.
 */
export function checkSeed(
  seed: Uint8Array,
  plan: AnyPlan,
  check = true,
  native?: NativeTwins,
): void {
  const rate = weakSeedRate(plan);
  if (rate === undefined) return checkUniform(seed, plan.seedBits, check, native);
  if (!check) return;
  const claim = new ClaimCheck(
    { inputBits: plan.seedBits, minEntropy: rate * plan.seedBits },
    8,
    false,
    native,
  );
  try {
    claim.add({ bytes: seed, bits: plan.seedBits });
    claim.endBlock("the seed");
  } finally {
    claim.clear();
  }
}

/** Whether the last bits of a seed are a copy of bits not far before them. The tape ends with the seed. */
function endsInEcho(seed: Uint8Array, seedBits: number, tape: Tape): boolean {
  const lag = tape.closestLag(2, 2 * LONGEST_PIECE);
  for (let at = seedBits - ECHO_BITS; lag && at < seedBits; at++) {
    if (bitAt(seed, at) !== bitAt(seed, at - lag)) return false;
  }
  return lag > 0;
}

function checkUniform(
  seed: Uint8Array,
  seedBits: number,
  seeksRepeats: boolean,
  native?: NativeTwins,
): void {
  const workspace = Workspace.borrow(native);
  const code = new OnesCode(workspace, 8);
  const tape = new Tape(workspace);
  const replays = seeksRepeats ? new Replays(workspace, tape, seedBits, false) : undefined;
  let repeats = false;
  for (let at = 0; at < seedBits; at += SPAN_BITS) {
    const bits = Math.min(SPAN_BITS, seedBits - at);
    workspace.fillSpan(0, seed, at, bits);
    code.add(bits);
    if (replays && !repeats) {
      tape.load(bits);
      repeats = replays.anywhere().runs > 0;
    }
  }
  repeats ||= seeksRepeats && endsInEcho(seed, seedBits, tape);
  const bias = code.isBelow(seedBits - MARGIN) && code.finding;
  replays?.clear();
  workspace.giveBack();
  if (bias) {
    throw new EntropyError(
      `the seed is not uniform: ${bias}. Check that its format was read correctly, or make a new seed.`,
    );
  }
  if (!repeats) return;
  throw new EntropyError(
    "the seed is not uniform: it repeats bits that came before. Repeating a short seed does not make a longer one. " +
      seedAdvice(),
  );
}
