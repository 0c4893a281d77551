/** The plain path as `verify` runs it: a piece at a time, so that it can tell how far it is. */
import { bytesFor, type Chunk, viewBits } from "../base/bits.ts";
import { BlockCutter } from "../base/block_cutter.ts";
import { MAX_PIPE_BITS } from "../base/types/limits.ts";
import type { Bits } from "../base/types/parts.ts";
import {
  type AnyPlan,
  familyOf,
  type HashPlan,
  type RazField,
  type UniversalPlan,
} from "../base/types/plan.ts";
import { conventionOf } from "../construction/compat/conventions.ts";
import { valueAt } from "../construction/extractors/rsh.ts";
import { razLogTerms } from "../construction/hashes/raz.ts";
import { setBits, subSeed } from "../construction/plain/extract_plain.ts";
import { RunningHash } from "../construction/plain/in_pieces.ts";
import type { Parts } from "../construction/plain/parts.ts";

/** About how long a piece is. */
const PIECE_BITS = 2 ** 23;
const LARGEST_DEFAULT = 256;
/** One term of a universal hash's sum. */
const TERM_SECONDS = 20e-9;

/** One coefficient of one of the products of `raz`. */
const COEFFICIENT_SECONDS = 0.4e-6;

/** What the plain path is run with. */
export interface Inputs {
  readonly plan: AnyPlan;
  readonly parts: Parts | UniversalPlan;
  readonly seed: Uint8Array;
}

/** Is told the sets that are done, with their fractions. It may pause the work. */
export type OnProgress = (sets: number) => Promise<void> | void;

/** The output bits of some sets of `rsh` or `wide`, as their source goes by. */
export class PassingSets {
  readonly #hashes: RunningHash[];
  readonly #cutter: BlockCutter;
  readonly #pieceBits: number;
  readonly #inputBits: number;
  readonly #onProgress: OnProgress;
  #done = 0;

  constructor({ plan, parts, seed }: Inputs, sets: readonly number[], onProgress: OnProgress) {
    const { fieldBits } = (plan as HashPlan).extractor;
    this.#hashes = sets.map((set) =>
      new RunningHash(plan as HashPlan, subSeed(parts.design!, seed, set))
    );
    // Whole elements that are also whole bytes.
    this.#pieceBits = 8 * fieldBits *
      Math.ceil(Math.min(PIECE_BITS, plan.inputBits) / 8 / fieldBits);
    this.#cutter = new BlockCutter(this.#pieceBits);
    this.#inputBits = plan.inputBits;
    this.#onProgress = onProgress;
  }

  async #take(piece: Bits): Promise<void> {
    for (const hash of this.#hashes) {
      hash.add(piece);
      await this.#onProgress((this.#done += piece.length) / this.#inputBits);
    }
  }

  async add(chunk: Chunk): Promise<void> {
    for (const piece of this.#cutter.cut(chunk)) await this.#take(viewBits(piece, this.#pieceBits));
  }

  /** The bits of each set, once all of the source is in. */
  async end(): Promise<number[][]> {
    const { pending, pendingBits } = this.#cutter;
    if (pendingBits) await this.#take(viewBits(pending, pendingBits));
    this.#cutter.clear();
    return this.#hashes.map((hash) => hash.bits());
  }
}

/** The output bits of one set, for a source in memory. */
export async function recompute(
  inputs: Inputs,
  source: Uint8Array,
  set: number,
  onProgress: OnProgress = () => {},
): Promise<number[]> {
  const { plan, parts, seed } = inputs;
  if (!familyOf(plan).hash) return setBits(parts, source, seed, set);
  const passing = new PassingSets(inputs, [set], onProgress);
  await passing.add({ bytes: source, bits: plan.inputBits });
  return (await passing.end())[0];
}

/** Whether a source is so long that it should go by once, and not be held. */
export function needsOnePass(plan: AnyPlan): boolean {
  return plan.inputBits > MAX_PIPE_BITS && !!familyOf(plan).hash;
}

/** Beyond a million bits, its products take quadratic time. */
function razPlainSeconds(field: RazField): number {
  return COEFFICIENT_SECONDS * field.degree * Math.max(1, field.degree / 2 ** 20) * 2 *
    razLogTerms(field);
}

/** The seconds that the plain path takes for one set. For a long source it times a short trial. */
export function plainSeconds(plan: AnyPlan): number {
  const { raz } = familyOf(plan);
  if (raz) return razPlainSeconds(raz.extractor);
  if (!plan.design) return TERM_SECONDS * plan.inputBits;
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

/** How many sets to take at random besides the first and the last, if all may take `seconds`. */
export function defaultSample(secondsEach: number, seconds: number): number {
  return Math.max(0, Math.min(LARGEST_DEFAULT, Math.floor(seconds / secondsEach) - 2));
}
