/** What to tell someone whose numbers do not work. */
import { commas } from "../support/words.ts";
import type { PlanRequest } from "../types/plan.ts";
import { largestRshOutput } from "./choose_rsh.ts";
import { largestSamplerOutput } from "./choose_sampler.ts";
import { largestWideOutput } from "./choose_wide.ts";

/** The largest output of the request's own parts, and what the default parts would give. */
export function whatWouldWork(request: PlanRequest): string {
  const largest = {
    rsh: largestRshOutput,
    wide: largestWideOutput,
    xor: largestSamplerOutput,
    lu: largestSamplerOutput,
  };
  const own = largest[request.extractor](request);
  const best = largestRshOutput({ ...request, extractor: "rsh", design: "tight" });
  if (best === 0 && own === 0) {
    return "the largest output that would work is 0 bytes; collect more input, or allow a larger error";
  }
  const mend = own > 0
    ? `the largest output that would work is ${commas(own)} bits`
    : "no output would work with these parts";
  return best > own ? `${mend}; rsh on the tight design gives up to ${commas(best)} bits` : mend;
}
