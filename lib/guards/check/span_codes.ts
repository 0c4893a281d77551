/**
 * The codes for a span of the source. Given all that came before, each turns the span, one to one, into
 * residues that are small or skewed if the source is broken in its way, and codes those by their frequencies.
 */
import { counted } from "../../base/words.ts";
import { LONGEST_PERIOD } from "./autocorrelation.ts";
import type { Tape } from "./tape.ts";
import type { Workspace } from "./workspace.ts";

/** The bits that say which kind of code a span has, and in which view. There are fewer than 64. */
export const CHOICE_BITS = 6;
/** The longest lag in bits, and what it costs to name any lag or order. */
export const LONGEST_LAG = 8 * LONGEST_PERIOD;
const LAG_BITS = Math.log2(LONGEST_LAG);
/** A predictor's weight is written in this many bits. */
const WEIGHT_BITS = 28;
/** log √(2πe): the entropy of a normal distribution, less the logarithm of its deviation. */
export const NORMAL_BITS = 2.05;
/** The longest cycle in which each place has counts of its own, as in kernels/frequencies.ts. */
const MOST_PLACES = 64;
/** The equations and weights of kernels/prediction.ts, in doubles. */
const EQUATIONS = 17 * 17 + 32;

/** A way to read the source as samples. A file of bytes may really hold wider words. */
export interface View {
  readonly width: number;
  /** Whether the lowest byte comes first. */
  readonly swapped: boolean;
}

/**
 * | kind        | the residue of a sample                       | `lag` is           |
 * | ----------- | --------------------------------------------- | ------------------ |
 * | `placed`    | itself, counted by its place in a period      | that period        |
 * | `stepped`   | its difference from an earlier one, likewise  | how far back       |
 * | `echoed`    | its XOR with earlier bits, likewise           | how many bits back |
 * | `chained`   | itself, each bit by the 8 before it           | unused             |
 * | `predicted` | its difference from a linear prediction       | the order          |
 */
export interface Code {
  readonly kind: "placed" | "stepped" | "echoed" | "chained" | "predicted";
  readonly view: View;
  readonly lag: number;
}

/** What a code shows if it is short, in words. */
export function findingOf({ kind, view, lag }: Code): string {
  if (kind === "placed") return "some values are far more common than others";
  if (kind === "chained") return "its bits can be predicted from the bits before them";
  if (kind === "predicted") {
    return "its samples lie close together, or follow a slowly changing or periodic signal";
  }
  if (kind === "echoed") return `it nearly repeats itself after ${counted(lag, "bit")}`;
  return lag <= 4
    ? "its samples can be predicted from the samples just before them, as in a counter or doubled samples"
    : `it nearly repeats itself after ${counted(lag, view.width === 8 ? "byte" : "sample")}`;
}

/** The samples after which a code's residues are taken to repeat in kind. A buffer sent twice takes two lags. */
function cycleOf({ kind, lag }: Code): number {
  const period = kind === "echoed" ? lag / 8 : lag;
  if (kind === "predicted" || !Number.isInteger(period)) return 1;
  const withWords = 8 * period / Math.min(4, period & -period);
  return withWords <= MOST_PLACES ? withWords : 2 * period;
}

/** Works out codes, and guesses at them, for the span that a tape ends with. */
export class SpanCodes {
  readonly #kernels: Workspace["kernels"];
  readonly #tape: Tape;
  readonly #samples: number;
  readonly #residues: number;
  readonly #room: number;

  /** A code or a guess takes up to `mostBits` bits, in samples of `narrowest` bits or more. */
  constructor(workspace: Workspace, tape: Tape, mostBits: number, narrowest: number) {
    const most = Math.ceil(mostBits / narrowest) + 32;
    const withPast = most + 2 * Math.ceil(Math.min(LONGEST_LAG, tape.start) / narrowest);
    this.#kernels = workspace.kernels;
    this.#tape = tape;
    this.#samples = workspace.allocate(4 * withPast);
    this.#residues = workspace.allocate(4 * withPast);
    this.#room = workspace.allocate(8 * (EQUATIONS + most));
  }

  /** The address of the residues of the last `count` whole samples. */
  #residuesOf({ kind, view, lag }: Code, count: number): number {
    const { readSamples, subtract } = this.#kernels;
    const { width } = view;
    const swapped = Number(view.swapped);
    const first = this.#tape.endOfSamples(width) - count * width;
    const samples = this.#samples;
    const residues = this.#residues;
    readSamples(samples, this.#tape.at, first, count, width, swapped);
    if (kind !== "stepped" && kind !== "echoed") return samples;
    const back = kind === "echoed" ? lag : lag * width;
    readSamples(residues, this.#tape.at, first - back, count, width, swapped);
    subtract(residues, samples, residues, count, width, Number(kind === "echoed"));
    return residues;
  }

  /** A guess at a code's bits for one bit, from the last `count` samples. */
  guess(code: Code, count: number): number {
    const { kind, view: { width }, lag: order } = code;
    if (count < 2 || kind === "predicted" && count <= 4 * order) return 1;
    const back = kind === "stepped" ? order : kind === "echoed" && order % 8 === 0 ? order / 8 : 0;
    if (width === 8 && back) {
      const [tape, bitwise] = [this.#tape, Number(kind === "echoed")];
      const first = tape.endOfSamples(8) - 8 * count;
      return this.#kernels.guessByteSteps(this.#samples, tape.at, first, count, back, bitwise) / 8;
    }
    const values = this.#residuesOf(code, count);
    if (kind !== "predicted") return this.#kernels.guessBits(values, count, width) / width;
    const variance = this.#kernels.fit(this.#room, values, count, width, order);
    return Math.min(1, (Math.log2(variance) / 2 + NORMAL_BITS) / width);
  }

  /** A code's length for the span, with its lag and every other choice but those of `CHOICE_BITS`. */
  length(code: Code): number {
    const kernels = this.#kernels;
    const { kind, view, lag } = code;
    const { width } = view;
    const { start, end } = this.#tape;
    const count = Math.floor((this.#tape.endOfSamples(width) - start) / width);
    if (count < 1 || kind === "predicted" && count <= 4 * lag) return Infinity;
    // The bits around the whole samples are written out.
    const around = end - start - count * width;
    if (kind === "chained") {
      return around + kernels.chainBits(this.#residuesOf(code, count + 1) + 4, count);
    }

    const cycle = cycleOf(code);
    const before = cycle > MOST_PLACES ? cycle : 0;
    let values = this.#residuesOf(code, before + count) + 4 * before;
    let choices = LAG_BITS;
    if (kind === "predicted") {
      kernels.fit(this.#room, values, count, width, lag);
      kernels.predictionErrors(values = this.#residues, this.#room, count, width, lag);
      // The weights, the mean, and whether the samples are signed.
      choices += lag * WEIGHT_BITS + width + 2;
    }
    return around + choices + kernels.valueBits(values, count, width, cycle);
  }
}
