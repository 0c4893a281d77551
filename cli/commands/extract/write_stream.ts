/** `extract --stream`. */
import { type Batch, blocksWithin, type Tally } from "../../../lib/extraction/mod.ts";
import { ClosedPipe, Encoder, type Output } from "../../../lib/files/mod.ts";
import { type AnyPlan, logTotalError } from "../../../lib/plan/mod.ts";
import { commas, counted, InputError, probability } from "../../../lib/support/mod.ts";
import { warnOfError } from "../../terminal/describe.ts";
import { atExit } from "../../terminal/exit.ts";
import { showProgress } from "../../terminal/progress.ts";
import { forgiveClosedPipe, type Outcome, recorder, type Run, runOptions } from "./run.ts";
import { saveSeed, type Targets } from "./targets.ts";

/** Writes a stream's blocks, and knows at every moment how many are out. */
class BlockWriter {
  /** Whether a block has begun to go out. */
  started = false;
  readonly #output: Output;
  readonly #encoder: Encoder;
  readonly #blockBits: number;
  #blocks = 0;
  /** Set while a batch is under way, and for good if one is cut off. */
  #inBatch = false;

  constructor({ output, format }: Targets, blockBits: number) {
    this.#output = output;
    this.#encoder = new Encoder(format);
    this.#blockBits = blockBits;
  }

  async write({ output: bytes, blocks }: Batch): Promise<void> {
    const output = this.#output;
    // Each block starts a byte, so only blocks of whole bytes follow on without a gap.
    const bits = this.#blockBits % 8 ? this.#blockBits : this.#blockBits * blocks;
    if (!this.started) {
      output.writeNow(this.#encoder.header(0));
      output.publish();
    }
    this.started = this.#inBatch = true;
    for (let at = 0; at < bytes.length; at += Math.ceil(bits / 8)) {
      for (const piece of this.#encoder.push({ bytes: bytes.subarray(at), bits })) {
        const writing = output.write(piece);
        if (writing) await writing;
      }
    }
    this.#inBatch = false;
    this.#blocks += blocks;
    this.#stateLength();
  }

  #stateLength(): void {
    this.#output.rewriteStart?.(this.#encoder.header(this.#blocks * this.#blockBits));
  }

  /** Ends the output. Tells its whole blocks, and any bytes past them that could not be taken back. */
  close(): { blocks: number; spareBytes: number } {
    const output = this.#output;
    let spareBytes = 0;
    if (this.#inBatch) {
      output.halt?.();
      const kept = this.#encoder.wholeBlocks(output.written, this.#blockBits);
      this.#blocks = kept.blocks;
      output.truncate(kept.bytes);
      this.#stateLength();
      spareBytes = output.written - kept.bytes;
    } else {
      try {
        output.writeNow(this.#encoder.end());
      } catch (error) {
        if (!(error instanceof ClosedPipe)) throw error;
      }
    }
    output.publish();
    return { blocks: this.#blocks, spareBytes };
  }
}

function outcomeOf(
  plan: AnyPlan,
  writer: BlockWriter,
  { droppedBits }: Tally,
  limit: number,
): Outcome {
  const { blocks, spareBytes } = writer.close();
  const dropped = droppedBits
    ? `; an incomplete last block of ${commas(droppedBits)} bits was dropped`
    : "";
  const spare = spareBytes
    ? ` (and ${counted(spareBytes, "byte")} of an incomplete block, which you should discard)`
    : "";
  const stopped = blocks === limit ? "; stopped at the limit" : "";
  const error = blocks
    ? `${probability(logTotalError(plan, blocks))}, summed over the blocks${stopped}`
    : "none";
  return {
    blocks,
    input: `${counted(blocks, "block")} of ${commas(plan.inputBits)} bits, each claimed to hold ` +
      `${commas(plan.minEntropy)} bits of min-entropy${dropped}`,
    output: `${commas(blocks * plan.outputBits)} bits${spare}`,
    more: [["Error", error]],
  };
}

/** Extracts block after block. However it ends, the record tells of the blocks that were written. */
export async function writeStream(run: Run): Promise<void> {
  const { flags, targets, source, extractor } = run;
  const { plan } = extractor;
  const byError = flags.maxTotalError === undefined
    ? Infinity
    : blocksWithin(plan, flags.maxTotalError);
  const maxBlocks = Math.min(byError, flags.maxBlocks ?? Infinity);
  const record = await recorder(run);
  const writer = new BlockWriter(targets, plan.outputBits);
  const tally = { blocks: 0, droppedBits: 0 };
  atExit(() => writer.started && record(outcomeOf(plan, writer, tally, byError)));

  const expected = Math.min(maxBlocks, (source.bits ?? Infinity) / plan.inputBits);
  const progress = await showProgress(
    !flags.quiet && !targets.output.isTerminal,
    expected < Infinity,
  );
  const options = { ...runOptions(run), maxBlocks };
  let hasWarned = plan.log2Error >= 0;
  for await (const batch of extractor.manyBlocks(source.chunks, tally, options)) {
    hasWarned ||= warnOfError(logTotalError(plan, tally.blocks));
    if (!writer.started) await saveSeed(run);
    try {
      await writer.write(batch);
    } catch (error) {
      return forgiveClosedPipe(error, flags);
    }
    if (expected < Infinity) progress.update(tally.blocks / expected);
    else progress.count(tally.blocks, tally.blocks * plan.outputBits);
  }
  if (writer.started) return;
  throw new InputError(
    `${source.name} has ${commas(tally.droppedBits)} bits, but one block needs ` +
      `${commas(plan.inputBits)}. Give more data, or choose shorter blocks with -n.`,
  );
}
