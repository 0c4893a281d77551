/** `extract` on one block. */
import { forecastSeconds } from "../../../lib/extraction/mod.ts";
import type { BitSource } from "../../../lib/files/mod.ts";
import { commas, counted, duration, probability } from "../../../lib/support/mod.ts";
import { encoded, writeAll } from "../../files/outputs.ts";

import { showProgress } from "../../terminal/progress.ts";
import { say } from "../../terminal/text.ts";
import { forgiveClosedPipe, recorder, type Run, runOptions } from "./run.ts";
import { slowNotice } from "./slow_notice.ts";
import { saveSeed } from "./targets.ts";

/** A job shorter than this, in seconds, shows no progress bar. */
const BAR_FROM = 0.6;

function unusedNote({ left }: BitSource): string {
  if (left.orMore) return `; the rest was left unused (${commas(left.bits)} bits or more)`;
  return left.bits > 0 ? `; ${commas(left.bits)} more bits were left unused` : "";
}

/** Extracts the source as one block. Nothing is written until all of it is done. */
export async function writeBlock(run: Run): Promise<void> {
  const { flags, targets, source, range, extractor } = run;
  const { plan } = extractor;
  const bits = range.to - range.from;
  const record = await recorder(run);
  const chunks = source.start(plan.inputBits, "input");
  if (!flags.quiet) slowNotice(plan, range, runOptions(run)).forEach(say);

  const progress = await showProgress(
    !flags.quiet && Deno.stderr.isTerminal() && forecastSeconds(plan, flags, bits) > BAR_FROM,
  );
  const start = performance.now();
  const options = { ...runOptions(run), onProgress: progress.update };
  const { output, route } = await extractor.oneBlock(chunks, range, options).finally(progress.stop);
  const workers = route.workers ? counted(route.workers, "worker") : "no workers";
  const time = duration((performance.now() - start) / 1000);

  await saveSeed(run);
  await writeAll(targets.output, encoded(output, bits, targets.format))
    .catch((error) => forgiveClosedPipe(error, flags));
  output.fill(0);
  const part = bits < plan.outputBits
    ? ` (${range.from}:${range.to} of ${commas(plan.outputBits)})`
    : "";
  record({
    blocks: 1,
    input:
      `${commas(plan.inputBits)} bits, claimed to hold ${
        commas(plan.minEntropy)
      } bits of min-entropy` +
      unusedNote(source),
    output: `${commas(bits)} bits${part}`,
    more: [
      ["Error", probability(plan.log2Error)],
      [
        "Time",
        `${time}, with ${workers}${route.pieceBits ? ", in one pass" : ""}`,
      ],
    ],
  });
}
