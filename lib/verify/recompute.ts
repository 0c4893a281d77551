/** The plain path as `verify` runs it: a piece at a time, so that it can tell how far it is. */
import { conventionOf } from "../compat/conventions.ts";
import { valueAt } from "../extractors/rsh.ts";
import { setBits, subSeed } from "../plain/extract_plain.ts";
import { RunningHash } from "../plain/in_pieces.ts";
import type { Parts } from "../plain/parts.ts";
import { bytesFor, viewBits } from "../support/bits.ts";
import type { Steps } from "../support/steps.ts";
import { familyOf, type HashPlan, type Plan } from "../types/plan.ts";

/** About how long a piece is. */
const PIECE_BITS = 2 ** 21;
/** The default sample takes about this long, where one bit allows it. */
const BUDGET_SECONDS = 8;
const LARGEST_DEFAULT = 256;

/** The bits of a piece: whole elements that are also whole bytes. */
export function pieceBits({ extractor: { fieldBits } }: HashPlan): number {
  return 8 * fieldBits * Math.ceil(PIECE_BITS / 8 / fieldBits);
}

/** The output bits of one set, from a source in memory. */
export function* recompute(
  plan: Plan,
  parts: Parts,
  source: Uint8Array,
  seed: Uint8Array,
  set: number,
): Steps<number[]> {
  const { hash } = familyOf(plan);
  if (!hash) return setBits(parts, source, seed, set);
  const running = new RunningHash(hash, subSeed(parts.design, seed, set));
  const size = pieceBits(hash);
  for (let at = 0; at < plan.inputBits; at += size) {
    running.add(viewBits(source.subarray(at / 8), Math.min(size, plan.inputBits - at)));
    yield Math.min(1, (at + size) / plan.inputBits);
  }
  return running.bits();
}

/** The seconds that the plain path takes for one set. For a long source it times a short trial. */
export function plainSeconds(plan: Plan): number {
  const { hash } = familyOf(plan);
  const forSubSeed = 0.2e-6 * plan.design.setSize;
  if (!hash) return forSubSeed;
  const { fieldBits } = hash.extractor;
  const bits = Math.min(plan.inputBits, 2 ** 19);
  const pattern = viewBits(new Uint8Array(bytesFor(bits)).fill(0xa7), bits);
  const trial = (): number => {
    const start = performance.now();
    valueAt(hash.extractor, conventionOf(plan), pattern, (1n << BigInt(fieldBits)) / 3n);
    return (performance.now() - start) / 1000;
  };
  return forSubSeed + Math.min(trial(), trial()) * plan.inputBits / bits;
}

/** How many bits to check, if each takes this long and nobody has said. */
export function defaultSample(secondsEach: number): number {
  return Math.max(1, Math.min(LARGEST_DEFAULT, Math.floor(BUDGET_SECONDS / secondsEach)));
}
