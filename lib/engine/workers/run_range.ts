/** Splits a range of output bits among a pool's workers. */
import { joinBytes } from "../../bits.ts";
import { partOfRange, type Range } from "../../output.ts";
import { rangeSeconds } from "../cost.ts";
import type { Pool } from "./pool.ts";

/** Several tasks a worker even out unequal cores, where that costs next to nothing. */
function taskCount({ job: { plan }, workers }: Pool, bits: number): number {
  if (workers < 2) return 1;
  const cost = (tasks: number): number => tasks * rangeSeconds(plan, Math.ceil(bits / tasks));
  return [8, 4, 2, 1].map((each) => each * workers).find((tasks) =>
    cost(tasks) <= 1.02 * cost(workers)
  )!;
}

/** The bits of the range. `source` is shared memory if the pool has workers. */
export async function runRange(
  pool: Pool,
  source: Uint8Array,
  range: Range,
  onProgress: (share: number) => void = () => {},
): Promise<Uint8Array<ArrayBuffer>> {
  const count = taskCount(pool, range.to - range.from);
  const parts = Array.from({ length: count }, (_, i) => partOfRange(range, i, count))
    .filter(({ from, to }) => to > from);
  const shares = parts.map(() => 0);
  const outputs = await Promise.all(parts.map(async (part, i) => {
    const report = (share: number): void => {
      shares[i] = share;
      onProgress(shares.reduce((sum, each) => sum + each) / parts.length);
    };
    const output = await pool.run({ source, ...part }, report);
    report(1);
    return output;
  }));
  const whole = joinBytes(outputs);
  for (const output of outputs) output.fill(0);
  return whole;
}
