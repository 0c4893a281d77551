/** The options of a run. */
import { assertWhole } from "../base/arguments.ts";
import { InputError } from "../base/errors.ts";
import { option } from "../base/options/spelling.ts";
import type { OutputOptions } from "../base/range.ts";
import { MAX_SAMPLE_BITS } from "../base/types/limits.ts";
import type { AnyPlan } from "../base/types/plan.ts";
import { monitorFault } from "../construction/plan/options.ts";
import { healthCutoffs } from "../guards/health.ts";
import type { Checking } from "../guards/source_check.ts";
import type { Kernel } from "../native/variants.ts";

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
   * The most bytes that the job may use, besides the runtime's own and one copy of each array that
   * you give. Default: three quarters of the machine's, or of a container's limit. Less can make a
   * long job slower.
   */
  memory?: number;
  /**
   * The code that does the arithmetic. `"native"` is C code that runs outside Deno's sandbox, and
   * `"wasm"` is WebAssembly. The default, `"auto"`, uses the native kernel if it has been built
   * with `deno task native` and Deno permits it without asking.
   */
  kernel?: "auto" | "native" | "wasm";
  /** Ends the work with the signal's reason. */
  signal?: AbortSignal;
  /**
   * The bits of one sample in the packed source, for the check of the claim and the health tests.
   * Default: the plan's, or else 8.
   */
  sampleBits?: number;
  /**
   * Set to false, the source is not checked against the claim: for test patterns, or to have no
   * branch on the secret. A broken source then gives output that looks perfect.
   */
  check?: boolean;
  /**
   * Runs the two continuous health tests of SP 800-90B on the samples. They assume that every
   * single sample has its share of the plan's min-entropy. A failure is an {@linkcode
   * EntropyError}.
   */
  healthTests?: boolean;
  /**
   * α, their chance of a false alarm at one sample or window. It also turns them on. Default:
   * 2^-64.
   */
  healthAlpha?: number;
  /**
   * Is told of anything that works, but perhaps not as you meant it to. Default: a warning on the
   * console.
   */
  onWarning?: (message: string) => void;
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

/** What a job may use, once its kernel has been chosen. The default is WebAssembly. */
export type Resources = Pick<RunOptions, "workers" | "memory" | "check"> & {
  readonly kernel?: Kernel;
};

/**
 * What the code that extracts is given: those resources, and the guards that the source is to pass.
 */
export type Guarded = Resources & Pick<ExtractOptions, "signal" | "onProgress"> & {
  readonly checking: Checking;
  /** The seed as it was given, for the guards. A job may have it in another layout. */
  readonly givenSeed?: Uint8Array;
};

/** The checks that the options ask for. */
export function checkingOf(plan: AnyPlan, options: RunOptions): Checking {
  const {
    sampleBits = plan.sampleBits ?? 8,
    healthAlpha,
    healthTests = healthAlpha !== undefined,
  } = options;
  assertWhole("the bits of a sample", sampleBits, 1, MAX_SAMPLE_BITS);
  if (healthAlpha !== undefined && !healthTests) {
    throw new InputError(
      `${option("healthAlpha")} applies only to the health tests. Turn them on, or leave it out.`,
    );
  }
  // The plan's k counts only whole samples, so its share of k can be a little below the claim.
  const H = sampleBits === plan.sampleBits && plan.sampleEntropy ||
    plan.minEntropy / plan.inputBits * sampleBits;
  const health = healthTests
    ? healthCutoffs(sampleBits, H, Math.log2(healthAlpha ?? 2 ** -64))
    : undefined;
  const fault = plan.monitor && monitorFault(plan.monitor, sampleBits);
  if (fault) throw new InputError(`${fault}. Read the source as it was read for the estimate.`);
  return { sampleBits, check: options.check !== false, health, monitor: plan.monitor };
}
