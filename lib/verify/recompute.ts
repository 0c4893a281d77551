/** The plain path as `verify` runs it: a piece at a time, so that it can tell how far it is. */
import { conventionOf } from "../compat/conventions.ts";
import { valueAt } from "../extractors/rsh.ts";
import { setBits, subSeed } from "../plain/extract_plain.ts";
import { RunningHash } from "../plain/in_pieces.ts";
import type { Parts } from "../plain/parts.ts";
import { bytesFor, type Chunk, viewBits } from "../support/bits.ts";
import { BlockCutter } from "../support/block_cutter.ts";
import { MAX_PIPE_BITS } from "../support/limits.ts";
import type { Bits } from "../types/parts.ts";
import { type AnyPlan, familyOf, type HashPlan } from "../types/plan.ts";

/** About how long a piece is. */
const PIECE_BITS = 2 ** 23;
/** The default sample takes about this long, where one bit allows it. */
const BUDGET_SECONDS = 10;
const LARGEST_DEFAULT = 256;

/** The bits of a piece: whole elements that are also whole bytes. */
function pieceBits({ extractor: { fieldBits } }: HashPlan): number {
  return 8 * fieldBits * Math.ceil(PIECE_BITS / 8 / fieldBits);
}

/** What the plain path is run with. */
export interface Inputs {
  readonly plan: AnyPlan;
  readonly parts: Parts;
  readonly seed: Uint8Array;
}

/** A source's pieces. Each is valid until the next is asked for. */
async function* piecesOf(
  plan: HashPlan,
  source: Uint8Array | AsyncIterable<Chunk>,
): AsyncGenerator<Bits> {
  const size = pieceBits(plan);
  if (source instanceof Uint8Array) {
    for (let at = 0; at < plan.inputBits; at += size) {
      yield viewBits(source.subarray(at / 8), Math.min(size, plan.inputBits - at));
    }
    return;
  }
  const cutter = new BlockCutter(size);
  for await (const chunk of source) {
    for (const piece of cutter.cut(chunk)) yield viewBits(piece, size);
  }
  if (cutter.pendingBits) yield viewBits(cutter.pending, cutter.pendingBits);
  cutter.clear();
}

/** The output bits of some sets, in one pass. Only `rsh` and `wide` take a source that is not in memory. */
export async function recompute(
  { plan, parts, seed }: Inputs,
  source: Uint8Array | AsyncIterable<Chunk>,
  sets: readonly number[],
  onProgress: (share: number) => Promise<void> | void = () => {},
): Promise<number[][]> {
  const { hash } = familyOf(plan);
  if (!hash) return sets.map((set) => setBits(parts, source as Uint8Array, seed, set));
  const hashes = sets.map((set) => new RunningHash(hash, subSeed(parts.design, seed, set)));
  let done = 0;
  for await (const piece of piecesOf(hash, source)) {
    for (const running of hashes) {
      running.add(piece);
      done += piece.length;
      await onProgress(done / plan.inputBits / sets.length);
    }
  }
  return hashes.map((running) => running.bits());
}

/** Whether a source is so long that it should go by once, and not be held. */
export function needsOnePass(plan: AnyPlan): boolean {
  return plan.inputBits > MAX_PIPE_BITS && !!familyOf(plan).hash;
}

/** The seconds that the plain path takes for one set. For a long source it times a short trial. */
export function plainSeconds(plan: AnyPlan): number {
  const { hash } = familyOf(plan);
  const forSubSeed = 0.2e-6 * plan.design.setSize;
  if (!hash) return forSubSeed;
  const { fieldBits } = hash.extractor;
  const bits = Math.min(plan.inputBits, Math.max(2 ** 20, 2 ** 11 * fieldBits));
  const pattern = viewBits(new Uint8Array(bytesFor(bits)).fill(0xa7), bits);
  const trial = (): number => {
    const start = performance.now();
    valueAt(hash.extractor, conventionOf(plan), pattern, (1n << BigInt(fieldBits)) / 3n);
    return (performance.now() - start) / 1000;
  };
  return forSubSeed + Math.min(trial(), trial(), trial()) * plan.inputBits / bits;
}

/** How many sets to check, if each takes this long and nobody has said. */
export function defaultSample(secondsEach: number): number {
  return Math.max(1, Math.min(LARGEST_DEFAULT, Math.floor(BUDGET_SECONDS / secondsEach)));
}
