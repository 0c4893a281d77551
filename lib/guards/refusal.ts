/** The errors with which a guard stops a run. */
import { EntropyError, type TrevisanError } from "../base/errors.ts";

const reasons = new WeakMap<object, string>();

/** An error whose message begins with its `reason`. That goes into the report, so only the `rest` may tell of the bits. */
export function refusal(
  reason: string,
  rest: string,
  Kind: typeof TrevisanError = EntropyError,
): TrevisanError {
  const error = new Kind(reason + rest);
  reasons.set(error, reason);
  return error;
}

/** The reason for an error, if it is a guard's. */
export function reasonOfRefusal(error: unknown): string | undefined {
  return reasons.get(error as object);
}
