import { InputError } from "../base/errors.ts";
import { assertOptions } from "../base/given_options.ts";
import { INPUT_OPTIONS, OUTPUT_OPTIONS, RUN_OPTIONS } from "../base/options/table.ts";
import { Intake, type Taken } from "../base/owned.ts";
import type { WeakDesign } from "../base/types/parts.ts";
import type { AnyPlan } from "../base/types/plan.ts";
import type { EntropyClaim } from "../construction/plan/claim.ts";
import type { AnyPlanOptions } from "../construction/plan/options.ts";
import type { SampleArray } from "../io/formats/arrays.ts";
import type { SourceOptions } from "../io/formats/options.ts";
import type { Source } from "../io/formats/read_source.ts";
import type { Report } from "../io/stored/report.ts";
import { USUAL } from "./doors.ts";
import { copyOfSets, type GivenDesign } from "./inputs/own_parts.ts";
import type { GivenSource } from "./inputs/source.ts";
import type { ExtractOptions } from "./options.ts";
import { assertPullable, OutputPieces, readableOf } from "./output_pieces.ts";
import { prepareRun } from "./prepare_run.ts";
import { reporterOf } from "./reporter.ts";

/** What `openRun` takes besides the options that every door has. */
const OWN_OPTIONS = [
  "plan",
  "seed",
  "seedColumn",
  "seedRow",
  "designFile",
  "entropy",
  "signal",
  "onWarning",
  "onProgress",
];

/**
 * What {@linkcode openRun} takes: the flags of `trevisan extract` in camel case. Give an entropy
 * claim, or a `plan`. Where the command takes the name of a file, this takes its bytes or a stream
 * of them.
 *
 * @example
 * ```ts
 * import type { OpenRunOptions } from "@trevisan/trevisan";
 *
 * const options: OpenRunOptions = { stream: true, sampleBits: 12, sampleEntropy: 7.5, maxTotalError: 2 ** -40 };
 * ```
 */
export interface OpenRunOptions
  extends
    Partial<Omit<AnyPlanOptions, "minEntropy">>,
    Omit<EntropyClaim, "sampleBits">,
    SourceOptions,
    Omit<ExtractOptions, "sampleBits" | "unpacked"> {
  /** Another name for `minEntropy`, as the flag has it. */
  entropy?: EntropyClaim["minEntropy"];
  /**
   * A plan or a report, or the text or bytes of its file. A report also says how to read the
   * source, and needs the seed that it names.
   */
  plan?: AnyPlan | Report | string | Uint8Array;
  /**
   * The seed's file.
   * @default a new seed from the system's generator
   */
  seed?: Uint8Array | AsyncIterable<Uint8Array>;
  /** In place of the seed: the first column of a Toeplitz matrix. */
  seedColumn?: Uint8Array | AsyncIterable<Uint8Array>;
  /** The row that goes with `seedColumn`. Its first bit is ignored. */
  seedRow?: Uint8Array | AsyncIterable<Uint8Array>;
  /**
   * The format of the seed's file.
   * @default "auto"
   */
  seedFormat?: SourceOptions["inputFormat"];
  /**
   * Which bit of the seed's bytes comes first.
   * @default "msb"
   */
  seedBitOrder?: SourceOptions["bitOrder"];
  /**
   * The seed's file holds little-endian words of this many bytes, whose highest bit comes first.
   */
  seedWordBytes?: number;
  /** A weak design: its file, a list of its sets, or any `WeakDesign`. The overlap of your own is counted. */
  designFile?: Uint8Array | AsyncIterable<Uint8Array> | readonly ArrayLike<number>[] | WeakDesign;
  /** The path or `file:` URL of a module whose default export makes a `OneBitExtractor`. Its code is run. */
  extractorModule?: string;
  /** Plain text for the report, such as where the entropy claim comes from. */
  note?: string;
  /** Ends a stream after so many blocks. */
  maxBlocks?: number;
  /** Ends a stream before the errors of its blocks add up to more than this. */
  maxTotalError?: number;
  /** The logarithm of `maxTotalError`, for values too small for a number. */
  log2MaxTotalError?: number;
  /** Takes only part `index`, from 1, of `count` parts of the output. */
  shard?: { readonly index: number; readonly count: number };
  /**
   * The format of the bytes in `readable`. A stream cannot be `"npy"`.
   * @default "raw"
   */
  outputFormat?: "raw" | "bits" | "hex" | "base64" | "npy";
}

/**
 * A run that {@linkcode openRun} has made ready. Nothing is extracted until `readable` is read.
 *
 * @example
 * ```ts
 * import type { Run } from "@trevisan/trevisan";
 *
 * const keyOf = (run: Run): Promise<Uint8Array> => new Response(run.readable).bytes();
 * ```
 */
export interface Run {
  /** The plan. */
  readonly plan: AnyPlan;
  /** The seed, as bytes. Keep it if it is a new one. */
  readonly seed: Uint8Array<ArrayBuffer>;
  /**
   * The output. If a guard refuses a block, the output of the blocks before it comes first, and
   * then the error.
   */
  readonly readable: ReadableStream<Uint8Array<ArrayBuffer>>;
  /** The report as it stands. It counts the blocks that `readable` has handed over. */
  report(): Report;
  /** Stops the run if it has not ended, and cancels its source. */
  close(): Promise<void>;
  /** Calls `close`, at the end of an `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
}

/** Throws for an option that `openRun` does not have, or a value of the wrong type. */
function assertKnown(options: OpenRunOptions): void {
  const given = Object.entries(options).filter(([name, value]) =>
    value !== undefined && !OWN_OPTIONS.includes(name)
  );
  const [written] = given.find(([name]) => Object.hasOwn(OUTPUT_OPTIONS, name)) ?? [];
  if (written) {
    throw new InputError(
      `openRun writes no files, so it has no option ${written}. Save the run's readable, seed and report() yourself.`,
    );
  }
  assertOptions(Object.fromEntries(given), { ...INPUT_OPTIONS, ...RUN_OPTIONS });
  if (options.entropy !== undefined && options.minEntropy !== undefined) {
    throw new InputError("entropy and minEntropy are the same option. Give only one of them.");
  }
}

/**
 * Does what `trevisan extract` does, with the same guards, warnings and report: it reads a source,
 * makes a plan and a seed, and extracts one block or a stream of them.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { openRun } from "@trevisan/trevisan";
 *
 * // It stands in for your 12-bit ADC.
 * const samples = crypto.getRandomValues(new Int16Array(30_000)).map((word) => word >> 4);
 * await using run = await openRun(samples, { sampleBits: 12, sampleEntropy: 7.5, extractor: "toeplitz" });
 * const key = await new Response(run.readable).bytes();
 * assert.equal(8 * key.length, 224_872);
 * assert.equal(run.report().outcome, "complete");
 * ```
 *
 * @param source A `Uint8Array` or a stream of them is read as the command reads a file. Any other
 * typed array, or a stream of them, holds one sample in each element. It may also be what
 * `readSource` made of a file. An array is copied before the call returns, and a stream's chunk
 * before the next is asked for.
 * @param options The entropy claim, and any other flag of the command.
 * @returns The run, once its plan and its seed are known.
 * @throws {InputError} If an option is unknown or wrong, or an input cannot be read.
 * @throws {EntropyError} If the claim does not cover the output, or the seed is plainly not
 * uniform.
 */
export async function openRun(
  source: SampleArray | AsyncIterable<SampleArray> | Source,
  options: OpenRunOptions = {},
): Promise<Run> {
  assertKnown(options);
  assertPullable(options);
  if ((options.seed as unknown) === null) {
    throw new InputError("the seed is null. Leave it out to have one made.");
  }
  const table = copyOfSets(options.designFile);
  const intake = new Intake();
  const taken = intake.take(source) as GivenSource;
  const { plan, seed, seedColumn, seedRow, designFile, entropy, outputFormat = "raw", ...others } =
    intake.take({ ...options, ...table && { designFile: table } }) as {
      [Name in keyof OpenRunOptions]: Taken<OpenRunOptions[Name]>;
    };
  const run = await prepareRun(
    {
      intake,
      source: () => taken,
      plan,
      seed,
      seedColumn,
      seedRow,
      designFile: designFile as GivenDesign,
    },
    { ...others, minEntropy: others.minEntropy ?? entropy, outputFormat },
    USUAL,
  );
  const report = await reporterOf(run);
  others.signal?.throwIfAborted();
  const pieces = new OutputPieces(run, outputFormat);
  const close = (): Promise<void> => pieces.close();
  return {
    plan: structuredClone(run.plan),
    seed: new Uint8Array(run.seed.bytes),
    readable: readableOf(pieces),
    report: () => report(),
    close,
    [Symbol.asyncDispose]: close,
  };
}
