/** Extraction from one source: held whole, or in one pass if it is long. */
import { assertLength } from "../../base/arguments.ts";
import { bytesFor, type Chunk } from "../../base/bits.ts";
import type { Range } from "../../base/range.ts";
import { isShared, release, sharedBytes } from "../../base/shared_memory.ts";
import { Breather } from "../../base/timing.ts";
import { Pool } from "../../base/workers/pool.ts";
import type { Job } from "../../engine/job.ts";
import { runRange } from "../../engine/workers/run_range.ts";
import { ENGINE } from "../../engine/workers/worker.ts";
import { SourceCheck } from "../../guards/source_check.ts";
import { routinesOn } from "../../native/load.ts";
import type { Guarded } from "../options.ts";
import { onePass } from "./one_pass.ts";
import { blockRoute, type Route } from "./route.ts";

/** The packed bits of a range of one block's output, and how they were got. */
export interface BlockOutput {
  readonly output: Uint8Array<ArrayBuffer>;
  readonly route: Route;
}

/**
 * A source in memory, or its first n bits in chunks. Each chunk is valid until the next is asked
 * for.
 */
export type Source = Uint8Array | AsyncIterable<Chunk>;

/** A source in memory is checked this many bits at a time. */
const STRETCH_BITS = 2 ** 25;

/** Once this much of a source has been read, the workers start while the rest is. */
const EARLY_START_BYTES = 2 ** 23;

function* stretchesOf(source: Uint8Array, bits: number): Generator<Chunk> {
  for (let at = 0; at < bits; at += STRETCH_BITS) {
    const length = Math.min(STRETCH_BITS, bits - at);
    yield { bytes: source.subarray(at / 8, bytesFor(at + length)), bits: length };
  }
}

/**
 * The chunks of a source as they are, but it ends with an error if the source refutes the claim.
 */
async function* checked(
  job: Job,
  source: Source,
  options: Guarded,
  { means }: Route,
): AsyncGenerator<Chunk, void> {
  const { plan } = job;
  const check = new SourceCheck(
    plan,
    options.givenSeed,
    options.checking,
    false,
    routinesOn(means.kernel),
  );
  const breather = new Breather();
  try {
    for await (
      const chunk of source instanceof Uint8Array ? stretchesOf(source, plan.inputBits) : source
    ) {
      options.signal?.throwIfAborted();
      check.add(chunk);
      yield chunk;
      if (breather.isDue) await breather.pause();
    }
    check.endBlock();
  } finally {
    check.clear();
  }
}

/**
 * Checks a source against the claim, and extracts from it. Nothing is returned unless all of it
 * passed.
 */
export async function oneBlock(
  job: Job,
  source: Source,
  range: Range,
  options: Guarded,
): Promise<BlockOutput> {
  const { plan } = job;
  const inMemory = source instanceof Uint8Array ? source : undefined;
  if (inMemory) assertLength("input", 8 * inMemory.length, plan.inputBits);
  const route = blockRoute(
    plan,
    range,
    options,
    !!inMemory && (isShared(inMemory) || options.workers === 0),
  );
  const chunks = checked(job, source, options, route);
  const pool = new Pool(ENGINE, job, route.workers);
  const inPlace = inMemory && (isShared(inMemory) || route.workers === 0) ? inMemory : undefined;
  let copy: Uint8Array | undefined;

  async function whole(report: (share: number) => void): Promise<Uint8Array<ArrayBuffer>> {
    copy = inPlace ? undefined : sharedBytes(bytesFor(plan.inputBits));
    let at = 0;
    for await (const { bytes } of chunks) {
      copy?.set(bytes, at);
      at += bytes.length;
      if (at >= EARLY_START_BYTES) pool.startAll();
    }
    return await runRange(pool, copy ?? inMemory!, range, route.means, report);
  }

  const output = await pool
    .during(
      options,
      (report) =>
        route.pieceBits ? onePass(pool, chunks, range, route, report, inPlace) : whole(report),
    )
    .finally(() => {
      // An ended job may still be reading, and must find no copy to write to.
      if (copy) release(copy);
      copy = undefined;
      // A silent source may hold this up, so it is not waited for.
      chunks.return().catch(() => {});
    });
  return { output, route };
}
