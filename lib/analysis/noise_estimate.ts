/** Applies the model for Gaussian noise to two recordings, and tries its claim on both. */
import { ClaimCheck } from "../guards/claim_check.ts";
import { tool } from "../options/spelling.ts";
import { type EntropyClaim, entropyOf, rateOf, streamBlockBits } from "../plan/claim.ts";
import type { Chunk } from "../support/bits.ts";
import { BlockCutter } from "../support/block_cutter.ts";
import { EntropyError, InputError } from "../support/errors.ts";
import { commas } from "../support/words.ts";
import { histogramOf } from "./inspection/figures.ts";
import { noisyRepeat } from "./inspection/noisy_repeat.ts";
import { codeWidthOf, measureNoise, modelEntropy, type Noise } from "./noise_model.ts";
import { bitsOf, numbersOf, type Recording } from "./recording.ts";

const FEWEST_SAMPLES = 100_000;
const MOST_SAMPLE_BITS = 24;

/**
 * What {@linkcode estimate} finds with `noise`.
 *
 * @example
 * ```ts
 * import type { NoiseEstimate } from "@trevisan/trevisan";
 *
 * const needsAMonitor = ({ noticesFailure }: NoiseEstimate): boolean => !noticesFailure;
 * ```
 */
export interface NoiseEstimate {
  /** How many samples the recording with the laser had. */
  readonly samples: number;
  /** The bits of each. */
  readonly sampleBits: number;
  /** The min-entropy of one sample, given the electronic noise and all earlier samples. */
  readonly minEntropy: number;
  /** The variance with the laser over that without it, in decibels. */
  readonly clearance: number;
  /** The bits per sample that were lost because the laser's spectrum is not flat. */
  readonly correlationCost: number;
  /** The width of the widest code of the ADC. An ideal one has 1. */
  readonly codeWidth: number;
  /** Whether the check of the claim refuses the recording without the laser, both as one block and as a stream. */
  readonly noticesFailure: boolean;
  /** What was measured of the recording with the laser. */
  readonly on: {
    /** How many samples it had. */
    readonly samples: number;
    /** Their standard deviation, in codes of the ADC. */
    readonly deviation: number;
    /** Their power in squared codes, at 129 even steps from 0 to half the sampling rate. */
    readonly spectrum: readonly number[];
    /** The counts of their values from `from` on, in bins of `step`. */
    readonly histogram: {
      readonly from: number;
      readonly step: number;
      readonly counts: readonly number[];
    };
  };
  /** The same for the recording without it. */
  readonly off: NoiseEstimate["on"];
  /** Set if the recording with the laser nearly repeats itself after so many samples. The model then does not hold. */
  readonly period?: number;
}

/** What refutes a claim when `extract` takes the bits as one block, and when it takes them as a stream. */
function refutations(recording: Recording, claim: EntropyClaim): (string | undefined)[] {
  const rate = rateOf(claim)!;
  if (rate === 0) return [undefined];
  const bits = bitsOf(recording);
  const findingIn = (chunk: Chunk, inputBits: number, stream: boolean): string | undefined => {
    const minEntropy = entropyOf({ ...claim, stream }, inputBits);
    const check = new ClaimCheck({ inputBits, minEntropy }, recording.sampleBits, stream);
    const cutter = new BlockCutter(inputBits);
    try {
      for (const bytes of cutter.cut(chunk)) {
        check.add({ bytes, bits: inputBits });
        const finding = check.settle();
        if (finding !== undefined) return finding;
      }
    } finally {
      cutter.clear();
      check.clear();
    }
  };
  const findings = [
    findingIn(bits, bits.bits, false),
    findingIn(bits, streamBlockBits(rate), true),
  ];
  bits.bytes.fill(0);
  return findings;
}

function assertUsable(on: Recording, off: Recording): void {
  if (on.sampleBits > MOST_SAMPLE_BITS) {
    throw new InputError(
      `the noise model takes samples of up to ${MOST_SAMPLE_BITS} bits, and these have ${on.sampleBits}. Give the true width of the ADC.`,
    );
  }
  if (on.sampleBits !== off.sampleBits) {
    throw new InputError(
      `the samples have ${on.sampleBits} bits with the laser, and ${off.sampleBits} without it. Make both recordings with the same settings.`,
    );
  }
  for (const [name, { codes }] of Object.entries({ with: on, without: off })) {
    if (codes.length >= FEWEST_SAMPLES) continue;
    throw new InputError(
      `the recording ${name} the laser has ${
        commas(codes.length)
      } samples, and the noise model needs ${commas(FEWEST_SAMPLES)}. Record more.`,
    );
  }
}

function measuredOf(
  { samples, deviation, spectrum }: Noise,
  values: Float64Array,
): NoiseEstimate["on"] {
  return {
    samples,
    deviation,
    spectrum: [...spectrum.subarray(0, spectrum.length / 2 + 1)],
    histogram: histogramOf(values),
  };
}

/** The estimate. `claimOf` gives the claim that is recommended for a min-entropy. */
export function noiseEstimate(
  withLaser: Recording,
  without: Recording,
  claimOf: (minEntropy: number) => EntropyClaim,
): NoiseEstimate {
  assertUsable(withLaser, without);
  const [onValues, offValues] = [withLaser, without].map(numbersOf);
  try {
    const on = measureNoise(onValues);
    const off = measureNoise(offValues);
    const codeWidth = codeWidthOf(onValues, on.deviation);
    const { minEntropy, correlationCost } = modelEntropy(on, off, codeWidth);
    const claim = claimOf(minEntropy);
    const finding = refutations(withLaser, claim).find(Boolean);
    if (finding) {
      throw new EntropyError(
        `the model gives ${
          minEntropy.toFixed(2)
        } bits per sample, but the recording with the laser refutes that: ${finding}. ` +
          `So the model does not describe this device. Look at the recording with ${
            tool("inspect")
          }.`,
      );
    }
    const period = noisyRepeat(onValues);
    return {
      samples: on.samples,
      sampleBits: withLaser.sampleBits,
      minEntropy,
      clearance: 20 * Math.log10(on.deviation / off.deviation),
      correlationCost,
      codeWidth,
      noticesFailure: refutations(without, claim).every(Boolean),
      ...period && { period },
      on: measuredOf(on, onValues),
      off: measuredOf(off, offValues),
    };
  } finally {
    onValues.fill(0);
    offValues.fill(0);
  }
}
