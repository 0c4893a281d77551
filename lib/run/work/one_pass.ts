/**
 * Hashing of a source of any length, in memory that depends on the output and the seed alone.
 *
 * Identity: the extractor is linear, so the outputs of the source's pieces XOR to that of the
 * source.
 */
import { assertLength } from "../../base/arguments.ts";
import { addBytes, bytesFor, type Chunk } from "../../base/bits.ts";
import type { Range } from "../../base/range.ts";
import { sharedBytes, wipe } from "../../base/shared_memory.ts";
import type { EnginePool } from "../../engine/workers/worker.ts";
import { piecesHeld, type Route } from "./route.ts";

/**
 * The bits of a range, from all n bits of a source. Each piece goes to a worker as soon as it is
 * read. If the source is `held` where workers can read it, the pieces are not copied.
 */
export async function onePass(
  pool: EnginePool,
  chunks: AsyncIterable<Chunk>,
  range: Range,
  { pieceBits, means }: Route,
  onProgress: (share: number) => void,
  held?: Uint8Array,
): Promise<Uint8Array<ArrayBuffer>> {
  const { plan } = pool.job;
  const sum = new Uint8Array(bytesFor(range.to - range.from));
  const buffers = Array.from(
    { length: piecesHeld(pool.workers) },
    () => sharedBytes(held ? 0 : pieceBits! / 8),
  );
  /** For each buffer, the work on the piece that it holds. */
  const working: Promise<void>[] = [];
  let doneBits = 0;

  async function work(source: Uint8Array, start: number, bits: number): Promise<void> {
    let reported = 0;
    const report = (share: number): void => {
      const now = Math.floor(share * bits);
      doneBits += now - reported;
      reported = now;
      onProgress(doneBits / plan.inputBits);
    };
    const output = await pool.run(
      { source, ...range, ...means, piece: { start, bits } },
      report,
    );
    addBytes(sum, output);
    output.fill(0);
    report(1);
  }

  try {
    let pieces = 0;
    let filled = 0;
    for await (const { bytes } of chunks) {
      for (let at = 0; at < bytes.length;) {
        const slot = pieces % buffers.length;
        const start = pieces * pieceBits!;
        const bits = Math.min(pieceBits!, plan.inputBits - start);
        if (filled === 0) await working[slot];
        const part = bytes.subarray(at, at + bytesFor(bits) - filled);
        if (!held) buffers[slot].set(part, filled);
        at += part.length;
        filled += part.length;
        if (filled < bytesFor(bits)) continue;
        working[slot] = work(held?.subarray(start / 8) ?? buffers[slot], start, bits);
        // A failure is met when the buffer is next needed.
        working[slot].catch(() => {});
        pieces++;
        filled = 0;
      }
    }
    assertLength("input", pieces * pieceBits! + 8 * filled, plan.inputBits);
    await Promise.all(working);
    return sum;
  } catch (error) {
    sum.fill(0);
    throw error;
  } finally {
    buffers.forEach(wipe);
  }
}
