/**
 * The continuous health tests of NIST SP 800-90B, section 4.4. They assume a min-entropy H of every
 * sample, which is more than a plan claims, so they run only when asked for.
 */
import { bytesFor, type Chunk } from "../base/bits.ts";
import { InputError } from "../base/errors.ts";
import type { HealthCutoffs } from "../base/types/health.ts";
import { commas } from "../base/words.ts";
import { Tape } from "./check/tape.ts";
import { SPAN_BITS, Workspace } from "./check/workspace.ts";
import { refusal } from "./refusal.ts";

/** The least count that a binomial(W, 2^-H) reaches with probability at most α. */
function binomialCutoff(W: number, H: number, log2Alpha: number): number {
  const logOdds = -H - Math.log1p(-(2 ** -H)) / Math.LN2;
  // The tail and its latest term, as logarithms, from the top down.
  let term = -W * H;
  let tail = term;
  let count = W;
  for (; count > 0 && tail <= log2Alpha; count--) {
    term += Math.log2(count / (W - count + 1)) - logOdds;
    tail = Math.max(tail, term) + Math.log2(1 + 2 ** -Math.abs(tail - term));
  }
  return count + 1;
}

/** The cutoffs for samples of some width and min-entropy. */
export function healthCutoffs(sampleBits: number, H: number, log2Alpha = -64): HealthCutoffs {
  if (!(log2Alpha < 0 && Number.isFinite(log2Alpha))) {
    throw new InputError(
      "the false-alarm probability of the health tests must lie between 0 and 1, such as 2^-20",
    );
  }
  if (!(H > 0 && H <= sampleBits)) {
    throw new InputError(
      `the health tests need a claim above 0 and at most ${sampleBits} bits per sample`,
    );
  }
  const window = sampleBits === 1 ? 1024 : 512;
  return {
    sampleEntropy: H,
    log2Alpha,
    // A quotient that is whole but for rounding counts as whole.
    repetitionCutoff: 1 + Math.ceil(-log2Alpha / H * (1 - 1e-12)),
    // The first sample equals itself, so a cutoff of 1 would fail every window.
    proportionCutoff: Math.max(2, binomialCutoff(window, H, log2Alpha)),
    window,
  };
}

/** The cutoffs in words. */
export function describeCutoffs(cutoffs: HealthCutoffs): string {
  const { repetitionCutoff, proportionCutoff, window, sampleEntropy, log2Alpha } = cutoffs;
  return `cutoffs of ${commas(repetitionCutoff)} equal samples in a row, and of ` +
    `${commas(proportionCutoff)} in a window of ${commas(window)}, for ` +
    `${Number(sampleEntropy.toPrecision(6))} bits per sample and a false-alarm probability of ` +
    `2^${Number(log2Alpha.toFixed(2))}`;
}

/** How many bits before a place in a stream the tests look back on at the most. */
export function healthReach(
  { repetitionCutoff, window }: HealthCutoffs,
  sampleBits: number,
): number {
  return (repetitionCutoff + window + 1) * sampleBits;
}

/** Tests the samples of one run as they come. */
export class HealthTests {
  readonly #workspace = Workspace.borrow();
  readonly #tape = new Tape(this.#workspace);
  readonly #width: number;
  readonly #cutoffs: HealthCutoffs;
  /** The address of the length of the run so far, and of a copy of the window's first sample. */
  readonly #run = this.#workspace.allocate(8);
  readonly #copy: number;
  /** Where that sample is, as a place on the tape, and the samples so far that equal it. */
  #first = 0;
  #equal = 0;
  #tested = 0;
  /** The samples of the run before the first that it was given. */
  #skipped = 0;
  #isCleared = false;

  constructor(sampleBits: number, cutoffs: HealthCutoffs) {
    this.#width = sampleBits;
    this.#cutoffs = cutoffs;
    this.#copy = this.#workspace.allocate(bytesFor(sampleBits) + 16);
  }

  /**
   * Makes new tests ready for a place in a stream. Returns the earlier place from which they need
   * its bits.
   */
  skipTowards(position: number): number {
    const { repetitionCutoff, window } = this.#cutoffs;
    const latest = Math.max(0, Math.floor(position / this.#width) - repetitionCutoff);
    this.#tested = this.#skipped = latest - latest % window;
    this.#tape.skipTo(this.#skipped * this.#width);
    return this.#skipped * this.#width;
  }

  /** Takes more bits. Throws if a sample fails. */
  add({ bytes, bits }: Chunk): void {
    const tape = this.#tape;
    if (this.#isCleared) throw new Error("the tests have ended");
    for (let at = 0; at < bits; at += SPAN_BITS) {
      const size = Math.min(SPAN_BITS, bits - at);
      this.#workspace.fillSpan(0, bytes, at, size);
      tape.load(size);
      const untested = tape.position + size - this.#tested * this.#width;
      this.#test(tape.end - untested, Math.floor(untested / this.#width));
    }
  }

  /** How many of `count` samples from a place on pass the adaptive proportion test. */
  #inProportion(place: number, count: number): number {
    const { kernels, bytes } = this.#workspace;
    const { window, proportionCutoff } = this.#cutoffs;
    const { at } = this.#tape;
    const width = this.#width;
    for (let done = 0, length; done < count; done += length) {
      const from = place + done * width;
      const phase = (this.#tested + done) % window;
      if (phase === 0) [this.#first, this.#equal] = [from, 0];
      length = Math.min(count - done, window - phase);
      const equal = this.#equal + kernels.countEqual(at, from, length, width, this.#first);
      for (let i = 0; equal >= proportionCutoff; i++) {
        this.#equal += kernels.countEqual(at, from + i * width, 1, width, this.#first);
        if (this.#equal === proportionCutoff) return done + i;
      }
      this.#equal = equal;
      if (phase > 0 || length === window) continue;
      // The window goes on in a later span, by when the tape may have moved.
      bytes.copyWithin(this.#copy, at + (from >> 3), at + bytesFor(from + width));
      this.#first = 8 * (this.#copy - at) + from % 8;
    }
    return count;
  }

  #test(place: number, count: number): void {
    const { repetitionCutoff, proportionCutoff, window } = this.#cutoffs;
    const width = this.#width;
    // The very first sample has none before it.
    const skipped = Math.min(count, Number(this.#tested === this.#skipped));
    const unrepeated = skipped + this.#workspace.kernels.beforeRun(
      this.#tape.at,
      place + skipped * width,
      count - skipped,
      width,
      repetitionCutoff - 1,
      this.#run,
    );
    const passed = this.#inProportion(place, unrepeated);
    this.#tested += passed;
    if (passed === count) return;
    const [test, cause] = passed < unrepeated
      ? [
        "adaptive proportion",
        `the samples that equal the first in its window of ${commas(window)} reach the ` +
        `cutoff of ${commas(proportionCutoff)}`,
      ]
      : [
        "repetition count",
        `the equal samples in a row reach the cutoff of ${commas(repetitionCutoff)}`,
      ];
    throw refusal(
      `sample ${commas(this.#tested + 1)} fails the ${test} test`,
      `: ${cause}. The device may be stuck, saturated or biased. Check the device, and check the entropy that you claim per sample.`,
    );
  }

  /** Forgets all that it has seen, and ends it. */
  clear(): void {
    if (!this.#isCleared) this.#workspace.giveBack();
    this.#isCleared = true;
  }
}
