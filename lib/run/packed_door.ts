/** What `extract` and `ExtractStream` hand to a run. */
import { assertBytes, assertWhole } from "../base/arguments.ts";
import { bytesFor } from "../base/bits.ts";
import { warnOfUnknown } from "../base/given_options.ts";
import { CHECK_OPTIONS, namesOf, RESOURCE_OPTIONS } from "../base/options/table.ts";
import { Intake, isStream } from "../base/owned.ts";
import { MAX_SAMPLE_BITS } from "../base/types/limits.ts";
import type { AnyPlan } from "../base/types/plan.ts";
import { assertRunnable } from "../construction/plan/assert_sound.ts";
import { BitSource } from "../io/formats/bit_source.ts";
import { HEAD_BYTES } from "../io/formats/look_ahead.ts";
import { notPacked } from "./inputs/packed_bytes.ts";
import type { GivenSource } from "./inputs/source.ts";
import type { RunOptions } from "./options.ts";
import type { RunInputs } from "./prepare_run.ts";

/** The options that both functions take. */
const SHARED_OPTIONS = [
  ...namesOf(RESOURCE_OPTIONS),
  ...namesOf(CHECK_OPTIONS),
  "sampleBits",
  "unpacked",
  "signal",
  "onWarning",
];

/** Only the options that a function knows. It has always ignored others, so they give a warning. */
export function knownOptions<Options extends RunOptions>(
  caller: string,
  given: Options,
  own: readonly string[],
): Options {
  const known = [...SHARED_OPTIONS, ...own];
  warnOfUnknown(caller, given, known);
  if (given.sampleBits !== undefined) {
    assertWhole("the bits of a sample", given.sampleBits, 1, MAX_SAMPLE_BITS);
  }
  return Object.fromEntries(
    Object.entries(given).filter(([name]) => known.includes(name)),
  ) as Options;
}

function takeSource(intake: Intake, source: unknown, plan: AnyPlan): GivenSource {
  if (source instanceof BitSource) return source;
  if (isStream(source)) return { packed: intake.take(source as AsyncIterable<Uint8Array>) };
  if (!(source instanceof Uint8Array)) {
    throw notPacked("the source must be a Uint8Array, or a stream of them");
  }
  const needed = source.subarray(0, Math.max(bytesFor(plan.inputBits), HEAD_BYTES + 1));
  return { packed: { bytes: intake.takeShared(needed), bits: 8 * source.length } };
}

/** Copies of a plan, and of as much of a source and a seed as it takes. */
export function packedInputs(
  plan: AnyPlan,
  source: unknown,
  seed: Uint8Array,
  seedBits?: number,
): RunInputs {
  assertRunnable(plan);
  assertBytes("the seed", seed);
  const intake = new Intake();
  const taken = takeSource(intake, source, plan);
  const bytes = intake.takeShared(seed.subarray(0, bytesFor(seedBits ?? plan.seedBits)));
  return {
    intake,
    plan: JSON.parse(JSON.stringify(plan)),
    source: () => taken,
    seed: BitSource.of({ bytes, bits: 8 * seed.length }),
  };
}
