/** Writes a run's seed, output, report and summary. However the program ends, the last two tell what really went out. */
import { BlockWriter } from "../../../lib/io/files/block_writer.ts";
import { ClosedPipe } from "../../../lib/io/files/output.ts";
import { system } from "../../../lib/io/files/platform.ts";
import { ReportFile } from "../../../lib/io/files/report_file.ts";
import { encoded } from "../../../lib/io/formats/encode.ts";
import type { Extraction } from "../../../lib/run/extraction.ts";
import { reporterOf } from "../../../lib/run/reporter.ts";
import { forecastSeconds } from "../../../lib/run/work/forecast.ts";
import { writeAll } from "../../files/outputs.ts";
import type { Flags } from "../../flags/from_table.ts";
import { slowNotice } from "../../terminal/advice.ts";
import { atExit, beforeSignal } from "../../terminal/exit.ts";
import { showProgress } from "../../terminal/progress.ts";
import { say, summarise, warn } from "../../terminal/text.ts";
import { summaryOf } from "./summary.ts";
import type { Targets } from "./targets.ts";

/** A job shorter than this, in seconds, shows no progress bar. */
const BAR_FROM = 0.6;

/** Puts a new seed safely on disk. It comes before any output. */
async function saveSeed(
  { seed: { bytes } }: Extraction,
  { seed, seedFormat }: Targets,
): Promise<void> {
  if (seed) await writeAll(seed, encoded(bytes, 8 * bytes.length, seedFormat));
}

/** Waits for a write, and ends the run if it fails. Tells whether the reader is still there. */
async function delivered(run: Extraction, flags: Flags, writing: Promise<void>): Promise<boolean> {
  try {
    await writing;
    return true;
  } catch (error) {
    // The reader may leave when it has enough. That ends the program well, and quietly.
    if (error instanceof ClosedPipe) {
      run.stop();
      flags.quiet = true;
      return false;
    }
    run.stop({ error, isUnwritten: true });
    throw error;
  }
}

/** Nothing is written until all of the block is done. Returns the seconds that the work took. */
async function writeBlock(run: Extraction, targets: Targets, flags: Flags): Promise<number> {
  const { plan, range, blockBits } = run;
  if (!flags.quiet) slowNotice(plan, range, flags).forEach(say);
  const progress = await showProgress(
    !flags.quiet && system.stderr.isTerminal() &&
      forecastSeconds(plan, flags, blockBits) > BAR_FROM,
  );
  await targets.output.expect?.(blockBits / 8);
  const start = performance.now();
  const output = await run.block(progress.update).finally(progress.stop);
  const seconds = (performance.now() - start) / 1000;
  await saveSeed(run, targets);
  const writing = writeAll(targets.output, encoded(output, blockBits, targets.format));
  if (await delivered(run, flags, writing).finally(() => output.fill(0))) run.confirm();
  return seconds;
}

async function writeStream(
  run: Extraction,
  targets: Targets,
  flags: Flags,
  writer: BlockWriter,
  report?: ReportFile,
): Promise<void> {
  const { plan, source, tally } = run;
  const expected = Math.min(run.maxBlocks, (source.bits ?? Infinity) / plan.inputBits);
  const progress = await showProgress(
    !flags.quiet && !targets.output.isTerminal,
    expected < Infinity,
  );
  if (expected < Infinity) await targets.output.expect?.(expected * run.blockBits / 8);
  for await (const batch of run.batches()) {
    if (!writer.started) {
      try {
        await saveSeed(run, targets);
        report?.saveNow();
      } catch (error) {
        // Leaving the loop would say that the reader had stopped.
        run.stop({ error });
        throw error;
      }
    }
    if (!await delivered(run, flags, writer.write(batch))) return;
    run.confirm();
    if (expected < Infinity) progress.update(tally.blocks / expected);
    else progress.count(tally.blocks, tally.blocks * plan.outputBits);
  }
}

/** Carries out a run. */
export async function write(run: Extraction, targets: Targets, flags: Flags): Promise<void> {
  const writer = flags.stream
    ? new BlockWriter(targets.output, targets.format, run.blockBits)
    : undefined;
  const blocks = (): number => (writer ?? run).blocks;
  const reporter = targets.report && await reporterOf(run);
  const report = reporter && new ReportFile(targets.report!, () => reporter(blocks()), warn);
  let [spareBytes, seconds] = [0, 0];

  if (writer) beforeSignal(() => targets.output.settle?.());
  // These run in the opposite order, and each runs even if the one before it has failed.
  atExit(() => {
    if (flags.quiet || !(writer ? writer.started : blocks())) return;
    summarise(summaryOf(run, targets, { blocks: blocks(), spareBytes, seconds }));
  });
  atExit(() => report?.finish(run.failure));
  atExit((signal) => {
    run.stop(signal ? { signal } : { error: new Error("the program ended") });
    try {
      spareBytes = writer?.close() ?? 0;
    } catch (error) {
      run.stop({ error, isUnwritten: true });
      throw error;
    }
  });

  if (writer) report?.keepCurrent();
  try {
    if (writer) await writeStream(run, targets, flags, writer, report);
    else seconds = await writeBlock(run, targets, flags);
  } catch (error) {
    run.stop({ error });
    throw error;
  }
}
