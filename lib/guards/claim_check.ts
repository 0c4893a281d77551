/**
 * Lets the data refute an entropy claim (docs/check.md has the proof). A prefix-free code gives fewer
 * than 2^(k-64) strings a length below k - 64, and a source with k bits of min-entropy makes one of those
 * with probability below 2^-64. Passing proves nothing.
 */
import { bytesFor, type Chunk } from "../base/bits.ts";
import type { EntropyError } from "../base/errors.ts";
import { tool } from "../base/options/spelling.ts";
import type { Plan } from "../base/types/plan.ts";
import { commas } from "../base/words.ts";
import { CodeSearch, latestSearch, searchInterval } from "./check/code_search.ts";
import { OnesCode } from "./check/ones.ts";
import { PreviousBlock } from "./check/previous_block.ts";
import type { Copies } from "./check/history.ts";
import { LONGEST_PIECE } from "./check/pieces.ts";
import { Replays } from "./check/replays.ts";
import { CHOICE_BITS } from "./check/span_codes.ts";
import { PAST_BYTES, Tape } from "./check/tape.ts";
import { type NativeTwins, SPAN_BITS, Workspace } from "./check/workspace.ts";
import { refusal } from "./refusal.ts";

/** A true claim is refuted with probability below 2^-MARGIN for each block. */
export const MARGIN = 64;
/** Two bits choose among the four codes of a block, and one leaves room for fingerprints that collide. */
const OVERHEAD = 3;
/** Past this many bits of a block, collisions of fingerprints could outgrow their share. */
export const MOST_FINGERPRINTED = 2 ** 37;
/**
 * Pieces that the content cuts miss a little of a replay at either end, and more in a sparse source. That
 * does not hide a repeated block from a claim of this many bits, at a rate of a quarter or more.
 */
const AMPLE_CLAIM = 8192;
const REPLAYED =
  "it repeats bits that came before, so the source may be stuck or replaying a buffer";

const NO_COPIES: Copies = { bits: 0, runs: 0, bitsBefore: 0 };

/**
 * Which codes a check works out. Those for `copies` need every earlier block. Those for the `contents` look back
 * only a little way, so that many threads can work on them at once. A block is refuted if either share refutes it.
 */
export type Share = "all" | "copies" | "contents";

/** Whether a stream's check can be split into shares. In a block of several spans, their codes mix. */
export function canShare({ inputBits }: Pick<Plan, "inputBits">): boolean {
  return inputBits <= SPAN_BITS;
}

/** How many blocks before a block, which is counted from 0, the check of its contents depends on. */
export function leadOf(block: number, blockBits: number): number {
  return Math.min(
    block,
    block - latestSearch(block, blockBits) + Math.ceil(8 * PAST_BYTES / blockBits),
  );
}

/** The most that `leadOf` gives. */
export function longestLead(blockBits: number): number {
  return searchInterval(blockBits) + Math.ceil(8 * PAST_BYTES / blockBits);
}

/** The error for a finding. `name` is what to call the block. */
export function refutation(name: string, claim: number, finding: string): EntropyError {
  return refusal(
    `${name} refutes the entropy claim of ${commas(claim)} bits`,
    `: ${finding}. Check the source, and check that ` +
      "its format was read correctly. Do not just lower the claim until it passes, because it could still be far too high. " +
      `Get a figure from ${tool("estimate")}.`,
  );
}

/** The lengths so far of the codes for one block, but for the one that counts ones. */
class BlockCodes {
  bits = 0;
  bySpans = 0;
  /** The finding of the span that saved most, and what it saved. */
  finding = "";
  saving = 0;
  /** The block as new bits and runs of copies, found in either way. */
  anywhere = 1;
  inStep = 1;
  countedOnes = false;
}

/** Checks the blocks of one run, each as it comes and in time linear in its length. */
export class ClaimCheck {
  readonly #blockBits: number;
  readonly #claim: number;
  readonly #isStream: boolean;
  readonly #needsInStep: boolean;
  readonly #spanBits: number;
  readonly #workspace: Workspace;
  readonly #ones: OnesCode;
  readonly #tape: Tape;
  readonly #search?: CodeSearch;
  readonly #replays?: Replays;
  readonly #previous?: PreviousBlock;
  #codes = new BlockCodes();
  /** The blocks before the one at hand. */
  #blocks = 0;
  /** The bits of the span that is not yet whole. */
  #pending = 0;
  /** Set once the block at hand is sure to pass. */
  #passed = false;
  #isCleared = false;

  constructor(
    plan: Pick<Plan, "inputBits" | "minEntropy">,
    sampleBits: number,
    isStream = false,
    share: Share = "all",
    native?: NativeTwins,
  ) {
    this.#workspace = Workspace.borrow(native);
    this.#tape = new Tape(this.#workspace);
    this.#blockBits = plan.inputBits;
    this.#claim = plan.minEntropy;
    this.#isStream = isStream;
    this.#needsInStep = isStream &&
      (plan.minEntropy < AMPLE_CLAIM || plan.minEntropy < plan.inputBits / 4);
    this.#spanBits = Math.min(SPAN_BITS, plan.inputBits);
    if (share !== "copies") {
      this.#search = new CodeSearch(
        this.#workspace,
        this.#tape,
        plan.inputBits,
        { claim: this.#claim, limit: this.#limit },
        sampleBits,
      );
      if (isStream) this.#previous = new PreviousBlock(this.#workspace, plan.inputBits);
    }
    if (share !== "contents") {
      this.#replays = new Replays(this.#workspace, this.#tape, plan.inputBits, isStream);
    }
    this.#ones = new OnesCode(this.#workspace, sampleBits <= 128 ? sampleBits : 8);
  }

  /** A code that is shorter than this refutes the claim. */
  get #limit(): number {
    return this.#claim - MARGIN - OVERHEAD;
  }

  /** A run of copies is a flag, its start and length in the block, and where in the run its original began. */
  get #runBits(): number {
    return 1 + 2 * Math.log2(this.#blockBits) + Math.log2(this.#blockBits * (this.#blocks + 1));
  }

  /** Brings a new check of the contents to a block, as if it had seen all before. `lead` holds as many as `leadOf` says. */
  resume(block: number, lead: Uint8Array): void {
    const bits = this.#blockBits;
    const size = bytesFor(bits);

    const searched = latestSearch(block, bits);
    this.#blocks = block - lead.length / size;
    this.#tape.skipTo(this.#blocks * bits);
    for (let at = 0; at < lead.length; at += size, this.#blocks++) {
      this.#workspace.fillSpan(0, lead, 8 * at, bits);
      this.#tape.load(bits);
      if (this.#blocks === searched) this.#search!.shortest();
      if (this.#blocks === block - 1) this.#previous!.exchange(0, bits);
    }
  }

  /** Takes more bits of the block at hand. */
  add({ bytes, bits }: Chunk): void {
    for (let at = 0; at < bits && (this.#isStream || !this.#passed);) {
      if (this.#isCleared) throw new Error("the check has ended");
      const size = Math.min(this.#spanBits, this.#blockBits - this.#codes.bits);
      const count = Math.min(bits - at, size - this.#pending);
      this.#workspace.fillSpan(this.#pending, bytes, at, count);
      at += count;
      this.#pending += count;
      if (this.#pending < size) return;
      this.#codeSpan(size);

      this.#pending = 0;
    }
  }

  /** Adds a span to the codes by copies, and returns its length in the first of them. */
  #codeCopies(bits: number): number {
    const codes = this.#codes;
    const recalls = codes.bits < MOST_FINGERPRINTED;
    const anywhere = this.#replays?.anywhere() ?? NO_COPIES;
    const inStep = this.#needsInStep && this.#replays?.inStep() || NO_COPIES;
    const withCopies = (copies: Copies): number =>
      recalls && copies.bits ? bits - copies.bits + copies.runs * this.#runBits : bits;
    codes.anywhere += withCopies(anywhere) -
      (recalls ? Math.min(codes.bits, anywhere.bitsBefore) : 0);
    codes.inStep += withCopies(inStep);
    return withCopies(anywhere);
  }

  #codeSpan(bits: number): void {
    const codes = this.#codes;
    const search = this.#search;
    this.#tape.load(bits);
    const replayed = { bits: 1 + this.#codeCopies(bits), finding: REPLAYED };
    const noisyCopy = this.#previous?.exchange(codes.bits, bits);

    let isPlain = !search;
    if (codes.bySpans < this.#limit) {
      let best = search?.shortest() ?? replayed;
      if (noisyCopy && this.#blocks > 0 && noisyCopy.bits < best.bits) best = noisyCopy;
      if (replayed.bits < best.bits) best = replayed;
      isPlain ||= bits === this.#blockBits &&
        (search!.looksSteady || search!.looksPlain && this.#claim <= 0.75 * bits);
      codes.bySpans += CHOICE_BITS + best.bits;
      if (bits - best.bits > codes.saving) {
        codes.finding = best.finding;
        codes.saving = bits - best.bits;
      }
    }
    // Bias that could refute a modest claim for a block of one span would have shown on its probe, or on the gauge.
    if (!isPlain) this.#ones.add(bits);
    codes.countedOnes = !isPlain;
    codes.bits += bits;
    // The open piece may yet turn out to be a copy.
    if (!this.#isStream) {
      this.#passed = Math.min(codes.bySpans, codes.anywhere - LONGEST_PIECE) >= this.#limit &&
        !this.#ones.isBelow(this.#limit);
    }
  }

  /** What refutes the claim for the block at hand, if anything does. */
  finding(): string | undefined {
    const { anywhere, inStep, bySpans, finding, countedOnes } = this.#codes;
    if (this.#passed) return undefined;
    if (countedOnes && this.#ones.isBelow(this.#limit)) return this.#ones.finding;
    if (Math.min(anywhere, inStep) < this.#limit) return REPLAYED;
    if (bySpans < this.#limit) return finding;
    // Such a run holds a whole block, which is known for a copy only now if it is shorter than a piece.
    const loops = (this.#replays?.longestLoop ?? 0) >= 2 * this.#blockBits &&
      this.#blockBits <= MOST_FINGERPRINTED;
    if (loops && 1 + this.#runBits < this.#limit) return REPLAYED;
  }

  /** Ends a block, all of which was added. Returns what refutes the claim, if anything does. */
  settle(): string | undefined {
    if (!this.#passed && this.#codes.bits !== this.#blockBits) {
      throw new Error("the check missed a part of the block");
    }
    const finding = this.finding();
    if (this.#codes.countedOnes) this.#ones.reset();
    this.#codes = new BlockCodes();
    this.#blocks++;
    this.#passed = false;
    return finding;
  }

  /** The same, but it throws. `name` is what to call the block. */
  endBlock(name: string): void {
    const finding = this.settle();
    if (finding !== undefined) throw refutation(name, this.#claim, finding);
  }

  /** Forgets all that it has seen, and ends it. */
  clear(): void {
    if (!this.#isCleared) this.#workspace.giveBack();
    this.#replays?.clear();
    this.#previous?.clear();
    this.#isCleared = true;
  }
}
