/** A part of a stream that lies in memory, so that a thread can begin to check in the middle. */
import { bytesFor, type Chunk, copyBits } from "../base/bits.ts";

/** Bits of a stream, with no gap between its blocks. */
export interface Stretch {
  readonly bytes: Uint8Array;
  /** How many bits of the stream come before those bytes. It is a multiple of 8. */
  readonly start: number;
}

/**
 * The stream's bits from one position up to another, cut where its blocks end. Each chunk is valid
 * until the next is asked for.
 */
export function* chunksOf(
  { bytes, start }: Stretch,
  from: number,
  to: number,
  blockBits: number,
): Generator<Chunk> {
  let moved: Uint8Array | undefined;
  try {
    while (from < to) {
      const at = from - start;
      const bits = Math.min(to - from, blockBits - from % blockBits);
      from += bits;
      if (at % 8 === 0 && bits % 8 === 0) {
        yield { bytes: bytes.subarray(at / 8, (at + bits) / 8), bits };
        continue;
      }
      moved = moved?.fill(0) ?? new Uint8Array(bytesFor(blockBits));
      copyBits(moved, 0, bytes, at, bits);
      yield { bytes: moved.subarray(0, bytesFor(bits)), bits };
    }
  } finally {
    moved?.fill(0);
  }
}
