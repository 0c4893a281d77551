/**
 * Cuts a source into short pieces, and takes a fingerprint of each: 96 bits for a piece of about
 * 1,024, under a key that is made for the run. Any thread can do that for any part of a source.
 */
import type { Tape } from "./tape.ts";
import { SPAN_BITS, type Workspace } from "./workspace.ts";

/** The shortest piece that the content cuts, and the longest piece of all. */
export const SHORTEST_PIECE = 512;
export const LONGEST_PIECE = 4096;
/** The most pieces that end in one span. */
export const SPAN_PIECES: number = (SPAN_BITS + LONGEST_PIECE) / SHORTEST_PIECE;
/** The words of a print: 96 bits of fingerprint, and a hash. */
export const PRINT = 4;
/** As in kernels/history.ts. A row of 640 bytes is enough for the longest piece. */
export const KEY_BYTES: number = 64 + 6 * 640;

/** Pieces that follow each other. The arrays may have room for more. */
export interface Pieces {
  readonly count: number;
  /** The sum of their lengths. */
  readonly bits: number;
  readonly prints: Int32Array;
  /** In bits. */
  readonly lengths: Uint16Array;
}

/** Gives the pieces of the span that a tape ends with. They are valid until it is asked again. */
export class Cutter {
  /** The bits at the end of the tape that belong to no piece yet. */
  openBits = 0;
  readonly #workspace: Workspace;
  readonly #tape: Tape;
  readonly #key: Uint8Array<ArrayBuffer>;
  readonly #ends: Int32Array;
  readonly #prints: Int32Array;
  readonly #lengths = new Uint16Array(SPAN_PIECES);

  /** Without a key, it makes its own. */
  constructor(workspace: Workspace, tape: Tape, key?: Uint8Array) {
    const buffer = workspace.bytes.buffer as ArrayBuffer;
    this.#workspace = workspace;
    this.#tape = tape;
    this.#key = new Uint8Array(buffer, workspace.allocate(KEY_BYTES), KEY_BYTES);
    this.#ends = workspace.words(SPAN_PIECES);
    this.#prints = workspace.words(PRINT * SPAN_PIECES);
    if (key) this.#key.set(key);
    else crypto.getRandomValues(this.#key);
  }

  #printed(from: number, count: number): Pieces {
    const { kernels, native, bytes } = this.#workspace;
    const [ends, prints, lengths] = [this.#ends, this.#prints, this.#lengths];
    const [out, key, tape] = [prints.byteOffset, this.#key.byteOffset, this.#tape.at];
    if (native) native.fingerprint(bytes, out, key, tape, from, ends.byteOffset, count);
    else kernels.fingerprint(out, key, tape, from, ends.byteOffset, count);
    let end = from;
    for (let i = 0; i < count; end = ends[i++]) lengths[i] = ends[i] - end;
    return { count, bits: end - from, prints, lengths };
  }

  /** Pieces that the content cuts, so that a replay is cut alike wherever it lies. */
  byContent(): Pieces {
    const { start, end } = this.#tape;
    const from = start - this.openBits;
    const count = this.#tape.cut(this.#ends.byteOffset, from, SHORTEST_PIECE, LONGEST_PIECE);
    this.openBits = end - (count > 0 ? this.#ends[count - 1] : from);
    return this.#printed(from, count);
  }

  /** Even pieces, which leave out no bit of a block that repeats an earlier one. */
  inStep(): Pieces {
    const { start, end } = this.#tape;
    const count = Math.ceil((end - start) / LONGEST_PIECE);
    for (let i = 0; i < count; i++) this.#ends[i] = Math.min(end, start + (i + 1) * LONGEST_PIECE);
    return this.#printed(start, count);
  }

  /** Forgets what it keeps outside the workspace. */
  clear(): void {
    this.#lengths.fill(0);
  }
}
