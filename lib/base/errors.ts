/**
 * The base of every error that this package throws on purpose. Its message names the cause and says
 * what to do.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { parsePlan, TrevisanError } from "@trevisan/trevisan";
 *
 * assert.throws(() => parsePlan("{}"), TrevisanError);
 * ```
 */
export class TrevisanError extends Error {
  /** The name of the error's class. */
  override name: string = "TrevisanError";
}

/**
 * A wrong argument, or input that cannot be read.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { InputError, makePlan } from "@trevisan/trevisan";
 *
 * assert.throws(() => makePlan({ inputBits: 1000, minEntropy: 2000 }), InputError);
 * ```
 */
export class InputError extends TrevisanError {
  /** The name of the error's class. */
  override name: string = "InputError";
}

/**
 * Too little entropy: the claim does not cover the output, or the data refutes the claim.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { EntropyError, makePlan } from "@trevisan/trevisan";
 *
 * assert.throws(() => makePlan({ inputBits: 1000, minEntropy: 100 }), EntropyError);
 * ```
 */
export class EntropyError extends TrevisanError {
  /** The name of the error's class. */
  override name: string = "EntropyError";
}

/**
 * A worker failed or fell silent. Nothing of the job that it was part of is returned.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { TrevisanError, WorkerError } from "@trevisan/trevisan";
 *
 * assert(new WorkerError("out of memory") instanceof TrevisanError);
 * ```
 */
export class WorkerError extends TrevisanError {
  /** The name of the error's class. */
  override name: string = "WorkerError";
}
