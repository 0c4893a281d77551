import { BitSource } from "../formats/bit_source.ts";
import type { Source } from "../formats/read_source.ts";
import { assertBytes, assertLength } from "../support/arguments.ts";
import { type Chunk, startOf } from "../support/bits.ts";
import { InputError } from "../support/errors.ts";
import { outputRange, presentOutput } from "../support/range.ts";
import type { AnyPlan } from "../types/plan.ts";
import type { ExtractOptions } from "./options.ts";
import { SeededExtractor } from "./seeded_extractor.ts";

async function* chunksOf(source: AsyncIterable<Uint8Array>): AsyncGenerator<Chunk, void> {
  if (!source?.[Symbol.asyncIterator]) {
    throw new InputError("the source must be a Uint8Array, or a stream of them");
  }
  for await (const bytes of source) {
    assertBytes("a chunk of the source", bytes);
    yield { bytes, bits: 8 * bytes.length };
  }
}

/** The block at the start of a stream, which is then cancelled. */
async function* blockOf(
  source: AsyncIterable<Uint8Array>,
  bits: number,
): AsyncGenerator<Chunk, void> {
  const chunks = chunksOf(source);
  try {
    assertLength("input", yield* startOf(chunks, bits), bits);
  } finally {
    await chunks.return();
  }
}

/**
 * Turns a weak source and a seed into bits that are within the plan's error of uniform, provided that
 * the source has the plan's min-entropy and the seed is uniform and independent of it.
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
  const extractor = new SeededExtractor(plan, seed, { check: options.check });
  const range = outputRange(plan.outputBits, options);
  const isRead = source instanceof BitSource;
  const bits = isRead
    ? source.start(plan.inputBits, "input")
    : source instanceof Uint8Array
    ? source
    : blockOf(source as AsyncIterable<Uint8Array>, plan.inputBits);
  if (isRead) options = { sampleBits: source.sampleBits, ...options };
  const { output } = await extractor.oneBlock(bits, range, options);
  return presentOutput(output, range.to - range.from, options);
}
