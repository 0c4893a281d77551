/**
 * Finds source bits that were seen before, at any offset, by fingerprints of short pieces.
 *
 * It keeps 96 bits for each piece of about 1,024, under a key that is made for the run.
 */
import { CONTINUED, Landmarks, NEW } from "./landmarks.ts";
import type { Tape } from "./tape.ts";
import { SPAN_BITS, type Workspace } from "./workspace.ts";

const SHORTEST_PIECE = 512;
/** The longest piece. */
export const LONGEST_PIECE = 4096;
/** The pieces of 64 bytes or more that are remembered, as a logarithm: 8 MiB at least. */
const SLOT_BITS = 17;
const ALIGNED_SLOT_BITS = 15;
/** As in kernels/history.ts. A row of 640 bytes is enough for the longest piece. */
const KEY_BYTES = 64 + 6 * 640;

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
  readonly #tape: Tape;
  readonly #ends: Int32Array;
  readonly #prints: Int32Array;
  readonly #marks: Uint8Array;
  readonly #history: History;
  readonly #aligned: History;
  readonly #landmarks?: Landmarks;
  /** The bits of the piece that is still open. */
  #openBits = 0;
  /** The bits of the unbroken run of a landmark's pieces that ends with the last closed one. */
  #loopBits = 0;
  /** The longest such run so far. */
  longestLoop = 0;

  constructor(workspace: Workspace, tape: Tape, blockBits: number, isStream: boolean) {
    const pieces = (SPAN_BITS + LONGEST_PIECE) / SHORTEST_PIECE;
    const history = (slotBits: number): History => ({
      at: workspace.allocate(64 + (20 << slotBits)),
      slotBits,
    });
    this.#workspace = workspace;
    this.#tape = tape;
    this.#key = workspace.allocate(KEY_BYTES);
    this.#ends = workspace.words(pieces);
    this.#prints = workspace.words(4 * pieces);
    this.#marks = new Uint8Array(workspace.bytes.buffer, workspace.allocate(pieces), pieces);
    this.#history = history(
      isStream
        ? SLOT_BITS
        : Math.min(SLOT_BITS, Math.ceil(Math.log2(1 + blockBits / SHORTEST_PIECE))),
    );
    this.#aligned = history(isStream ? ALIGNED_SLOT_BITS : 0);
    // A landmark holds a whole block wherever the blocks begin, past the pieces that it may take to find it.
    if (isStream) this.#landmarks = new Landmarks(2 * blockBits + 10 * LONGEST_PIECE);
    else if (blockBits > SHORTEST_PIECE << SLOT_BITS) {
      this.#landmarks = new Landmarks(10 * LONGEST_PIECE);
    }
    crypto.getRandomValues(
      new Uint8Array(workspace.bytes.buffer as ArrayBuffer, this.#key, KEY_BYTES),
    );
  }

  /** What the marks of `count` pieces, the first from a place on the tape, say of the span. */
  #copies(from: number, count: number): Copies {
    const ends = this.#ends;
    const copies = { bits: 0, runs: 0, bitsBefore: 0 };
    for (let i = 0, start = from; i < count; start = ends[i++]) {
      const mark = this.#marks[i];
      if (mark === NEW) continue;
      const before = Math.max(0, this.#tape.start - start);
      copies.bitsBefore += before;
      copies.bits += ends[i] - start - before;
      if (mark !== CONTINUED || i === 0) copies.runs++;
    }
    return copies;
  }

  #recall({ at, slotBits }: History, from: number, count: number): Copies {
    const { kernels, native, bytes } = this.#workspace;
    const prints = this.#prints.byteOffset;
    const ends = this.#ends.byteOffset;
    if (native) native.fingerprint(bytes, prints, this.#key, this.#tape.at, from, ends, count);
    else kernels.fingerprint(prints, this.#key, this.#tape.at, from, ends, count);
    kernels.recall(this.#marks.byteOffset, at, slotBits, prints, count);
    return this.#copies(from, count);
  }

  /** Remembers the span in pieces that its content cuts, and finds its copies wherever they lie. */
  anywhere(): Copies {
    const { start, end, position } = this.#tape;
    const ends = this.#ends;
    const marks = this.#marks;
    const from = start - this.#openBits;
    const count = this.#tape.cut(ends.byteOffset, from, SHORTEST_PIECE, LONGEST_PIECE);
    this.#openBits = end - (count > 0 ? ends[count - 1] : from);
    const near = this.#recall(this.#history, from, count);
    if (!this.#landmarks?.recall(marks, this.#prints, count, position - start, ends)) return near;
    for (let i = 0, before = from; i < count; before = ends[i++]) {
      this.#loopBits = marks[i] === NEW
        ? 0
        : ends[i] - before + (marks[i] === CONTINUED ? this.#loopBits : 0);
      this.longestLoop = Math.max(this.longestLoop, this.#loopBits);
    }
    const far = this.#copies(from, count);
    return far.bits > near.bits ? far : near;
  }

  /** The same in even pieces, which leave out no bit of a block that repeats an earlier one. */
  inStep(): Copies {
    const { start, end } = this.#tape;
    const count = Math.ceil((end - start) / LONGEST_PIECE);
    for (let i = 0; i < count; i++) this.#ends[i] = Math.min(end, start + (i + 1) * LONGEST_PIECE);
    return this.#recall(this.#aligned, start, count);
  }

  /** Forgets what it keeps outside the workspace. */
  clear(): void {
    this.#landmarks?.clear();
  }
}
