/** A run, from its first bit to its report. The command, batch and every function of the library extract through this. */
import type { JobOptions } from "../engine/job.ts";
import type { Batch } from "../extraction/batcher.ts";
import { blocksWithin, type Tally } from "../extraction/many_blocks.ts";
import { type Guarded, kernelOf } from "../extraction/options.ts";
import { type Route, streamRoute } from "../extraction/route.ts";
import { SeededExtractor } from "../extraction/seeded_extractor.ts";
import { logTotalError } from "../extractors/error.ts";
import type { BitSource } from "../formats/bit_source.ts";
import { needsWholeBytes } from "../formats/encode.ts";
import { reasonOfRefusal } from "../guards/refusal.ts";
import type { Checking } from "../guards/source_check.ts";
import { option } from "../options/spelling.ts";
import { assertRunnable } from "../plan/assert_sound.ts";
import { streamPlanOf } from "../plan/stream_plan.ts";
import type { Report } from "../stored/report.ts";
import { InputError, TrevisanError, WorkerError } from "../support/errors.ts";
import type { Warn } from "../support/given_options.ts";
import { type Range, rangeOf } from "../support/range.ts";
import { commas, counted } from "../support/words.ts";
import type { AnyPlan } from "../types/plan.ts";
import { warnOfError } from "./planning.ts";
import type { Seed } from "./read_seed.ts";
import { log2LimitOf, type Settings, warnerOf } from "./settings.ts";
import { guardsOf } from "./source.ts";

/** What was settled before a run. */
export interface Setup extends JobOptions {
  readonly plan: AnyPlan;
  readonly source: BitSource;
  readonly seed: Seed;
  /** Set for a stream that has always ended without an error if it had no whole block. */
  readonly mayBeEmpty?: boolean;
}

/** How a run ended. */
export type Ending = Pick<Report, "outcome" | "reason" | "endTime">;

const RUNNING: Ending = { outcome: "running", reason: "it has not ended", endTime: null };

/** What the reader of a run gets once it has been closed. */
export const CLOSED: TrevisanError = new TrevisanError(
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
  /** The most blocks that the options allow. */
  readonly maxBlocks: number;
  readonly tally: Tally = { blocks: 0, droppedBits: 0 };
  readonly startTime: string = new Date().toISOString();
  ending: Ending = RUNNING;
  /** The error that ended it, if one did. */
  failure?: unknown;
  /** Once one block is done: how. */
  route?: Route;
  readonly #extractor: SeededExtractor;
  readonly #warn: Warn;
  readonly #mayBeEmpty?: boolean;
  readonly #stopped = new AbortController();

  /** Throws for whatever is wrong and can be seen without reading the source. */
  constructor({ plan, source, seed, mayBeEmpty, ...job }: Setup, options: Settings) {
    const warn = this.#warn = warnerOf(options);
    assertRunnable(plan);
    this.checking = guardsOf(plan, source, options, warn);
    if (options.stream) {
      plan = streamPlanOf(plan, this.checking.sampleBits, warn);
      streamRoute(plan, options);
    }
    this.range = rangeFor(plan, options);
    const log2Limit = log2LimitOf(options);
    this.maxBlocks = Math.min(
      log2Limit === undefined ? Infinity : blocksWithin(plan, log2Limit),
      options.maxBlocks ?? Infinity,
    );
    this.#extractor = new SeededExtractor(plan, seed.bytes, {
      ...job,
      check: options.check,
      isNew: seed.isNew,
      kernel: kernelOf(plan, options, options.stream),
    });
    this.plan = this.#extractor.plan;
    this.source = source;
    this.seed = seed;
    this.options = options;
    this.#mayBeEmpty = mayBeEmpty;
    warnOfError(plan.log2Error, warn);
  }

  /** The output bits of each block. */
  get blockBits(): number {
    return this.range.to - this.range.from;
  }

  get #guarded(): Guarded<Settings> {
    const signals = [this.options.signal ?? [], this.#stopped.signal].flat();
    return { ...this.options, checking: this.checking, signal: AbortSignal.any(signals) };
  }

  /** Says how the run ended, unless that has been said. */
  end(outcome: Ending["outcome"], reason: string): void {
    if (this.ending === RUNNING) {
      this.ending = { outcome, reason, endTime: new Date().toISOString() };
    }
  }

  /** Ends the run for an error. Its message may quote the source, so that is not the reason. */
  fail(error: unknown): void {
    const refused = reasonOfRefusal(error);
    this.failure ??= error;
    if (refused) this.end("refused", refused);
    else if (this.options.signal?.aborted) this.end("interrupted", "it was cancelled");
    else if (error instanceof WorkerError) this.end("failed", "a worker thread failed");
    else {this.end(
        "failed",
        error instanceof InputError ? "the input could not be read or used" : "an error stopped it",
      );}
  }

  /** A claim for a whole source says nothing of its start, since the entropy could all lie in the rest. */
  #warnOfRest({ bits, orMore }: BitSource["left"]): void {
    const { plan, options: { rate, minEntropy } } = this;
    const isForEachPart = rate !== undefined || plan.sampleEntropy !== undefined ||
      minEntropy === "needed";
    // The last byte of packed bits may only be filled up.
    if (isForEachPart || orMore || bits < Math.min(8, this.source.sampleBits)) return;
    this.#warn(
      `the plan takes only the first ${commas(plan.inputBits)} bits of the input, and ${
        commas(bits)
      } more were left unused. ` +
        `The ${
          commas(plan.minEntropy)
        } bits of min-entropy must lie in those first bits alone, which does not follow from a claim for the whole input.`,
    );
  }

  /** The packed output of a run of one block. The run has not ended until that has been handed over. */
  async block(onProgress = this.options.onProgress): Promise<Uint8Array<ArrayBuffer>> {
    const { plan, source } = this;
    try {
      const chunks = source.start(plan.inputBits, "input");
      const { output, route } = await this.#extractor.oneBlock(source.held ?? chunks, this.range, {
        ...this.#guarded,
        onProgress,
      });
      this.route = route;
      if (source.held) source.left = { bits: source.bits! - plan.inputBits, orMore: false };
      this.#warnOfRest(source.left);
      if (source.caveat) this.#warn(`${source.name}: ${source.caveat}.`);
      return output;
    } catch (error) {
      this.fail(error);
      throw error;
    } finally {
      source.close();
    }
  }

  /** Says that the output of one block has been handed over. */
  completeBlock(): void {
    this.tally.blocks = 1;
    this.end("complete", "all of the output was made");
  }

  /** The output of a stream's blocks, in order. If a guard refuses one, all before it come first. */
  async *batches(): AsyncGenerator<Batch, void> {
    const { plan, source, tally, maxBlocks } = this;
    let hasWarned = plan.log2Error >= 0;
    try {
      for await (
        const batch of this.#extractor.manyBlocks(source.chunks, tally, {
          ...this.#guarded,
          maxBlocks,
        })
      ) {
        hasWarned ||= warnOfError(logTotalError(plan, tally.blocks), this.#warn);
        yield batch;
      }
      if (tally.blocks === 0) this.#refuseEmpty();
      if (tally.blocks < maxBlocks) this.end("complete", "the input ended");
      else if (maxBlocks === this.options.maxBlocks) {
        this.end("limit", `it stopped at the limit of ${counted(maxBlocks, "block")}`);
      } else this.end("limit", "it stopped at the limit on the total error");
    } catch (error) {
      this.fail(error);
      throw error;
    } finally {
      this.close();
    }
  }

  #refuseEmpty(): void {
    const message =
      `${this.source.name} has ${commas(this.tally.droppedBits)} bits, but one block needs ` +
      `${commas(this.plan.inputBits)}. Give more data, or choose shorter blocks with ${
        option("inputBits")
      }.`;
    if (!this.#mayBeEmpty) throw new InputError(message);
    this.#warn(message);
  }

  /** Stops the work and lets go of the source. */
  close(): void {
    this.end("interrupted", "the reader stopped taking its output");
    this.#stopped.abort(CLOSED);
    this.#extractor.close();
    this.source.close();
  }
}
