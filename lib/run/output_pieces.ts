/** A run's output for a reader that pulls it. */
import { encoded, Encoder, type OutputFormat } from "../formats/encode.ts";
import { joinBytes } from "../support/bits.ts";
import { InputError } from "../support/errors.ts";
import { CLOSED, type Extraction } from "./extraction.ts";
import type { Settings } from "./settings.ts";

type Piece = Uint8Array<ArrayBuffer>;

/** Throws for a format that such a reader cannot be given. */
export function assertPullable({ stream, outputFormat }: Settings): void {
  if (!stream || outputFormat !== "npy") return;
  throw new InputError(
    "an .npy file begins with its length, which a stream knows only at its end. Choose another format.",
  );
}

/** The output in a format, in pieces that are the reader's to keep. When a piece is given, the run has counted it. */
export async function* outputPieces(
  run: Extraction,
  format: OutputFormat,
): AsyncGenerator<Piece, void> {
  if (!run.options.stream) {
    const output = await run.block();
    const whole = format === "raw"
      ? output
      : joinBytes([...encoded(output, run.blockBits, format)]);
    if (whole !== output) output.fill(0);
    run.completeBlock();
    return yield whole;
  }
  const encoder = new Encoder(format);
  function* rest(): Generator<Piece> {
    const end = encoder.end();
    if (end.length > 0 && run.tally.blocks > 0) yield new Uint8Array(end);
  }
  try {
    for await (const { output, blocks } of run.batches()) {
      yield joinBytes([...encoder.pushBlocks(output, blocks, run.blockBits)]);
    }
  } catch (error) {
    yield* rest();
    throw error;
  }
  yield* rest();
}

/** The same as a stream. It does not run ahead of its reader, so an error never discards output that came before it. */
export function readableOf(
  run: Extraction,
  pieces: AsyncGenerator<Piece, void>,
): ReadableStream<Piece> {
  return new ReadableStream<Piece>({
    async pull(controller) {
      const { done, value } = await pieces.next();
      if (!done) return controller.enqueue(value);
      // A run that was closed must not look as if its source had ended.
      if (run.ending.outcome === "interrupted") throw CLOSED;
      controller.close();
    },
    cancel: () => closeRun(run, pieces),
  }, { highWaterMark: 0 });
}

/** Stops a run whose output is being pulled, and waits until its buffers are cleared. */
export async function closeRun(
  run: Extraction,
  pieces: AsyncGenerator<Piece, void>,
): Promise<void> {
  run.close();
  await pieces.return();
}
