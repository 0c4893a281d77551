import { assertBytes } from "../base/arguments.ts";
import { InputError } from "../base/errors.ts";
import { asOwned } from "../base/owned.ts";
import { outputRange } from "../base/range.ts";
import type { AnyPlan } from "../base/types/plan.ts";
import { logTotalError } from "../construction/extractors/error.ts";
import { assertRunnable } from "../construction/plan/assert_sound.ts";
import { BitSource } from "../io/formats/bit_source.ts";
import { PACKED } from "./doors.ts";
import { Extraction } from "./extraction.ts";
import { assertSupplied } from "./inputs/own_parts.ts";
import type { RunOptions } from "./options.ts";
import { OutputPieces, readableOf } from "./output_pieces.ts";
import { knownOptions, packedInputs } from "./packed_door.ts";
import { prepareRun } from "./prepare_run.ts";
import type { Settings } from "./settings.ts";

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
 * Throws whatever would keep a run from starting. A constructor cannot wait for `prepareRun` to say
 * it.
 */
function assertCanStart(plan: AnyPlan, seed: Uint8Array, options: Settings): void {
  assertBytes("the seed", seed);
  assertSupplied(plan, {});
  const setup = {
    plan,
    source: BitSource.of({ bytes: new Uint8Array(), bits: 0 }),
    seed: { bytes: asOwned(new Uint8Array(seed)), form: "bytes" },
    door: PACKED,
  };
  new Extraction(setup, { ...options, onWarning() {} }).stop();
}

/**
 * Cuts its input into blocks of the plan's length and extracts each with the same seed. You thereby
 * claim that each block has the plan's min-entropy given all earlier blocks and the adversary's
 * side information, taken together. The errors add up.
 *
 * An incomplete last block is dropped. If a block refutes the claim, the output of the blocks
 * before it is delivered, and then the stream fails with an {@linkcode EntropyError}.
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
  #run?: Extraction;

  /**
   * Makes the stream.
   *
   * @param plan The plan for one block.
   * @param seed The seed for every block.
   * @param options Workers, cancellation, and where to stop.
   */
  constructor(plan: AnyPlan, seed: Uint8Array, options: StreamOptions = {}) {
    const { unpacked, maxTotalError: limit } = options;
    // Of all that a stream does with a chunk, only taking its size happens before `write` returns.
    const waiting: Uint8Array[] = [];
    const size = (chunk: Uint8Array): number => {
      waiting.push(chunk instanceof Uint8Array ? new Uint8Array(chunk) : undefined!);
      return 1;
    };
    // Without a transform of our own, Deno would pipe past `size`.
    super({ transform: (_, controller) => controller.enqueue() }, { highWaterMark: 1, size });
    assertRunnable(plan);
    outputRange(plan.outputBits, { unpacked });
    if (limit !== undefined && !(limit > 0)) {
      throw new InputError(`maxTotalError must be above 0, not ${limit}`);
    }
    const known = { ...knownOptions("ExtractStream", options, ["maxTotalError"]), stream: true };
    assertCanStart(plan, seed, known);

    const reader = this.readable.getReader();
    async function* copies(): AsyncGenerator<Uint8Array> {
      while (!(await reader.read()).done) {
        yield waiting[0];
        waiting.shift()?.fill(0);
      }
    }
    const endInput = (reason: unknown): void => {
      reader.cancel(reason).catch(() => {});
      for (const copy of waiting.splice(0)) copy?.fill(0);
    };
    const pieces = prepareRun(packedInputs(plan, copies(), seed), known, PACKED).then((run) => {
      this.#run = run;
      run.onStop(() => endInput(run.failure));
      return new OutputPieces(run, unpacked ? "samples" : "raw");
    });
    pieces.catch(endInput);
    // A transformer's error discards the output that is still queued, so this takes the place of
    // the inherited side.
    Object.defineProperty(this, "readable", { value: readableOf(pieces) });
  }

  /** The blocks whose output has been delivered. */
  get blocks(): number {
    return this.#run?.blocks ?? 0;
  }

  /** The logarithm of the summed error of those blocks. */
  get log2Error(): number {
    return this.#run ? logTotalError(this.#run.plan, this.blocks) : -Infinity;
  }

  /** Once the input has ended: the bits of the incomplete block that was dropped. */
  get droppedBits(): number {
    return this.#run?.tally.droppedBits ?? 0;
  }
}
