/** The run of a request, and its report. */
import { InputError } from "../../../lib/base/errors.ts";
import type { Output } from "../../../lib/io/files/output.ts";
import { openOutput } from "../../../lib/io/files/output_file.ts";
import { isStdout } from "../../../lib/io/files/paths.ts";
import { ReportFile } from "../../../lib/io/files/report_file.ts";
import type { ByteFile } from "../../../lib/io/formats/byte_file.ts";
import { BARE_REQUEST, USUAL } from "../../../lib/run/doors.ts";
import type { Extraction } from "../../../lib/run/extraction.ts";
import type { GivenSource } from "../../../lib/run/inputs/source.ts";
import { prepareRun } from "../../../lib/run/prepare_run.ts";
import { type Reporter, reporterOf } from "../../../lib/run/reporter.ts";
import { atExit } from "../../terminal/exit.ts";
import type { Exchange } from "./exchange.ts";
import type { Inputs } from "./inputs.ts";
import type { Options } from "./options.ts";
import type { Request } from "./request.ts";

/** A run whose report is being kept. */
export interface RecordedRun {
  readonly run: Extraction;
  /**
   * There is none for a request with no command, whose reply has no report. Another thread works out
   * the seed's digest, so it pays to wait for this only after the extraction.
   */
  readonly reporter?: Promise<Reporter>;
  readonly file?: ReportFile;
}

/** Prepares a run, and has `work` carry it out. However that ends, the report's file says so. */
export async function withRun<Result>(
  request: Request,
  inputs: Inputs,
  options: Options,
  exchange: Exchange,
  source: () => GivenSource | Promise<GivenSource>,
  work: (recorded: RecordedRun) => Promise<Result>,
): Promise<Result> {
  if (!!request.newSeed === !!(request.seed ?? request.seedColumn ?? request.seedRow)) {
    throw new InputError('a request needs either seed or "newSeed": true, and cannot have both.');
  }
  if (options.report !== undefined && isStdout(options.report)) {
    throw new InputError(
      "standard output carries the replies. Give the name of a file for the report.",
    );
  }
  inputs.assertDistinct();
  const { warn } = exchange;
  let output: Output | undefined;
  let recorded: RecordedRun | undefined;
  function finish(signal?: string): void {
    recorded?.run.stop({ signal });
    try {
      recorded?.file?.finish(recorded.run.failure);
    } finally {
      output?.discard();
    }
  }
  const forget = options.report === undefined ? undefined : atExit(finish);
  try {
    if (options.report !== undefined) {
      output = await openOutput(options.report, {
        secret: false,
        force: !!options.force,
        onWarning: warn,
      });
    }
    const designFile = await inputs.file("designFile") as ByteFile | undefined;
    const run = await prepareRun(
      {
        ...await inputs.seedFiles(),
        plan: await inputs.plan(),
        designFile,
        source,
      },
      options,
      request.command ? USUAL : BARE_REQUEST,
    );
    const reporter = request.command || output ? reporterOf(run) : undefined;
    const report = output && await reporter;
    recorded = { run, reporter, file: output && new ReportFile(output, () => report!(), warn) };
    return await work(recorded);
  } catch (error) {
    recorded?.run.stop({ error });
    throw error;
  } finally {
    forget?.();
    finish();
  }
}
