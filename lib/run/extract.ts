import type { ExtractOptions } from "../extraction/options.ts";
import { BitSource } from "../formats/bit_source.ts";
import type { Source } from "../formats/read_source.ts";
import { assertRunnable } from "../plan/assert_sound.ts";
import { outputRange, presentOutput } from "../support/range.ts";
import type { AnyPlan } from "../types/plan.ts";
import { Extraction } from "./extraction.ts";
import { PACKED_OPTIONS, packedChunks, packedRun, warnOfForm } from "./packed_bytes.ts";
import { warnerOf } from "./settings.ts";

/**
 * Turns a weak source and a seed into bits that are within the plan's error of uniform, provided that
 * the source has the plan's min-entropy and the seed is uniform and independent of it. This takes packed bits, with
 * no gap between samples. For a file or an array of samples, use {@linkcode openRun}.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { extract, makePlan, makeSeed } from "@trevisan/trevisan";
 *
 * const source = crypto.getRandomValues(new Uint8Array(4096)); // Stands in for your device.
 * const plan = makePlan({ inputBits: 8 * source.length, minEntropy: 20_000, outputBits: 256 });
 * const key = await extract(plan, source, makeSeed(plan));
 * assert.equal(key.length, 32);
 * ```
 *
 * @param plan The plan. It is checked again here.
 * @param source The source, most significant bit first; a longer one is used from its start. Workers
 * read one in a `SharedArrayBuffer` where it lies. It may also be a `ReadableStream` or another async
 * iterable of bytes: `rsh` and `wide` take a long one in one pass, in memory that depends on the output.
 * Or it is what `readSource` made of a file.
 * @param seed The seed, as bytes.
 * @param options Progress, cancellation, workers, and which bits to return.
 * @returns The output, most significant bit first.
 * @throws {EntropyError} If the source refutes the claim, or the seed is plainly not uniform.
 * @throws {InputError} If the source or the seed is too short, the plan is unsound, or the job
 * does not fit in memory.
 * @throws {WorkerError} If a worker fails.
 */
export async function extract(
  plan: AnyPlan,
  source: Uint8Array | AsyncIterable<Uint8Array> | Source,
  seed: Uint8Array,
  options: ExtractOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  assertRunnable(plan);
  const bits = source instanceof BitSource
    ? source
    : source instanceof Uint8Array
    ? { bytes: source, bits: 8 * source.length }
    : packedChunks(source as AsyncIterable<Uint8Array>);
  const given = packedRun("extract", bits, options, [...PACKED_OPTIONS, "range", "onProgress"]);
  const range = outputRange(plan.outputBits, options);
  const run = new Extraction({ plan, source: given.source, seed: { bytes: seed, form: "bytes" } }, {
    ...given.options,
    range,
  });
  try {
    if (source instanceof Uint8Array && options.check !== false) {
      await warnOfForm(source, options.sampleBits ?? plan.sampleBits, warnerOf(options));
    }
    return presentOutput(await run.block(), run.blockBits, options);
  } finally {
    run.close();
  }
}
