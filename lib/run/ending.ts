/** How a run ended, in the words of its report. */
import { InputError, WorkerError } from "../base/errors.ts";
import { reasonOfRefusal } from "../guards/refusal.ts";
import type { Report } from "../io/stored/report.ts";

/** An outcome, and the reason for it. */
export type Ending = Pick<Report, "outcome" | "reason">;

/** Why a run is stopped. With none of these, its reader wants no more. */
export interface Cause {
  readonly error?: unknown;
  /** Set if the error came from writing the output. That spoils even a run that was complete. */
  readonly isUnwritten?: boolean;
  /** Set if the error is the reason of the caller's `AbortSignal`. */
  readonly isCancelled?: boolean;
  /** The name of the signal that ends the program. */
  readonly signal?: string;
}

export const RUNNING: Ending = { outcome: "running", reason: "it has not ended" };

/**
 * The ending of a run that did not deliver all of its output. An error's message may quote the
 * source, so that is never the reason.
 */
export function earlyEnding({ error, isUnwritten, isCancelled, signal }: Cause): Ending {
  const interrupted = (reason: string): Ending => ({ outcome: "interrupted", reason });
  const failed = (reason: string): Ending => ({ outcome: "failed", reason });
  const refused = reasonOfRefusal(error);
  if (isUnwritten) return failed("the output could not be written");
  if (isCancelled) return interrupted("it was cancelled");
  if (signal) return interrupted(`it received ${signal}`);
  if (refused) return { outcome: "refused", reason: refused };
  if (error === undefined) return interrupted("the reader stopped taking its output");
  if (error instanceof WorkerError) return failed("a worker thread failed");
  if (error instanceof InputError) return failed("the input could not be read or used");
  return failed("an error stopped it");
}
