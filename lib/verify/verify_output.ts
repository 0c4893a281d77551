/** Recomputes an output in one pass over its source: on the engine, and in some sets on the plain path. */
import type { Chunk } from "../base/bits.ts";
import { BlockCutter } from "../base/block_cutter.ts";
import { InputError } from "../base/errors.ts";
import { option } from "../base/options/spelling.ts";
import type { Range } from "../base/range.ts";
import { Breather } from "../base/timing.ts";
import { type Check, familyOf } from "../base/types/plan.ts";
import { duration } from "../base/words.ts";
import { whyNotRunnable } from "../construction/plan/assert_sound.ts";
import { makeJob, type Supplies } from "../engine/job.ts";
import { UNCHECKED } from "../guards/source_check.ts";
import type { BitSource } from "../io/formats/bit_source.ts";
import type { Guarded, Resources, RunOptions } from "../run/options.ts";
import { manyBlocks } from "../run/work/many_blocks.ts";
import { oneBlock } from "../run/work/one_block.ts";
import { blockRoute, streamRoute } from "../run/work/route.ts";
import { Comparison, NO_SETS } from "./comparison.ts";
import {
  defaultSample,
  type Inputs,
  needsOnePass,
  PassingSets,
  plainSeconds,
  recompute,
} from "./recompute.ts";
import type { SourceVerdict } from "./verify_claim.ts";

/** Unless it is asked for, the engine runs only where it takes no longer than this. */
const ENGINE_SECONDS = 60;
/** The plain path's default sample takes about this long beside the engine, and this long in its place. */
const SAMPLE_SECONDS = { beside: 2, alone: 10 };

/** What is checked, and how. */
export interface Recomputation extends Inputs, Resources, Pick<RunOptions, "signal"> {
  readonly supplies: Supplies;
  readonly source: BitSource;
  readonly verdict: SourceVerdict;
  readonly extracted: Chunk;
  readonly extractedWordBytes?: number;
  /** The bits of each block's output that `extracted` holds. */
  readonly range: Range;
  /** For a stream: the most blocks to take. */
  readonly maxBlocks?: number;
  readonly sample?: number;
  readonly engine?: boolean;
  /** Whether the sets are not the plan's, so that the engine cannot give their bits. */
  readonly isForeign: boolean;
  readonly onStart?: (seconds: number) => Promise<void> | void;
  readonly onProgress?: (share: number) => void;
}

/** The engine's seconds, or why it is not run. */
function engineSeconds(job: Recomputation): number | string {
  const { plan, range, engine, maxBlocks } = job;
  if (job.isForeign) {
    return `The fast implementation works only with the plan's own sets. Use ${option("all")} to ` +
      "check every bit";
  }
  if (engine === false) return "The fast implementation, which compares every bit, was turned off";
  try {
    const tooLarge = whyNotRunnable(plan);
    if (tooLarge) throw new InputError(tooLarge);
    const seconds = maxBlocks === undefined
      ? blockRoute(plan, range, job, !needsOnePass(plan)).seconds
      : streamRoute(plan, job).seconds * job.extracted.bits / plan.outputBits;
    if (engine || seconds <= ENGINE_SECONDS) return seconds;
    return `Use ${option("engine")} to compare every bit, which takes roughly ${duration(seconds)}`;
  } catch (error) {
    if (engine || !(error instanceof InputError)) throw error;
    return `The fast implementation cannot compare every bit: ${error.message}`;
  }
}

/** One run of both paths. Each method returns the blocks that the source gave. */
class Pass {
  readonly #job: Recomputation;
  readonly #comparison: Comparison;
  readonly #run?: Guarded;
  readonly #breather = new Breather();
  /** The engine's share of the work, and how much of its own is done. */
  readonly #weight: number;
  #engineDone = 0;

  constructor(job: Recomputation, comparison: Comparison, weight: number, hasEngine: boolean) {
    const { workers, memory, kernel, signal } = job;
    this.#job = job;
    this.#comparison = comparison;
    this.#weight = weight;
    if (hasEngine) {
      this.#run = {
        workers,
        memory,
        kernel,
        signal,
        check: false,
        checking: UNCHECKED,
      };
    }
  }

  readonly #advance = (setsUnderWay = 0): Promise<void> | void => {
    const { done, sets } = this.#comparison;
    const plain = (done + setsUnderWay) / Math.max(1, sets);
    this.#job.signal?.throwIfAborted();
    this.#job.onProgress?.(this.#weight * this.#engineDone + (1 - this.#weight) * plain);
    if (this.#breather.isDue) return this.#breather.pause();
  };

  async #plain(block: number, source: Uint8Array): Promise<void> {
    for (const set of this.#comparison.setsIn(block)) {
      this.#comparison.byPlain(block, set, await recompute(this.#job, source, set, this.#advance));
      await this.#advance();
    }
  }

  async #engine(source: Uint8Array | AsyncIterable<Chunk>): Promise<void> {
    const { plan, seed, range } = this.#job;
    const onProgress = (share: number): void => void (this.#engineDone = share, this.#advance());
    const { output } = await oneBlock(makeJob(plan, seed, this.#job.supplies), source, range, {
      ...this.#run!,
      onProgress,
    });
    this.#comparison.byEngine(output, 1);
    output.fill(0);
  }

  async held(): Promise<number> {
    const { plan, source, verdict } = this.#job;
    const bytes = await source.read(plan.inputBits, "input");
    try {
      verdict.add({ bytes, bits: plan.inputBits });
      verdict.endBlock();
      if (this.#run && this.#comparison.hasBits) await this.#engine(bytes);
      await this.#plain(0, bytes);
      return 1;
    } finally {
      bytes.fill(0);
    }
  }

  async passing(): Promise<number> {
    const { plan, source, verdict } = this.#job;
    const sets = [...this.#comparison.setsIn(0)];
    const plain = new PassingSets(this.#job, sets, this.#advance);
    async function* chunks(): AsyncGenerator<Chunk> {
      for await (const chunk of source.start(plan.inputBits, "input")) {
        verdict.add(chunk);
        await plain.add(chunk);
        yield chunk;
      }
      verdict.endBlock();
    }
    if (this.#run && sets.length) await this.#engine(chunks());
    else for await (const _ of chunks());
    (await plain.end()).forEach((bits, i) => this.#comparison.byPlain(0, sets[i], bits));
    return 1;
  }

  async stream(): Promise<number> {
    const { plan, seed, source, verdict, maxBlocks } = this.#job;
    const comparison = this.#comparison;
    const most = Math.min(maxBlocks!, comparison.blocks + 1);
    const plain = this.#plain.bind(this);
    const cutter = new BlockCutter(plan.inputBits);
    let count = 0;
    async function* blocks(): AsyncGenerator<Chunk> {
      for await (const chunk of most ? source.chunks : []) {
        for (const bytes of cutter.cut(chunk)) {
          verdict.add({ bytes, bits: plan.inputBits });
          verdict.endBlock();
          await plain(count++, bytes);
          yield { bytes, bits: plan.inputBits };
          if (count === most || comparison.hasFailed) return;
        }
      }
    }
    const tally = { blocks: 0, droppedBits: 0 };
    try {
      if (!this.#run) { for await (const _ of blocks()) await this.#advance(); }
      for await (
        const batch of this.#run
          ? manyBlocks(makeJob(plan, seed, this.#job.supplies), blocks(), tally, this.#run)
          : []
      ) {
        comparison.byEngine(batch.output, batch.blocks);
        this.#engineDone = tally.blocks / most;
        await this.#advance();
      }
      return count;
    } finally {
      cutter.clear();
    }
  }
}

/** The checks of the output's length and of its bits. */
export async function verifyOutput(job: Recomputation): Promise<Check[]> {
  const { plan, extracted, range } = job;
  const isStream = job.maxBlocks !== undefined;
  const engine = engineSeconds(job);
  const [onEngine, withoutEngine] = typeof engine === "number" ? [engine] : [0, engine];
  const each = plainSeconds(plan);
  const sample = job.sample ??
    defaultSample(each, SAMPLE_SECONDS[withoutEngine ? "alone" : "beside"]);
  // One set of `raz` is its whole output, so no sample of it is quick.
  const isTooSlow = !!familyOf(plan).raz && each > SAMPLE_SECONDS.alone && !withoutEngine &&
    sample !== Infinity && !job.sample;
  const comparison = new Comparison(plan, extracted, range, isStream, isTooSlow ? NO_SETS : sample);
  const seconds = onEngine + comparison.sets * each;
  await job.onStart?.(seconds);
  const pass = new Pass(job, comparison, onEngine / seconds || 0, !withoutEngine);
  const blocks =
    await (isStream ? pass.stream() : needsOnePass(plan) ? pass.passing() : pass.held());

  const length = comparison.length(blocks, isStream, job.extractedWordBytes);
  // A wrong bit ends a stream's reading, so its length is then unknown.
  if (comparison.hasFailed && isStream) return [...comparison.results()];
  return length.ok || comparison.hasFailed
    ? [length, ...comparison.results(withoutEngine)]
    : [length];
}
