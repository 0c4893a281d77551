/** The output lengths at which universal hashing is sound. */
import { lastWhere } from "../../base/search.ts";
import type { PlanRequest, UniversalKind } from "../../base/types/plan.ts";
import { ROUNDING } from "../extractors/bound.ts";
import { universalEntropy } from "../hashes/universal.ts";

/** Whether the request's hash is sound for m output bits. */
export function universalCovers(request: PlanRequest, m: number): boolean {
  const { inputBits: n, minEntropy: k, seedRate } = request;
  const kind = request.extractor as UniversalKind;

  const logDelta = request.log2Error + (request.perBit ? Math.log2(m) : 0);
  return m < n && k + ROUNDING >= universalEntropy(kind, n, m, logDelta, seedRate);
}

/** The largest multiple of 8 that is sound, or 0. */
export function largestUniversalOutput(request: PlanRequest): number {
  return 8 * lastWhere(0, request.inputBits / 8, (bytes) => universalCovers(request, 8 * bytes));
}
