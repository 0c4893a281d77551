/**
 * The greedy design of Raz, Reingold and Vadhan, "Extracting all the randomness and reducing the
 * error in Trevisan's extractors" (2002).
 *
 * The seed has t rows of q places, and each set takes one place in each row. Every earlier set has
 * a weight, which starts at 1 and doubles with each position that it shares. In each row the new
 * set takes the place whose holders weigh least. The weights then add up to its overlap.
 */
import type { Steps } from "../../base/steps.ts";

/** The sizes of a greedy design: M, t and q. */
export interface GreedyShape {
  readonly sets: number;
  readonly setSize: number;
  readonly order: number;
}

/** One row of the seed, with the sets that hold each of its places. */
class Row {
  readonly #counts: Uint16Array;
  /** Those of place v begin at v times the room. */
  #holders: Uint16Array;
  #room: number;

  constructor({ sets, order }: GreedyShape) {
    this.#counts = new Uint16Array(order);
    this.#room = Math.ceil(1.1 * sets / order) + 8;
    this.#holders = new Uint16Array(order * this.#room);
  }

  /** The first of the places whose holders weigh least. */
  lightest(weights: Float64Array): number {
    const [counts, holders, room] = [this.#counts, this.#holders, this.#room];
    let [best, least] = [0, Infinity];
    for (let place = 0; place < counts.length; place++) {
      let at = place * room;
      const end = at + counts[place];
      let [a, b] = [0, 0];
      // Four at a time do not wait for each other. A place that is too heavy already is left.
      for (; at + 3 < end && a + b < least; at += 4) {
        a += weights[holders[at]] + weights[holders[at + 1]];
        b += weights[holders[at + 2]] + weights[holders[at + 3]];
      }
      for (; at < end && a + b < least; at++) a += weights[holders[at]];
      if (a + b < least) [best, least] = [place, a + b];
    }
    return best;
  }

  /** Doubles the weights of a place's holders, and adds a set to them. */
  take(place: number, set: number, weights: Float64Array): void {
    if (this.#counts[place] === this.#room) this.#grow();
    const holders = this.#holders;
    const end = place * this.#room + this.#counts[place]++;
    for (let at = place * this.#room; at < end; at++) weights[holders[at]] *= 2;
    holders[end] = set;
  }

  #grow(): void {
    const [old, room] = [this.#holders, this.#room];
    this.#room = Math.ceil(1.5 * room);
    this.#holders = new Uint16Array(this.#counts.length * this.#room);
    for (let place = 0; place < this.#counts.length; place++) {
      this.#holders.set(old.subarray(place * room, (place + 1) * room), place * this.#room);
    }
  }
}

/** Writes the sets into a table, and gives their overlap. */
export function* greedySets(shape: GreedyShape, table: Uint32Array): Steps<number> {
  const { sets, setSize, order } = shape;
  const rows = Array.from({ length: setSize }, () => new Row(shape));
  const weights = new Float64Array(sets);
  function overlapOfNext(set: number): number {
    weights.fill(1, 0, set);
    for (let a = 0; a < setSize; a++) {
      const place = rows[a].lightest(weights);
      rows[a].take(place, set, weights);
      table[set * setSize + a] = a * order + place;
    }
    let sum = 0;
    for (let other = 0; other < set; other++) sum += weights[other];
    return sum;
  }
  let overlap = 0;
  for (let set = 0; set < sets; set++) {
    overlap = Math.max(overlap, overlapOfNext(set));
    yield (set / sets) ** 2;
  }
  return overlap;
}

/**
 * The proof bounds the logarithm of the overlap per set by t ln(1 + 1/q). The choice lowers it by
 * about this factor.
 */
const USUAL_GAIN = 1.33;

/**
 * About the least q whose overlap is within a budget. A `gain` that was measured nearby makes it
 * closer.
 */
export function likelyOrder(
  sets: number,
  setSize: number,
  budget: number,
  gain = USUAL_GAIN,
): number {
  const order = 1 / Math.expm1(gain * Math.log(budget / Math.max(1, sets - 1)) / setSize);
  return Math.max(1, Math.min(sets, Math.ceil(order)));
}

/** The gain that one try has shown. */
export function gainOf({ sets, setSize, order }: GreedyShape, overlap: number): number {
  return setSize * Math.log1p(1 / order) / Math.log(overlap / (sets - 1));
}
