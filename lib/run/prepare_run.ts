/** All that comes before the first bit: the plan, the source, the seed and the design. */
import { assertLength } from "../base/arguments.ts";
import { InputError } from "../base/errors.ts";
import { assertCompatible } from "../base/given_options.ts";
import { spelled } from "../base/options/spelling.ts";
import type { Intake } from "../base/owned.ts";
import { abortable } from "../base/timing.ts";
import type { AnyPlan } from "../base/types/plan.ts";
import { assertRunnable } from "../construction/plan/assert_sound.ts";
import type { Report } from "../io/stored/report.ts";
import type { Door } from "./doors.ts";
import { Extraction, rangeFor } from "./extraction.ts";
import { assertSupplied, type GivenDesign, loadParts, supplied } from "./inputs/own_parts.ts";
import { type GivenPlan, planForAll, statedPlan, storedPlan } from "./inputs/planning.ts";
import type { SeedFiles } from "./inputs/read_seed.ts";
import { otherSeed, seedFor, withMatrix } from "./inputs/seeding.ts";
import { assertSameReading, type GivenSource, sourceOf } from "./inputs/source.ts";
import { assertStreamOptions, type Settings, warnerOf } from "./settings.ts";

/** What a run reads. */
export interface RunInputs extends SeedFiles {
  /**
   * It is opened only once the options have been found right, because opening a pipe can take long.
   */
  readonly source: () => GivenSource | Promise<GivenSource>;
  readonly plan?: GivenPlan;
  readonly designFile?: GivenDesign;
  /** Set if the plan only says which one-bit extractor goes with the table. */
  readonly isPattern?: boolean;
  /** What holds the copies of a caller's arrays and streams. It is closed when the run ends. */
  readonly intake?: Intake;
}

/**
 * A report gives the plan and the reading. Which bits to take is for the options to say, as with
 * any plan.
 */
function warnOfPart(report: Partial<Report>, plan: AnyPlan, options: Settings): void {
  const { stream, blocks, range = { from: 0, to: plan.outputBits }, forms, healthTests } = report;
  if (options.stream || options.range || options.shard) return;
  if (!stream && range.to - range.from === plan.outputBits) return;
  const missing = {
    ...stream ? { stream, maxBlocks: blocks } : { range },
    outputFormat: forms?.output === (options.outputFormat ?? "raw") ? undefined : forms?.output,
    check: options.check === false ? undefined : report.claimChecked,
    healthAlpha: healthTests && !options.healthTests && !options.healthAlpha
      ? 2 ** healthTests.log2Alpha
      : undefined,
  };
  warnerOf(options)(
    "this gives the whole output of one block, but the report describes " +
      `${stream ? "a stream" : "only a part of it"}. To repeat the report's run, add: ` +
      `${spelled(missing)}`,
  );
}

async function openAll(inputs: RunInputs, given: Settings, door: Door): Promise<Extraction> {
  const warn = warnerOf(given);
  assertCompatible({ ...given, ...inputs });
  assertStreamOptions(given);

  const stored = door.takesPlanAsIs
    ? { plan: inputs.plan as AnyPlan, report: undefined }
    : inputs.plan === undefined
    ? undefined
    : await storedPlan(inputs.plan, warn);
  const { options, seedFiles } = stored
    ? { options: given, seedFiles: inputs }
    : await withMatrix(given, inputs);
  const parts = await loadParts(inputs.designFile, options, stored?.plan);
  const stated = stored?.plan ?? statedPlan(options, parts);
  const report = stored?.report;

  const source = await sourceOf(await inputs.source(), options, { plan: stated, report, door });
  const close = (): void => void (source.isClaimed || source.close());
  options.signal?.addEventListener("abort", close);
  try {
    options.signal?.throwIfAborted();
    assertSameReading(source, options);
    const usual = stated ?? await planForAll(source, options, parts);
    const { plan, ...supplies } = await supplied(
      usual,
      parts,
      options,
      !!stored && !inputs.isPattern,
    );
    assertSupplied(plan, supplies);
    assertRunnable(plan);
    if (report) warnOfPart(report, plan, options);
    rangeFor(plan, options);
    if (!options.stream) assertLength("input", source.bits ?? Infinity, plan.inputBits);

    const seed = await seedFor(plan, seedFiles, options, report);
    const other = report && await otherSeed(seed, plan, report);
    if (other && report.version! >= 3 && !door.takesAnySeed) throw new InputError(other);
    if (other) warn(other);
    return new Extraction({ plan, source, seed, supplies, door }, options);
  } catch (error) {
    if (!door.leavesSourceOpen || options.signal?.aborted) close();
    throw error;
  } finally {
    options.signal?.removeEventListener("abort", close);
  }
}

/** The run that some inputs and options ask for. Nothing has been extracted yet. */
export async function prepareRun(
  inputs: RunInputs,
  options: Settings,
  door: Door,
): Promise<Extraction> {
  const { signal } = options;
  try {
    const run = await abortable(openAll(inputs, options, door), signal);
    run.onStop(() => inputs.intake?.close());
    return run;
  } catch (error) {
    if (signal?.aborted) inputs.intake?.cancel();
    else inputs.intake?.close();
    throw error;
  }
}
