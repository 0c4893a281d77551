/** Splits a range of output bits among a pool's workers. */
import { addBytes, bytesFor } from "../../base/bits.ts";
import { partOfRange, type Range } from "../../base/range.ts";
import { type AnyPlan, familyOf, worksInPieces } from "../../base/types/plan.ts";
import { partSeconds } from "../cost.ts";
import type { Means, Part } from "../job.ts";
import { roundUp } from "../machine.ts";
import type { EnginePool } from "./worker.ts";

/** The bits of a piece that is at least so long: whole elements that are also whole bytes. */
export function pieceBitsFor({ extractor }: AnyPlan, least: number): number {
  return roundUp(least, 8 * ("fieldBits" in extractor ? extractor.fieldBits : 1));
}

/**
 * The parts that a range is cut into, for workers that each have these means. Several a worker even out
 * unequal cores, where that costs next to nothing. With few sets and a long source, cutting the source
 * is cheaper than cutting the range, since no worker then transforms what another does.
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
  if (worksInPieces(plan)) {
    const size = pieceBitsFor(plan, plan.inputBits / workers);
    const bySource = Array.from({ length: Math.ceil(plan.inputBits / size) }, (_, i) => {
      const piece = { start: i * size, bits: Math.min(size, plan.inputBits - i * size) };
      return { ...range, ...means, piece };
    });
    if (partSeconds(plan, bySource[0]) < 0.95 * even) return bySource;
  }
  return [8, 4, 2, 1].map((each) => byRange(each * workers)).find((cuts) =>
    cost(cuts) <= 1.02 * even
  )!;
}

/** The bits of the range. `source` is shared memory if the pool has workers. */
export async function runRange(
  pool: EnginePool,
  source: Uint8Array,
  range: Range,
  means?: Means,
  onProgress: (share: number) => void = () => {},
): Promise<Uint8Array<ArrayBuffer>> {
  const parts = cutWork(pool.job.plan, range, pool.workers, means);
  if (parts.length === 1 && !parts[0].piece) {
    return await pool.run({ source, ...parts[0] }, onProgress).then((
      output,
    ) => (onProgress(1), output));
  }
  const shares = parts.map(() => 0);
  const size = bytesFor(range.to - range.from);
  // The output of a piece covers the whole range, so the first one to come takes in the others.
  let whole = parts[0].piece ? undefined : new Uint8Array(size);
  await Promise.all(parts.map(async (part, i) => {
    const report = (share: number): void => {
      shares[i] = share;
      onProgress(shares.reduce((sum, each) => sum + each) / parts.length);
    };
    const piece = source.subarray((part.piece?.start ?? 0) / 8);
    const output = await pool.run({ source: piece, ...part }, report);
    if (whole) {
      addBytes(whole.subarray((part.from - range.from) / 8), output);
      output.fill(0);
    } else whole = output;
    report(1);
  }));
  return whole!;
}
