/**
 * Passes or refuses the blocks of a stream, in order, from the notes of their screenings.
 *
 * For nearly every batch it only has to look its fingerprints up. A block that is in any doubt is
 * checked again here, in full. So the verdict is the same wherever the batches begin.
 */
import { finish } from "../base/steps.ts";
import { BlockCodes, needsInStep, type SpanCopies } from "./check/block_codes.ts";
import { History } from "./check/history.ts";
import { type NativeTwins, SPAN_BITS, Workspace } from "./check/workspace.ts";
import { reasonOfRefusal } from "./refusal.ts";
import {
  type Cuts,
  type HeldBatch,
  notePieces,
  notesOf,
  type Screened,
  type StreamGuards,
} from "./screening.ts";
import { type Checking, SourceCheck } from "./source_check.ts";
import { chunksOf, type Stretch } from "./stretch.ts";

/** How many blocks from the start of a batch have passed, and why the next has not. */
export interface Verdict {
  readonly passed: number;
  readonly refusal?: unknown;
}

/** The judge of one stream. */
export class Judge {
  readonly #guards: StreamGuards;
  readonly #native?: NativeTwins;
  readonly #workspace = Workspace.borrow();
  readonly #byContent: History;
  readonly #inStep?: History;
  #openBits = 0;
  /** The checks of the latest block that was in doubt. If the next is too, they go on. */
  #again?: { check: SourceCheck; next: number };
  /** What the spans of that block repeat. */
  #copies: Iterator<SpanCopies> = [].values();

  constructor(guards: StreamGuards, native?: NativeTwins) {
    this.#guards = guards;
    this.#native = native;
    this.#byContent = History.byContent(this.#workspace, guards.plan.inputBits, true);
    if (needsInStep(guards.plan)) this.#inStep = History.inStep(this.#workspace);
  }

  /** Adds a batch's pieces to the history. Tells whether any was seen before. */
  #remember(batch: HeldBatch, cuts: Cuts): boolean {
    if (cuts.openBefore !== this.#openBits) {
      cuts = finish(notePieces(this.#guards, batch, this.#native, this.#openBits));
    }
    this.#openBits = cuts.openAfter;
    const { byContent, inStep } = notesOf(this.#guards.plan, batch);
    const bits = batch.count * this.#guards.plan.inputBits;
    const closed = cuts.openBefore + bits - cuts.openAfter;
    const isInStep = this.#inStep?.take({ ...inStep, count: cuts.inStep, bits });
    return this.#byContent.take({ ...byContent, count: cuts.byContent, bits: closed }) ||
      !!isInStep;
  }

  /** What each span of a block repeats, and whether that puts its claim in doubt. */
  #weigh(block: number, lengths: Float64Array): { copies: SpanCopies[]; isInDoubt: boolean } {
    const { plan } = this.#guards;
    const codes = new BlockCodes(plan, block);
    const copies: SpanCopies[] = [];
    for (const length of lengths) {
      const start = block * plan.inputBits + codes.bits;
      const bits = Math.min(SPAN_BITS, plan.inputBits - codes.bits);
      // The content cuts a piece only once the bit after it has come.
      const anywhere = this.#byContent.copiesIn(start, start + bits - 1);
      const inStep = this.#inStep?.copiesIn(start, start + bits);
      copies.push({ anywhere, inStep, longestLoop: this.#byContent.longestLoop });
      // A span that was not coded could have any length.
      codes.add(bits, copies.at(-1)!, { bits: length || 0, finding: "" });
    }
    return { copies, isInDoubt: codes.finding !== undefined };
  }

  #resumed(block: number, held: Stretch, checking: Checking): SourceCheck {
    const { plan, seed } = this.#guards;
    const share = { copies: () => this.#copies.next().value ?? {} };
    this.#again?.check.clear();
    const check = new SourceCheck(plan, seed, checking, true, this.#native, share);
    this.#again = { check, next: block };
    check.resume(block, held);
    return check;
  }

  /** Throws if a block fails. */
  #checkAgain(block: number, held: Stretch, copies: SpanCopies[]): void {
    const { plan: { inputBits }, checking } = this.#guards;
    if (this.#again?.next !== block) this.#resumed(block, held, checking);
    const { check } = this.#again!;
    this.#again!.next++;
    this.#copies = copies.values();
    for (const chunk of chunksOf(held, block * inputBits, (block + 1) * inputBits, inputBits)) {
      check.add(chunk);
    }
    check.endBlock();
  }

  /** The verdict on the next batch. None may follow a refusal. */
  verdictOn(batch: HeldBatch, { doubts, isCutShort, cuts }: Screened): Verdict {
    const { first, count, held } = batch;
    const hasCopies = !!cuts && this.#remember(batch, cuts);
    if (!hasCopies && doubts.length === 0) return { passed: count };
    const lengths = cuts && notesOf(this.#guards.plan, batch).lengths;
    const spans = (lengths?.length ?? 0) / count;
    for (let i = 0, next = 0; i < count; i++) {
      const weighed = lengths &&
        this.#weigh(first + i, lengths.subarray(i * spans, (i + 1) * spans));
      if (doubts[next] === i) next++;
      else if (!weighed?.isInDoubt) continue;
      try {
        this.#checkAgain(first + i, held, weighed?.copies ?? []);
      } catch (refusal) {
        if (!reasonOfRefusal(refusal)) throw refusal;
        return { passed: i, refusal };
      }
      if (isCutShort && next === doubts.length) throw new Error("two checks of a block disagree");
    }
    return { passed: count };
  }

  /** Throws if a stream fails by ending before a block. `held` has the lead of that block. */
  endBefore(block: number, held: Stretch): void {
    const checking = { ...this.#guards.checking, check: false, health: undefined };
    this.#resumed(block, held, checking).endStream();
  }

  /** Forgets all that it has seen, and ends it. */
  clear(): void {
    this.#again?.check.clear();
    this.#byContent.clear();
    this.#workspace.giveBack();
  }
}
