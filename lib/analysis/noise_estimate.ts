/** Applies the model for Gaussian noise to two recordings, and tries its claim on both. */
import { BlockCutter } from "../base/block_cutter.ts";
import { EntropyError, InputError } from "../base/errors.ts";
import { option, tool } from "../base/options/spelling.ts";
import { USUAL_SAMPLES } from "../base/options/table.ts";
import { MAX_MONITORED_BITS } from "../base/types/limits.ts";
import type { MonitorSpec } from "../base/types/plan.ts";
import { commas } from "../base/words.ts";
import {
  type EntropyClaim,
  entropyOf,
  rateOf,
  streamBlockBits,
} from "../construction/plan/claim.ts";
import { ClaimCheck } from "../guards/claim_check.ts";
import { leastShare, Monitor, mostClipped, WINDOWS } from "../guards/monitor.ts";
import { reasonOfRefusal } from "../guards/refusal.ts";
import { histogramOf } from "./inspection/figures.ts";
import { noisyRepeat } from "./inspection/noisy_repeat.ts";
import { type Noise, noiseOf } from "./noise_checks.ts";
import { CLAIMED_POWER, type Modelled, modelled, NoClearance, withLaserAt } from "./noise_model.ts";
import { SEGMENT, type Spectrum } from "./noise_spectrum.ts";
import { bitsOf, numbersOf, type Recording } from "./recording.ts";
import { usualResidual } from "./residuals.ts";

const FEWEST_SAMPLES = 100_000;
/** A repeat after more samples than this is too long for the spectrum to see. */
const LONGEST_MEMORY = SEGMENT / 8;
/** The fault of clipping that the estimate speaks of, as a share of the samples. */
const CLIPPING = 0.03;

/**
 * What {@linkcode estimate} finds with `noise`.
 *
 * @example
 * ```ts
 * import type { NoiseEstimate } from "@trevisan/trevisan";
 *
 * const costOfQuantum = (found: NoiseEstimate): number => found.classicalMinEntropy - found.minEntropy;
 * ```
 */
export interface NoiseEstimate {
  /** How many samples the recording with the laser had. */
  readonly samples: number;
  /** The bits of each. */
  readonly sampleBits: number;
  /** The min-entropy of one sample, against an adversary with quantum side information. It is the figure to claim. */
  readonly minEntropy: number;
  /** The same against one who knows only the electronic noise and all earlier samples. It is only a figure of the model, and no claim. */
  readonly classicalMinEntropy: number;
  /** The options to give to `openRun` or `makePlan`: that figure rounded down, and the monitor that it rests on. */
  readonly claim: EntropyClaim & { readonly every?: number };
  /** What that monitor would notice. */
  readonly notices: {
    /** Within how many samples it notices a laser that dies, if it does. */
    readonly deadLaser: number | null;
    /** The same for a laser at half its power. */
    readonly halfPower: number | null;
    /** The same for a signal of which 3% is clipped. */
    readonly clipping: number;
    /** The largest share of its power at which the laser is still sure to be found weak. */
    readonly power: number;
  };
  /** The variance with the laser over that without it, in decibels. */
  readonly clearance: number;
  /** The bits per sample that were lost because the laser's spectrum is not flat. */
  readonly correlationCost: number;
  /** The width of the widest code of the ADC. An ideal one has 1. */
  readonly codeWidth: number;
  /** Whether a run with that claim refuses the recording without the laser, both as one block and as a stream. */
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
  /** Never set. A recording that repeats itself is refused. */
  readonly period?: number;
}

/** Why a run would refuse a recording: as one block, and as a stream. */
function refusalsOf(recording: Recording, claim: EntropyClaim): (string | undefined)[] {
  const { sampleBits, lowFirst } = recording;
  const rate = rateOf(claim)!;
  if (rate === 0) return [undefined];
  const bits = bitsOf(recording);
  const refusalAs = (inputBits: number, stream: boolean): string | undefined => {
    const plan = { inputBits, minEntropy: entropyOf({ ...claim, stream }, inputBits) };
    const check = new ClaimCheck(plan, sampleBits, stream);
    const monitor = new Monitor(claim.monitor!, sampleBits, lowFirst);
    const cutter = new BlockCutter(inputBits);
    try {
      for (const bytes of cutter.cut(bits)) {
        monitor.add({ bytes, bits: inputBits });
        check.add({ bytes, bits: inputBits });
        const finding = check.settle();
        if (finding !== undefined) return finding;
      }
      monitor.end();
    } catch (error) {
      if (!reasonOfRefusal(error)) throw error;
      return reasonOfRefusal(error);
    } finally {
      for (const each of [cutter, check, monitor]) each.clear();
    }
  };
  const refusals = [refusalAs(bits.bits, false), refusalAs(streamBlockBits(rate), true)];
  bits.bytes.fill(0);
  return refusals;
}

function assertUsable(on: Recording, off: Recording): void {
  if (on.sampleBits > MAX_MONITORED_BITS) {
    throw new InputError(
      `the noise model takes samples of up to ${MAX_MONITORED_BITS} bits, and these have ${on.sampleBits}. Give the true width of the ADC.`,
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
      `the recording ${name} the laser has ${commas(codes.length)} samples, and the noise ` +
        `model needs ${commas(FEWEST_SAMPLES)}. Record more.`,
    );
  }
}

function measuredOf({ values, deviation }: Noise, { drawn }: Spectrum): NoiseEstimate["on"] {
  return { samples: values.length, deviation, spectrum: drawn, histogram: histogramOf(values) };
}

/** What a monitor would notice. A fault fills a whole window within two lengths of it. */
function noticesOf({ level }: MonitorSpec, on: Noise, off: Noise): NoiseEstimate["notices"] {
  // A window's mean scatters by about 2 / sqrt(W) of itself, and must fail even four times that above.
  const surelyFailing = (window: number): number =>
    level * leastShare(window) / (1 + 8 / Math.sqrt(window));
  const within = (share: number): number | null =>
    2 *
      WINDOWS.find((window) => withLaserAt(share, on.level, off.level) < surelyFailing(window))! ||
    null;
  return {
    deadLaser: within(0),
    halfPower: within(0.5),
    clipping: 2 *
      WINDOWS.find((window) => CLIPPING - 4 * Math.sqrt(CLIPPING / window) > mostClipped(window))!,
    power: Math.max(
      0,
      Math.floor(100 * (surelyFailing(WINDOWS.at(-1)!) - off.level) / (on.level - off.level)) / 100,
    ),
  };
}

/** Tries the model on every second sample, every third and so on, and says what came of it. `every` was used already. */
function thinningAdvice(on: Noise, off: Noise, every: number): string {
  const most = Math.floor(Math.min(on.values.length, off.values.length) / FEWEST_SAMPLES);
  for (let k = 2; k <= most; k++) {
    const [fewerOn, fewerOff] = [on, off].map(({ values }) => values.filter((_, t) => t % k === 0));
    try {
      modelled(noiseOf(fewerOn, "with"), noiseOf(fewerOff, "without"));
      return `The model does fit one sample in ${k * every}, so add ${option("every", k * every)}.`;
    } catch (error) {
      if (!(error instanceof EntropyError)) throw error;
    } finally {
      fewerOn.fill(0);
      fewerOff.fill(0);
    }
  }
  const tried = most > 1 ? `No value of ${option("every")} up to ${most * every} helps. ` : "";
  return `${tried}To try ${option("every", (most + 1) * every)}, each recording must have ${
    commas((most + 1) * every * FEWEST_SAMPLES)
  } samples${
    (most + 1) * FEWEST_SAMPLES > USUAL_SAMPLES
      ? `, and ${option("maxSamples")} must let them be read`
      : ""
  }.`;
}

function modelledOrAdvised(on: Noise, off: Noise, every: number): Modelled {
  try {
    return modelled(on, off);
  } catch (error) {
    if (!(error instanceof NoClearance && error.mayBeTooFast)) throw error;
    throw new EntropyError(`${error.message} ${thinningAdvice(on, off, every)}`);
  }
}

/** The estimate. `claimOf` gives the claim for a min-entropy, and `every` is the option that the recordings were read with. */
export function noiseEstimate(
  withLaser: Recording,
  without: Recording,
  claimOf: (minEntropy: number) => EntropyClaim,
  every = 1,
): NoiseEstimate {
  assertUsable(withLaser, without);
  const [on, off] = [noiseOf(numbersOf(withLaser), "with"), noiseOf(numbersOf(without), "without")];
  try {
    const { spectra, ...figures } = modelledOrAdvised(on, off, every);
    const level = Number(withLaserAt(CLAIMED_POWER, on.level, off.level).toPrecision(4));
    const residual = Number(usualResidual(on.values).toPrecision(4));
    const monitor = { level, lowest: on.lowest, highest: on.highest, residual };
    const claim = { ...claimOf(figures.minEntropy), monitor };
    const period = noisyRepeat(on.values) ?? 0;
    const finding = refusalsOf(withLaser, claim).find(Boolean) ??
      (period > LONGEST_MEMORY && `it nearly repeats itself after ${commas(period)} samples`);
    if (finding) {
      throw new EntropyError(
        `the model gives ${figures.minEntropy.toFixed(2)} bits per sample, but the recording ` +
          `with the laser refutes that: ${finding}. So the model does not describe this ` +
          `device. Look at the recording with ${tool("inspect")}.`,
      );
    }
    return {
      samples: on.values.length,
      sampleBits: withLaser.sampleBits,
      ...figures,
      clearance: 20 * Math.log10(on.deviation / off.deviation),
      claim,
      notices: noticesOf(monitor, on, off),
      noticesFailure: refusalsOf(without, claim).every(Boolean),
      on: measuredOf(on, spectra[0]),
      off: measuredOf(off, spectra[1]),
    };
  } finally {
    on.values.fill(0);
    off.values.fill(0);
  }
}
