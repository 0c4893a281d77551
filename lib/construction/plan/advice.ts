/** What to tell someone whose numbers do not work. */
import { option } from "../../base/options/spelling.ts";
import { isUniversalKind, type PlanRequest } from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { universalSeedBits } from "../hashes/universal.ts";
import { largestRshOutput } from "./choose_rsh.ts";
import { largestSamplerOutput } from "./choose_sampler.ts";
import { largestUniversalOutput } from "./choose_universal.ts";
import { largestWideOutput } from "./choose_wide.ts";

/** What is said wherever `raz` is offered. */
export const RAZ_CAVEAT =
  "The constants in the proof for raz are this project's own and have had no peer review.";

/** The largest output from two weak sources, and which other extractor would give more. */
function weakSeedAdvice(request: PlanRequest, own: number): string {
  const { extractor: kind, inputBits, minEntropy, seedRate = 1 } = request;
  const why = kind === "raz"
    ? seedRate > 0.5
      ? "these sources are too short or too weak for raz"
      : "raz needs a seed rate above 0.5"
    : "a weak seed costs a hash all the entropy that it lacks. The rates of the source and the seed must sum to more than 1";
  const advice = [
    own > 0
      ? `The largest output that would work is ${commas(own)} bits.`
      : `No output length would work, because ${why}.`,
  ];
  for (const extractor of ["modified-toeplitz", "raz"] as const) {
    const most = largestUniversalOutput({ ...request, extractor });
    if (most <= own) continue;
    const seedBits = universalSeedBits(extractor, inputBits, most);
    advice.push(
      `${option("extractor", extractor)} would give up to ${commas(most)} bits, from a seed ` +
        `of ${commas(seedBits)} bits.`,
    );
    if (extractor === "raz") advice.push(RAZ_CAVEAT);
  }
  if (own === 0 && seedRate <= 0.5 && minEntropy > inputBits / 2) {
    advice.push("For raz, give the source with the higher rate as the seed.");
  }
  return advice.join(" ");
}

/** The largest output of the request's own parts, and what the default parts would give. */
export function whatWouldWork(request: PlanRequest): string {
  const largest = {
    rsh: largestRshOutput,
    wide: largestWideOutput,
    xor: largestSamplerOutput,
    lu: largestSamplerOutput,
  };
  const { extractor: kind, seedRate } = request;
  const own = isUniversalKind(kind)
    ? largestUniversalOutput(request)
    : largest[kind as keyof typeof largest](request);
  if (seedRate) return weakSeedAdvice(request, own);
  const best = largestRshOutput({ ...request, extractor: "rsh", design: "tight" });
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

/** What to say of a one-bit extractor in a module. */
export const MODULE_CAVEAT: string =
  "The guarantee rests on what the module states of its seed and of the entropy that it needs. Nothing here can check that.";
