/**
 * The codes for a span of the source. Each turns the span, one to one, into residues that are small or
 * skewed if the source is broken in its way, and codes those by their frequencies.
 *
 * Only codes that look promising on a probe at the span's end are worked out. Leaving one out can make
 * the check miss a fault, and never makes it refuse a true claim.
 */
import { bytesFor } from "../../support/bits.ts";
import { counted } from "../../support/words.ts";
import { chainBits } from "./bit_chain.ts";
import { guessBits, valueBits } from "./frequencies.ts";
import { fitPredictor, predictionErrors, predictorBits } from "./linear_prediction.ts";
import { BYTES, readSamples, sampleCount, type View, wordAt, wordViews } from "./views.ts";

/** The bits that say which code a span has. There are fewer than 64. */
export const CHOICE_BITS = 6;
/** The longest lag, in bits, that a span is compared with itself at. */
export const LONGEST_LAG = 2048;
/** How many of the promising codes are worked out. */
const MOST_TRIED = 3;
const QUICK_ORDER = 4;
const ORDERS = [4, 16];
/** log √(2πe): the entropy of a normal distribution, less the logarithm of its deviation. */
const NORMAL_BITS = 2.05;

const SKEWED = "some values are far more common than others";
const STICKY = "its bits follow from the bits before them";
const STEPPING =
  "its samples follow from the samples just before them, as in a counter or doubled samples";
const TONAL = "its samples follow a slow or tonal signal";

/** A code's length for a span, and what it shows in words. */
export interface Coded {
  readonly bits: number;
  readonly finding: string;
}

interface Candidate {
  /** The guess at its bits for one bit of the span. */
  readonly rate: number;
  code(): Coded;
}

/** How hard to look. */
export interface Effort {
  /** Codes whose guessed rate is below this are worked out. If it is infinite, all are. */
  readonly bar: number;
  /** The lag at which the span is most like itself. */
  readonly lag?: number;
}

/** Small numbers of either sign, modulo 2^width, as small numbers. */
function foldSigns(values: Int32Array, from: number, to: number, width: number): void {
  for (let i = from, spare = 32 - width; i < to; i++) {
    const value = values[i] << spare >> spare;
    values[i] = value << 1 ^ value >> 31;
  }
}

/** Finds the shortest code for one span after another. */
export class SpanCoder {
  /** The span at hand. It has spare bytes at its end. */
  readonly bytes: Uint8Array;
  readonly #sampleBits: number;
  readonly #samples: Int32Array;
  readonly #residues: Int32Array;
  #bits = 0;

  constructor(mostBits: number, sampleBits: number) {
    const most = Math.ceil(mostBits / Math.min(8, Math.max(2, sampleBits)));
    this.bytes = new Uint8Array(bytesFor(mostBits) + 8);
    this.#sampleBits = sampleBits;
    this.#samples = new Int32Array(most);
    this.#residues = new Int32Array(most);
  }

  /** The bits for the residues of a view's samples, and for what lies around those. */
  #total(view: View, values: Int32Array): number {
    const count = sampleCount(view, this.#bits);
    return valueBits(values, count, view.width) + this.#bits - count * view.width;
  }

  /** Residues: each sample less the one `lag` places back. With no lag, the samples themselves. */
  #differences({ width }: View, lag: number, from: number, to: number): Int32Array {
    const samples = this.#samples;
    const residues = this.#residues;
    if (lag === 0) return samples;
    for (let i = from; i < to; i++) residues[i] = samples[i] - (i < lag ? 0 : samples[i - lag]);
    if (width > 8) foldSigns(residues, from, to, width);
    return residues;
  }

  /** Residues: each byte XOR the bits `lag` places back. */
  #changes(lag: number, from: number, to: number): Int32Array {
    const { bytes } = this;
    for (let i = from; i < to; i++) {
      this.#residues[i] = bytes[i] ^ (8 * i < lag ? 0 : wordAt(bytes, 8 * i - lag) >>> 24);
    }
    return this.#residues;
  }

  /** Reads the samples as signed where that makes them smoother. It costs the one bit. */
  #straighten({ width }: View, from: number, to: number): void {
    const samples = this.#samples;
    const spare = 32 - width;
    const flip = 1 << width - 1;
    let lead = 0;
    for (let i = from + 1; i < to; i++) {
      const signed = (samples[i] << spare >> spare) - (samples[i - 1] << spare >> spare);
      const unsigned = ((samples[i] ^ flip) << spare >> spare) -
        ((samples[i - 1] ^ flip) << spare >> spare);
      lead += Math.abs(signed) - Math.abs(unsigned);
    }
    for (let i = from, mask = lead > 0 ? flip : 0; i < to; i++) {
      samples[i] = (samples[i] ^ mask) << spare >> spare;
    }
  }

  #predicted(view: View): Coded {
    const count = sampleCount(view, this.#bits);
    readSamples(this.#samples, this.bytes, view, 0, count);
    this.#straighten(view, 0, count);
    const lengths = ORDERS.filter((order) => count > 4 * order).map((order) => {
      const predictor = fitPredictor(this.#samples, Math.max(0, count - 4096), count, order);
      predictionErrors(this.#residues, this.#samples, count, predictor);
      foldSigns(this.#residues, 0, count, view.width);
      return 1 + predictorBits(order, view.width) + this.#total(view, this.#residues);
    });
    return { bits: Math.log2(ORDERS.length) + Math.min(...lengths), finding: TONAL };
  }

  #addCandidates(
    candidates: Candidate[],
    view: View,
    lags: readonly number[],
    probeBits: number,
  ): void {
    const { width } = view;
    const count = sampleCount(view, this.#bits);
    const from = Math.max(0, count - Math.max(32, Math.floor(probeBits / Math.max(8, width))));
    if (count - from < 2) return;
    readSamples(this.#samples, this.bytes, view, Math.max(0, from - 8), count);
    for (const lag of lags) {
      const rate = guessBits(this.#differences(view, lag, from, count), from, count, width) / width;
      const code = (): Coded => {
        readSamples(this.#samples, this.bytes, view, 0, count);
        return {
          bits: this.#total(view, this.#differences(view, lag, 0, count)),
          finding: lag ? STEPPING : SKEWED,
        };
      };
      candidates.push({ rate, code });
      if (view !== BYTES || lag > 0) continue;
      // A chain knows the first bits of a byte too, from the byte before.
      const chain = (): Coded => ({
        bits: chainBits(this.bytes, count) + this.#bits % 8,
        finding: STICKY,
      });
      candidates.push({ rate: rate < 0.9 ? rate - 1 / 8 : rate, code: chain });
    }
    const first = Math.max(from, count - Math.max(48, probeBits >> 6));
    if (count - first <= 4 * QUICK_ORDER) return;
    this.#straighten(view, first, count);
    const { variance } = fitPredictor(this.#samples, first, count, QUICK_ORDER);
    // The longer predictor often gains about a bit more.
    const errorBits = Math.log2(variance) / 2 + NORMAL_BITS;
    candidates.push({
      rate: (errorBits < width - 1 ? errorBits - 1 : width) / width,
      code: () => this.#predicted(view),
    });
  }

  /** The shortest code for the first `bits` of `bytes`, which lie `offset` bits into the samples. */
  shortest(bits: number, offset: number, { bar, lag }: Effort): Coded {
    const probeBits = Math.max(1536, bits >> 6);
    const candidates: Candidate[] = [];
    this.#bits = bits;
    this.#addCandidates(candidates, BYTES, [0, 1, 2, 4, 8], probeBits);
    for (const view of wordViews(this.#sampleBits, offset)) {
      // For words that bytes may hold, the codes for bytes already see counts and steps.
      const lags = this.#sampleBits !== 8 ? [0, 1, 2] : bar === Infinity ? [1] : [];
      this.#addCandidates(candidates, view, lags, lags.length ? probeBits : 0);
    }
    if (lag) {
      const count = bits >> 3;
      const from = Math.max(0, count - (probeBits >> 3));
      candidates.push({
        rate: guessBits(this.#changes(lag, from, count), from, count, 8) / 8,
        code: () => ({
          bits: Math.log2(LONGEST_LAG) + this.#total(BYTES, this.#changes(lag, 0, count)),
          finding: `it nearly repeats itself after ${counted(lag, "bit")}`,
        }),
      });
    }
    const tried = bar === Infinity
      ? candidates
      : candidates.filter(({ rate }) => rate < bar).sort((a, b) => a.rate - b.rate).slice(
        0,
        MOST_TRIED,
      );
    const unchanged: Coded = { bits, finding: "" };
    return tried.map(({ code }) => code()).reduce(
      (best, next) => next.bits < best.bits ? next : best,
      unchanged,
    );
  }

  /** Forgets the span. */
  clear(): void {
    this.bytes.fill(0);
    this.#samples.fill(0);
    this.#residues.fill(0);
  }
}
