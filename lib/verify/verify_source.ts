/** The checks of a source and of its output. */
import { assertWhole } from "../base/arguments.ts";
import { InputError } from "../base/errors.ts";
import { option } from "../base/options/spelling.ts";
import { type Range, rangeOf } from "../base/range.ts";
import type { AnyPlan, Check } from "../base/types/plan.ts";
import { counted } from "../base/words.ts";
import { kernelOf } from "../engine/choose_kernel.ts";
import type { Supplies } from "../engine/job.ts";
import { readingOf } from "../io/formats/options.ts";
import type { Report } from "../io/stored/report.ts";
import { bitFileReading } from "../run/inputs/read_seed.ts";
import { guardsOf, sourceOf } from "../run/inputs/source.ts";
import { failed, passed, warning } from "./check.ts";
import type { Mismatch } from "./conventions.ts";
import type { Files, Options } from "./options.ts";
import { readExtracted } from "./read_extracted.ts";
import type { Inputs } from "./recompute.ts";
import { type Holdings, MOST_HELD_BITS } from "./reorder.ts";
import { SourceVerdict } from "./verify_claim.ts";
import { verifyOutput } from "./verify_output.ts";
import { cutoffFault } from "./verify_report.ts";

/** What was learned of the output. */
export interface Outcome {
  readonly blocks: number;
  readonly wrong?: Mismatch;
}

/** What the output is said to be. `maxBlocks` is set for a stream. */
interface Run {
  readonly range: Range;
  maxBlocks?: number;
  /** Set if that is the report's word: the blocks that it counts. */
  readonly blocks?: number;
}

/** The outcomes of a stream that may have stopped in the middle of a write. */
const CUT_OFF: readonly unknown[] = ["running", "interrupted", "failed"];

/** The run that the options describe, or where they say nothing, the report's. */
function runOf(plan: AnyPlan, report: Report | undefined, options: Options): Run {
  const isPart = !!(options.range ?? options.shard);
  const stream = options.stream || !isPart && !!report?.stream;
  if (options.maxBlocks !== undefined) {
    assertWhole("the maximum number of blocks", options.maxBlocks, 1, Number.MAX_SAFE_INTEGER);
  }
  if (options.maxBlocks && !stream) {
    throw new InputError(
      `${option("maxBlocks")} applies only to streams. Add ${option("stream")}.`,
    );
  }
  if (stream && isPart) {
    throw new InputError(
      "a stream always gives the whole output of each block. Leave out the range or shard.",
    );
  }
  // The report of a run that was still going counts only its first blocks.
  const isOpen = report?.outcome === "running";
  const range = isPart || stream || !report ? rangeOf(options, plan.outputBits) : report.range;
  const maxBlocks = stream
    ? options.maxBlocks ?? (report?.stream && !isOpen ? report.blocks : Infinity)
    : undefined;
  const isReported = report?.stream === stream &&
    (!stream || maxBlocks === (isOpen ? Infinity : report.blocks)) &&
    range.from === report.range.from && range.to === report.range.to;
  return { range, maxBlocks, blocks: isReported ? report.blocks : undefined };
}

/** The checks of a source, and of its output if there is one. */
export async function* sourceChecks(
  files: Files,
  inputs: Omit<Inputs, "seed"> & { seed?: Uint8Array; isForeign: boolean; supplies: Supplies },
  report: Report | undefined,
  options: Options,
  held: Holdings,
): AsyncGenerator<Check, Outcome> {
  const { plan, seed } = inputs;
  const run = runOf(plan, report, options);
  const doubts: Check[] = [];
  const onWarning = (message: string): void => void doubts.push(warning("reading", message));
  const source = await sourceOf(files.source!, { ...readingOf(options), onWarning }, {
    plan,
    report,
  });
  if (source.departure) {
    const isFalse = source.departure.isSameFile && Object.keys(readingOf(options)).length === 0;
    yield {
      ...warning("report", source.departure.message),
      ...isFalse && { ok: false, warning: undefined },
    };
  } else if (
    source.rawBytes !== undefined && (report?.inputBytes ?? source.rawBytes) !== source.rawBytes
  ) {
    yield warning(
      "report",
      `the report's source had ${counted(report!.inputBytes!, "byte")}, but this file has ` +
        `${counted(source.rawBytes, "byte")}`,
    );
  }
  const checking = guardsOf(plan, source, options, onWarning);
  const stated = source.departure ? undefined : report?.healthTests;
  const fault = stated && cutoffFault(plan, stated, checking.sampleBits);
  if (fault) yield failed("report", fault);
  const health = checking.health ?? (fault ? undefined : stated);
  const verdict = new SourceVerdict(
    plan,
    seed,
    { ...checking, health },
    run.maxBlocks !== undefined && !!files.extracted,
  );
  const wasWaived = report?.claimChecked === false;
  try {
    if (!seed || !files.extracted) {
      for await (const chunk of source.start(plan.inputBits, "input")) verdict.add(chunk);
      verdict.endBlock();
      yield* doubts;
      yield* verdict.results(
        source.description + (report?.stream ? " (its first block only)" : ""),
        wasWaived,
      );
      return { blocks: 1 };
    }
    const size = run.range.to - run.range.from;
    const { extractedFormat, extractedBitOrder, extractedWordBytes, sample, all } = options;
    const due = size && size * (run.maxBlocks ?? 1);
    const written = report?.forms.output;
    const extracted = await readExtracted(
      files.extracted,
      {
        ...bitFileReading("extracted", extractedFormat, extractedBitOrder, extractedWordBytes),
        onWarning,
      },
      written,
      due,
    );
    const blocks = run.maxBlocks === undefined ? 1 : Math.floor(extracted.bits / size);
    // A stream that was cut off may end within a block, and if it was killed, only its output tells how far it came.
    const wasCut = run.maxBlocks !== undefined && blocks > 0 && CUT_OFF.includes(report?.outcome);
    const isCounted = wasCut && report!.outcome === "running" && options.maxBlocks === undefined;
    if (isCounted) run.maxBlocks = blocks;
    // The search for a convention needs the source again, and a stream's next block shows where it ends.
    const wanted = Math.min(run.maxBlocks ?? 1, blocks + 1);
    const heldBlocks = Math.min(wanted, Math.floor(MOST_HELD_BITS / plan.inputBits));
    held.extracted = { ...extracted, source: extracted.source! };
    if (extracted.source && heldBlocks > 0) {
      held.source = { ...await source.peek(heldBlocks * plan.inputBits), source };
    }
    const checks = await verifyOutput({
      ...options,
      ...inputs,
      ...run,
      kernel: options.engine === false || inputs.isForeign
        ? "wasm"
        : kernelOf(plan, options, run.maxBlocks !== undefined),
      seed,
      source,
      verdict,
      extracted: wasCut ? { ...extracted, bits: blocks * size } : extracted,
      sample: all ? Infinity : sample,
    });
    yield* doubts;
    yield* verdict.results(
      source.description + (source.caveat ? `; ${source.caveat}` : ""),
      wasWaived,
    );
    yield* checks.map((check) =>
      check.name === "length"
        ? { ...check, detail: `${check.detail}; read as ${extracted.form}` }
        : check
    );

    const isWrong = checks.some(({ ok }) => !ok) && !inputs.isForeign && extracted.bits >= size;
    const spare = extracted.bits - blocks * size;
    if ((isCounted || wasCut && spare > 0) && checks.every(({ ok }) => ok)) {
      const found =
        `the run was cut off. Its output holds ${counted(blocks, "whole block")}, and they are ` +
        "right";
      const rest = `Discard the ${counted(spare, "bit")} after them, which begin another block`;
      const isSample = checks.some((check) => check.name === "bits" && check.warning);
      const detail = isSample ? `${found} as far as the sample shows` : found;
      yield spare > 0 ? warning("blocks", `${detail}. ${rest}`) : passed("blocks", detail);
    }
    const part = heldBlocks < wanted && { heldBlocks };
    const wrong = {
      plan,
      supplies: inputs.supplies,
      range: run.range,
      outputBits: blocks * size,
      ...part,
    };
    const outcome = { blocks, wrong: isWrong ? wrong : undefined };
    if (!report) return outcome;
    if (run.blocks === undefined) {
      yield warning(
        "report",
        "the report describes a different part of the output than you asked for, so its range and blocks were not checked",
      );
    } else if (report.outcome === "running" ? run.blocks > blocks : run.blocks !== blocks) {
      yield failed(
        "report",
        `the report counts ${counted(run.blocks, "block")}, but the output holds ${blocks}`,
      );
    }
    if (extracted.source?.format !== written && due > 0) {
      yield warning(
        "report",
        `the report's output was written as ${written}, but this file is ${extracted.form}`,
      );
    }
    return outcome;
  } finally {
    verdict.clear();
  }
}
