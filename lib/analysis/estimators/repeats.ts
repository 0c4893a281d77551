/**
 * 6.3.5 and 6.3.6: the two estimators that count repeated tuples, in time linear in the length.
 *
 * Identity: the places of one W-tuple are a run of suffixes that share W symbols or more. A pair of
 * suffixes shares the least of the lengths between them, and so counts for every W up to that.
 */
import type { Steps } from "../../base/steps.ts";
import { bitsFor, type Sequence, upperBound } from "./sequence.ts";
import { sortSuffixes, toSharedLengths } from "./suffix_array.ts";

/** A tuple that occurs this often is common enough to estimate its probability from. */
const COMMON = 35;

/** By W: the most occurrences of one W-tuple, and the pairs of equal ones. */
function countTuples(shared: Int32Array): { most: Int32Array; pairs: Float64Array } {
  let longest = 0;
  for (let i = 0; i < shared.length; i++) longest = Math.max(longest, shared[i]);
  const most = new Int32Array(longest + 2);
  const pairs = new Float64Array(longest + 2);
  // The places whose shared length is below all later ones so far. Place 0 has length 0 and stays.
  const stack = new Int32Array(longest + 2);
  for (let i = 1, top = 0; i <= shared.length; i++) {
    const next = i < shared.length ? shared[i] : 0;
    while (top > 0 && shared[stack[top]] >= next) {
      const at = stack[top--];
      const length = shared[at];
      pairs[length] += (at - stack[top]) * (i - at);
      most[length] = Math.max(most[length], i - stack[top]);
    }
    if (next > 0) stack[++top] = i;
    else stack[0] = i;
  }
  for (let w = longest - 1; w > 0; w--) {
    most[w] = Math.max(most[w], most[w + 1]);
    pairs[w] += pairs[w + 1];
  }
  return { most, pairs };
}

/** The t-tuple and the longest repeated substring estimates. One that cannot run is left out. */
export function* repeats(
  { symbols, values }: Sequence,
): Steps<{ tuple?: number; longestRepeat?: number }> {
  const { length } = symbols;
  const order = new Int32Array(length);
  let share = 0;
  for (const _ of sortSuffixes(symbols, values, order)) yield share += (0.7 - share) / 8;
  for (const part of toSharedLengths(symbols, order)) yield 0.7 + 0.25 * part;
  const { most, pairs } = countTuples(order);

  let common = 0;
  let rare = 0;
  for (let w = 1; most[w] >= 2; w++) {
    const places = length - w + 1;
    if (most[w] >= COMMON) common = Math.max(common, (most[w] / places) ** (1 / w));
    else rare = Math.max(rare, (pairs[w] / (places * (places - 1) / 2)) ** (1 / w));
  }
  const figure = (p: number): number | undefined => p ? bitsFor(upperBound(p, length)) : undefined;
  return { tuple: figure(common), longestRepeat: figure(rare) };
}
