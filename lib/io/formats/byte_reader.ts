import { joinBytes } from "../../base/bits.ts";

/** Takes exact numbers of bytes from a stream of chunks. */
export class ByteReader {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #held: Uint8Array = new Uint8Array();

  constructor(chunks: AsyncIterator<Uint8Array>) {
    this.#chunks = chunks;
  }

  /** The next `count` bytes, or fewer at the end, which stay to be read. */
  async peek(count: number): Promise<Uint8Array> {
    while (this.#held.length < count) {
      const read = await this.#chunks.next();
      if (read.done) break;
      this.#held = joinBytes([this.#held, read.value]);
    }
    return this.#held.subarray(0, count);
  }

  /** The next `count` bytes, or fewer at the end. */
  async read(count: number): Promise<Uint8Array> {
    const bytes = await this.peek(count);
    this.#held = this.#held.subarray(bytes.length);
    return bytes;
  }
}
