/** Tells someone who is about to wait for a long job how long it will take, and what would be faster. */
import { forecastRun, type RunOptions } from "../../../lib/extraction/mod.ts";
import { type AnyPlan, sameJobWith, whyNotRunnable } from "../../../lib/plan/mod.ts";
import { commas, duration, InputError, type Range } from "../../../lib/support/mod.ts";
import { WIDE_CAVEAT } from "../../terminal/describe.ts";
import { WORTHWHILE } from "../params/advice.ts";

/** A job that takes longer than this many seconds gets the notice. */
const SLOW_SECONDS = 10;

/** The lines to print before a job starts. There are none for a quick job. */
export function slowNotice(plan: AnyPlan, range: Range, options: RunOptions): string[] {
  const secondsOf = (each: AnyPlan): number => forecastRun(each, options, range).seconds;
  const seconds = secondsOf(plan);
  if (seconds <= SLOW_SECONDS) return [];

  function offer(kind: "toeplitz" | "wide"): string[] {
    const other = sameJobWith(plan, kind);
    if (!other || whyNotRunnable(other)) return [];
    try {
      const time = secondsOf(other);
      if (WORTHWHILE * time > seconds) return [];
      const caveat = kind === "wide" ? ` ${WIDE_CAVEAT}` : "";
      return [
        `  --extractor ${kind} would take about ${duration(time)}, with a seed of ${
          commas(other.seedBits)
        } bits.${caveat}`,
      ];
    } catch (error) {
      // A job that does not fit in memory is not offered.
      if (error instanceof InputError) return [];
      throw error;
    }
  }

  const offers = [...offer("toeplitz"), ...offer("wide")];
  const start = `This will take about ${
    duration(seconds)
  } with ${plan.extractor.kind}, which uses a seed of ${commas(plan.seedBits)} bits.`;
  return [
    offers.length ? `${start} These choices are faster, and give different bits:` : start,
    ...offers,
  ];
}
