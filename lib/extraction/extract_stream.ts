import { logTotalError } from "../extractors/error.ts";
import { oneBlockPlans } from "../plan/claim.ts";
import { assertBytes } from "../support/arguments.ts";
import { bytesFor, type Chunk, joinBytes, unpackBits } from "../support/bits.ts";
import { InputError } from "../support/errors.ts";
import { outputRange } from "../support/range.ts";
import type { AnyPlan } from "../types/plan.ts";
import type { Batch } from "./batcher.ts";
import { blocksWithin, type Tally } from "./many_blocks.ts";
import { checkingOf, type RunOptions } from "./options.ts";
import { streamRoute } from "./route.ts";
import { SeededExtractor } from "./seeded_extractor.ts";

/**
 * What {@linkcode ExtractStream} takes.
 *
 * @example
 * ```ts
 * import type { StreamOptions } from "@trevisan/trevisan";
 *
 * const options: StreamOptions = { maxTotalError: 2 ** -40 };
 * ```
 */
export interface StreamOptions extends RunOptions {
  /** End the stream before the errors of its blocks sum to more than this. */
  maxTotalError?: number;
  /** Give one bit per byte. Without it a block's output must fill whole bytes. */
  unpacked?: boolean;
}

function unpackBatch({ output, blocks }: Batch, bits: number): Uint8Array<ArrayBuffer> {
  const each = (_: unknown, i: number): Uint8Array =>
    unpackBits(output.subarray(i * bytesFor(bits)), bits);
  return joinBytes(Array.from({ length: blocks }, each));
}

/**
 * Cuts its input into blocks of the plan's length and extracts each with the same seed. You thereby
 * claim that each block has the plan's min-entropy given all earlier blocks and the adversary's side
 * information, taken together. The errors add up.
 *
 * An incomplete last block is dropped. If a block refutes the claim, the output of the blocks before it is
 * delivered, and then the stream fails with an {@linkcode EntropyError}.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { ExtractStream, makePlan, makeSeed } from "@trevisan/trevisan";
 *
 * const plan = makePlan({ inputBits: 2048, minEntropy: 1024 });
 * const device = ReadableStream.from([crypto.getRandomValues(new Uint8Array(1000))]);
 * const extractor = new ExtractStream(plan, makeSeed(plan));
 * const output = await new Response(device.pipeThrough(extractor)).bytes();
 * assert.equal(extractor.blocks, 3);
 * assert.equal(8 * output.length, 3 * plan.outputBits);
 * ```
 */
export class ExtractStream extends TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  readonly #plan: AnyPlan;
  readonly #tally: Tally = { blocks: 0, droppedBits: 0 };

  /**
   * Makes the stream.
   *
   * @param plan The plan for one block.
   * @param seed The seed for every block.
   * @param options Workers, cancellation, and where to stop.
   */
  constructor(plan: AnyPlan, seed: Uint8Array, options: StreamOptions = {}) {
    if (oneBlockPlans.has(plan)) {
      throw new InputError(
        "this plan counts on its block beginning with a whole sample, which later blocks would not. Give makePlan the option stream: true.",
      );
    }
    const extractor = new SeededExtractor(plan, seed, { check: options.check });
    const { unpacked, maxTotalError: limit, signal } = options;
    outputRange(plan.outputBits, { unpacked });
    checkingOf(plan, options);
    streamRoute(plan, options);
    if (limit !== undefined && !(limit > 0)) {
      throw new InputError(`maxTotalError must be above 0, not ${limit}`);
    }
    const maxBlocks = limit === undefined ? Infinity : blocksWithin(plan, Math.log2(limit));
    // A writer may use its buffer again as soon as `write` has resolved, which is before this reads it.
    super({
      transform(chunk, controller) {
        controller.enqueue(chunk instanceof Uint8Array ? new Uint8Array(chunk) : chunk);
      },
    });
    this.#plan = extractor.plan;

    const reader = this.readable.getReader();
    const cancelled = new AbortController();
    async function* input(): AsyncGenerator<Chunk> {
      for (let read; !(read = await reader.read()).done;) {
        assertBytes("a chunk of the source", read.value);
        try {
          yield { bytes: read.value, bits: 8 * read.value.length };
        } finally {
          read.value.fill(0);
        }
      }
    }
    const stop = signal ? AbortSignal.any([signal, cancelled.signal]) : cancelled.signal;
    const batches = extractor.manyBlocks(input(), this.#tally, {
      ...options,
      signal: stop,
      maxBlocks,
    });
    const endInput = (reason?: unknown): Promise<void> => reader.cancel(reason).catch(() => {});

    // A transformer's error discards the output that is still queued. A stream that is pulled does
    // not run ahead of its reader, so this one takes the place of the inherited side.
    const readable = new ReadableStream<Uint8Array<ArrayBuffer>>({
      async pull(controller) {
        try {
          const { done, value } = await batches.next();
          if (!done) {
            return controller.enqueue(
              unpacked ? unpackBatch(value, extractor.plan.outputBits) : value.output.slice(),
            );
          }
          controller.close();
          await endInput();
        } catch (error) {
          await endInput(error);
          throw error;
        }
      },
      async cancel(reason) {
        cancelled.abort(reason);
        await Promise.all([batches.return(), endInput(reason)]);
      },
    }, { highWaterMark: 0 });
    Object.defineProperty(this, "readable", { value: readable });
  }

  /** The blocks whose output has been delivered. */
  get blocks(): number {
    return this.#tally.blocks;
  }

  /** The logarithm of the summed error of those blocks. */
  get log2Error(): number {
    return logTotalError(this.#plan, this.#tally.blocks);
  }

  /** Once the input has ended: the bits of the incomplete block that was dropped. */
  get droppedBits(): number {
    return this.#tally.droppedBits;
  }
}
