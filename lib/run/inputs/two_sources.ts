/** Advice for two weak recordings, of which the one that is the seed cannot be made any longer. */
import { InputError, TrevisanError } from "../../base/errors.ts";
import { spelled } from "../../base/options/spelling.ts";
import { lastWhere } from "../../base/search.ts";
import { type AnyPlan, type UniversalKind, weakSeedRate } from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { longestRazInput } from "../../construction/fields/trinomials.ts";
import { RAZ_CAVEAT } from "../../construction/plan/advice.ts";
import { requestOf, tryPlan } from "../../construction/plan/make_plan.ts";
import type { BitSource } from "../../io/formats/bit_source.ts";
import type { Settings } from "../settings.ts";
import { planOptionsOf } from "./planning.ts";

/** The longest start of the source with which an extractor needs no more than so many seed bits. */
function fittingLength(
  kind: UniversalKind,
  n: number,
  seedBits: number,
  seedFor: (n: number) => number,
): number {
  if (kind === "raz") return longestRazInput(n, seedBits / 2);
  return lastWhere(0, n, (length) => seedFor(length) <= seedBits);
}

/**
 * The extractor and the length that give most from a source of n bits and a seed of `seedBits`, in
 * a sentence.
 */
function fittingAdvice(options: Settings, n: number, seedBits: number): string {
  const { minEntropy } = options;
  function planWith(extractor: UniversalKind, inputBits: number): AnyPlan | undefined {
    // A claim for the whole source loses all that the unused bits could hold.
    const claim = typeof minEntropy === "number" &&
      { minEntropy: Math.max(0, minEntropy - (n - inputBits)) };
    const layout = extractor === "toeplitz" ? options.layout : undefined;
    try {
      const plan = tryPlan(
        requestOf({ ...planOptionsOf(options, inputBits), ...claim, extractor, layout }),
      );
      return typeof plan === "string" ? undefined : plan;
    } catch (error) {
      if (!(error instanceof TrevisanError)) throw error;
    }
  }
  const [best] = (["toeplitz", "modified-toeplitz", "raz"] as const).flatMap((kind) => {
    const seedFor = (length: number): number => planWith(kind, length)?.seedBits ?? length - 1;
    return planWith(kind, fittingLength(kind, n, seedBits, seedFor)) ?? [];
  }).sort((a, b) => b.outputBits - a.outputBits);
  if (!best) {
    return "No extractor gives any output from two files of these lengths and claims. Record more.";
  }
  const isCut = best.inputBits < n;
  const flags = spelled({
    extractor: best.extractor.kind,
    inputBits: best.inputBits,
    minEntropy: isCut && typeof minEntropy === "number" ? best.minEntropy : undefined,
  });
  return `These two files fit ${flags}, which gives ${commas(best.outputBits)} bits.` +
    (best.seedBits + 8 <= seedBits || isCut
      ? " Each claim must hold for the part of its file that is used."
      : "") +
    (best.extractor.kind === "raz" ? ` ${RAZ_CAVEAT}` : "");
}

/**
 * Throws if a weak seed is too short for a plan. A new seed is no way out, since the point is to do
 * without one.
 */
export async function assertWeakSeedFits(
  plan: AnyPlan,
  seed: BitSource,
  options: Settings,
): Promise<void> {
  if (weakSeedRate(plan) === undefined) return;
  const bits = seed.bits ?? await seed.lengthUpTo(plan.seedBits);
  if (bits >= plan.seedBits) return;
  const { inputBits, minEntropy, log2Error } = plan;
  const job = options.seedRate ? options : { minEntropy, log2Error, seedRate: weakSeedRate(plan) };
  throw new InputError(
    `the seed has ${commas(bits)} bits, but the plan needs ${commas(plan.seedBits)}. ` +
      `${fittingAdvice(job, inputBits, bits)}`,
  );
}
