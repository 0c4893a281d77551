import type { Plan, PlanRequest } from "../../base/types/plan.ts";

/** log ε, the error of one of `outputBits` bits. */
export function logBitError(
  { log2Error, perBit }: Pick<PlanRequest, "log2Error"> & { perBit?: boolean },
  outputBits: number,
): number {
  return perBit ? log2Error : log2Error - Math.log2(outputBits);
}

/** The logarithm of the summed error of a stream's blocks. */
export function logTotalError({ log2Error }: Pick<Plan, "log2Error">, blocks: number): number {
  return log2Error + Math.log2(blocks);
}
