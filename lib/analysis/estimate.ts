import { assertWhole } from "../base/arguments.ts";
import { InputError } from "../base/errors.ts";
import { warnOfUnknown, warnOnConsole } from "../base/given_options.ts";
import { flagsOf } from "../base/options/spelling.ts";
import { USUAL_SAMPLES } from "../base/options/table.ts";
import { FEWEST_ESTIMATED, MAX_ESTIMATED } from "../base/types/limits.ts";
import type { EntropyClaim } from "../construction/plan/claim.ts";
import type { BitSource } from "../io/formats/bit_source.ts";
import type { SourceOptions } from "../io/formats/options.ts";
import { type NoiseEstimate, noiseEstimate } from "./noise_estimate.ts";
import { predictionOf } from "./predictable.ts";
import { readRecording, type Recording, recordingsOf, type Samples } from "./recording.ts";
import { type RestartEstimate, RESTARTS, restartTest } from "./restarts.ts";
import { type Estimate, statisticalEstimate } from "./statistical_estimate.ts";
import { type AnyEstimate, warningsOf, warnOfLayout } from "./warnings.ts";

/**
 * What {@linkcode estimate} takes.
 *
 * @example
 * ```ts
 * import type { EstimateOptions } from "@trevisan/trevisan";
 *
 * const options: EstimateOptions = { sampleBits: 4, workers: 2 };
 * ```
 */
export interface EstimateOptions {
  /** The bits of a sample, from 1 to 32. Default: the fewest that hold every sample. */
  sampleBits?: number;
  /** Keeps only the first sample and every so many after it, as the option of `openRun` does. */
  every?: number;
  /** The most workers to start; 0 runs on the calling thread. Default: all cores that are of use. */
  workers?: number;
  /** Ends the work with the signal's reason. */
  signal?: AbortSignal;
  /** Is told the share of the work that is done. */
  onProgress?: (share: number) => void;
  /** Is told of anything that could make the estimate too high. Default: a warning on the console. */
  onWarning?: (message: string) => void;
}

/** The options that choose the method. */
type Method<Noise> = { noise?: Noise; restartTest?: number };

/** Rounded down to a tenth, or to two significant digits if that is finer. A claim is public, and more would tell of the recording. */
function roundedDown(value: number): string {
  return /^\d\d+\.\d|^[0.]*[1-9]\.?\d?/.exec(value.toFixed(12))?.[0] ?? "0";
}

/** The claim to give to `extract`. Text that was read as one bit string has no samples to speak of. */
function claimFor(minEntropy: number, sampleBits: number, perBit: boolean): EntropyClaim {
  return perBit
    ? { rate: Number(roundedDown(minEntropy / sampleBits)) }
    : { sampleBits, sampleEntropy: Number(roundedDown(minEntropy)) };
}

/** An estimate with its claim, which takes the lowest figure. If there is a doubt, it has none. */
function withClaim<Found extends Estimate | RestartEstimate>(
  found: Found,
  perBit: boolean,
  layoutDoubt?: string,
): Found {
  const { minEntropy, sampleBits, unpredictable = Infinity, doubt = layoutDoubt } = found;
  if (doubt) return { ...found, doubt };
  return { ...found, claim: claimFor(Math.min(minEntropy, unpredictable), sampleBits, perBit) };
}

/** Runs the method that the options choose, and then clears the recordings. */
async function estimateRecording(
  recording: Recording & { more?: boolean },
  options: EstimateOptions & Method<Recording>,
  layoutDoubt: string | undefined,
  perBit = false,
): Promise<AnyEstimate> {
  const { noise, restartTest: initialEntropy } = options;
  try {
    options.signal?.throwIfAborted();
    if (noise && initialEntropy !== undefined) {
      throw new InputError(
        "the noise model and the restart test need different recordings. Ask for only one of them.",
      );
    }
    if (noise) {
      return noiseEstimate(
        recording,
        noise,
        (bits) => claimFor(bits, recording.sampleBits, perBit),
        options.every,
      );
    }
    const found = initialEntropy === undefined ? await statisticalEstimate(recording, options) : {
      ...await restartTest(recording, initialEntropy, options, recording.more),
      ...predictionOf(recording),
    };
    return withClaim(found, perBit, layoutDoubt);
  } finally {
    recording.codes.fill(0);
    noise?.codes.fill(0);
  }
}

/** Bytes of unstated width count as being as wide as their highest bit that is ever set. */
function narrowed<Read extends Recording>(
  recording: Read,
  { isText, reading, format }: BitSource,
): Read {
  if (
    isText || format === "memory" || reading.sampleBits || reading.bitOrder ||
    recording.sampleBits > 8
  ) {
    return recording;
  }
  const everSet = recording.codes.reduce((all, code) => all | code, 1);
  return { ...recording, sampleBits: 32 - Math.clz32(everSet) };
}

/** An estimate from files, with whether they held more samples than were read, and the claim and the flags for `extract`. */
export async function estimateSource(
  source: BitSource,
  options: Omit<EstimateOptions, "sampleBits"> & Method<BitSource> & { maxSamples?: number },
): Promise<
  AnyEstimate & { truncated: boolean; claim?: EntropyClaim & SourceOptions; flags: string }
> {
  const most = options.restartTest === undefined
    ? options.maxSamples ?? USUAL_SAMPLES
    : RESTARTS ** 2;
  assertWhole("the number of samples to read", most, FEWEST_ESTIMATED, MAX_ESTIMATED);
  const read = await readRecording(source, most);
  const noise = options.noise && await readRecording(options.noise, most);
  const stored = { ...source.reading, wordBytes: source.wordBytes };
  const doubt = noise ? undefined : warnOfLayout(read, stored, options.onWarning ?? warnOnConsole);
  const perBit = source.isText && !source.reading.sampleBits;
  const found = await estimateRecording(
    noise ? read : narrowed(read, source),
    {
      ...options,
      noise,
      every: source.reading.every,
    },
    doubt,
    perBit,
  );
  warningsOf(found, source.reading).forEach((message) =>
    (options.onWarning ?? warnOnConsole)(message)
  );
  const { sampleBits: _, ...steps } = source.reading;
  const claim = found.claim && { ...steps, ...found.claim };
  return { ...found, truncated: read.more, ...claim && { claim }, flags: flagsOf(claim ?? {}) };
}

/**
 * Applies a model to a generator that digitises Gaussian noise, such as vacuum noise. It assumes that what the laser
 * adds is vacuum noise. The adversary may know all of the electronic noise and all earlier samples, and may hold
 * quantum side information.
 *
 * @param samples A recording with the laser on, of 100,000 samples or more, of up to 24 bits.
 * @param options `noise` is a recording with the laser off and the same settings.
 * @returns The min-entropy of one sample, and what was measured.
 * @throws {EntropyError} If the recordings do not fit the model. The message says what to change.
 */
export function estimate(
  samples: Samples,
  options: EstimateOptions & { noise: Samples },
): Promise<NoiseEstimate>;
/**
 * Runs the restart tests of NIST SP 800-90B.
 *
 * @param samples The first 1,000 samples after each of 1,000 restarts of the device, one restart after another.
 * @param options `restartTest` is the min-entropy per sample that was estimated from an ordinary recording.
 * @returns The min-entropy of one sample, and the figures of the tests.
 * @throws {EntropyError} If a test fails.
 */
export function estimate(
  samples: Samples,
  options: EstimateOptions & { restartTest: number },
): Promise<RestartEstimate>;
/**
 * Estimates the min-entropy of a recording by the ten non-IID estimators of NIST SP 800-90B, as NIST's
 * own tool computes them. The standard asks for a million samples. Of samples with more than 8 bits, the
 * estimators see the low 8, and the result is a cautious figure for the whole sample.
 *
 * An estimate is no proof. A cipher's output scores well, and no statistical test can know what an
 * adversary holds.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { estimate } from "@trevisan/trevisan";
 *
 * const samples = crypto.getRandomValues(new Uint8Array(50_000)).map((byte) => Number(byte < 64));
 * const { minEntropy } = await estimate(samples);
 * assert(minEntropy > 0.2 && minEntropy < 0.43); // The truth is 0.415.
 * ```
 *
 * @param samples One sample in each element.
 * @param options Their width, workers, progress and cancellation.
 * @returns Each estimator's figure, and the min-entropy of one sample.
 * @throws {EntropyError} If all samples are equal.
 * @throws {InputError} If they are too few or too many, or wider than stated.
 */
export function estimate(samples: Samples, options?: EstimateOptions): Promise<Estimate>;
export async function estimate(
  samples: Samples,
  options: EstimateOptions & Method<Samples> = {},
): Promise<AnyEstimate> {
  // The options, like the samples, are copied before the call returns.
  options = { ...options };
  const arrays = options.noise === undefined ? [samples] : [samples, options.noise];
  const [recording, noise] = recordingsOf(arrays, options.sampleBits, options.every);
  const warn = options.onWarning ?? warnOnConsole;
  warnOfUnknown("estimate", options, [
    "sampleBits",
    "every",
    "noise",
    "restartTest",
    "workers",
    "signal",
    "onProgress",
    "onWarning",
  ]);
  const areBytes = samples instanceof Uint8Array && (options.sampleBits ?? 8) === 8;
  const looked = areBytes ? { ...recording, sampleBits: 8 } : recording;
  const doubt = noise
    ? undefined
    : warnOfLayout(looked, { wordBytes: areBytes ? 1 : undefined }, warn);
  const found = await estimateRecording(recording, { ...options, noise }, doubt);
  warningsOf(found, {}).forEach((message) => warn(message));
  return found.claim && options.every
    ? { ...found, claim: { every: options.every, ...found.claim } }
    : found;
}
