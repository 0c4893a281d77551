/**
 * Lets the data refute an entropy claim (docs/check.md has the proof). A prefix-free code gives
 * fewer than 2^(k-64) strings a length below k - 64, and a source with k bits of min-entropy makes
 * one of those with probability below 2^-64. Passing proves nothing.
 */
import type { Chunk } from "../base/bits.ts";
import { tool } from "../base/options/spelling.ts";
import { commas } from "../base/words.ts";
import {
  BlockCodes,
  type Claim,
  limitOf,
  needsInStep,
  type SpanCopies,
} from "./check/block_codes.ts";
import { CodeSearch, latestSearch, searchInterval } from "./check/code_search.ts";
import { OnesCode } from "./check/ones.ts";
import type { Coded } from "./check/patches.ts";
import { PreviousBlock } from "./check/previous_block.ts";
import { Replays } from "./check/replays.ts";
import { PAST_BYTES, Tape } from "./check/tape.ts";
import { type NativeTwins, SPAN_BITS, Workspace } from "./check/workspace.ts";
import { refusal } from "./refusal.ts";
import type { Stretch } from "./stretch.ts";

/** For a check that sees only a part of a stream, and so cannot find copies by itself. */
export interface Share {
  /** What the next span repeats. */
  copies(): SpanCopies;
  /**
   * If this is given, the check only skims, and its findings are no more than doubts. It is told
   * the length of each span's own code, unless that was not needed.
   */
  onSkimmed?(length?: number): void;
}

/** How many blocks before a block, which is counted from 0, a share of the check looks back on. */
export function claimLead(block: number, blockBits: number): number {
  const past = Math.ceil(8 * PAST_BYTES / blockBits);
  return Math.min(block, block - latestSearch(block, blockBits) + past);
}

/** The most that `claimLead` gives. */
export function longestClaimLead(blockBits: number): number {
  return searchInterval(blockBits) - 1 + Math.ceil(8 * PAST_BYTES / blockBits);
}

/** Checks the blocks of one run, each as it comes and in time linear in its length. */
export class ClaimCheck {
  readonly #claim: Claim;
  readonly #isStream: boolean;
  readonly #workspace: Workspace;
  readonly #ones: OnesCode;
  readonly #tape: Tape;
  readonly #search: CodeSearch;
  readonly #share: Share;
  readonly #replays?: Replays;
  readonly #previous?: PreviousBlock;
  #codes: BlockCodes;
  #countedOnes = false;
  /** The blocks before the one at hand. */
  #blocks = 0;
  /** The bits of the span that is not yet whole. */
  #pending = 0;
  /** Set once the block at hand is sure to pass. */
  #passed = false;
  #isCleared = false;

  constructor(
    claim: Claim,
    sampleBits: number,
    isStream = false,
    native?: NativeTwins,
    share?: Share,
  ) {
    const workspace = this.#workspace = Workspace.borrow(native);
    const tape = this.#tape = new Tape(workspace);
    this.#claim = claim;
    this.#isStream = isStream;
    this.#codes = new BlockCodes(claim, 0);
    this.#search = new CodeSearch(workspace, tape, claim, sampleBits, {
      isStream,
      skims: !!share?.onSkimmed,
    });
    this.#ones = new OnesCode(workspace, sampleBits <= 128 ? sampleBits : 8);
    if (isStream) this.#previous = new PreviousBlock(workspace, claim.inputBits);
    if (!share) this.#replays = new Replays(workspace, tape, claim.inputBits, isStream);
    this.#share = share ?? { copies: () => this.#ownCopies() };
  }

  #ownCopies(): SpanCopies {
    const replays = this.#replays!;
    const anywhere = replays.anywhere();
    const inStep = this.#isStream && needsInStep(this.#claim) ? replays.inStep() : undefined;
    return { anywhere, inStep, longestLoop: replays.longestLoop };
  }

  /** Brings a new share of the check to a block, as if it had seen all before. */
  resume(block: number, { bytes, start }: Stretch): void {
    const { inputBits } = this.#claim;
    const searched = latestSearch(block, inputBits);
    this.#blocks = block - claimLead(block, inputBits);
    this.#tape.skipTo(this.#blocks * inputBits);
    for (; this.#blocks < block; this.#blocks++) {
      for (let at = 0; at < inputBits; at += SPAN_BITS) {
        const bits = Math.min(SPAN_BITS, inputBits - at);
        this.#workspace.fillSpan(0, bytes, this.#blocks * inputBits + at - start, bits);
        this.#tape.load(bits);
        if (this.#blocks === searched && at === 0) this.#search.shortest();
        if (this.#blocks === block - 1) this.#previous!.exchange(at, bits);
      }
    }
    this.#codes = new BlockCodes(this.#claim, block);
  }

  /** Takes more bits of the block at hand. */
  add({ bytes, bits }: Chunk): void {
    for (let at = 0; at < bits && (this.#isStream || !this.#passed);) {
      if (this.#isCleared) throw new Error("the check has ended");
      const size = Math.min(SPAN_BITS, this.#claim.inputBits - this.#codes.bits);
      const count = Math.min(bits - at, size - this.#pending);
      this.#workspace.fillSpan(this.#pending, bytes, at, count);
      at += count;
      this.#pending += count;
      if (this.#pending < size) return;
      this.#codeSpan(size);
      this.#pending = 0;
    }
  }

  #codeSpan(bits: number): void {
    const [codes, search] = [this.#codes, this.#search];
    const { inputBits, minEntropy } = this.#claim;
    this.#tape.load(bits);
    const copies = this.#share.copies();
    const noisyCopy = this.#previous?.exchange(codes.bits, bits);
    let own: Coded | undefined;
    let isPlain = false;
    if (codes.wantsCode) {
      own = search.shortest();
      if (noisyCopy && this.#blocks > 0 && noisyCopy.bits < own.bits) own = noisyCopy;
      isPlain = bits === inputBits &&
        (search.looksSteady || search.looksPlain && minEntropy <= 0.75 * bits);
    }
    codes.add(bits, copies, own);
    this.#share.onSkimmed?.(own?.bits);
    // Bias that could refute a modest claim for a block of one span would have shown on its probe,
    // or on the gauge.
    if (!isPlain) this.#ones.add(bits);
    this.#countedOnes = !isPlain;
    this.#passed = !this.#isStream && codes.hasPassed && !this.#ones.isBelow(limitOf(this.#claim));
  }

  /** What refutes the claim for the block at hand, if anything does. */
  finding(): string | undefined {
    if (this.#passed) return undefined;
    const isBiased = this.#countedOnes && this.#ones.isBelow(limitOf(this.#claim));
    return isBiased ? this.#ones.finding : this.#codes.finding;
  }

  /** Ends a block, all of which was added. Returns what refutes the claim, if anything does. */
  settle(): string | undefined {
    if (!this.#passed && this.#codes.bits !== this.#claim.inputBits) {
      throw new Error("the check missed a part of the block");
    }
    const finding = this.finding();
    if (this.#countedOnes) this.#ones.reset();
    this.#codes = new BlockCodes(this.#claim, ++this.#blocks);
    this.#passed = this.#countedOnes = false;
    return finding;
  }

  /** The same, but it throws. `name` is what to call the block. */
  endBlock(name: string): void {
    const finding = this.settle();
    if (finding === undefined) return;
    throw refusal(
      `${name} refutes the entropy claim of ${commas(this.#claim.minEntropy)} bits`,
      `: ${finding}. Check the source, and check that its format was read correctly. Do not just ` +
        "lower the claim until it passes, because it could still be far too high. " +
        `Get a figure from ${tool("estimate")}.`,
    );
  }

  /** Forgets all that it has seen, and ends it. */
  clear(): void {
    if (!this.#isCleared) this.#workspace.giveBack();
    this.#replays?.clear();
    this.#previous?.clear();
    this.#isCleared = true;
  }
}
