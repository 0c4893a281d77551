/** The code that names how many ones stand at each bit position of a sample, and then which. */
import type { Chunk } from "../../support/bits.ts";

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

/** The counts of ones in a string that comes in pieces. */
export class OnesCode {
  readonly #ones: number[];
  #bits = 0;

  constructor(period: number) {
    this.#ones = new Array<number>(period).fill(0);
  }

  add({ bytes, bits }: Chunk): void {
    const period = this.#ones.length;
    countOnes(bytes, bits, period).forEach((count, i) =>
      this.#ones[(this.#bits + i) % period] += count
    );
    this.#bits += bits;
  }

  #lengthAt(position: number): number {
    return Math.ceil((this.#bits - position) / this.#ones.length);
  }

  /** Its bits: the strings with these counts number the product of the binomials. It never falls. */
  get length(): number {
    return this.#ones.reduce((sum, count, position) => {
      const length = this.#lengthAt(position);
      return sum + logBinomial(length, count) + Math.log2(length + 1);
    }, 0);
  }

  /** What it shows, in words. */
  get finding(): string {
    const shares = this.#ones.map((count, position) =>
      `${Number((100 * count / Math.max(1, this.#lengthAt(position))).toFixed(1))}%`
    );
    if (shares.length === 1) return `${shares} of its bits are ones`;
    return shares.length > 16
      ? "some bits of its samples are biased"
      : `by bit position it has ${shares.join(" ")} ones`;
  }
}
