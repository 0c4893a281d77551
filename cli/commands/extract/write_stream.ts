/** `extract --stream`. */
import { blocksWithin, extractBlocks } from "../../../lib/extraction/many_blocks.ts";
import { logTotalError } from "../../../lib/extractors/error.ts";
import type { BitFile } from "../../../lib/files/bit_file.ts";
import { ClosedPipe } from "../../../lib/files/output_file.ts";
import { Encoder } from "../../../lib/formats/encode.ts";
import { InputError } from "../../../lib/support/errors.ts";
import { commas, counted } from "../../../lib/support/words.ts";
import type { Plan } from "../../../lib/types/plan.ts";
import { describeError } from "../../terminal/describe.ts";
import { atExit } from "../../terminal/exit.ts";
import { showProgress } from "../../terminal/progress.ts";
import { type ExtractFlags, setUp, type Targets } from "./targets.ts";

/** Extracts block after block. However it ends, the output is whole blocks and the record tells of them. */
export async function extractStream(
  file: BitFile,
  plan: Plan,
  targets: Targets,
  flags: ExtractFlags,
): Promise<void> {
  const { inputBits: n, outputBits: m } = plan;
  const { output } = targets;
  const { workers, sampleBits } = flags;
  const byError = flags.maxTotalError === undefined
    ? Infinity
    : blocksWithin(plan, flags.maxTotalError);
  const maxBlocks = Math.min(byError, flags.maxBlocks ?? Infinity);
  const extraction = await setUp(plan, file, targets, flags);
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
    extraction.record(
      blocks,
      `${counted(blocks, "block")} of ${commas(n)} bits, each with ${
        commas(plan.minEntropy)
      } of min-entropy claimed${dropped}`,
      `${commas(blocks * m)} bits`,
      [[
        "Error",
        blocks
          ? `${describeError(logTotalError(plan, blocks))}, summed over the blocks${limit}`
          : "none",
      ]],
    );
  });

  const expected = Math.min(maxBlocks, (file.bits ?? Infinity) / n);
  const progress = await showProgress(!flags.quiet && !output.isTerminal && expected < Infinity);
  for await (
    const batch of extractBlocks(extraction.job, file.chunks, tally, {
      workers,
      sampleBits,
      maxBlocks,
    })
  ) {
    if (state === "unused") {
      await extraction.saveSeed();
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
