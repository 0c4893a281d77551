/**
 * Runs of fingerprints from ever further back, by which a stream that loops is known however long
 * the loop.
 *
 * Landmark i is taken i intervals into the stream, and replaces the last one whose number ended in
 * as many zero bits. So one stands for each power of two of age, and a loop meets one within about
 * three rounds. The first is kept for good.
 */
import { type Pieces, PRINT } from "./pieces.ts";

const LEAST_INTERVAL_BITS = 2 ** 25;
/**
 * The mark of a piece that a landmark does not know, that it begins with, and that it goes on with.
 */
export const NEW = 0;
const FOUND = 1;
export const CONTINUED = 2;
/**
 * A stream's first pieces may be cut otherwise when they come again, so any of these may begin a
 * match.
 */
const ENTRIES = 8;
const FILTER_SIZE = 2 ** 13;

/** Whether a filter has the bit for the low bits of a hash. */
function has(filter: Uint8Array, hash: number): boolean {
  return (filter[hash >> 3 & FILTER_SIZE - 1] >> (hash & 7) & 1) === 1;
}

function mark(filter: Uint8Array, hash: number): void {
  filter[hash >> 3 & FILTER_SIZE - 1] |= 1 << (hash & 7);
}

/** The landmarks of one stream. */
export class Landmarks {
  readonly #runBits: number;
  readonly #interval: number;
  /** Each is the prints of consecutive pieces. */
  readonly #runs: number[][] = [];
  /** By the low bits of a hash, whether a landmark may begin with it. */
  readonly #filter = new Uint8Array(FILTER_SIZE);
  #taken = 0;
  #recording?: { run: number[]; until: number };
  #following?: { run: number[]; at: number };

  /** A landmark covers `runBits` bits. */
  constructor(runBits: number) {
    this.#runBits = runBits;
    this.#interval = Math.max(LEAST_INTERVAL_BITS, 2 * runBits);
  }

  #find(prints: Int32Array, from: number): number {
    const holds = (run: number[], at: number): boolean =>
      run[at] === prints[from] && run[at + 1] === prints[from + 1] &&
      run[at + 2] === prints[from + 2];
    const following = this.#following;
    if (following && holds(following.run, following.at += PRINT)) return CONTINUED;
    this.#following = undefined;
    for (const run of this.#runs) {
      // The hash picks what is compared, so a piece is held against one print here.
      let at = 0;
      while (at < ENTRIES * PRINT && run?.[at + 3] !== prints[from + 3]) at += PRINT;
      if (at === ENTRIES * PRINT) {
        continue;
      }
      if (!holds(run, at)) {
        break;
      }
      this.#following = { run, at };
      return FOUND;
    }
    return NEW;
  }

  #record(prints: Int32Array, from: number, position: number): void {
    if (!this.#recording) {
      const number = this.#taken++;
      const slot = number && 32 - Math.clz32(number & -number);
      if (this.#following?.run !== this.#runs[slot]) this.#runs[slot]?.fill(0);
      this.#recording = { run: this.#runs[slot] = [], until: position + this.#runBits };
      this.#filter.fill(0);
      for (const run of this.#runs) {
        for (let i = 0; i < ENTRIES; i++) mark(this.#filter, run?.[PRINT * i + 3]);
      }
    }
    const { run, until } = this.#recording;
    if (run.length < ENTRIES * PRINT) mark(this.#filter, prints[from + 3]);
    run.push(prints[from], prints[from + 1], prints[from + 2], prints[from + 3]);
    if (position >= until) this.#recording = undefined;
  }

  /**
   * Marks pieces that begin `position` bits into the stream, and remembers those that are due.
   * Tells whether it knew any.
   */
  recall(marks: Uint8Array, { count, prints, lengths }: Pieces, position: number): boolean {
    let known = false;
    const filter = this.#filter;
    marks.fill(NEW, 0, count);
    for (let i = 0; i < count; i++) {
      // Nearly all pieces are passed over here.
      const isBusy = this.#following || this.#recording;
      const due = isBusy ? 0 : this.#taken * this.#interval;
      while (
        (position += lengths[i]) < due && !has(filter, prints[PRINT * i + 3])
      ) if (++i === count) return known;
      if (this.#following || has(filter, prints[PRINT * i + 3])) {
        known = (marks[i] = this.#find(prints, PRINT * i)) !== NEW || known;
      }
      if (this.#recording || position >= this.#taken * this.#interval) {
        this.#record(prints, PRINT * i, position);
      }
    }
    return known;
  }

  clear(): void {
    for (const run of this.#runs) run?.fill(0);
    this.#filter.fill(0);
  }
}
