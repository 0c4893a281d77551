/** What to tell someone whose numbers do not work. */
import { commas } from "../support/words.ts";
import { isUniversalKind, type PlanRequest } from "../types/plan.ts";
import { largestRshOutput } from "./choose_rsh.ts";
import { largestSamplerOutput } from "./choose_sampler.ts";
import { largestUniversalOutput } from "./choose_universal.ts";
import { largestWideOutput } from "./choose_wide.ts";

/** The largest output of the request's own parts, and what the default parts would give. */
export function whatWouldWork(request: PlanRequest): string {
  const largest = {
    rsh: largestRshOutput,
    wide: largestWideOutput,
    xor: largestSamplerOutput,
    lu: largestSamplerOutput,
  };
  const { extractor: kind, seedRate } = request;
  const own = isUniversalKind(kind) ? largestUniversalOutput(request) : largest[kind](request);
  if (seedRate && own === 0) {
    return "a weak seed costs all the entropy that it lacks, so no output would work; the two rates " +
      "must sum to more than 1, and modified-toeplitz has the shortest seed";
  }
  const best = seedRate ? 0 : largestRshOutput({ ...request, extractor: "rsh", design: "tight" });
  if (best === 0 && own === 0) {
    return "the largest output that would work is 0 bytes; collect more input, or allow a larger error";
  }
  const mend = own > 0
    ? `the largest output that would work is ${commas(own)} bits`
    : "no output would work with these parts";
  return best > own ? `${mend}; rsh on the tight design gives up to ${commas(best)} bits` : mend;
}
