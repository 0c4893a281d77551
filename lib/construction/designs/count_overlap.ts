/** The overlap of any family of sets, by counting intersections. */
import { lastWhere } from "../../base/search.ts";

/**
 * For a table with one set a row, returns the function from i to the sum over j < i of 2^|S_i ∩ S_j|.
 * No set may hold a position twice.
 */
export function overlapCounter(table: Uint32Array, setSize: number): (set: number) => number {
  // Every entry as position * 2^32 + set, sorted: the sets that hold a position then stand together.
  const pairs = new Uint32Array(2 * table.length);
  for (let i = 0; i < table.length; i++) {
    pairs[2 * i] = i / setSize;
    pairs[2 * i + 1] = table[i];
  }
  new BigUint64Array(pairs.buffer).sort();
  const shared = new Uint32Array(table.length / setSize);

  return (set) => {
    for (const position of table.subarray(set * setSize, (set + 1) * setSize)) {
      const before = lastWhere(-1, table.length - 1, (i) => pairs[2 * i + 1] < position);
      for (let i = before + 1; pairs[2 * i] < set; i++) shared[pairs[2 * i]]++;
    }
    let sum = 0;
    for (let j = 0; j < set; j++) sum += shared[j] < 30 ? 1 << shared[j] : 2 ** shared[j];
    shared.fill(0, 0, set);
    return sum;
  };
}
