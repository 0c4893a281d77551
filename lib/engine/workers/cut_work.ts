/** Cuts a range of output bits into parts for some workers. */
import { bytesFor } from "../../base/bits.ts";
import { partOfRange, type Range } from "../../base/range.ts";
import { type AnyPlan, familyOf, worksInPieces } from "../../base/types/plan.ts";
import { busyMembers, partBytes, partSeconds } from "../cost.ts";
import type { Means, Part } from "../job.ts";
import { MOST_BYTES, MOST_KEPT_BYTES, roundUp } from "../machine.ts";

/** What each byte of a piece's output costs the thread that adds them up. */
const ADDING_SECONDS = 0.4e-9;
/** What a member of a crew takes of the common memory for itself, besides its seed and what the method counts. */
const MEMBER_BYTES = 2 ** 22;
/**
 * A crew is so much slower than its share of the work if its vectors are small enough to lie in one
 * core's cache when another needs them. On WebAssembly it is always so.
 */
const CREW_SLOWNESS = 1.25;
const UNCACHED_BYTES = 2 ** 29;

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
function separateParts(plan: AnyPlan, range: Range, workers: number, means: Means): Part[] {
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
 * The whole range as one part for a crew, if that is of any use. A crew's memory is new, and its
 * workers end with the job. That is so anyway for a part that takes much memory.
 */
function crewPart(plan: AnyPlan, range: Range, workers: number, means: Means): Part | undefined {
  const own = MEMBER_BYTES + (plan.design ? bytesFor(plan.seedBits) : 0);
  const memory = Math.min(MOST_BYTES, workers * (means.memory ?? Infinity)) - workers * own;
  const part = { ...range, ...means, memory, members: workers };
  const [members, bytes] = [busyMembers(plan, part), partBytes(plan, part)];
  return members > 1 && bytes > MOST_KEPT_BYTES && bytes <= memory
    ? { ...part, members }
    : undefined;
}

/**
 * The parts of a range for workers that each have these means. It may be one part that has several
 * `members`.
 */
export function cutWork(plan: AnyPlan, range: Range, workers: number, means: Means = {}): Part[] {
  if (workers < 2 || familyOf(plan).raz) return [{ ...range, ...means }];
  const parts = separateParts(plan, range, workers, means);
  const together = crewPart(plan, range, workers, means);
  if (!together) return parts;
  const apart = Math.ceil(parts.length / workers) * partSeconds(plan, parts[0] ?? range);
  const isSlowed = (means.kernel ?? "wasm") === "wasm" ||
    partBytes(plan, together) < UNCACHED_BYTES;
  return (isSlowed ? CREW_SLOWNESS : 1) * partSeconds(plan, together) < apart ? [together] : parts;
}
