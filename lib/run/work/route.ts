/**
 * How a job is fitted into the cores and the memory that it may use. The bits never depend on it.
 */
import { assertWhole } from "../../base/arguments.ts";
import { bytesFor } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import type { Range } from "../../base/range.ts";
import { MAX_HELD_BITS } from "../../base/types/limits.ts";
import { type AnyPlan, familyOf, worksInPieces } from "../../base/types/plan.ts";
import { byteSize, commas } from "../../base/words.ts";
import { defaultMemory } from "../../base/workers/memory.ts";
import { workerCount } from "../../base/workers/pool.ts";
import { coreCount } from "../../base/workers/threads.ts";
import { partBytes, partSeconds } from "../../engine/cost.ts";
import type { Means, Part } from "../../engine/job.ts";
import { setsOf } from "../../engine/polynomial_hashing/hash.ts";
import { blockCosts } from "../../engine/stream_methods.ts";
import { cutWork, pieceBitsFor } from "../../engine/workers/cut_work.ts";
import { ENGINE } from "../../engine/workers/worker.ts";
import { notesBytes } from "../../guards/screening.ts";
import { type Checking, leadOf } from "../../guards/source_check.ts";
import { checkingOf, type Resources } from "../options.ts";
import { batchSizes, CHECKING_SECONDS } from "./batcher.ts";
import { STREAM } from "./stream_worker.ts";
import { mostHeld } from "./held_blocks.ts";

/** What a worker takes before it has a task. */
const WORKER_BYTES = 2 ** 24;
/** A job that needs no more than this does not ask how much there is. */
const SMALL_BYTES = 2 ** 26;
/** The shortest piece of a source that repays its set-up, and the shortest at all. */
const USUAL_PIECE_BITS = 2 ** 26;
const LEAST_PIECE_BITS = 2 ** 20;
/** A piece has this many elements for each point, since it builds the points' trees anew. */
const ELEMENTS_A_POINT = 16;
/** A block that too little memory slows this many times, and by a minute or more, does not fit. */
const MOST_SLOWDOWN = 30;
/** Nor does a stream that it slows this many times. The promise is four, and the model is rough. */
const MOST_STREAM_SLOWDOWN = 3;
/** Reading, judging and writing for one bit of a stream, which one thread does. */
const FEEDING_SECONDS = 0.3e-9;

/** A way to run a job. */
export interface Route {
  readonly workers: number;
  /** The kernel, and the bytes for each worker's trees or matrix. */
  readonly means: Required<Means>;
  /** Set if the source goes by in pieces of so many bits. Otherwise it is held whole. */
  readonly pieceBits?: number;
  /** The time that the engine takes, by the cost model. */
  readonly seconds: number;
  /** All the bytes that it takes. */
  readonly bytes: number;
}

/** The pieces that are held at once: one for each thread, and one that is being read. */
export function piecesHeld(workers: number): number {
  return Math.max(1, workers) + 1;
}

/** The seed and the workers. Each thread has a copy of a design's seed. */
function threadsBytes(plan: AnyPlan, workers: number): number {
  const copies = 1 + (plan.design ? Math.max(1, workers) : 0);
  return copies * bytesFor(plan.seedBits) + workers * WORKER_BYTES;
}

/** The source is held, or was already by the caller if `isHeld`. */
function heldRoute(
  plan: AnyPlan,
  range: Range,
  workers: number,
  { memory, kernel }: Required<Means>,
  isHeld: boolean,
): Route {
  const threads = Math.max(1, workers);
  const outputBytes = bytesFor(range.to - range.from);
  const fixed = (isHeld ? 0 : bytesFor(plan.inputBits)) + 2 * outputBytes +
    threadsBytes(plan, workers);
  const means = { memory: (memory - fixed) / threads, kernel };
  const cuts = cutWork(plan, range, workers, means);
  const first: Part = cuts[0] ?? range;
  // A crew has no use for more workers than it can keep busy.
  if (first.members && first.members < workers) {
    return heldRoute(plan, range, first.members, { memory, kernel }, isHeld);
  }
  const seconds = Math.ceil(cuts.length / threads) * partSeconds(plan, first);
  const bytes = isHeld || plan.inputBits <= MAX_HELD_BITS
    ? fixed + (first.members ? 1 : threads) * partBytes(plan, first)
    : Infinity;
  return { workers, means, seconds, bytes };
}

function piecesRoute(
  plan: AnyPlan,
  range: Range,
  workers: number,
  { memory, kernel }: Required<Means>,
): Route {
  const threads = Math.max(1, workers);
  const sets = setsOf(plan, range);
  const outputBytes = bytesFor(range.to - range.from);
  const fixed = (1 + threads) * outputBytes + threadsBytes(plan, workers);
  const wanted = Math.max(
    USUAL_PIECE_BITS,
    ELEMENTS_A_POINT * (sets.to - sets.from) * pieceBitsFor(plan, 1) / 8,
  );
  // The pieces may have half of what is left, and the trees the rest.
  const affordable = Math.max(LEAST_PIECE_BITS, 8 * (memory - fixed) / 2 / piecesHeld(workers));
  const pieceBits = pieceBitsFor(
    plan,
    Math.min(wanted, affordable, MAX_HELD_BITS / 2, plan.inputBits),
  );
  const held = fixed + piecesHeld(workers) * pieceBits / 8;
  const means = { memory: (memory - held) / threads, kernel };
  const part = { ...range, ...means, piece: { start: 0, bits: pieceBits } };
  const seconds = Math.ceil(plan.inputBits / pieceBits / threads) * partSeconds(plan, part);
  return {
    workers,
    means,
    pieceBits,
    seconds,
    bytes: held + threads * partBytes(plan, part),
  };
}

/**
 * The best route within the memory that the options allow. Throws if there is none that `isQuick`.
 */
function fit(
  options: Resources,
  most: number,
  routesFor: (workers: number, memory: number) => Route[],
  isQuick: (route: Route, free: Route) => boolean,
): Route {
  if (options.memory !== undefined) {
    assertWhole("the memory", options.memory, 1, Number.MAX_SAFE_INTEGER);
  }
  const [free] = routesFor(most, Infinity);
  if (free.bytes <= (options.memory ?? SMALL_BYTES)) return free;
  const memory = options.memory ?? defaultMemory();
  if (free.bytes <= memory) return free;
  const counts = new Set([most, Math.ceil(most / 2), Math.ceil(most / 4), Math.min(most, 1), 0]);
  const bestWithin = (bytes: number): Route | undefined =>
    [...counts].flatMap((workers) => routesFor(workers, bytes))
      .filter((route) => route.bytes <= bytes && isQuick(route, free))
      .sort((a, b) => a.seconds - b.seconds)[0];
  const route = bestWithin(memory);
  if (route) return route;
  let needed = memory;
  while (needed < free.bytes && !bestWithin(needed)) needed *= 1.25;
  throw new InputError(
    `the job needs about ${byteSize(Math.min(needed, free.bytes))} of memory, but may use ` +
      `only ${byteSize(memory)}. Allow more memory, split the output into shards, or use ` +
      "shorter blocks.",
  );
}

/**
 * The route for a range of one block's output. `isHeld` says that workers can read the source
 * already.
 */
export function blockRoute(
  plan: AnyPlan,
  range: Range,
  options: Resources,
  isHeld = false,
): Route {
  const bits = range.to - range.from;
  if (bits > MAX_HELD_BITS) {
    throw new InputError(
      `an output of ${commas(bits)} bits is above the limit of ${commas(MAX_HELD_BITS)}. ` +
        `Split it into shards with ${option("shard")}.`,
    );
  }
  const inParts = worksInPieces(plan);
  const { kernel = "wasm" } = options;
  const most = workerCount(ENGINE, options.workers, partSeconds(plan, { ...range, kernel }));
  return fit(
    options,
    inParts ? most : Math.min(most, familyOf(plan).raz ? 1 : bytesFor(bits)),
    (workers, memory) => {
      const held = heldRoute(plan, range, workers, { memory, kernel }, isHeld);
      // In pieces, the workers hash one piece while this thread checks the next.
      const gainsNothing = isHeld && (workers === 0 || options.check === false);
      if (!inParts || gainsNothing || plan.inputBits <= LEAST_PIECE_BITS) return [held];
      const inPieces = piecesRoute(plan, range, workers, { memory, kernel });
      const isLong =
        plan.inputBits > Math.min(MAX_HELD_BITS, 2 * piecesHeld(workers) * inPieces.pieceBits!);
      return isLong ? [inPieces, held] : [held, inPieces];
    },
    (route, free) => route.seconds <= MOST_SLOWDOWN * Math.max(1, most) * free.seconds + 60,
  );
}

/** The route for a stream of blocks. Its seconds are those of one block. */
export function streamRoute(plan: AnyPlan, options: Resources & { checking?: Checking }): Route {
  if (plan.inputBits > MAX_HELD_BITS) {
    throw new InputError(
      `a stream's block of ${commas(plan.inputBits)} bits is above the limit of ` +
        `${commas(MAX_HELD_BITS)}. Use shorter blocks.`,
    );
  }
  const { kernel = "wasm" } = options;
  const { checking = checkingOf(plan, { check: options.check }) } = options;
  const feeding = FEEDING_SECONDS * plan.inputBits;
  const workOf = ({ block, method }: ReturnType<typeof blockCosts>): number =>
    (method ? method.batch / method.blocks : block) +
    (checking.check ? CHECKING_SECONDS * plan.inputBits : 0);
  const cores = workerCount(STREAM, options.workers, Infinity);
  // More workers than the reading thread can keep busy would only take memory.
  const busy = Math.ceil(1.5 * workOf(blockCosts(plan, { kernel })) / feeding);
  const most = options.workers === undefined ? Math.min(cores, busy) : cores;
  const [inBytes, outBytes] = [plan.inputBits, plan.outputBits].map(bytesFor);
  const lead = leadOf(plan, checking) * inBytes;
  const heldBack = mostHeld(checking, plan.inputBits) * outBytes;
  return fit(options, most, (workers, memory) => {
    const threads = Math.max(1, workers);
    const heldWith = (each: number): number => {
      const { capacity, waiting } = batchSizes(plan, workers, { memory: each, kernel });
      const notes = checking.check ? notesBytes(plan, capacity) : 0;
      // Besides those that wait, one batch is being filled and one written. The check of each
      // thread holds the block before the one at hand.
      return (waiting + 2) * (capacity * (inBytes + outBytes) + lead + notes) + heldBack +
        (checking.check ? threads * inBytes : 0) +
        threadsBytes(plan, workers);
    };
    const each = (memory - heldWith(memory / threads)) / threads;
    const means = { memory: each, kernel };
    const part = { from: 0, to: plan.outputBits, ...means };
    const costs = blockCosts(plan, means);
    // Until a method has been built, and for a last few blocks, each goes by itself.
    const bytes = heldWith(each) + threads * (partBytes(plan, part) + (costs.method?.bytes ?? 0));
    const work = workOf(costs);
    const seconds = workers
      ? Math.max(feeding, work / workers, (feeding + work) / coreCount())
      : feeding + work;
    return [{ workers, means, seconds, bytes }];
  }, (route, free) => route.seconds <= MOST_STREAM_SLOWDOWN * free.seconds);
}
