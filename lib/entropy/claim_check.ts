/**
 * Lets the data refute an entropy claim. If a string has k bits of min-entropy, it falls in any fixed
 * set of fewer than 2^(k-64) strings with probability below 2^-64. Passing proves nothing.
 */
import { EntropyError, InputError } from "../support/errors.ts";
import { commas } from "../support/words.ts";

/** A true claim is refuted by one test with probability below 2^-MARGIN. */
const MARGIN = 64;

const lanes = new Int32Array(8);

/** Adds, for words `first`, `first + step`, ..., the ones at each of the 32 bits to `ones`. */
function countColumn(words: Int32Array, first: number, step: number, ones: number[]): void {
  // Eight sums of four byte-wide counters each, emptied before any can pass 255.
  for (let i = first; i < words.length;) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    let e = 0;
    let f = 0;
    let g = 0;
    let h = 0;
    for (const end = Math.min(words.length, i + 255 * step); i < end; i += step) {
      const word = words[i];
      a = a + (word >> 7 & 0x01010101) | 0;
      b = b + (word >> 6 & 0x01010101) | 0;
      c = c + (word >> 5 & 0x01010101) | 0;
      d = d + (word >> 4 & 0x01010101) | 0;
      e = e + (word >> 3 & 0x01010101) | 0;
      f = f + (word >> 2 & 0x01010101) | 0;
      g = g + (word >> 1 & 0x01010101) | 0;
      h = h + (word & 0x01010101) | 0;
    }
    lanes[0] = a, lanes[1] = b, lanes[2] = c, lanes[3] = d;
    lanes[4] = e, lanes[5] = f, lanes[6] = g, lanes[7] = h;
    for (let bit = 0; bit < 32; bit++) ones[bit] += lanes[bit & 7] >> (bit & 24) & 255;
  }
  lanes.fill(0);
}

/** The ones among the first `bits` bits, by position modulo `period`. */
export function countOnes(bytes: Uint8Array, bits: number, period: number): number[] {
  const counts = new Array<number>(period).fill(0);
  const head = Math.min(bits, 8 * (-bytes.byteOffset & 3));
  const wordCount = Math.floor((bits - head) / 32);
  const words = wordCount
    ? new Int32Array(bytes.buffer, bytes.byteOffset + head / 8, wordCount)
    : new Int32Array();
  // The pattern of positions repeats after as many words as the odd part of the period.
  for (let first = 0, step = period / (period & -period); first < step; first++) {
    const ones = new Array<number>(32).fill(0);
    countColumn(words, first, step, ones);
    ones.forEach((count, bit) => counts[(head + 32 * first + bit) % period] += count);
  }
  for (const [from, to] of [[0, head], [head + 32 * wordCount, bits]]) {
    for (let i = from; i < to; i++) counts[i % period] += bytes[Math.floor(i / 8)] >> (~i & 7) & 1;
  }
  return counts;
}

/** An upper bound on log C(n, c), from Stirling's formula with its error terms. */
export function logBinomial(n: number, c: number): number {
  if (c === 0 || c === n) return 0;
  const rest = n - c;
  return c * Math.log2(n / c) + rest * Math.log2(n / rest) +
    Math.log2(n / (2 * Math.PI * c * rest)) / 2;
}

/**
 * What the counts of ones show, if they refute the claim. The strings with these counts number the
 * product of the binomials; naming the counts costs log(length + 1) for each position.
 */
function refutation(
  bytes: Uint8Array,
  bits: number,
  claim: number,
  period: number,
): string | undefined {
  const ones = countOnes(bytes, bits, period);
  const lengths = ones.map((_, position) => Math.ceil((bits - position) / period));
  const size = ones.reduce(
    (sum, c, i) => sum + logBinomial(lengths[i], c) + Math.log2(lengths[i] + 1),
    0,
  );
  if (size >= claim - MARGIN) return undefined;
  const shares = ones.map((c, i) => `${Number((100 * c / Math.max(1, lengths[i])).toFixed(1))}%`);
  const seen = period === 1
    ? `${shares} of its bits are ones`
    : `by bit position it has ${shares.join(" ")} ones`;
  return `${seen}, so it could hold at most ${
    commas(Math.ceil(size + MARGIN))
  } bits of min-entropy, ` +
    `not ${commas(claim)}`;
}

/** Throws if the counts of ones at each bit position of a sample refute `minEntropy`. */
export function checkSource(
  name: string,
  bytes: Uint8Array,
  { inputBits, minEntropy }: { inputBits: number; minEntropy: number },
  sampleBits: number,
): void {
  const seen = refutation(bytes, inputBits, minEntropy, sampleBits);
  if (!seen) return;
  throw new EntropyError(
    `${name} refutes the entropy claim: ${seen}; check the source and the form it is read in, or claim less`,
  );
}

/** Compares 64 bytes at a time, so that how long it takes tells next to nothing of them. */
function differ(a: Uint8Array, b: Uint8Array, length: number): boolean {
  let difference = 0;
  for (let start = 0; start < length && difference === 0; start += 64) {
    for (let i = start; i < Math.min(length, start + 64); i++) difference |= a[i] ^ b[i];
  }
  return difference !== 0;
}

/** Throws if a block equals the one before it, which leaves it no entropy of its own. */
export function checkRepeat(
  name: string,
  block: Uint8Array,
  before: Uint8Array,
  minEntropy: number,
): void {
  if (minEntropy <= MARGIN || differ(block, before, block.length)) return;
  throw new EntropyError(
    `${name} refutes the entropy claim: it repeats the block before it, so it could hold at most ` +
      `${MARGIN} bits of min-entropy, not ${commas(minEntropy)}; check whether the source is stuck`,
  );
}

/** Throws if the seed is plainly not uniform. */
export function checkSeed(seed: Uint8Array, seedBits: number): void {
  const seen = refutation(seed, seedBits, seedBits, 8);
  if (!seen) return;
  throw new EntropyError(
    `the seed is not uniform: ${seen}; check the form it is read in, or make a new one`,
  );
}

/** Throws if the seed is a copy of the source, of which it must be independent. */
export function checkIndependent(source: Uint8Array, seed: Uint8Array): void {
  const length = Math.min(source.length, seed.length, 64);
  if (8 * length < MARGIN || differ(source, seed, length)) return;
  throw new InputError(
    "the seed begins with the same bits as the input; it must be independent, so make a new one",
  );
}
