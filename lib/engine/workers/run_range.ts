/** Splits a range of output bits among a pool's workers. */
import { bytesFor } from "../../support/bits.ts";
import { partOfRange, type Range } from "../../support/range.ts";
import { familyOf, type HashPlan, type Plan } from "../../types/plan.ts";
import { partSeconds } from "../cost.ts";
import { type Part, pieceOf } from "../job.ts";
import { roundUp } from "../machine.ts";
import type { EnginePool } from "./worker.ts";

/** A part, and the byte of the source at which its piece begins. */
export interface Cut extends Part {
  readonly firstByte?: number;
}

/** The bits of a piece that is at least so long: whole elements that are also whole bytes. */
export function pieceBitsFor({ extractor }: HashPlan, least: number): number {
  return roundUp(least, 8 * extractor.fieldBits);
}

/**
 * The parts that a range is cut into, for workers with `memory` bytes each. Several a worker even out
 * unequal cores, where that costs next to nothing. With few sets and a long source, cutting the source
 * is cheaper than cutting the range, since no worker then transforms what another does.
 */
export function cutWork(plan: Plan, range: Range, workers: number, memory?: number): Cut[] {
  if (workers < 2) return [{ ...range, memory }];
  const { hash } = familyOf(plan);
  const byRange = (tasks: number): Cut[] =>
    Array.from({ length: tasks }, (_, i) => ({ ...partOfRange(range, i, tasks), memory }))
      .filter(({ from, to }) => to > from);
  const cost = (cuts: Cut[]): number =>
    Math.ceil(cuts.length / workers) * partSeconds(plan, cuts.at(-1) ?? range);
  const even = cost(byRange(workers));
  if (hash) {
    const size = pieceBitsFor(hash, plan.inputBits / workers);
    const bySource = Array.from({ length: Math.ceil(plan.inputBits / size) }, (_, i) => {
      const piece = pieceOf(hash, i * size, Math.min(size, plan.inputBits - i * size));
      return { ...range, memory, piece, firstByte: i * size / 8 };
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
  memory?: number,
  onProgress: (share: number) => void = () => {},
): Promise<Uint8Array<ArrayBuffer>> {
  const parts = cutWork(pool.job.plan, range, pool.workers, memory);
  const shares = parts.map(() => 0);
  const whole = new Uint8Array(bytesFor(range.to - range.from));
  await Promise.all(parts.map(async ({ firstByte, ...part }, i) => {
    const report = (share: number): void => {
      shares[i] = share;
      onProgress(shares.reduce((sum, each) => sum + each) / parts.length);
    };
    const output = await pool.run({ source: source.subarray(firstByte), ...part }, report);
    const start = (part.from - range.from) / 8;
    for (let at = 0; at < output.length; at++) whole[start + at] ^= output[at];
    output.fill(0);
    report(1);
  }));
  return whole;
}
