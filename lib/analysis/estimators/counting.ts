/** The four estimators that count symbols, pairs or distances. The last three take bits only. */
import { bisect, bitsFor, type Sequence, upperBound, Z } from "./sequence.ts";

/** 6.3.1: from the share of the most common value. */
export function mostCommonValue({ symbols, values }: Sequence): number {
  const counts = new Uint32Array(values);
  for (let i = 0; i < symbols.length; i++) counts[symbols[i]]++;
  return bitsFor(upperBound(Math.max(...counts) / symbols.length, symbols.length));
}

/** 6.3.2: from the mean wait for a repeated bit, which is 2 or 3. */
export function collision({ symbols }: Sequence): number {
  let pieces = 0;
  let long = 0;
  for (let i = 0; i + 1 < symbols.length; pieces++) {
    const differ = symbols[i] ^ symbols[i + 1];
    i += 2 + differ;
    if (i > symbols.length) break;
    long += differ;
  }
  const deviation = Math.sqrt((pieces - long) * long / (pieces * (pieces - 1)));
  const mean = Math.max(2, 2 + long / pieces - Z * deviation / Math.sqrt(pieces));
  return mean >= 2.5 ? 1 : bitsFor(0.5 + Math.sqrt(1.25 - mean / 2));
}

/** 6.3.3: from the likeliest 128 bits of a first-order Markov chain. */
export function markov({ symbols }: Sequence): number {
  const pairs = new Uint32Array(4);
  for (let i = 1; i < symbols.length; i++) pairs[2 * symbols[i - 1] + symbols[i]]++;
  const ones = (pairs[2] + pairs[3] + symbols.at(-1)!) / symbols.length;
  const step = (from: number, to: number): number =>
    Math.log2(pairs[2 * from + to] / Math.max(1, pairs[2 * from] + pairs[2 * from + 1]));
  const paths = [0, 1].flatMap((x) => {
    const y = 1 - x;
    return [127 * step(x, x), 64 * step(x, y) + 63 * step(y, x), step(x, y) + 126 * step(y, y)]
      .map((path) => path + Math.log2(x ? ones : 1 - ones));
  });
  return Math.min(1, Math.max(0, -Math.max(...paths) / 128));
}

const BLOCK_BITS = 6;
const BLOCK_VALUES = 2 ** BLOCK_BITS;
/** The blocks that only fill the dictionary. */
const WARM_UP = 1000;

/** G(y): what a block of probability y adds to the expected logarithm of the distance. */
function expectedShare(y: number, blocks: number): number {
  const tested = blocks - WARM_UP;
  let sum = 0;
  let absent = 1 - y;
  for (let u = 2; u <= blocks && absent >= 1e-30; u++, absent *= 1 - y) {
    sum += Math.log2(u) * absent * (u <= WARM_UP ? y * tested : y * (blocks - u) + 1);
  }
  return y / tested * sum;
}

/** 6.3.4: from the distances between equal blocks of 6 bits. It cannot run on 6,005 bits or fewer. */
export function compression({ symbols }: Sequence): number | undefined {
  const blocks = Math.floor(symbols.length / BLOCK_BITS);
  const tested = blocks - WARM_UP;
  if (tested <= 0) return undefined;
  const lastSeen = new Uint32Array(BLOCK_VALUES);
  let sum = 0;
  let squares = 0;
  for (let t = 1; t <= blocks; t++) {
    let block = 0;
    for (let i = BLOCK_BITS * (t - 1); i < BLOCK_BITS * t; i++) block = 2 * block + symbols[i];
    const log = t > WARM_UP ? Math.log2(t - lastSeen[block]) : 0;
    sum += log;
    squares += log * log;
    lastSeen[block] = t;
  }
  const mean = sum / tested;
  const deviation = 0.5907 * Math.sqrt(squares / (tested - 1) - mean * mean);
  const lower = mean - Z * deviation / Math.sqrt(tested);
  const others = BLOCK_VALUES - 1;
  const exceeds = (p: number): boolean =>
    expectedShare(p, blocks) + others * expectedShare((1 - p) / others, blocks) > lower;
  if (lower <= 0) return 0;
  return exceeds(1 / BLOCK_VALUES) ? bitsFor(bisect(1 / BLOCK_VALUES, 1, exceeds)) / BLOCK_BITS : 1;
}

/** Whether the compression estimate would have one distance to go on, and so no deviation. */
export function hasOneDistance(bits: number): boolean {
  return Math.floor(bits / BLOCK_BITS) === WARM_UP + 1;
}
