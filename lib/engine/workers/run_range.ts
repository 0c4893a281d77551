/** Splits a range of output bits among a pool's workers. */
import { bytesFor } from "../../support/bits.ts";
import { partOfRange, type Range } from "../../support/range.ts";
import type { Plan } from "../../types/plan.ts";
import { rangeSeconds } from "../cost.ts";
import type { Part } from "../job.ts";
import type { EnginePool } from "./worker.ts";

/**
 * The parts that a range is cut into. Several a worker even out unequal cores, where that costs next to
 * nothing. With few outputs from a long source, cutting the source is cheaper than cutting the range.
 */
export function cutWork(plan: Plan, range: Range, workers: number): Part[] {
  if (workers < 2) return [range];
  const bits = range.to - range.from;
  const cost = (tasks: number): number => tasks * rangeSeconds(plan, Math.ceil(bits / tasks));
  if (
    plan.extractor.kind === "rsh" &&
    workers * rangeSeconds(plan, bits, workers) < 0.9 * cost(workers)
  ) {
    return Array.from(
      { length: workers },
      (_, index) => ({ ...range, slice: { index, count: workers } }),
    );
  }
  const count = [8, 4, 2, 1].map((each) => each * workers).find((tasks) =>
    cost(tasks) <= 1.02 * cost(workers)
  )!;
  return Array.from({ length: count }, (_, i) => partOfRange(range, i, count)).filter((
    { from, to },
  ) => to > from);
}

/** The bits of the range. `source` is shared memory if the pool has workers. */
export async function runRange(
  pool: EnginePool,
  source: Uint8Array,
  range: Range,
  onProgress: (share: number) => void = () => {},
): Promise<Uint8Array<ArrayBuffer>> {
  const parts = cutWork(pool.job.plan, range, pool.workers);
  const shares = parts.map(() => 0);
  const whole = new Uint8Array(bytesFor(range.to - range.from));
  await Promise.all(parts.map(async (part, i) => {
    const report = (share: number): void => {
      shares[i] = share;
      onProgress(shares.reduce((sum, each) => sum + each) / parts.length);
    };
    const output = await pool.run({ source, ...part }, report);
    const start = (part.from - range.from) / 8;
    for (let at = 0; at < output.length; at++) whole[start + at] ^= output[at];
    output.fill(0);
    report(1);
  }));
  return whole;
}
