/** `extract --stream`. */
import { blocksWithin } from "../../../lib/extraction/mod.ts";
import { ClosedPipe, Encoder } from "../../../lib/files/mod.ts";
import { logTotalError } from "../../../lib/plan/mod.ts";
import { commas, counted, InputError } from "../../../lib/support/mod.ts";
import { describeError } from "../../terminal/describe.ts";
import { atExit } from "../../terminal/exit.ts";
import { showProgress } from "../../terminal/progress.ts";
import { recorder, type Run } from "./run.ts";
import { saveSeed } from "./targets.ts";

/** Extracts block after block. However it ends, the output is whole blocks and the record tells of them. */
export async function writeStream(run: Run): Promise<void> {
  const { flags, targets, source: file, extractor } = run;
  const { plan } = extractor;
  const { inputBits: n, outputBits: m } = plan;
  const { output } = targets;
  const { workers, sampleBits } = flags;
  const byError = flags.maxTotalError === undefined
    ? Infinity
    : blocksWithin(plan, flags.maxTotalError);
  const maxBlocks = Math.min(byError, flags.maxBlocks ?? Infinity);
  const record = await recorder(run);
  const encoder = new Encoder(targets.format, m);
  const tally = { blocks: 0, droppedBits: 0 };
  // The output is `closed` to further bytes while a write is under way, and for good if one fails.
  let state: "unused" | "open" | "closed" = "unused";

  atExit(() => {
    if (state === "unused") return;
    if (state === "open") output.writeNow(encoder.end());
    output.publish();
    const { blocks, droppedBits } = tally;
    const dropped = droppedBits
      ? `; a last part block of ${commas(droppedBits)} bits was dropped`
      : "";
    const limit = blocks === byError ? "; stopped at the limit" : "";
    const error = blocks
      ? `${describeError(logTotalError(plan, blocks))}, summed over the blocks${limit}`
      : "none";
    record({
      blocks,
      input: `${counted(blocks, "block")} of ${commas(n)} bits, each with ` +
        `${commas(plan.minEntropy)} of min-entropy claimed${dropped}`,
      output: `${commas(blocks * m)} bits`,
      more: [["Error", error]],
    });
  });

  const expected = Math.min(maxBlocks, (file.bits ?? Infinity) / n);
  const progress = await showProgress(!flags.quiet && !output.isTerminal && expected < Infinity);
  for await (
    const batch of extractor.manyBlocks(file.chunks, tally, {
      workers,
      sampleBits,
      maxBlocks,
    })
  ) {
    if (state === "unused") {
      await saveSeed(run);
      output.publish();
    }
    state = "closed";
    try {
      for (const piece of encoder.push(batch.output)) {
        const writing = output.write(piece);
        if (writing) await writing;
      }
    } catch (error) {
      if (error instanceof ClosedPipe) flags.quiet = true;
      else {
        const kept = encoder.wholeBlocks(output.written);
        tally.blocks = kept.blocks;
        output.truncate(kept.bytes);
      }
      throw error;
    }
    state = "open";
    batch.output.fill(0);
    progress.update(tally.blocks / expected);
  }
  if (state === "unused") {
    throw new InputError(
      `${file.name} has ${commas(tally.droppedBits)} bits and one block needs ${
        commas(n)
      }; give more, or a smaller -n`,
    );
  }
}
