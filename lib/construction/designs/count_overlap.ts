/** The overlap of any family of sets, counted through the sets that hold each position. */
import { lastWhere } from "../../base/search.ts";
import { CAN_SHARE } from "../../base/shared_memory.ts";

/**
 * A table with one set a row, and for each position the sets that hold it. Workers can share all of
 * it.
 */
export interface Holders {
  /** The table. Positions that lie far apart have been numbered anew, in their order. */
  readonly table: Uint32Array;
  readonly setSize: number;
  /** The sets that hold position p are listed in order in `sets`, from `starts[p]` on. */
  readonly starts: Uint32Array;
  readonly sets: Uint32Array;
}

/** 2^i, up to where it is infinite. */
const POWERS = Float64Array.from({ length: 1025 }, (_, i) => 2 ** i);

/** So many zero words that workers can share. */
export function sharedWords(length: number): Uint32Array {
  return new Uint32Array(
    CAN_SHARE ? new SharedArrayBuffer(4 * length) : new ArrayBuffer(4 * length),
  );
}

/** Sorts the entries of a table by their positions. */
export function holdersOf(table: Uint32Array, setSize: number): Holders {
  let last = 0;
  for (let i = 0; i < table.length; i++) if (table[i] > last) last = table[i];
  if (last > 4 * table.length) {
    const sorted = table.slice().sort();
    const ranks = sharedWords(table.length);
    for (let i = 0; i < table.length; i++) {
      ranks[i] = lastWhere(-1, table.length - 1, (at) => sorted[at] < table[i]) + 1;
    }
    [table, last] = [ranks, table.length];
  }
  const [starts, sets] = [sharedWords(last + 1), sharedWords(table.length)];
  for (let i = 0; i < table.length; i++) starts[table[i]]++;
  for (let position = 1; position <= last; position++) starts[position] += starts[position - 1];
  for (let i = table.length - 1; i >= 0; i--) sets[--starts[table[i]]] = i / setSize;
  return { table, setSize, starts, sets };
}

/** The function from i to the sum over j < i of 2^|S_i ∩ S_j|. No set may hold a position twice. */
export function overlapCounter({ table, setSize, starts, sets }: Holders): (set: number) => number {
  const shared = new Uint16Array(table.length / setSize);
  return (set) => {
    // Each earlier set counts 1, and each further position that it shares doubles that.
    let [sum, visits] = [set, 0];
    for (let i = set * setSize; i < (set + 1) * setSize; i++) {
      const first = starts[table[i]];
      let at = first;
      for (let other; (other = sets[at]) < set; at++) {
        const count = shared[other];
        sum += POWERS[count];
        if (count < 1024) shared[other] = count + 1;
      }
      visits += at - first;
    }
    if (16 * visits > set) shared.fill(0, 0, set);
    else {
      for (let i = set * setSize; i < (set + 1) * setSize; i++) {
        for (let at = starts[table[i]]; sets[at] < set; at++) shared[sets[at]] = 0;
      }
    }
    return sum;
  };
}
