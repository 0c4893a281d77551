/** The latest bits of a run, which every code of a span may look back on (layout in kernels/tape.ts). */
import { bytesFor } from "../../base/bits.ts";
import { SPAN_BITS, type Workspace } from "./workspace.ts";

/** What lies before a span at the least. Before the run's first bit it is zeros. */
export const PAST_BYTES = 2 ** 15;
/** With a span, the tape never holds more. */
const TAPE_BYTES = PAST_BYTES + bytesFor(SPAN_BITS);

/** Up to 64 KiB that end with the span at hand. Places on it are in bits. */
export class Tape {
  readonly at: number;
  /** Where the span begins and ends. */
  start = 8 * PAST_BYTES;
  end = 8 * PAST_BYTES;
  /** The bits of the run before the span. */
  position = 0;
  readonly #workspace: Workspace;
  /** Where the native kernel puts a result, and room for its work. */
  readonly #result: Int32Array;
  #room?: number;

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
    this.at = workspace.allocate(TAPE_BYTES + 256);
    this.#result = workspace.words(1);
  }

  /** Makes an unused tape begin so many bits into the run. Nothing may look further back than that. */
  skipTo(position: number): void {
    this.position = position;
    this.start = this.end += position % 8;
  }

  /** Where the span's last whole sample ends. Samples are counted from the start of the run. */
  endOfSamples(width: number): number {
    return this.end - (this.position + this.end - this.start) % width;
  }

  /** Takes the workspace's span, of so many bits. */
  load(bits: number): void {
    const { kernels, span, bytes } = this.#workspace;
    this.position += this.end - this.start;
    if (this.end + bits > 8 * TAPE_BYTES) {
      const dropped = (this.end >> 3) - PAST_BYTES;
      const end = this.at + bytesFor(this.end);
      bytes.copyWithin(this.at, this.at + dropped, end).fill(0, end - dropped, end);
      this.end -= 8 * dropped;
    }
    kernels.append(this.at, this.end, span.byteOffset, bytesFor(bits));
    this.start = this.end;
    this.end += bits;
  }

  /** What some work gives if the span is only its last `bits` bits. */
  within<Result>(bits: number, work: () => Result): Result {
    const left = Math.max(0, this.end - this.start - bits);
    this.start += left;
    this.position += left;
    try {
      return work();
    } finally {
      this.start -= left;
      this.position -= left;
    }
  }

  /** The bits up to the span's end that are the run's own. */
  get known(): number {
    return Math.min(this.end, this.position + this.end - this.start);
  }

  /** The lag in bits, up to `most`, at which the span's last `words` times 56 bits best repeat, or 0. */
  closestLag(words: number, most: number): number {
    const from = this.end - 56 * words - 8;
    const reach = Math.min(most, from - (this.end - this.known));
    if (reach < 8) return 0;
    const { kernels, native, bytes } = this.#workspace;
    if (!native) return kernels.closestLag(this.at, from, words, reach);
    native.closest_lag(bytes, this.#result.byteOffset, this.at, from, words, reach);
    return this.#result[0];
  }

  /** Cuts all from a place on, which is at most `longest` before the span. Writes the pieces' ends, and returns their count. */
  cut(ends: number, from: number, shortest: number, longest: number): number {
    const { kernels, native, bytes } = this.#workspace;
    if (!native) return kernels.cut(ends, this.at, from, this.end, shortest, longest);
    const room = this.#room ??= this.#workspace.allocate(bytesFor(SPAN_BITS + longest) + 72);
    native.cut(
      bytes,
      this.#result.byteOffset,
      room,
      ends,
      this.at,
      from,
      this.end,
      shortest,
      longest,
    );
    return this.#result[0];
  }
}
