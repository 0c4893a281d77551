/**
 * Cheap statistics of the latest samples, each in bits per sample. While none of them has fallen, a source is
 * taken to be as it was at the last search, and no other code is tried. Like the search, this has no part in
 * the proof.
 */
import { NORMAL_BITS, type View } from "./span_codes.ts";
import type { Tape } from "./tape.ts";
import type { Workspace } from "./workspace.ts";

/** The lags that kernels/gauge.ts takes, and where its figures have the pairs that agree. */
const ORDER = 16;
const [PAIRS, STEP_PAIRS] = [4, 8];
/** It cuts values off at ±1,023, so they are scaled to a deviation of at most 2^7. */
const SCALED_BITS = 7;

/** The differences are taken of only so many samples, except for a reference. */
const STEPS = 512;

/** The widest samples that the native kernel takes. */
const WIDEST_NATIVE = 16;

/** What is measured. */
export interface Reading {
  /** The collision entropy of the samples, a byte at a time. No code that counts their values or their ones is shorter. */
  readonly values: number;
  /** That of the low byte of their differences. It falls if samples are doubled, or their low bits count. */
  readonly steps: number;
  /** The entropy of a Gaussian with their variance. */
  readonly level: number;
  /** What a linear prediction from the 16 samples before would save. */
  readonly gain: number;
  /** What those that equal the sample two or four places back could save. */
  readonly copies: number;
  /** Their mean. */
  readonly mean: number;
}

/** How samples are read, and brought into the range of the kernel. */
export interface Scale {
  readonly view: View;
  /** They lie within half their range of this. */
  readonly centre: number;
  /** The low bits that are left out of the variance. */
  readonly shift: number;
}

/** The collision entropy of `count` values of so many bits, of which so many pairs agree. */
function collisionBits(pairs: number, count: number, width: number): number {
  return Math.min(width, 8, Math.log2(count * (count - 1) / 2 / pairs));
}

/** Measures the end of a tape. */
export class Gauge {
  readonly #workspace: Workspace;
  readonly #tape: Tape;
  readonly #room: number;
  readonly #figures: Float64Array;

  /** A reading takes up to `most` samples. */
  constructor(workspace: Workspace, tape: Tape, most: number) {
    const length = STEP_PAIRS + 1 + 2 * (ORDER + 1);
    this.#workspace = workspace;
    this.#tape = tape;
    this.#room = workspace.allocate(8 * (most + 32));
    this.#figures = new Float64Array(
      workspace.bytes.buffer,
      workspace.allocate(8 * length),
      length,
    );
  }

  /** The statistics of the last `bits` bits. */
  read(bits: number, { view, centre, shift }: Scale, mostSteps = STEPS): Reading {
    const { kernels, native, bytes } = this.#workspace;
    const { width } = view;
    const figures = this.#figures;
    const count = Math.floor(bits / width) & ~7;
    const first = this.#tape.endOfSamples(width) - count * width;
    const steps = Math.min(count - 1, mostSteps);
    const [out, room, tape] = [figures.byteOffset, this.#room, this.#tape.at];
    const swapped = Number(view.swapped);
    if (native && width <= WIDEST_NATIVE) {
      const middle = centre & (1 << WIDEST_NATIVE) - 1;
      native.gauge_sums(bytes, out, room, tape, first, count, width, swapped, middle, shift, steps);
    } else kernels.gaugeSums(out, room, tape, first, count, width, swapped, centre, shift, steps);
    kernels.moments(out, count);
    let values = 0;
    for (let byte = 0; 8 * byte < width; byte++) {
      values += collisionBits(figures[PAIRS + byte], count, width - 8 * byte);
    }
    return {
      values,
      steps: collisionBits(figures[STEP_PAIRS], steps, width),
      level: Math.log2(figures[1]) / 2 + shift + NORMAL_BITS,
      // A predictor seems to gain a little even on white noise.
      gain: (Math.log(figures[1] / figures[2]) - ORDER / count) / 2 / Math.LN2,
      copies: width * figures[3],
      mean: centre + figures[0] * 2 ** shift,
    };
  }

  /** A reading to compare later ones with, and the scale that suits the samples. They may have signs or not. */
  reference(bits: number, view: View): { reading: Reading; scale: Scale } {
    const shiftFor = (deviationBits: number): number =>
      Math.max(0, Math.ceil(deviationBits - SCALED_BITS));
    const [{ mean, level }] = [0, 2 ** (view.width - 1)]
      .map((centre) => this.read(bits, { view, centre, shift: shiftFor(view.width - 4) }))
      .sort((a, b) => a.level - b.level);
    const scale = { view, centre: Math.round(mean), shift: shiftFor(level - NORMAL_BITS) };
    return { reading: this.read(bits, scale, Infinity), scale };
  }
}

/**
 * Whether a reading of `count` samples is close to an earlier one. A code would have to save `slack` more bits
 * per sample to refute the claim. A statistic can miss most of what a code saves, so it may use up only a part.
 */
export function isLike(now: Reading, before: Reading, slack: number, count: number): boolean {
  return before.values - now.values < slack / 3 &&
    before.steps - now.steps < slack / 3 &&
    before.level - now.level < slack / 4 &&
    now.copies - before.copies < slack / 4 &&
    now.gain - before.gain < Math.min(slack / 6, 3 / Math.sqrt(count));
}
