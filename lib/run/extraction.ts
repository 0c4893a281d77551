/**
 * A run, from its first bit to its report. The command, batch and every function of the library
 * extract through this.
 */
import { assertLength } from "../base/arguments.ts";
import { InputError, TrevisanError } from "../base/errors.ts";
import type { Warn } from "../base/given_options.ts";
import { option } from "../base/options/spelling.ts";
import { type Range, rangeOf } from "../base/range.ts";
import { release } from "../base/shared_memory.ts";
import type { AnyPlan } from "../base/types/plan.ts";
import { commas, counted } from "../base/words.ts";
import { logTotalError } from "../construction/extractors/error.ts";
import { assertRunnable } from "../construction/plan/assert_sound.ts";
import { streamPlanOf } from "../construction/plan/stream_plan.ts";
import { kernelOf } from "../engine/choose_kernel.ts";
import { type Job, makeJob, type Supplies } from "../engine/job.ts";
import { checkSeed } from "../guards/seed_check.ts";
import type { Checking } from "../guards/source_check.ts";
import type { BitSource } from "../io/formats/bit_source.ts";
import { needsWholeBytes } from "../io/formats/encode.ts";
import { routinesOn } from "../native/load.ts";
import type { Kernel } from "../native/variants.ts";
import type { Door } from "./doors.ts";
import { type Cause, earlyEnding, type Ending, RUNNING } from "./ending.ts";
import { warnOfError } from "./inputs/planning.ts";
import type { Seed } from "./inputs/read_seed.ts";
import { guardsOf } from "./inputs/source.ts";
import type { Guarded } from "./options.ts";
import { log2LimitOf, type Settings, warnerOf } from "./settings.ts";
import type { Batch } from "./work/batcher.ts";
import { blocksWithin, manyBlocks, type Tally } from "./work/many_blocks.ts";
import { oneBlock } from "./work/one_block.ts";
import { type Route, streamRoute } from "./work/route.ts";

/**
 * What was settled before a run. The run takes over the source and the seed, and clears them when
 * it ends.
 */
export interface Setup {
  readonly plan: AnyPlan;
  readonly source: BitSource;
  readonly seed: Seed;
  readonly supplies?: Supplies;
  readonly door: Door;
}

/** What the reader of a run gets once it has been closed. */
const CLOSED: TrevisanError = new TrevisanError(
  "the run was closed before it had ended. Read all of its output first.",
);

/** The output bits that the options pick, which the output's format must be able to hold. */
export function rangeFor(plan: AnyPlan, options: Settings): Range {
  const { outputFormat: format } = options;
  const range = rangeOf(options, plan.outputBits);
  const bits = range.to - range.from;
  if (bits % 8 === 0 || !format || !needsWholeBytes(format)) return range;
  throw new InputError(
    `${commas(bits)} output bits do not fill whole bytes, and ${format} output is never padded. ` +
      `Ask for a multiple of 8, or use ${option("outputFormat", "bits")} or npy.`,
  );
}

/** A run that is ready to start, is under way, or has ended. */
export class Extraction {
  readonly plan: AnyPlan;
  readonly source: BitSource;
  readonly seed: Seed;
  readonly options: Settings;
  readonly range: Range;
  readonly checking: Checking;
  readonly kernel: Kernel;
  /** The most blocks that the options allow. */
  readonly maxBlocks: number;
  readonly tally: Tally = { blocks: 0, droppedBits: 0 };
  readonly startTime: string = new Date().toISOString();
  /** The blocks whose output has reached the reader. */
  blocks = 0;
  ending: Ending = RUNNING;
  endTime: string | null = null;
  /** The error that ended it, if one did. */
  failure?: unknown;
  /** Once one block is done: how. */
  route?: Route;
  readonly #job: Job;
  readonly #warn: Warn;
  readonly #door: Door;
  readonly #stopped = new AbortController();

  /** Throws for whatever is wrong and can be seen without reading the source. */
  constructor({ plan, source, seed, supplies, door }: Setup, options: Settings) {
    if (source.isClaimed) {
      throw new InputError(`${source.name} has been read already. Open it again.`);
    }
    const warn = this.#warn = warnerOf(options);
    assertRunnable(plan);
    this.checking = guardsOf(plan, source, options, warn);
    if (options.stream) plan = streamPlanOf(plan, this.checking.sampleBits, warn);
    const kernel = this.kernel = kernelOf(plan, options, options.stream);
    if (options.stream) streamRoute(plan, { ...options, kernel, checking: this.checking });
    this.range = rangeFor(plan, options);
    const log2Limit = log2LimitOf(options);
    this.maxBlocks = Math.min(
      log2Limit === undefined ? Infinity : blocksWithin(plan, log2Limit),
      options.maxBlocks ?? Infinity,
    );
    assertLength("seed", 8 * seed.bytes.length, plan.seedBits);
    if (!seed.isNew) checkSeed(seed.bytes, plan, options.check, routinesOn(kernel));
    warnOfError(plan.log2Error, warn);
    this.#job = makeJob(plan, seed.bytes, supplies);
    this.plan = plan;
    this.source = source;
    this.seed = seed;
    this.options = options;
    this.#door = door;
    source.isClaimed = true;

    const { signal } = options;
    const cancel = (): void => this.stop({ error: signal!.reason, isCancelled: true });
    signal?.addEventListener("abort", cancel);
    this.onStop(() => signal?.removeEventListener("abort", cancel));
    if (signal?.aborted) cancel();
  }

  /** The output bits of each block. */
  get blockBits(): number {
    return this.range.to - this.range.from;
  }

  get hasEnded(): boolean {
    return this.ending !== RUNNING;
  }

  get #guarded(): Guarded {
    const { options, kernel, checking } = this;
    return {
      ...options,
      kernel,
      checking,
      givenSeed: this.seed.bytes,
      signal: this.#stopped.signal,
    };
  }

  /** The ending of a run whose reader has all the output that there will be. */
  get #fullEnding(): Ending | undefined {
    const { blocks, maxBlocks, options } = this;
    if (blocks !== this.tally.total || blocks === 0 && !this.#door.mayBeEmpty) return undefined;
    if (!options.stream) return { outcome: "complete", reason: "all of the output was made" };
    if (blocks < maxBlocks) return { outcome: "complete", reason: "the input ended" };
    const limit = maxBlocks === options.maxBlocks
      ? `of ${counted(maxBlocks, "block")}`
      : "on the total error";
    return { outcome: "limit", reason: `it stopped at the limit ${limit}` };
  }

  /**
   * Every run ends here. This says how it ended, stops the work, lets go of the source and clears
   * the seed. Only the first cause counts, unless the output could not be written.
   */
  stop(cause: Cause = {}): void {
    if (this.hasEnded && !cause.isUnwritten) return;
    const full = cause.isUnwritten ? undefined : this.#fullEnding;
    this.ending = full ?? earlyEnding(cause);
    this.endTime = new Date().toISOString();
    if (!full) this.failure ??= cause.error;
    if (this.#stopped.signal.aborted) return;
    // The work is called off first, so that nothing is ever made from cleared bytes.
    this.#stopped.abort(this.failure ?? CLOSED);
    this.source.close();
    new Set([this.seed.bytes, this.#job.seed]).forEach(release);
  }

  /** Has an action run when the run ends, or now if it has. */
  onStop(action: () => void): void {
    if (this.hasEnded) action();
    else this.#stopped.signal.addEventListener("abort", action);
  }

  /**
   * Says that the reader has all the output that was given so far. If no more can come, that ends
   * the run.
   */
  confirm(): void {
    this.#stopped.signal.throwIfAborted();
    this.blocks = this.tally.blocks;
    if (this.#fullEnding) this.stop();
  }

  /**
   * Throws the error that ended the run. One that was closed must not look as if its source had
   * ended.
   */
  assertEndedWell(): void {
    if (!["complete", "limit"].includes(this.ending.outcome)) throw this.failure ?? CLOSED;
  }

  /**
   * A claim for a whole source says nothing of its start, since the entropy could all lie in the
   * rest.
   */
  #warnOfRest({ bits, orMore }: BitSource["left"]): void {
    const { plan, options: { rate, minEntropy } } = this;
    const isForEachPart = rate !== undefined || plan.sampleEntropy !== undefined ||
      minEntropy === "needed";
    // The last byte of packed bits may only be filled up.
    if (isForEachPart || orMore || bits < Math.min(8, this.source.sampleBits)) return;
    this.#warn(
      `the plan takes only the first ${commas(plan.inputBits)} bits of the input, and ` +
        `${commas(bits)} more were left unused. The ${commas(plan.minEntropy)} bits of ` +
        "min-entropy must lie in those first bits alone, which does not follow from a claim " +
        "for the whole input.",
    );
  }

  /** The packed output of a run of one block. The run has not ended until `confirm` is called. */
  async block(onProgress = this.options.onProgress): Promise<Uint8Array<ArrayBuffer>> {
    const { plan, source, tally } = this;
    try {
      this.#stopped.signal.throwIfAborted();
      const chunks = source.start(plan.inputBits, "input");
      const { output, route } = await oneBlock(this.#job, source.held ?? chunks, this.range, {
        ...this.#guarded,
        onProgress,
      });
      this.#stopped.signal.throwIfAborted();
      this.route = route;
      if (source.held) source.left = { bits: source.bits! - plan.inputBits, orMore: false };
      this.#warnOfRest(source.left);
      if (source.caveat) this.#warn(`${source.name}: ${source.caveat}.`);
      source.close();
      tally.blocks = tally.total = 1;
      return output;
    } catch (error) {
      this.stop({ error });
      throw this.failure ?? CLOSED;
    }
  }

  /**
   * The output of a stream's blocks, in order. Each batch must be confirmed. If a guard refuses a
   * block, all before it come first.
   */
  async *batches(): AsyncGenerator<Batch, void> {
    const { plan, source, tally, maxBlocks } = this;
    const options = { ...this.#guarded, maxBlocks };
    let hasWarned = plan.log2Error >= 0;
    try {
      for await (const batch of manyBlocks(this.#job, source.chunks, tally, options)) {
        hasWarned ||= warnOfError(logTotalError(plan, tally.blocks), this.#warn);
        yield batch;
        if (this.hasEnded) return;
      }
      if (tally.blocks === 0) this.#refuseEmpty();
    } catch (error) {
      this.stop({ error });
      this.assertEndedWell();
    } finally {
      this.stop();
    }
  }

  #refuseEmpty(): void {
    const message =
      `${this.source.name} has ${commas(this.tally.droppedBits)} bits, but one block needs ` +
      `${commas(this.plan.inputBits)}. Give more data, or choose shorter blocks with ` +
      `${option("inputBits")}.`;
    if (!this.#door.mayBeEmpty) throw new InputError(message);
    this.#warn(message);
  }
}
