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
    return "No output length would work, because a weak seed costs all the entropy that it lacks. The rates of the source and the seed " +
      "must sum to more than 1. Of the hashes, modified-toeplitz needs the shortest seed.";
  }
  const best = seedRate ? 0 : largestRshOutput({ ...request, extractor: "rsh", design: "tight" });
  if (best === 0 && own === 0) {
    return "The largest output that would work is 0 bytes. Collect more input, or allow a larger error.";
  }
  const advice = own > 0
    ? `The largest output that would work is ${commas(own)} bits.`
    : "No output length would work with this extractor and design.";
  return best > own
    ? `${advice} The default, rsh on the tight design, gives up to ${commas(best)} bits.`
    : advice;
}
