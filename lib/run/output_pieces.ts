/** A run's output for a reader that pulls it. */
import { joinBytes } from "../base/bits.ts";
import { InputError } from "../base/errors.ts";
import { encoded, Encoder, type OutputFormat } from "../io/formats/encode.ts";
import type { Extraction } from "./extraction.ts";
import type { Settings } from "./settings.ts";

type Piece = Uint8Array<ArrayBuffer>;

/** Throws for a format that such a reader cannot be given. */
export function assertPullable({ stream, outputFormat }: Settings): void {
  if (!stream || outputFormat !== "npy") return;
  throw new InputError(
    "an .npy file begins with its length, which a stream knows only at its end. Choose another format.",
  );
}

async function* blockPiece(run: Extraction, format: OutputFormat): AsyncGenerator<Piece, void> {
  const output = await run.block();
  const whole = format === "raw" ? output : joinBytes([...encoded(output, run.blockBits, format)]);
  if (whole !== output) output.fill(0);
  run.confirm();
  yield whole;
}

async function* streamPieces(run: Extraction, format: OutputFormat): AsyncGenerator<Piece, void> {
  const encoder = new Encoder(format);
  let last: Uint8Array[] = [];
  try {
    for await (const { output, blocks } of run.batches()) {
      const piece = joinBytes([...encoder.pushBlocks(output, blocks, run.blockBits)]);
      run.confirm();
      if (run.hasEnded) last = [piece];
      else yield piece;
    }
  } catch {
    // The run keeps its error, which the reader gets after the end of the text.
  }
  const end = joinBytes([...last, encoder.end()]);
  last[0]?.fill(0);
  if (end.length > 0 && run.blocks > 0) yield end;
}

/**
 * The output in a format, in pieces that are the reader's to keep. When a piece is given, the run
 * has counted it.
 */
export class OutputPieces {
  readonly #run: Extraction;
  readonly #pieces: AsyncGenerator<Piece, void>;

  constructor(run: Extraction, format: OutputFormat) {
    this.#run = run;
    this.#pieces = (run.options.stream ? streamPieces : blockPiece)(run, format);
    // The buffers are cleared even if nobody reads on.
    run.onStop(() => void this.#pieces.return());
  }

  /** The next piece, or nothing if the run has ended well. */
  async next(): Promise<Piece | undefined> {
    const { value } = await this.#pieces.next();
    if (!value) this.#run.assertEndedWell();
    return value ?? undefined;
  }

  /** Stops the run, and waits until its buffers are cleared. */
  async close(): Promise<void> {
    this.#run.stop();
    await this.#pieces.return();
  }
}

/**
 * The same as a stream. It does not run ahead of its reader, so an error never discards output that
 * came before it.
 */
export function readableOf(pieces: OutputPieces | Promise<OutputPieces>): ReadableStream<Piece> {
  return new ReadableStream<Piece>({
    async pull(controller) {
      const piece = await (await pieces).next();
      if (piece) controller.enqueue(piece);
      else controller.close();
    },
    cancel: () => Promise.resolve(pieces).then((ready) => ready.close(), () => {}),
  }, { highWaterMark: 0 });
}
