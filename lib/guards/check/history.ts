/**
 * Tells which pieces of a source were seen before. That takes all earlier pieces in order, so it is
 * the one part of a stream's check that cannot be shared among threads.
 */
import { CONTINUED, Landmarks, NEW } from "./landmarks.ts";
import { LONGEST_PIECE, type Pieces, PRINT, SHORTEST_PIECE, SPAN_PIECES } from "./pieces.ts";
import type { Workspace } from "./workspace.ts";

/** The pieces of 64 bytes or more that are remembered, as a logarithm: 8 MiB at least. */
const SLOT_BITS = 17;
const IN_STEP_SLOT_BITS = 15;

/** The bits of a span that are copies of earlier ones, and in how many unbroken runs. */
export interface Copies {
  bits: number;
  runs: number;
  /** The bits before the span that turned out to be copies, as part of its first piece. */
  bitsBefore: number;
}

/** The past of one source, as pieces of one kind. */
export class History {
  /** The bits of the longest unbroken run of a landmark's pieces so far. */
  longestLoop = 0;
  readonly #workspace: Workspace;
  readonly #slotBits: number;
  readonly #landmarks?: Landmarks;
  /** The kernel's table, and its room for prints and their marks. */
  readonly #table: number;
  readonly #prints: Int32Array;
  readonly #marks: Uint8Array;
  /** Of the latest pieces: their marks by the table and by the landmarks. */
  #pieces?: Pieces;
  #near = new Uint8Array();
  #far = new Uint8Array();
  /** The first of them that no span has had, where in the source it begins, and where all end. */
  #next = 0;
  #position = 0;
  #end = 0;
  #loopBits = 0;

  constructor(workspace: Workspace, slotBits: number, landmarks?: Landmarks) {
    const { buffer } = workspace.bytes;
    this.#workspace = workspace;
    this.#slotBits = slotBits;
    this.#landmarks = landmarks;
    this.#table = workspace.allocate(64 + (20 << slotBits));
    this.#prints = workspace.words(PRINT * SPAN_PIECES);
    this.#marks = new Uint8Array(buffer, workspace.allocate(SPAN_PIECES), SPAN_PIECES);
  }

  /** One for pieces that the content cuts. */
  static byContent(workspace: Workspace, blockBits: number, isStream: boolean): History {
    const reach = 10 * LONGEST_PIECE;
    // A landmark holds a whole block wherever the blocks begin, past the pieces that it may take to
    // find it.
    if (isStream) return new History(workspace, SLOT_BITS, new Landmarks(2 * blockBits + reach));
    const slotBits = Math.min(SLOT_BITS, Math.ceil(Math.log2(1 + blockBits / SHORTEST_PIECE)));
    const isLong = blockBits > SHORTEST_PIECE << SLOT_BITS;
    return new History(workspace, slotBits, isLong ? new Landmarks(reach) : undefined);
  }

  /** One for the even pieces of a stream. */
  static inStep(workspace: Workspace): History {
    return new History(workspace, IN_STEP_SLOT_BITS);
  }

  /** Remembers the next pieces. Tells whether it knew any. */
  take(pieces: Pieces): boolean {
    const { count, bits, prints } = pieces;
    if (this.#near.length < count) {
      [this.#near, this.#far] = [new Uint8Array(2 * count), new Uint8Array(2 * count)];
    }
    let known = 0;
    for (let at = 0; at < count; at += SPAN_PIECES) {
      const size = Math.min(SPAN_PIECES, count - at);
      this.#prints.set(prints.subarray(PRINT * at, PRINT * (at + size)));
      const [marks, from] = [this.#marks.byteOffset, this.#prints.byteOffset];
      known |= this.#workspace.kernels.recall(marks, this.#table, this.#slotBits, from, size);
      this.#near.set(this.#marks.subarray(0, size), at);
    }
    const isFar = this.#landmarks?.recall(this.#far, pieces, this.#end);
    this.#pieces = pieces;
    this.#next = 0;
    this.#position = this.#end;
    this.#end += bits;
    return known !== 0 || !!isFar;
  }

  /**
   * The copies in the span that begins at `start`, and has the pieces that end by `last`. The spans
   * of the latest pieces must be asked for in order.
   */
  copiesIn(start: number, last: number): Copies {
    const { count, lengths } = this.#pieces!;
    const [near, far] = [0, 1].map(() => ({ bits: 0, runs: 0, bitsBefore: 0 }));
    const first = this.#next;
    let [i, position] = [first, this.#position];
    const add = (copies: Copies, mark: number): void => {
      const before = Math.max(0, start - position);
      copies.bitsBefore += before;
      copies.bits += lengths[i] - before;
      if (mark !== CONTINUED || i === first) copies.runs++;
    };
    for (; i < count && position + lengths[i] <= last; position += lengths[i++]) {
      if (this.#near[i] !== NEW) add(near, this.#near[i]);
      const mark = this.#far[i];
      if (mark === NEW) continue;
      add(far, mark);
      this.#loopBits = lengths[i] + (mark === CONTINUED ? this.#loopBits : 0);
      this.longestLoop = Math.max(this.longestLoop, this.#loopBits);
    }
    [this.#next, this.#position] = [i, position];
    return far.bits > near.bits ? far : near;
  }

  /** Forgets what it keeps outside the workspace. */
  clear(): void {
    this.#landmarks?.clear();
  }
}
