/** `extract` on one block. */
import { rangeSeconds } from "../../../lib/engine/cost.ts";
import { extractJob } from "../../../lib/extraction/extract.ts";
import type { BitFile } from "../../../lib/files/bit_file.ts";
import { commas, counted } from "../../../lib/support/words.ts";
import type { Plan } from "../../../lib/types/plan.ts";
import { planFor, readEnough } from "../../flags/input.ts";
import { encoded, writeAll } from "../../flags/output.ts";
import { describeError } from "../../terminal/describe.ts";
import { showProgress } from "../../terminal/progress.ts";
import { duration } from "../../terminal/text.ts";
import { type ExtractFlags, setUp, type Targets } from "./targets.ts";

/** A job shorter than this, in seconds, shows no progress bar. */
const BAR_FROM = 0.3;

/** Extracts the source as one block. */
export async function extractBlock(
  file: BitFile,
  stated: Plan | undefined,
  targets: Targets,
  flags: ExtractFlags,
): Promise<void> {
  const { plan, held } = await planFor(file, stated, flags);
  const extraction = await setUp(plan, file, targets, flags);
  const { job, range } = extraction;
  const source = held ?? await readEnough(file, "input", plan.inputBits);
  const bits = range.to - range.from;

  const progress = await showProgress(
    !flags.quiet && bits > 0 && rangeSeconds(plan, bits) > BAR_FROM,
  );
  const start = performance.now();
  const options = {
    workers: flags.workers,
    sampleBits: flags.sampleBits,
    onProgress: progress.update,
  };
  const { output, workers } = await extractJob(job, source.bytes, range, options).finally(() => {
    progress.stop();
    source.bytes.fill(0);
  });
  const time = duration((performance.now() - start) / 1000);

  await extraction.saveSeed();
  await writeAll(targets.output, encoded(output, bits, targets.format));
  output.fill(0);
  const left = source.moreLeft
    ? `; the rest was left unused (${commas(source.leftBits)} bits or more)`
    : source.leftBits > 0
    ? `; ${commas(source.leftBits)} more bits were left unused`
    : "";
  const part = bits < plan.outputBits
    ? ` (${range.from}:${range.to} of ${commas(plan.outputBits)})`
    : "";
  extraction.record(
    1,
    `${commas(plan.inputBits)} bits with ${commas(plan.minEntropy)} of min-entropy claimed${left}`,
    `${commas(bits)} bits${part}`,
    [
      ["Error", describeError(plan.log2Error)],
      [
        "Time",
        `${time} on the SIMD engine, ${
          workers ? `with ${counted(workers, "worker")}` : "with no workers"
        }`,
      ],
    ],
  );
}
