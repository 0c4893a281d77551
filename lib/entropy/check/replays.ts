/**
 * Finds source bits that were seen before, at any offset, by fingerprints of short pieces.
 *
 * It keeps 96 bits for each piece of about 1,024, under a key that is made for the run, and the bits of the
 * one piece that is still open.
 */
import { bytesFor } from "../../support/bits.ts";
import { SPAN_BITS, type Workspace } from "./workspace.ts";

const SHORTEST_PIECE = 512;
/** The longest piece. */
export const LONGEST_PIECE = 4096;
/** The pieces of 64 bytes or more that are remembered, as a logarithm: 8 MiB at least. */
const SLOT_BITS = 17;
const ALIGNED_SLOT_BITS = 15;
const KEY_BYTES = 32 * (3 + LONGEST_PIECE / 32);
/** The marks that the kernel gives to pieces. */
const NEW = 0;
const CONTINUED = 2;

/** The bits of a span that are copies of earlier ones, and in how many unbroken runs. */
export interface Copies {
  bits: number;
  runs: number;
  /** The bits before the span that turned out to be copies, as part of its first piece. */
  bitsBefore: number;
}

interface History {
  readonly at: number;
  readonly slotBits: number;
}

/** The recent past of one run. */
export class Replays {
  readonly #workspace: Workspace;
  readonly #key: number;
  readonly #tape: number;
  readonly #ends: Uint32Array;
  readonly #prints: number;
  readonly #marks: number;
  readonly #history: History;
  readonly #aligned: History;
  /** On the tape: where the open piece begins, where the latest span does, and where both end. */
  #open = 0;
  #start = 0;
  #end = 0;

  /** `runBits` is the length of the run, which for a stream is infinite. */
  constructor(workspace: Workspace, runBits: number) {
    const pieces = (SPAN_BITS + LONGEST_PIECE) / SHORTEST_PIECE;
    const history = (slotBits: number): History => ({
      at: workspace.allocate(64 + (20 << slotBits)),
      slotBits,
    });
    this.#workspace = workspace;
    this.#key = workspace.allocate(KEY_BYTES);
    this.#tape = workspace.allocate(bytesFor(SPAN_BITS + LONGEST_PIECE) + 128);
    this.#ends = new Uint32Array(workspace.bytes.buffer, workspace.allocate(4 * pieces), pieces);
    this.#prints = workspace.allocate(16 * pieces);
    this.#marks = workspace.allocate(pieces);
    this.#history = history(
      Math.min(SLOT_BITS, Math.ceil(Math.log2(1 + runBits / SHORTEST_PIECE))),
    );
    this.#aligned = history(runBits === Infinity ? ALIGNED_SLOT_BITS : 0);
    workspace.bytes.set(crypto.getRandomValues(new Uint8Array(KEY_BYTES)), this.#key);
  }

  /** Takes the workspace's span, of so many bits. The other methods then speak of it. */
  load(bits: number): void {
    const { kernels, span } = this.#workspace;
    kernels.append(this.#tape, this.#end, span.byteOffset, bytesFor(bits));
    this.#start = this.#end;
    this.#end += bits;
  }

  #recall({ at, slotBits }: History, from: number, count: number): Copies {
    const { kernels, bytes } = this.#workspace;
    const ends = this.#ends;
    kernels.fingerprint(this.#prints, this.#key, this.#tape, from, ends.byteOffset, count);
    kernels.recall(this.#marks, at, slotBits, this.#prints, count);
    const copies = { bits: 0, runs: 0, bitsBefore: 0 };
    for (let i = 0, start = from; i < count; start = ends[i++]) {
      const mark = bytes[this.#marks + i];
      if (mark === NEW) continue;
      const before = Math.max(0, this.#start - start);
      copies.bitsBefore += before;
      copies.bits += ends[i] - start - before;
      if (mark !== CONTINUED || i === 0) copies.runs++;
    }
    return copies;
  }

  /** Remembers the span in pieces that its content cuts, and finds its copies wherever they lie. */
  anywhere(): Copies {
    const { cut } = this.#workspace.kernels;
    const count = cut(
      this.#ends.byteOffset,
      this.#tape,
      this.#open,
      this.#end,
      SHORTEST_PIECE,
      LONGEST_PIECE,
    );
    const copies = this.#recall(this.#history, this.#open, count);
    if (count > 0) this.#open = this.#ends[count - 1];
    return copies;
  }

  /** The same in even pieces, which leave out no bit of a block that repeats an earlier one. */
  inStep(): Copies {
    const count = Math.ceil((this.#end - this.#start) / LONGEST_PIECE);
    for (let i = 0; i < count; i++) {
      this.#ends[i] = Math.min(this.#end, this.#start + (i + 1) * LONGEST_PIECE);
    }
    return this.#recall(this.#aligned, this.#start, count);
  }

  /** The lag in bits, up to `most`, at which the span's last `words` times 56 bits best repeat, or 0. */
  closestLag(words: number, most: number): number {
    const from = this.#end - 56 * words - 8;
    const reach = Math.min(most, from - this.#start);
    return reach < 8 ? 0 : this.#workspace.kernels.closestLag(this.#tape, from, words, reach);
  }

  /** Forgets the span's bits, but for the open piece. */
  unload(): void {
    const tape = this.#tape;
    const dropped = this.#open >> 3;
    const used = bytesFor(this.#end);
    this.#workspace.bytes.copyWithin(tape, tape + dropped, tape + used).fill(
      0,
      tape + used - dropped,
      tape + used,
    );
    this.#open -= 8 * dropped;
    this.#end -= 8 * dropped;
  }
}
