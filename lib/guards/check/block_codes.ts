/** Adds up the codes of one block, span by span, and holds them against the claim. */
import type { Plan } from "../../base/types/plan.ts";
import type { Copies } from "./history.ts";
import type { Coded } from "./patches.ts";
import { LONGEST_PIECE } from "./pieces.ts";
import { CHOICE_BITS } from "./span_codes.ts";

/** A true claim is refuted with probability below 2^-MARGIN for each block. */
export const MARGIN = 64;
/**
 * Two bits choose among the four codes of a block, and one leaves room for fingerprints that
 * collide.
 */
const OVERHEAD = 3;
/** Past this many bits of a block, collisions of fingerprints could outgrow their share. */
export const MOST_FINGERPRINTED = 2 ** 37;
/**
 * Pieces that the content cuts miss a little of a replay at either end, and more in a sparse
 * source. That does not hide a repeated block from a claim of this many bits, at a rate of a
 * quarter or more.
 */
const AMPLE_CLAIM = 8192;
const REPLAYED =
  "it repeats bits that came before, so the source may be stuck or replaying a buffer";

/** The bits of a block, and the min-entropy that is claimed for it. */
export type Claim = Pick<Plan, "inputBits" | "minEntropy">;

/** What a span repeats, found in either way, and the longest loop of the stream so far. */
export interface SpanCopies {
  readonly anywhere?: Copies;
  readonly inStep?: Copies;
  readonly longestLoop?: number;
}

/** A code that is shorter than this refutes the claim. */
export function limitOf({ minEntropy }: Claim): number {
  return minEntropy - MARGIN - OVERHEAD;
}

/** Whether the copies of a stream must be sought in even pieces too. */
export function needsInStep({ inputBits, minEntropy }: Claim): boolean {
  return minEntropy < AMPLE_CLAIM || minEntropy < inputBits / 4;
}

/** The lengths so far of the codes for one block, but for the one that counts ones. */
export class BlockCodes {
  /** The bits that it has had. */
  bits = 0;
  readonly #blockBits: number;
  readonly #limit: number;
  readonly #block: number;
  #bySpans = 0;
  /** The finding of the span that saved most, and what it saved. */
  #finding = "";
  #saving = 0;
  /** The block as new bits and runs of copies, found in either way. */
  #anywhere = 1;
  #inStep = 1;
  #longestLoop = 0;

  /** Blocks are counted from 0. */
  constructor(claim: Claim, block: number) {
    this.#blockBits = claim.inputBits;
    this.#limit = limitOf(claim);
    this.#block = block;
  }

  /**
   * A run of copies is a flag, its start and length in the block, and where in the run its original
   * began.
   */
  get #runBits(): number {
    return 1 + 2 * Math.log2(this.#blockBits) + Math.log2(this.#blockBits * (this.#block + 1));
  }

  /** Whether the code by spans is still short enough for the next span's own code to matter. */
  get wantsCode(): boolean {
    return this.#bySpans < this.#limit;
  }

  /** Whether no more spans can refute the claim. The open piece may yet turn out to be a copy. */
  get hasPassed(): boolean {
    return !this.wantsCode && this.#anywhere - LONGEST_PIECE >= this.#limit;
  }

  #withCopies(bits: number, copies?: Copies): number {
    return copies?.bits ? bits - copies.bits + copies.runs * this.#runBits : bits;
  }

  /** Takes the next span. `own` is its shortest code without copies, if that is wanted. */
  add(bits: number, copies: SpanCopies, own?: Coded): void {
    const { anywhere, inStep } = this.bits < MOST_FINGERPRINTED ? copies : {} as SpanCopies;
    const replayed = this.#withCopies(bits, anywhere);
    this.#anywhere += replayed - Math.min(this.bits, anywhere?.bitsBefore ?? 0);
    this.#inStep += this.#withCopies(bits, inStep);
    this.#longestLoop = copies.longestLoop ?? 0;
    this.bits += bits;
    if (!own) return;
    const best = 1 + replayed < own.bits ? { bits: 1 + replayed, finding: REPLAYED } : own;
    this.#bySpans += CHOICE_BITS + best.bits;
    if (bits - best.bits <= this.#saving) return;
    this.#finding = best.finding;
    this.#saving = bits - best.bits;
  }

  /** What refutes the claim for the whole block, if anything does. */
  get finding(): string | undefined {
    if (Math.min(this.#anywhere, this.#inStep) < this.#limit) return REPLAYED;
    if (this.wantsCode) return this.#finding;
    // Such a run holds a whole block, which is known for a copy only now if it is shorter than a
    // piece.
    const loops = this.#longestLoop >= 2 * this.#blockBits && this.#blockBits <= MOST_FINGERPRINTED;
    return loops && 1 + this.#runBits < this.#limit ? REPLAYED : undefined;
  }
}
