/** What else someone with a plan should consider. */
import { forecastSeconds } from "../../../lib/extraction/mod.ts";
import { type Plan, toeplitzSeedBits, toRequest, tryPlan } from "../../../lib/plan/mod.ts";
import { commas } from "../../../lib/support/mod.ts";
import { WIDE_CAVEAT } from "../../terminal/describe.ts";
import { duration } from "../../terminal/text.ts";

/** `wide` is worth a mention if it divides the seed, or the time, by this much. */
const WORTHWHILE = 1.5;
/** A job that takes one core this long gets advice. */
const LONG_SECONDS = 6 * 3600;

/** The same job with `wide`, unless the plan must stay as it is or `wide` cannot do it. */
export function asWide(plan: Plan): Plan | undefined {
  if (plan.profile !== "native" || plan.extractor.kind === "wide" || plan.log2Error >= 0) {
    return undefined;
  }
  const { inputBits, minEntropy, outputBits, log2Error } = plan;
  const wide = tryPlan(
    toRequest({ inputBits, minEntropy, outputBits, log2Error, extractor: "wide" }),
  );
  return typeof wide === "string" ? undefined : wide;
}

/** How Toeplitz hashing compares with a plan, in a sentence or two. */
export function toeplitzVerdict(plan: Plan): string {
  const toeplitz = toeplitzSeedBits(plan.inputBits, plan.outputBits);
  const needs = `it needs a seed of ${commas(toeplitz)} bits (n + m - 1) against ${
    commas(plan.seedBits)
  } for ${plan.extractor.kind}`;
  return toeplitz <= plan.seedBits
    ? `Toeplitz hashing is the better tool for these numbers: ${needs}, and loses less entropy.`
    : `Toeplitz hashing loses a little less entropy, but ${needs}. Prefer it if seed is cheap for you.`;
}

/** Advice on the seed. `wide` is the same job with that extractor. */
export function seedAdvice(plan: Plan, wide: Plan | undefined): string[] {
  const toeplitz = toeplitzSeedBits(plan.inputBits, plan.outputBits);
  const advice: string[] = [];
  if (wide && plan.seedBits >= WORTHWHILE * wide.seedBits) {
    const times = commas(Number((plan.seedBits / wide.seedBits).toPrecision(2)));
    advice.push(
      `With --extractor wide the seed is ${
        commas(wide.seedBits)
      } bits, ${times} times shorter. ${WIDE_CAVEAT}`,
    );
  }
  if (toeplitz <= Math.min(plan.seedBits, wide?.seedBits ?? Infinity)) {
    advice.push(toeplitzVerdict(plan));
  } else if (toeplitz <= plan.seedBits) {
    advice.push(
      `Toeplitz hashing takes ${commas(toeplitz)} bits (n + m - 1) under a published bound: ` +
        `fewer than this plan, and more than the ${commas(wide!.seedBits)} of wide.`,
    );
  }
  return advice;
}

/** Advice on a job of many hours. `wide` is the same job with that extractor. */
export function timeAdvice(plan: Plan, wide: Plan | undefined): string[] {
  const seconds = forecastSeconds(plan);
  if (seconds < LONG_SECONDS) return [];
  const ways = [
    "--shard I/N spreads it over machines",
    "--stream is far quicker, if each block keeps its entropy given all that came before",
  ];
  const faster = wide && forecastSeconds(wide) < seconds / WORTHWHILE;
  if (faster) {
    ways.unshift(`--extractor wide takes roughly ${duration(forecastSeconds(wide))} on one core`);
  }
  return [`This is a long job. ${ways.join("; ")}.${faster ? ` ${WIDE_CAVEAT}` : ""}`];
}
