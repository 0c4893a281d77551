/** What else someone with a plan should consider: real plans for the same job. */
import { forecastSeconds } from "../../../lib/extraction/mod.ts";
import { type AnyPlan, sameJobWith, whyNotRunnable } from "../../../lib/plan/mod.ts";
import { commas, duration } from "../../../lib/support/mod.ts";
import type { ResourceFlags } from "../../flags/work.ts";
import { WIDE_CAVEAT } from "../../terminal/describe.ts";

/** Another extractor is worth a mention if it divides the seed, or the time, by this much. */
export const WORTHWHILE = 1.5;
/** A job that takes one core this long is told of a hash, and this long of every way out. */
const SLOW_SECONDS = 0.5;
const LONG_SECONDS = 6 * 3600;

/** A plan's costs, in a sentence that begins with its flag. */
function costsOf(other: AnyPlan, plan: AnyPlan, resources: ResourceFlags): string {
  const ratio = plan.seedBits / other.seedBits;
  const times = Number(Math.max(ratio, 1 / ratio).toPrecision(2));
  const much = times > 1 ? `${commas(times)} times` : "a little";
  const { kind } = other.extractor;
  return `With --extractor ${kind} the seed is ${commas(other.seedBits)} bits, ${much} ${
    ratio >= 1 ? "shorter" : "longer"
  }, and it takes roughly ${duration(forecastSeconds(other, resources))} on one core. ` +
    (kind === "wide" ? WIDE_CAVEAT : "Its security proof is published.");
}

/** Advice on the seed and the time. */
export function adviceOn(plan: AnyPlan, resources: ResourceFlags): string[] {
  const seconds = forecastSeconds(plan, resources);
  const others = plan.design ? ["wide"] as const : ["rsh", "wide"] as const;
  const advice = others.flatMap((kind) => sameJobWith(plan, kind) ?? []).filter((other) =>
    plan.seedBits >= WORTHWHILE * other.seedBits ||
    seconds >= Math.max(LONG_SECONDS, WORTHWHILE * forecastSeconds(other, resources))
  ).map((other) => costsOf(other, plan, resources));

  const [toeplitz, shortest] = (["toeplitz", "modified-toeplitz"] as const)
    .map((kind) => plan.design && sameJobWith(plan, kind));
  const shorter = [toeplitz, shortest].find((hash) => hash && hash.seedBits < plan.seedBits);
  if (shorter) {
    advice.push(
      `Toeplitz hashing needs a shorter seed than ${plan.extractor.kind} here, and loses less entropy. ` +
        costsOf(shorter, plan, resources),
    );
  } else if (toeplitz && seconds >= SLOW_SECONDS && !whyNotRunnable(toeplitz)) {
    advice.push(
      `If you can afford a long seed, Toeplitz hashing is faster. ${
        costsOf(toeplitz, plan, resources)
      }`,
    );
  }
  if (seconds < LONG_SECONDS) return advice;
  return [
    ...advice,
    "This is a long job. You can spread it over several machines with --shard I/N. Using --stream is far quicker, but " +
    "then each block must hold its entropy even for someone who knows all earlier blocks.",
  ];
}
