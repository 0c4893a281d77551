/** The code that learns which bit follows each run of up to eight. */
import { learnedBits } from "./frequencies.ts";

const LONGEST = 8;

/** By eight bits and the four after them. */
const byNibble = new Int32Array(1 << LONGEST + 4);
/** By a context and the bit after it. */
const byBit = new Int32Array(2 << LONGEST);

/** The bits for `count` bytes, under the best length of context. Zeros stand before the first. */
export function chainBits(bytes: Uint8Array, count: number): number {
  for (let i = 0, before = 0; i < count; before = bytes[i++]) {
    byNibble[before << 4 | bytes[i] >> 4]++;
    byNibble[(before & 15) << 8 | bytes[i]]++;
  }
  for (let run = 0; run < byNibble.length; run++) {
    for (let rest = 0; rest < 4; rest++) byBit[run >> rest & byBit.length - 1] += byNibble[run];
  }
  let least = Infinity;
  for (let size = byBit.length; size >= 2; size /= 2) {
    let bits = 0;
    for (let context = 0; context < size; context += 2) bits += learnedBits(byBit, context, 2);
    least = Math.min(least, bits);
    // Dropping the oldest bit of the contexts folds the table in half.
    for (let i = 0; i < size / 2; i++) byBit[i] += byBit[i + size / 2];
  }
  byNibble.fill(0);
  byBit.fill(0);
  return least + Math.log2(LONGEST + 1);
}
