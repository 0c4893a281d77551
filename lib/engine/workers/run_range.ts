/** Splits a range of output bits among a pool's workers. */
import { addBytes, bytesFor } from "../../base/bits.ts";
import type { Range } from "../../base/range.ts";
import type { Means, Task } from "../job.ts";
import { withCrew } from "./crew.ts";
import { cutWork } from "./cut_work.ts";
import type { EnginePool } from "./worker.ts";

/** The bits of the range. `source` is shared memory if the pool has workers. */
export async function runRange(
  pool: EnginePool,
  source: Uint8Array,
  range: Range,
  means?: Means,
  onProgress: (share: number) => void = () => {},
): Promise<Uint8Array<ArrayBuffer>> {
  const parts = cutWork(pool.job.plan, range, pool.workers, means);
  const { members, piece } = parts[0] ?? {};
  const shares = new Array<number>(members ?? parts.length).fill(0);
  const bytes = bytesFor(range.to - range.from);

  async function run(task: Task, index: number): Promise<Uint8Array<ArrayBuffer>> {
    const report = (share: number): void => {
      shares[index] = share;
      onProgress(shares.reduce((sum, each) => sum + each) / shares.length);
    };
    const output = await pool.run(task, report);
    report(1);
    return output;
  }

  if (members) {
    return await withCrew(members, bytes, (crew, i) => run({ source, ...parts[0], crew }, i));
  }
  if (parts.length === 1 && !piece) return await run({ source, ...parts[0] }, 0);
  const whole = new Uint8Array(bytes);
  /** The starts of the ranges that have had an output. */
  const begun = new Set<number>();
  await Promise.all(parts.map(async (part, i) => {
    const output = await run({ source: source.subarray((part.piece?.start ?? 0) / 8), ...part }, i);
    const target = whole.subarray((part.from - range.from) / 8);
    if (begun.has(part.from)) addBytes(target, output);
    else target.set(output);
    begun.add(part.from);
    output.fill(0);
  }));
  return whole;
}
