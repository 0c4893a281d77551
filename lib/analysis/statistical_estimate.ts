/** The initial estimate of SP 800-90B: the lowest result of its ten estimators. */
import { EntropyError, InputError } from "../base/errors.ts";
import { option } from "../base/options/spelling.ts";
import { sharedBytes } from "../base/shared_memory.ts";
import { pause } from "../base/timing.ts";
import { FEWEST_ESTIMATED, MAX_ESTIMATED } from "../base/types/limits.ts";
import { commas, counted } from "../base/words.ts";
import type { EntropyClaim } from "../construction/plan/claim.ts";
import { hasOneDistance } from "./estimators/counting.ts";
import { type Figures, figuresOf, ranked, type Work } from "./estimators/figures.ts";
import type { Sequence } from "./estimators/sequence.ts";
import { predictionOf } from "./predictable.ts";
import { type Recording, symbolsOf } from "./recording.ts";

/**
 * What {@linkcode estimate} finds with the ten estimators.
 *
 * @example
 * ```ts
 * import type { Estimate } from "@trevisan/trevisan";
 *
 * const rateOf = ({ minEntropy, sampleBits }: Estimate): number => minEntropy / sampleBits;
 * ```
 */
export interface Estimate {
  /** How many samples there were. */
  readonly samples: number;
  /** The bits of each. Of more than 8, the estimators see only the low 8. */
  readonly sampleBits: number;
  /** The min-entropy of one sample: the least `literal` figure, or `bitstring` figure times the bits seen. */
  readonly minEntropy: number;
  /** The figures for the samples as they are. */
  readonly literal: Figures;
  /** With more than two values, the figures for one bit of the samples written out. */
  readonly bitstring?: Figures;
  /** Set if the recording nearly repeats itself after so many samples. `minEntropy` then does not hold for the repeats. */
  readonly period?: number;
  /** Set if a tone or a pattern makes the samples partly predictable: the min-entropy of the rest of one. */
  readonly unpredictable?: number;
  /** The options to give to `openRun` or `makePlan`: the lower of the two figures, rounded down. There are none if there is a `doubt`. */
  readonly claim?: EntropyClaim & { readonly every?: number };
  /** Why no claim can be suggested, if that is so. */
  readonly doubt?: string;
}

/** The samples as ranks, and with more than two values also as bits. */
function sequencesOf(recording: Recording): Sequence[] {
  const samples = symbolsOf(recording);
  const width = Math.min(8, recording.sampleBits);
  try {
    if (samples.every((sample) => sample === samples[0])) {
      throw new EntropyError(
        recording.sampleBits > 8
          ? "the low 8 bits of all samples are equal, so the estimators find no entropy. Check " +
            `the source. If it never uses those bits, drop them with ${option("shift")}.`
          : "all samples are equal, so they hold no entropy. Check the source.",
      );
    }
    const literal = ranked(samples);
    if (hasOneDistance(samples.length * (literal.values > 2 ? width : 1))) {
      literal.symbols.fill(0);
      throw new InputError("there are too few samples for the compression estimate. Collect more.");
    }
    if (literal.values === 2) return [literal];
    const bits = sharedBytes(samples.length * width);
    for (let i = 0, at = 0; i < samples.length; i++) {
      for (let bit = width - 1; bit >= 0; bit--) bits[at++] = samples[i] >> bit & 1;
    }
    return [literal, { symbols: bits, values: 2 }];
  } finally {
    samples.fill(0);
  }
}

/** Runs the estimators, and looks for what they miss. */
export async function statisticalEstimate(recording: Recording, work: Work): Promise<Estimate> {
  const { codes: { length: samples }, sampleBits } = recording;
  if (samples < FEWEST_ESTIMATED) {
    throw new InputError(
      `${counted(samples, "sample")} are too few to estimate from. ` +
        `Give ${commas(FEWEST_ESTIMATED)} to ${commas(MAX_ESTIMATED)}, and a million if you can`,
    );
  }
  const sequences = sequencesOf(recording);
  const [[literal, bitstring], prediction] = await Promise.all([
    figuresOf(sequences, work),
    // The pause lets the workers start first.
    pause().then(() => predictionOf(recording)),
  ]);
  const ofBits = Math.min(8, sampleBits) * Math.min(1, ...Object.values(bitstring ?? {}));
  const minEntropy = Math.min(ofBits, ...Object.values(literal));
  return {
    samples,
    sampleBits,
    minEntropy,
    literal,
    ...bitstring && { bitstring },
    ...prediction,
  };
}
