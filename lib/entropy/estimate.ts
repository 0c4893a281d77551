import { assertBytes, assertWhole } from "../support/arguments.ts";
import { EntropyError, InputError } from "../support/errors.ts";
import { FEWEST_ESTIMATED, MAX_ESTIMATED } from "../support/limits.ts";
import { sharedBytes } from "../support/shared.ts";
import { commas, counted } from "../support/words.ts";
import { Pool, workerCount } from "../workers/pool.ts";
import { hasOneDistance } from "./estimators/counting.ts";
import type { Sequence } from "./estimators/sequence.ts";
import { ESTIMATION, ESTIMATORS, type EstimatorTask, TASKS } from "./estimators/worker.ts";

/**
 * Each estimator's figure, in bits for one symbol. One that could not run is left out.
 *
 * @example
 * ```ts
 * import type { Figures } from "@trevisan/trevisan";
 *
 * const lowest = (figures: Figures): number => Math.min(...Object.values(figures));
 * ```
 */
export type Figures = {
  readonly [
    Name in
      | "mostCommonValue"
      | "collision"
      | "markov"
      | "compression"
      | "tuple"
      | "longestRepeat"
      | "multiMcw"
      | "lag"
      | "multiMmc"
      | "lz78y"
  ]?: number;
};

/**
 * What {@linkcode estimate} finds.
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
  /** The bits of each. */
  readonly sampleBits: number;
  /** The min-entropy of one sample: the least `literal` figure, or `bitstring` figure times the bits. */
  readonly minEntropy: number;
  /** The figures for the samples as they are. */
  readonly literal: Figures;
  /** With more than two values, the figures for one bit of the samples written out. */
  readonly bitstring?: Figures;
}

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
  /** The bits of a sample, from 1 to 8. Default: up to the highest bit that is set anywhere. */
  sampleBits?: number;
  /** The most workers to start; 0 runs on the calling thread. Default: all cores that are of use. */
  workers?: number;
  /** Ends the work with the signal's reason. */
  signal?: AbortSignal;
  /** Is told the share of the work that is done. */
  onProgress?: (share: number) => void;
}

/** The samples as ranks among the values seen, and with more than two values also as bits. */
function sequencesOf(
  samples: Uint8Array,
  stated?: number,
): { sampleBits: number; sequences: Sequence[] } {
  const seen = new Uint8Array(256);
  for (let i = 0; i < samples.length; i++) seen[samples[i]] = 1;
  const largest = seen.lastIndexOf(1);
  const sampleBits = stated ?? 32 - Math.clz32(largest);
  if (largest >> sampleBits) {
    throw new InputError(
      `a sample is ${largest}, too large for ${
        counted(sampleBits, "bit")
      }. Give the true number of bits per sample.`,
    );
  }
  let values = 0;
  const ranks = seen.map((isSeen) => (values += isSeen) - 1);
  if (values === 1) {
    throw new EntropyError("all samples are equal, so they hold no entropy. Check the source.");
  }
  if (hasOneDistance(samples.length * (values > 2 ? sampleBits : 1))) {
    throw new InputError(
      "there are too few samples for the compression estimate. Collect more.",
    );
  }
  const literal = sharedBytes(samples.length);
  for (let i = 0; i < samples.length; i++) literal[i] = ranks[samples[i]];
  const sequences = [{ symbols: literal, values }];
  if (values === 2) return { sampleBits, sequences };
  const bits = sharedBytes(samples.length * sampleBits);
  for (let i = 0, at = 0; i < samples.length; i++) {
    for (let bit = sampleBits - 1; bit >= 0; bit--) bits[at++] = samples[i] >> bit & 1;
  }
  return { sampleBits, sequences: [...sequences, { symbols: bits, values: 2 }] };
}

/** The figures for each sequence. The longest tasks go first, so that the workers end together. */
async function figuresOf(sequences: Sequence[], options: EstimateOptions): Promise<Figures[]> {
  const secondsOf = ({ name, sequence }: EstimatorTask): number =>
    1e-9 * TASKS[name].nanoseconds * sequence.symbols.length;
  const tasks = sequences
    .flatMap((sequence) => Object.keys(TASKS).map((name) => ({ name, sequence }) as EstimatorTask))
    .sort((a, b) => secondsOf(b) - secondsOf(a));
  const seconds = tasks.reduce((sum, task) => sum + secondsOf(task), 0);
  const pool = new Pool(ESTIMATION, null, workerCount(ESTIMATION, options.workers, seconds));
  const found = await pool.during(options, (report) => {
    let done = 0;
    return Promise.all(tasks.map((task) => {
      let before = 0;
      const advance = (share: number): void => {
        done += (share - before) * secondsOf(task) / seconds;
        before = share;
        report(Math.min(1, done));
      };
      return pool.run(task, advance).finally(() => advance(1));
    }));
  });
  return sequences.map((sequence) => {
    const all = Object.assign({}, ...found.filter((_, i) => tasks[i].sequence === sequence));
    return Object.fromEntries(
      ESTIMATORS.flatMap((name) => all[name] === undefined ? [] : [[name, all[name]]]),
    );
  });
}

/**
 * Estimates the min-entropy of a recording by the ten non-IID estimators of NIST SP 800-90B, as NIST's
 * own tool computes them. The standard asks for a million samples.
 *
 * An estimate is no proof. A cipher's output scores well, and no test of the data can know what an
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
 * @param samples One sample a byte, in its low bits.
 * @param options Their width, workers, progress and cancellation.
 * @returns Each estimator's figure, and the min-entropy of one sample.
 * @throws {EntropyError} If all samples are equal.
 * @throws {InputError} If they are too few or too many, or wider than stated.
 */
export async function estimate(
  samples: Uint8Array,
  options: EstimateOptions = {},
): Promise<Estimate> {
  assertBytes("the samples", samples);
  if (options.sampleBits !== undefined) {
    assertWhole("the bits of a sample", options.sampleBits, 1, 8);
  }
  if (samples.length < FEWEST_ESTIMATED || samples.length > MAX_ESTIMATED) {
    throw new InputError(
      `${counted(samples.length, "sample")} are too ${
        samples.length > MAX_ESTIMATED ? "many" : "few"
      } ` +
        `to estimate from. Give ${commas(FEWEST_ESTIMATED)} to ${
          commas(MAX_ESTIMATED)
        }, and a million if you can`,
    );
  }
  const { sampleBits, sequences } = sequencesOf(samples, options.sampleBits);
  const [literal, bitstring] = await figuresOf(sequences, options).finally(() => {
    for (const { symbols } of sequences) symbols.fill(0);
  });
  const ofBits = sampleBits * Math.min(1, ...Object.values(bitstring ?? {}));
  const minEntropy = Math.min(ofBits, ...Object.values(literal));
  return {
    samples: samples.length,
    sampleBits,
    minEntropy,
    literal,
    ...bitstring && { bitstring },
  };
}
