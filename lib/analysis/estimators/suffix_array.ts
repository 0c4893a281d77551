/**
 * Suffixes in order, in linear time, by the induced sorting of Nong, Zhang and Chan.
 *
 * A suffix is small if it sorts before the next, and a valley if it is small and the one before is not.
 * Once the valleys are in order, one scan upwards places all large suffixes and one downwards all small
 * ones. The same two scans first order the stretches between valleys, whose names make a text of at most
 * half the length; its suffixes order the valleys.
 */
import type { Steps } from "../../base/steps.ts";
import { inStretches } from "./sequence.ts";

type Text = Uint8Array | Int32Array;

const EMPTY = 0;

/** For each symbol, where its suffixes begin in the order; then the end. */
function bucketStarts(text: Text, values: number): Int32Array {
  const starts = new Int32Array(values + 1);
  for (let i = 0; i < text.length; i++) starts[text[i] + 1]++;
  for (let value = 0; value < values; value++) starts[value + 1] += starts[value];
  return starts;
}

/** The valleys, in the text's order. */
function valleysOf(text: Text): Int32Array {
  const valleys = new Int32Array((text.length >> 1) + 1);
  let first = valleys.length;
  for (let i = text.length - 2, nextIsSmall = 0; i >= 0; i--) {
    const isSmall = text[i] - text[i + 1] - nextIsSmall >>> 31;
    valleys[first - 1] = i + 1;
    first -= nextIsSmall & ~isSmall;
    nextIsSmall = isSmall;
  }
  return valleys.subarray(first);
}

/** An entry is a suffix, or its complement if the suffix before it is small. */
function placeLarge(text: Text, order: Int32Array, next: Int32Array): void {
  const last = text.length - 1;
  order[next[text[last]]++] = last > 0 && text[last - 1] < text[last] ? ~last : last;
  for (let i = 0; i <= last; i++) {
    const suffix = order[i] - 1;
    if (suffix < 0) continue;
    const symbol = text[suffix];
    order[next[symbol]++] = suffix > 0 ? suffix ^ text[suffix - 1] - symbol >> 31 : 0;
  }
}

/** It leaves plain suffixes, and at the end of `valleys`, if given, the valleys in the order found. */
function placeSmall(text: Text, order: Int32Array, ends: Int32Array, valleys?: Int32Array): void {
  for (let i = text.length - 1, found = valleys?.length ?? 0; i >= 0; i--) {
    const entry = order[i];
    if (entry >= 0) {
      if (valleys && entry > 0 && i >= ends[text[entry]]) valleys[--found] = entry;
      continue;
    }
    const suffix = ~entry - 1;
    const symbol = text[suffix];
    order[i] = ~entry;
    order[--ends[symbol]] = suffix > 0 ? suffix ^ text[suffix - 1] - symbol - 1 >> 31 : 0;
  }
}

function* induce(
  text: Text,
  order: Int32Array,
  starts: Int32Array,
  valleys: Int32Array,
  found?: Int32Array,
): Steps {
  const ends = starts.slice(1);
  order.fill(EMPTY);
  for (let i = valleys.length - 1; i >= 0; i--) order[--ends[text[valleys[i]]]] = valleys[i];
  placeLarge(text, order, starts.slice());
  yield 0;
  ends.set(starts.subarray(1));
  placeSmall(text, order, ends, found);
  yield 0;
}

/** Turns `valleys` into the names of their stretches, and tells how many names there are. */
function nameStretches(
  text: Text,
  valleys: Int32Array,
  sorted: Int32Array,
  scratch: Int32Array,
): number {
  // The last stretch runs off the text, and equals no other.
  for (let i = 0; i < valleys.length; i++) {
    scratch[valleys[i] >> 1] = i + 1 < valleys.length ? valleys[i + 1] - valleys[i] + 1 : 0;
  }
  let names = 0;
  for (let i = 0, before = 0, lengthBefore = -1; i < sorted.length; i++) {
    const at = sorted[i];
    const length = scratch[at >> 1];
    let same = length === lengthBefore;
    for (let j = 0; same && j < length; j++) same = text[at + j] === text[before + j];
    if (!same) names++;
    scratch[at >> 1] = names - 1;
    before = at;
    lengthBefore = length;
  }
  for (let i = 0; i < valleys.length; i++) valleys[i] = scratch[valleys[i] >> 1];
  return names;
}

/** Fills `order`, which is as long as the text, with the starts of its suffixes in order. */
export function* sortSuffixes(text: Text, values: number, order: Int32Array): Steps {
  const starts = bucketStarts(text, values);
  const valleys = valleysOf(text);
  const sorted = new Int32Array(valleys.length);
  yield* induce(text, order, starts, valleys, sorted);
  const names = valleys.slice();
  const count = nameStretches(text, names, sorted, order);
  if (count < valleys.length) {
    yield* sortSuffixes(names, count, sorted);
    for (let i = 0; i < sorted.length; i++) sorted[i] = valleys[sorted[i]];
  }
  yield* induce(text, order, starts, sorted);
}

/** Turns the order into the length that each suffix shares with the one before it, after Kasai. */
export function* toSharedLengths(text: Uint8Array, order: Int32Array): Steps {
  const { length } = text;
  const byPosition = new Int32Array(length);
  for (let i = 0; i < length; i++) byPosition[order[i]] = i > 0 ? order[i - 1] : length;
  let shared = 0;
  yield* inStretches(0, length, (from, to) => {
    for (let i = from; i < to; i++) {
      const other = byPosition[i];
      const most = length - Math.max(i, other);
      while (shared < most && text[i + shared] === text[other + shared]) shared++;
      byPosition[i] = shared = Math.min(shared, most);
      if (shared > 0) shared--;
    }
  });
  for (let i = 0; i < length; i++) order[i] = byPosition[order[i]];
}
