import type { Chunk } from "../../base/bits.ts";
import { type Packing, packWords, type Words } from "./packing/packing.ts";

/** Packs short runs of bits into bytes, first bit highest. */
export class BitWriter {
  #bytes = new Uint8Array(4096);
  #length = 0;
  #pending = 0;
  #pendingBits = 0;
  #hasGiven = false;

  /** Whether nothing has been written yet. */
  get isUnused(): boolean {
    return !this.#hasGiven && this.#length + this.#pendingBits === 0;
  }

  /** Appends the `count` low bits of `value`, which has no others. `count` is at most 24. */
  write(value: number, count: number): void {
    const pending = this.#pending = this.#pending << count | value;
    let bits = this.#pendingBits + count;
    for (; bits >= 8; bits -= 8) {
      if (this.#length === this.#bytes.length) this.#grow();
      this.#bytes[this.#length++] = pending >> bits - 8;
    }
    this.#pendingBits = bits;
  }

  /** Appends words as samples, up to the first that is out of range. Returns how many it took. */
  writeAll(words: Words, packing: Packing): number {
    while (this.#length + 3 * words.length + 2 > this.#bytes.length) this.#grow();
    const target = this.#bytes.subarray(this.#length);
    target[0] = this.#pending << 8 - this.#pendingBits;
    const count = packWords(target, this.#pendingBits, words, packing);
    const bits = this.#pendingBits + count * packing.bits;
    this.#length += bits >> 3;
    this.#pendingBits = bits & 7;
    this.#pending = target[bits >> 3] >> 8 - this.#pendingBits;
    return count;
  }

  #grow(): void {
    const old = this.#bytes;
    this.#bytes = new Uint8Array(2 * old.length);
    this.#bytes.set(old);
    old.fill(0);
  }

  /** Forgets the bits that do not fill a byte, and tells how many they were. */
  dropPartByte(): number {
    const bits = this.#pendingBits;
    this.#pendingBits = 0;
    return bits;
  }

  /** The whole bytes written since the last call. They are valid until the next write. */
  take(): Chunk {
    const bytes = this.#bytes.subarray(0, this.#length);
    this.#hasGiven ||= this.#length > 0;
    this.#length = 0;
    return { bytes, bits: 8 * bytes.length };
  }

  /** Like `take`, with the last part byte too. */
  takeRest(): Chunk {
    const missing = -this.#pendingBits & 7;
    this.write(0, missing);
    const { bytes, bits } = this.take();
    return { bytes, bits: bits - missing };
  }

  clear(): void {
    this.#bytes.fill(0);
    this.#pending = 0;
  }
}

/**
 * What some work writes, as chunks. The work yields whenever it has written more, or yields a chunk of
 * its own. The bits before a fault come first, and then the error.
 */
export async function* chunksWritten(
  out: BitWriter,
  work: AsyncIterable<Chunk | void>,
): AsyncGenerator<Chunk, void> {
  try {
    for await (const own of work) yield own ?? out.take();
    yield out.takeRest();
  } catch (error) {
    yield out.takeRest();
    throw error;
  } finally {
    out.clear();
  }
}
