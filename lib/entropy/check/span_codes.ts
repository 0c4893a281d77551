/**
 * The codes for a span of the source. Each turns the span, one to one, into residues that are small or
 * skewed if the source is broken in its way, and codes those by their frequencies.
 *
 * Only codes that look promising on a probe at the span's end are worked out. Leaving one out can make
 * the check miss a fault, and never makes it refuse a true claim.
 */
import { counted } from "../../support/words.ts";
import { chainBits } from "./bit_chain.ts";
import { guessBits, valueBits } from "./frequencies.ts";
import {
  errorVariance,
  fitPredictor,
  predictionErrors,
  predictorBits,
} from "./linear_prediction.ts";
import { BYTES, readSamples, sampleCount, type View, wordAt, wordViews } from "./views.ts";

/** The bits that say which code a span has. There are fewer than 64. */
export const CHOICE_BITS = 6;
/** The longest lag, in bits, that a span is compared with itself at. */
export const LONGEST_LAG = 2048;
/** How far back a byte, or a sample, is subtracted from. */
const BYTE_LAGS = [0, 1, 2, 4, 8];
const QUICK_BYTE_LAGS = [0, 1, 4];
const NO_LAGS: number[] = [];
const WORD_LAGS = [0, 1, 2];
/** The predictor that a probe is tried with, and the fewest samples that it is fitted to. */
const QUICK_ORDER = 4;
const FEWEST_FITTED = 24;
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
  /** Whether to try the rarer lags and word sizes too. */
  readonly thorough: boolean;
  /** The bits of the probe. */
  readonly probeBits: number;
  /** Of the codes whose guessed rate is below `bar`, the best `most` are worked out. */
  readonly bar: number;
  readonly most: number;
  /** The lag at which the span is most like itself, or 0. */
  readonly lag: number;
}

const byRate = (a: Candidate, b: Candidate): number => a.rate - b.rate;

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
  readonly #bytes: Uint8Array;
  readonly #sampleBits: number;
  readonly #samples: Int32Array;
  readonly #residues: Int32Array;
  #bits = 0;
  /** The stretches of the two arrays that are in use, as their starts and ends. */
  readonly #used: number[] = [];

  constructor(span: Uint8Array, mostBits: number, sampleBits: number) {
    const most = Math.ceil(mostBits / Math.min(8, Math.max(2, sampleBits)));
    this.#bytes = span;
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
    const bytes = this.#bytes;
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

  #stepped(view: View, lag: number): Coded {
    const count = sampleCount(view, this.#bits);
    readSamples(this.#samples, this.#bytes, view, 0, count);
    return {
      bits: this.#total(view, this.#differences(view, lag, 0, count)),
      finding: lag ? STEPPING : SKEWED,
    };
  }

  #chained(): Coded {
    return { bits: chainBits(this.#bytes, this.#bits >> 3) + this.#bits % 8, finding: STICKY };
  }

  #echoed(lag: number): Coded {
    return {
      bits: Math.log2(LONGEST_LAG) + this.#total(BYTES, this.#changes(lag, 0, this.#bits >> 3)),
      finding: `it nearly repeats itself after ${counted(lag, "bit")}`,
    };
  }

  #predicted(view: View): Coded {
    const count = sampleCount(view, this.#bits);
    readSamples(this.#samples, this.#bytes, view, 0, count);
    this.#straighten(view, 0, count);
    const lengths = ORDERS.filter((order) => count > 4 * order).map((order) => {
      const predictor = fitPredictor(this.#samples, Math.max(0, count - 4096), count, order);
      predictionErrors(this.#residues, this.#samples, count, predictor);
      foldSigns(this.#residues, 0, count, view.width);
      return 1 + predictorBits(order, view.width) + this.#total(view, this.#residues);
    });
    return { bits: Math.log2(ORDERS.length) + Math.min(...lengths), finding: TONAL };
  }

  /** Guesses at the codes of a view, and adds those below the bar. */
  #addCandidates(
    candidates: Candidate[],
    view: View,
    lags: readonly number[],
    effort: Effort,
  ): void {
    const { probeBits, bar } = effort;
    const { width } = view;
    const count = sampleCount(view, this.#bits);
    const fitted = Math.min(count, 4096, Math.max(FEWEST_FITTED, probeBits >> 6));
    const probed = lags.length
      ? Math.max(fitted, Math.floor(probeBits / Math.max(8, width)))
      : fitted;
    const from = Math.max(0, count - probed);
    if (count < 2) return;
    const first = Math.max(0, from - (lags.at(-1) ?? 0));
    this.#used.push(first, count);
    readSamples(this.#samples, this.#bytes, view, first, count);
    for (const lag of lags) {
      const rate = guessBits(this.#differences(view, lag, from, count), from, count, width) / width;
      if (rate < bar) candidates.push({ rate, code: this.#stepped.bind(this, view, lag) });
      // A chain knows the first bits of a byte too, from the byte before.
      const chained = rate < 0.9 ? rate - 1 / 8 : rate;
      if (view === BYTES && lag === 0 && chained < bar) {
        candidates.push({
          rate: chained,
          code: this.#chained.bind(this),
        });
      }
    }
    if (fitted <= 4 * QUICK_ORDER) return;
    this.#straighten(view, count - fitted, count);
    const errorBits =
      Math.log2(errorVariance(this.#samples, count - fitted, count, QUICK_ORDER)) / 2 + NORMAL_BITS;
    // The longer predictor often gains about a bit more.
    const rate = (errorBits < width - 1 ? errorBits - 1 : width) / width;
    if (rate < bar) candidates.push({ rate, code: this.#predicted.bind(this, view) });
  }

  /** The shortest code for a span of so many bits, which lies `offset` bits into the samples. */
  shortest(bits: number, offset: number, effort: Effort): Coded {
    const { probeBits, bar, most, lag } = effort;
    const candidates: Candidate[] = [];
    this.#bits = bits;
    this.#addCandidates(candidates, BYTES, effort.thorough ? BYTE_LAGS : QUICK_BYTE_LAGS, effort);
    for (const view of wordViews(this.#sampleBits, offset)) {
      if (!effort.thorough && view.width === 32 && this.#sampleBits === 8) continue;
      // For words that bytes may hold, the codes for bytes already see counts and steps.
      this.#addCandidates(candidates, view, this.#sampleBits === 8 ? NO_LAGS : WORD_LAGS, effort);
    }
    if (lag) {
      const count = bits >> 3;
      const from = Math.max(0, count - (probeBits >> 3));
      this.#used.push(from, count);
      const rate = guessBits(this.#changes(lag, from, count), from, count, 8) / 8;
      if (rate < bar) candidates.push({ rate, code: this.#echoed.bind(this, lag) });
    }
    let best: Coded = { bits, finding: "" };
    for (const { code } of candidates.sort(byRate).slice(0, most)) {
      this.#used.push(0, this.#samples.length);
      const coded = code();
      if (coded.bits < best.bits) best = coded;
    }
    this.#forget();
    return best;
  }

  /** Clears its copies of the span. */
  #forget(): void {
    while (this.#used.length > 0) {
      const to = this.#used.pop()!;
      for (let i = this.#used.pop()!; i < to; i++) this.#samples[i] = this.#residues[i] = 0;
    }
  }
}
