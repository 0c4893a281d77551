import type { RunOptions } from "../extraction/options.ts";
import { logTotalError } from "../extractors/error.ts";
import { assertRunnable } from "../plan/assert_sound.ts";
import { InputError } from "../support/errors.ts";
import { outputRange } from "../support/range.ts";
import type { AnyPlan } from "../types/plan.ts";
import { Extraction } from "./extraction.ts";
import { outputPieces, readableOf } from "./output_pieces.ts";
import { PACKED_OPTIONS, packedChunks, packedRun } from "./packed_bytes.ts";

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
  readonly #run: Extraction;

  /**
   * Makes the stream.
   *
   * @param plan The plan for one block.
   * @param seed The seed for every block.
   * @param options Workers, cancellation, and where to stop.
   */
  constructor(plan: AnyPlan, seed: Uint8Array, options: StreamOptions = {}) {
    const { unpacked, maxTotalError: limit } = options;
    // A writer may use its buffer again as soon as `write` has resolved, which is before this reads it.
    super({
      transform(chunk, controller) {
        controller.enqueue(chunk instanceof Uint8Array ? new Uint8Array(chunk) : chunk);
      },
    });
    assertRunnable(plan);
    outputRange(plan.outputBits, { unpacked });
    if (limit !== undefined && !(limit > 0)) {
      throw new InputError(`maxTotalError must be above 0, not ${limit}`);
    }
    const reader = this.readable.getReader();
    async function* copies(): AsyncGenerator<Uint8Array> {
      for (let read; !(read = await reader.read()).done;) {
        try {
          yield read.value;
        } finally {
          read.value?.fill?.(0);
        }
      }
    }
    const input = Object.assign(packedChunks(copies()), {
      close: () => void reader.cancel(this.#run.failure).catch(() => {}),
    });
    const given = packedRun("ExtractStream", input, options, [...PACKED_OPTIONS, "maxTotalError"]);
    const run = this.#run = new Extraction(
      { plan, source: given.source, seed: { bytes: seed, form: "bytes" }, mayBeEmpty: true },
      { ...given.options, stream: true },
    );
    // A transformer's error discards the output that is still queued, so this takes the place of the inherited side.
    Object.defineProperty(this, "readable", {
      value: readableOf(run, outputPieces(run, unpacked ? "samples" : "raw")),
    });
  }

  /** The blocks whose output has been delivered. */
  get blocks(): number {
    return this.#run.tally.blocks;
  }

  /** The logarithm of the summed error of those blocks. */
  get log2Error(): number {
    return logTotalError(this.#run.plan, this.#run.tally.blocks);
  }

  /** Once the input has ended: the bits of the incomplete block that was dropped. */
  get droppedBits(): number {
    return this.#run.tally.droppedBits;
  }
}
