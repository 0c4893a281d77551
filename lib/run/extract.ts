import { InputError } from "../base/errors.ts";
import { outputRange, presentOutput } from "../base/range.ts";
import { type AnyPlan, bitsPerSet, type DesignSpec, setCountOf } from "../base/types/plan.ts";
import { type Parts, planBehind } from "../construction/plain/parts.ts";
import { assertRunnable } from "../construction/plan/assert_sound.ts";
import type { Source } from "../io/formats/read_source.ts";
import { PACKED } from "./doors.ts";
import { copyOfSets } from "./inputs/own_parts.ts";
import type { ExtractOptions } from "./options.ts";
import { knownOptions, packedInputs } from "./packed_door.ts";
import { prepareRun } from "./prepare_run.ts";

/** A plan with the one-bit extractor, the claim and the output length of some parts. Each bit keeps its error. */
function patternOf({ extractor, design, minEntropy, outputBits = Infinity }: Parts): AnyPlan {
  const plan = planBehind(extractor);
  if (plan?.profile !== "native") {
    throw new InputError(
      "extract takes parts only with a one-bit extractor from planParts, and without compat. Run others with extractPlain, or with the option extractorModule of openRun.",
    );
  }
  const m = Math.min(outputBits, bitsPerSet(plan) * design.setCount);
  const log2Error = plan.log2Error + Math.log2(m / plan.outputBits);
  const { setSize } = plan.design;
  const sets = setCountOf({ ...plan, outputBits: m });
  const table = {
    kind: "table",
    sets,
    setSize,
    overlap: sets - 1,
    sha256: "0".repeat(64),
  } as DesignSpec;
  return { ...plan, version: 4, minEntropy, outputBits: m, log2Error, design: table };
}

/**
 * Turns a weak source and a seed into bits that are within the plan's error of uniform, provided
 * that the source has the plan's min-entropy and the seed is uniform and independent of it. This
 * takes packed bits, with no gap between samples. For a file or an array of samples, use {@linkcode
 * openRun}.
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
 * @param given The plan, which is checked again here. Or the parts of one, with a design of your own in the place of
 * its design. The overlap of that is counted.
 * @param source The source, most significant bit first; a longer one is used from its start. It is
 * copied before the call returns, as the seed is. It may also be a `ReadableStream` or another
 * async iterable of bytes: `rsh` and `wide` take a long one in one pass, in memory that depends on
 * the output. Or it is what `readSource` made of a file.
 * @param seed The seed, as bytes.
 * @param options Progress, cancellation, workers, and which bits to return.
 * @returns The output, most significant bit first.
 * @throws {EntropyError} If the source refutes the claim, or the seed is plainly not uniform.
 * @throws {InputError} If the source or the seed is too short, the plan is unsound, or the job
 * does not fit in memory.
 * @throws {WorkerError} If a worker fails.
 */
export async function extract(
  given: AnyPlan | Parts,
  source: Uint8Array | AsyncIterable<Uint8Array> | Source,
  seed: Uint8Array,
  options: ExtractOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const isPattern = !("format" in (given ?? {})) &&
    typeof (given as Parts)?.design?.set === "function";
  const plan = isPattern ? patternOf(given as Parts) : given as AnyPlan;
  const designFile = isPattern ? copyOfSets(given.design) : undefined;
  assertRunnable(plan);
  const known = knownOptions("extract", options, ["range", "onProgress"]);
  const range = outputRange(plan.outputBits, options);
  const run = await prepareRun(
    { ...packedInputs(plan, source, seed, designFile?.seedBits), designFile, isPattern },
    { ...known, range },
    PACKED,
  );
  try {
    return presentOutput(await run.block(), run.blockBits, known);
  } finally {
    run.stop();
  }
}
