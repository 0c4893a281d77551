/** Cuts a range of output bits into parts for some workers. */
import { partOfRange, type Range } from "../../base/range.ts";
import { type AnyPlan, familyOf, worksInPieces } from "../../base/types/plan.ts";
import { methodFor, partSeconds } from "../cost.ts";
import { fieldCosts } from "../field/costs.ts";
import type { Means, Part } from "../job.ts";
import { LANES, roundUp } from "../machine.ts";

/** What each byte of a piece's output costs the thread that adds them up. */
const ADDING_SECONDS = 0.4e-9;
/**
 * A smaller team, or one for fewer coefficients, would not repay its copying. Both are logarithms.
 */
const LEAST_TEAM_BITS = 2;
const LEAST_TEAM_DIMENSION = 14;

/** The bits of a piece that is at least so long: whole elements that are also whole bytes. */
export function pieceBitsFor({ extractor }: AnyPlan, least: number): number {
  return roundUp(least, 8 * ("fieldBits" in extractor ? extractor.fieldBits : 1));
}

/**
 * The parts that a range is cut into, for workers that each have these means. Several a worker even
 * out unequal cores, where that costs next to nothing.
 *
 * Workers with the same piece of the source each transform it, and so do workers with the same
 * range of the output. So where the extractor allows it, both are cut, in the way that repeats
 * least.
 */
export function cutWork(plan: AnyPlan, range: Range, workers: number, means: Means = {}): Part[] {
  if (workers < 2 || familyOf(plan).raz) return [{ ...range, ...means }];
  const byRange = (tasks: number): Part[] =>
    Array.from({ length: tasks }, (_, i) => ({ ...partOfRange(range, i, tasks), ...means }))
      .filter(({ from, to }) => to > from);
  const cost = (cuts: Part[]): number =>
    Math.ceil(cuts.length / workers) * partSeconds(plan, cuts.at(-1) ?? range);
  // The runtime makes much faster code of a module that meets only one view of the source.
  if (familyOf(plan).module) return byRange(workers);
  const even = cost(byRange(workers));
  let best: { cuts?: Part[]; seconds: number } = { seconds: 0.95 * even };
  for (let ranges = 1; worksInPieces(plan) && ranges <= workers / 2; ranges++) {
    const size = pieceBitsFor(plan, plan.inputBits / Math.floor(workers / ranges));
    const pieces = Array.from(
      { length: Math.ceil(plan.inputBits / size) },
      (_, i) => ({ start: i * size, bits: Math.min(size, plan.inputBits - i * size) }),
    );
    const cuts = byRange(ranges).flatMap((part) => pieces.map((piece) => ({ ...part, piece })));
    const seconds = partSeconds(plan, cuts[0] ?? range) +
      ADDING_SECONDS * pieces.length * (range.to - range.from) / 8;
    if (seconds < best.seconds) best = { cuts, seconds };
  }
  return best.cuts ??
    [8, 4, 2, 1].map((each) => byRange(each * workers)).find((cuts) => cost(cuts) <= 1.02 * even)!;
}

/**
 * The size of the team that some parts can form, and the bytes of its room, if they can form one.
 */
export function teamOf(
  plan: AnyPlan,
  parts: Part[],
  workers: number,
): { lowBits: number; bytes: number } | undefined {
  const { hash } = familyOf(plan);
  // Members wait for each other, so none may wait for a worker.
  if (!hash || parts.length > workers || parts.length < 2 ** LEAST_TEAM_BITS) return undefined;
  const { fieldBits, modulus } = hash.extractor;
  const dimension = Math.ceil(Math.log2(Math.ceil(plan.inputBits / fieldBits)));
  const isWhole = (part: Part): boolean =>
    !part.piece && methodFor(hash, part).shape?.dimension === dimension;
  if (dimension < LEAST_TEAM_DIMENSION || !parts.every(isWhole)) return undefined;
  return {
    lowBits: Math.min(Math.floor(Math.log2(parts.length)), dimension - 8),
    bytes: 2 ** dimension / LANES * fieldCosts(modulus, parts[0].kernel).slabBytes,
  };
}
