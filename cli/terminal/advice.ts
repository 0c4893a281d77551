/** What else someone with a plan should consider: real plans for the same job. */
import { InputError } from "../../lib/base/errors.ts";
import type { Range } from "../../lib/base/range.ts";
import { MAX_DESIGN_ENTRIES, MAX_GREEDY_SETS } from "../../lib/base/types/limits.ts";
import { type AnyPlan, hasTable, setCountOf } from "../../lib/base/types/plan.ts";
import { commas, duration } from "../../lib/base/words.ts";
import { likelyOrder } from "../../lib/construction/designs/greedy.ts";
import { designBudget } from "../../lib/construction/extractors/bound.ts";
import { whyNotRunnable } from "../../lib/construction/plan/assert_sound.ts";
import { boundOf } from "../../lib/construction/plan/checks.ts";
import { sameJobWith } from "../../lib/construction/plan/make_plan.ts";
import type { RunOptions } from "../../lib/run/options.ts";
import { forecastRun, forecastSeconds } from "../../lib/run/work/forecast.ts";
import { proofCaveat } from "./describe.ts";

/** Another extractor is worth a mention if it divides the seed, or the time, by this much. */
const WORTHWHILE = 1.5;
/** `params` tells of a hash from so many seconds on one core, and of every way out from so many. */
const SLOW_SECONDS = 0.5;
const LONG_SECONDS = 6 * 3600;
/** `extract` speaks up before a job that takes longer than this. */
const NOTICE_SECONDS = 10;

/** The same job with another extractor, and its time. */
interface Other {
  readonly plan: AnyPlan;
  readonly seconds: number;
}

/** Those of some extractors that can do a plan's job. One that does not fit in memory is left out. */
function othersFor(
  plan: AnyPlan,
  kinds: AnyPlan["extractor"]["kind"][],
  secondsOf: (plan: AnyPlan) => number,
): Other[] {
  return kinds.flatMap((kind) => sameJobWith(plan, kind) ?? []).flatMap((other) => {
    try {
      return { plan: other, seconds: secondsOf(other) };
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

/** The costs of another extractor, in a sentence that begins with its flag. `where` says what the time is for. */
function costsOf({ plan: other, seconds }: Other, plan: AnyPlan, where = " on one core"): string {
  const ratio = plan.seedBits / other.seedBits;
  const times = Number(Math.max(ratio, 1 / ratio).toPrecision(2));
  const much = times > 1 ? `${commas(times)} times` : "a little";
  const { kind } = other.extractor;
  return `With --extractor ${kind} the seed is ${commas(other.seedBits)} bits, ${much} ` +
    `${ratio >= 1 ? "shorter" : "longer"}, and it takes roughly ${duration(seconds)}${where}. ` +
    (proofCaveat(other) ?? "Its security proof is published.");
}

/** Says so if the greedy design would shorten the seed a lot. */
function greedyAdvice(plan: AnyPlan): string[] {
  if (!plan.design || hasTable(plan) || plan.profile !== "native") return [];
  const [sets, { setSize }] = [setCountOf(plan), plan.design];
  const seedBits = setSize *
    likelyOrder(sets, setSize, designBudget(plan.minEntropy, boundOf(plan)));
  if (
    sets > MAX_GREEDY_SETS || sets * setSize > MAX_DESIGN_ENTRIES || 2 * seedBits > plan.seedBits
  ) return [];
  return [
    `The greedy design would need only about ${
      commas(Number(seedBits.toPrecision(2)))
    } bits of seed, and its proof is published. ` +
    "Make it once with trevisan design --design greedy and the flags of this plan, and use it with --design-file.",
  ];
}

/** Advice on the seed and the time. */
export function adviceOn(plan: AnyPlan, resources: Pick<RunOptions, "kernel">): string[] {
  const secondsOf = (each: AnyPlan): number => forecastSeconds(each, resources);
  const seconds = secondsOf(plan);
  const advice = othersFor(plan, plan.design ? ["wide"] : ["rsh", "wide"], secondsOf).filter((
    other,
  ) =>
    plan.seedBits >= WORTHWHILE * other.plan.seedBits ||
    seconds >= Math.max(LONG_SECONDS, WORTHWHILE * other.seconds)
  ).map((other) => costsOf(other, plan));

  advice.push(...greedyAdvice(plan));
  const hashes = othersFor(plan, plan.design ? ["toeplitz", "modified-toeplitz"] : [], secondsOf);
  const shorter = hashes.find((hash) => hash.plan.seedBits < plan.seedBits);
  if (shorter) {
    advice.push(
      `Toeplitz hashing needs a shorter seed than ${plan.extractor.kind} here, and loses ` +
        `less entropy. ${costsOf(shorter, plan)}`,
    );
  } else if (hashes[0] && seconds >= SLOW_SECONDS && !whyNotRunnable(hashes[0].plan)) {
    advice.push(
      `If you can afford a long seed, Toeplitz hashing is faster. ${costsOf(hashes[0], plan)}`,
    );
  }
  if (seconds < LONG_SECONDS) return advice;
  return [
    ...advice,
    "This is a long job. You can spread it over several machines with --shard I/N. Using --stream is far quicker, but " +
    "then each block must hold its entropy even for someone who knows all earlier blocks.",
  ];
}

/** The lines to print before a job starts: how long it will take, and what would be faster. There are none for a quick job. */
export function slowNotice(plan: AnyPlan, range: Range, options: RunOptions): string[] {
  const secondsOf = (each: AnyPlan): number => forecastRun(each, options, range).seconds;
  const seconds = secondsOf(plan);
  if (seconds <= NOTICE_SECONDS) return [];
  const offers = othersFor(plan, ["toeplitz", "wide"], secondsOf)
    .filter((other) => WORTHWHILE * other.seconds <= seconds && !whyNotRunnable(other.plan))
    .map((other) => `  ${costsOf(other, plan, "")}`);
  const start =
    `This will take about ${duration(seconds)} with ${plan.extractor.kind}, which uses a seed ` +
    `of ${commas(plan.seedBits)} bits.`;
  return [
    offers.length ? `${start} These choices are faster, and give different bits:` : start,
    ...offers,
  ];
}
