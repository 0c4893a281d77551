import type { Kernel } from "../engine/field/costs.ts";
import { routinesOn } from "../engine/native/load.ts";
import { type Job, type JobOptions, makeJob } from "../engine/job.ts";
import { checkSeed } from "../guards/seed_check.ts";
import { assertRunnable } from "../plan/assert_sound.ts";
import { assertBytes, assertLength } from "../support/arguments.ts";
import type { Chunk } from "../support/bits.ts";
import type { Range } from "../support/range.ts";
import { release } from "../support/shared.ts";
import type { AnyPlan } from "../types/plan.ts";
import type { Batch } from "./batcher.ts";
import { manyBlocks, type Tally } from "./many_blocks.ts";
import { type BlockOutput, oneBlock, type Source } from "./one_block.ts";
import type { ExtractOptions, Guarded, RunOptions } from "./options.ts";

/** A plan and a seed, both checked, for one run. */
export class SeededExtractor {
  /** A copy of the plan, which the caller cannot change. */
  readonly plan: AnyPlan;
  #job?: Job;
  readonly #ownsSeed: boolean;

  /** A seed that `isNew` has just come from the system's generator, and is not tested. */
  constructor(
    plan: AnyPlan,
    seed: Uint8Array,
    options: JobOptions & { check?: boolean; isNew?: boolean; kernel?: Kernel } = {},
  ) {
    assertRunnable(plan);
    assertBytes("the seed", seed);
    assertLength("seed", 8 * seed.length, plan.seedBits);
    if (!options.isNew) checkSeed(seed, plan, options.check, routinesOn(options.kernel));
    this.plan = JSON.parse(JSON.stringify(plan));
    this.#job = makeJob(this.plan, seed, options);
    this.#ownsSeed = this.#job.seed !== seed;
  }

  #takeJob(): Job {
    const job = this.#job;
    if (!job) throw new Error("the extractor has had its run");
    this.#job = undefined;
    return job;
  }

  /** Clears its copy of the seed, unless a run has taken that over. */
  close(): void {
    if (this.#job && this.#ownsSeed) release(this.#job.seed);
    this.#job = undefined;
  }

  /** A range of the output of one source. */
  oneBlock(source: Source, range: Range, options: Guarded<ExtractOptions>): Promise<BlockOutput> {
    const job = this.#takeJob();
    return oneBlock(job, source, range, options).finally(() => this.#ownsSeed && release(job.seed));
  }

  /** The output of each whole block of a stream, in order. */
  async *manyBlocks(
    input: AsyncIterable<Chunk>,
    tally: Tally,
    options: Guarded<RunOptions> & { maxBlocks?: number },
  ): AsyncGenerator<Batch, void> {
    const job = this.#takeJob();
    try {
      yield* manyBlocks(job, input, tally, options);
    } finally {
      if (this.#ownsSeed) release(job.seed);
    }
  }
}
