/** The options of a run. */
import { assertWhole } from "../support/arguments.ts";
import { MAX_SAMPLE_BITS } from "../support/limits.ts";
import type { OutputOptions } from "../support/range.ts";

/**
 * How to run an extraction. None of this changes the bits.
 *
 * @example
 * ```ts
 * import type { RunOptions } from "@trevisan/trevisan";
 *
 * const options: RunOptions = { workers: 4, signal: AbortSignal.timeout(60_000) };
 * ```
 */
export interface RunOptions {
  /**
   * The most Web Workers to start; 0 runs on the calling thread. Default: all cores, or none for a
   * small job. Deno starts workers only with permission to read this package's files.
   */
  workers?: number;
  /**
   * The most bytes that the job may use, besides the runtime's own and a source that you hold. Default:
   * three quarters of the machine's, or of a container's limit. Less can make a long job slower.
   */
  memory?: number;
  /** Ends the work with the signal's reason. */
  signal?: AbortSignal;
  /** The bits of one sample in the packed source, for the check of the claim. Default: 8. */
  sampleBits?: number;
  /**
   * Set to false, the source is not checked against the claim: for test patterns, or to have no branch
   * on the secret. A broken source then gives output that looks perfect.
   */
  check?: boolean;
}

/**
 * What {@linkcode extract} takes.
 *
 * @example
 * ```ts
 * import type { ExtractOptions } from "@trevisan/trevisan";
 *
 * const options: ExtractOptions = { onProgress: (share) => console.error(share) };
 * ```
 */
export interface ExtractOptions extends RunOptions, OutputOptions {
  /** Is told the share of the work that is done. It never falls, and ends at 1. */
  onProgress?: (share: number) => void;
}

/** The sample width that the options state, checked. */
export function sampleBitsOf({ sampleBits = 8 }: RunOptions): number {
  assertWhole("the bits of a sample", sampleBits, 1, MAX_SAMPLE_BITS);
  return sampleBits;
}
