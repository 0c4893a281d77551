/**
 * The share of a stream's checks that any thread can do for any batch of blocks. It passes nothing
 * and refuses nothing: it takes notes for the judge (judge.ts).
 */
import type { Chunk } from "../base/bits.ts";
import { sharedBytes, wipe } from "../base/shared_memory.ts";
import type { Steps } from "../base/steps.ts";
import type { AnyPlan } from "../base/types/plan.ts";
import { needsInStep } from "./check/block_codes.ts";
import { Cutter, LONGEST_PIECE, type Pieces, PRINT, SHORTEST_PIECE } from "./check/pieces.ts";
import { PAST_BYTES, Tape } from "./check/tape.ts";
import { type NativeTwins, SPAN_BITS, Workspace } from "./check/workspace.ts";
import { reasonOfRefusal } from "./refusal.ts";
import { type Checking, SourceCheck } from "./source_check.ts";
import { chunksOf, type Stretch } from "./stretch.ts";

/** The work pauses after about this many bits, so that it can be stopped. */
const STEP_BITS = 8 * SPAN_BITS;

/** What a stream is held against. All of it can cross to a worker. */
export interface StreamGuards {
  readonly plan: AnyPlan;
  readonly checking: Checking;
  /** The seed as it was given. */
  readonly seed?: Uint8Array;
  /** The key of the fingerprints. */
  readonly key: Uint8Array;
}

/** `count` blocks from number `first` on, counting from 0, and the earlier ones that they need. */
export interface HeldBatch {
  readonly first: number;
  readonly count: number;
  readonly held: Stretch;
  /** Room for the notes, from `notesRoom`. */
  readonly notes: Uint8Array;
}

/** How the pieces of a batch fell. */
export interface Cuts {
  /** The number of pieces of either kind. */
  readonly byContent: number;
  readonly inStep: number;
  /** The bits of the piece that was open at the batch's start, and of that at its end. */
  readonly openBefore: number;
  readonly openAfter: number;
}

/** What a screening found, besides its notes. */
export interface Screened {
  /** The blocks that may fail, in order and counted from the batch's first. */
  readonly doubts: number[];
  /** Set if the last of those is sure to fail, so that no later one was looked at. */
  readonly isCutShort: boolean;
  readonly cuts?: Cuts;
}

/** The notes on a batch. */
export interface Notes {
  /** For each span, the length of its own code, or NaN if that was not needed. */
  readonly lengths: Float64Array;
  readonly byContent: Pick<Pieces, "prints" | "lengths">;
  readonly inStep: Pick<Pieces, "prints" | "lengths">;
}

/** The most spans, and the most pieces of either kind, in so many blocks. */
function mostIn(plan: AnyPlan, count: number): [number, number, number] {
  const { inputBits } = plan;
  return [
    count * Math.ceil(inputBits / SPAN_BITS),
    Math.floor((count * inputBits + LONGEST_PIECE) / SHORTEST_PIECE),
    needsInStep(plan) ? count * Math.ceil(inputBits / LONGEST_PIECE) : 0,
  ];
}

/** The bytes that the notes on so many blocks can take. */
export function notesBytes(plan: AnyPlan, count: number): number {
  const [spans, byContent, inStep] = mostIn(plan, count);
  return 8 * spans + (4 * PRINT + 2) * (byContent + inStep);
}

/** Room for the notes on so many blocks. */
export function notesRoom({ plan, checking }: StreamGuards, count: number): Uint8Array {
  return sharedBytes(checking.check ? notesBytes(plan, count) : 0);
}

/** The notes of a batch, where they lie in its room. */
export function notesOf(plan: AnyPlan, { count, notes: { buffer } }: HeldBatch): Notes {
  const [spans, byContent, inStep] = mostIn(plan, count);
  const lengths = new Float64Array(buffer, 0, spans);
  const prints = new Int32Array(buffer, 8 * spans, PRINT * (byContent + inStep));
  const bits = new Uint16Array(buffer, 8 * spans + prints.byteLength, byContent + inStep);
  return {
    lengths,
    byContent: { prints, lengths: bits },
    inStep: { prints: prints.subarray(PRINT * byContent), lengths: bits.subarray(byContent) },
  };
}

/** Clears the notes of a batch. */
export function wipeNotes({ plan, checking }: StreamGuards, { count, notes }: HeldBatch): void {
  if (checking.check) wipe(notes.subarray(0, notesBytes(plan, count)));
}

/** Adds pieces after the first `at`, and returns how many there are then. */
function appended(to: Notes["byContent"], at: number, { count, prints, lengths }: Pieces): number {
  to.prints.set(prints.subarray(0, PRINT * count), PRINT * at);
  to.lengths.set(lengths.subarray(0, count), at);
  return at + count;
}

/**
 * Notes the pieces of a batch. Where they begin depends on all earlier cuts, but two runs of cuts
 * nearly always fall together soon. So unless the open piece is known, it is found by cutting the
 * bits just before the batch.
 */
export function* notePieces(
  { plan, key }: StreamGuards,
  batch: HeldBatch,
  native?: NativeTwins,
  knownOpen?: number,
): Steps<Cuts> {
  const { first, count, held } = batch;
  const { inputBits } = plan;
  const notes = notesOf(plan, batch);
  const workspace = Workspace.borrow(native);
  const tape = new Tape(workspace);
  const cutter = new Cutter(workspace, tape, key);
  const load = (at: number, bits: number): void => {
    workspace.fillSpan(0, held.bytes, at - held.start, bits);
    tape.load(bits);
  };
  try {
    const [from, to] = [first * inputBits, (first + count) * inputBits];
    const past = Math.min(from, 8 * PAST_BYTES);
    tape.skipTo(from - past);
    load(from - past, past);
    cutter.byContent();
    const openBefore = cutter.openBits = knownOpen ?? cutter.openBits;
    // Even pieces follow the blocks. The others do not, and long spans are quicker.
    const period = needsInStep(plan) ? inputBits : to - from;
    let [byContent, inStep] = [0, 0];
    for (let at = 0, bits; from + at < to; at += bits) {
      load(from + at, bits = Math.min(SPAN_BITS, period - at % period));
      byContent = appended(notes.byContent, byContent, cutter.byContent());
      if (needsInStep(plan)) inStep = appended(notes.inStep, inStep, cutter.inStep());
      if (at % STEP_BITS < bits) yield 0;
    }
    return { byContent, inStep, openBefore, openAfter: cutter.openBits };
  } finally {
    cutter.clear();
    workspace.giveBack();
  }
}

function stepsOf({ bytes, bits }: Chunk): Chunk[] {
  return Array.from({ length: Math.ceil(bits / STEP_BITS) }, (_, i) => ({
    bytes: bytes.subarray(i * STEP_BITS / 8, (i + 1) * STEP_BITS / 8),
    bits: Math.min(STEP_BITS, bits - i * STEP_BITS),
  }));
}

/** Screens a batch. */
export function* screen(
  guards: StreamGuards,
  batch: HeldBatch,
  native?: NativeTwins,
): Steps<Screened> {
  const { plan, checking, seed } = guards;
  const { first, count, held } = batch;
  const { inputBits } = plan;
  const cuts = checking.check ? yield* notePieces(guards, batch, native) : undefined;
  const lengths = cuts && notesOf(plan, batch).lengths;
  const none = {};
  let spans = 0;
  const check = new SourceCheck(plan, seed, checking, true, native, {
    copies: () => none,
    onSkimmed: (length = NaN) => void (lengths![spans++] = length),
  });
  const doubts: number[] = [];
  let i = 0;
  try {
    check.resume(first, held);
    for (const block of chunksOf(held, first * inputBits, (first + count) * inputBits, inputBits)) {
      // A worker that is silent for long is taken to have failed, so a long block has steps too.
      for (const part of inputBits > STEP_BITS ? stepsOf(block) : [block]) {
        check.add(part);
        if (part !== block || i * inputBits % STEP_BITS < inputBits) yield 0;
      }
      if (check.endSkimmedBlock()) doubts.push(i);
      i++;
    }
    return { doubts, isCutShort: false, cuts };
  } catch (error) {
    if (!reasonOfRefusal(error)) throw error;
    return { doubts: [...doubts, i], isCutShort: true, cuts };
  } finally {
    check.clear();
  }
}
