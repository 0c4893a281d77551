/** Splits a range of output bits among a pool's workers. */
import { addBytes, bytesFor } from "../../base/bits.ts";
import type { Range } from "../../base/range.ts";
import { sharedBytes, wipe } from "../../base/shared_memory.ts";
import type { Means } from "../job.ts";
import { cutWork, teamOf } from "./cut_work.ts";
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
  if (parts.length === 1 && !parts[0].piece) {
    return await pool.run({ source, ...parts[0] }, onProgress).then((
      output,
    ) => (onProgress(1), output));
  }
  const shares = parts.map(() => 0);
  const whole = new Uint8Array(bytesFor(range.to - range.from));
  const size = teamOf(pool.job.plan, parts, pool.workers);
  const team = size && {
    lowBits: size.lowBits,
    room: sharedBytes(size.bytes),
    done: new Int32Array(sharedBytes(4).buffer),
  };
  /** The starts of the ranges that have had an output. */
  const begun = new Set<number>();
  const all = parts.map(async (part, member) => {
    const report = (share: number): void => {
      shares[member] = share;
      onProgress(shares.reduce((sum, each) => sum + each) / parts.length);
    };
    const piece = source.subarray((part.piece?.start ?? 0) / 8);
    const task = { source: piece, ...part, team: team && { ...team, member } };
    const output = await pool.run(task, report);
    const target = whole.subarray((part.from - range.from) / 8);
    if (begun.has(part.from)) addBytes(target, output);
    else target.set(output);
    begun.add(part.from);
    output.fill(0);
    report(1);
  });
  // If one fails, the others write until the pool has stopped them.
  if (team) Promise.allSettled(all).then(() => wipe(team.room));
  await Promise.all(all);
  return whole;
}
