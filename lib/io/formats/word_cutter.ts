import { bytesFor, type Chunk } from "../../base/bits.ts";
import { wordBytesFor } from "./form.ts";

/** Turns packed samples of up to 64 bits into little-endian words of 1, 2, 4 or 8 bytes. */
export class WordCutter {
  readonly wordBytes: number;
  readonly #sampleBits: number;
  /** The bits that were read and not yet placed. They are the low `#count` of `#pending`. */
  #pending = 0;
  #count = 0;
  /** The bytes of the word at hand, of which `#next` and those below are still to come. */
  readonly #word: Uint8Array;
  #next: number;

  constructor(sampleBits: number) {
    this.#sampleBits = sampleBits;
    this.wordBytes = wordBytesFor(sampleBits);
    this.#word = new Uint8Array(this.wordBytes);
    this.#next = bytesFor(sampleBits) - 1;
  }

  /** The words that a chunk completes. */
  cut({ bytes, bits }: Chunk): Uint8Array {
    const word = this.#word;
    const top = bytesFor(this.#sampleBits) - 1;
    const topBits = this.#sampleBits - 8 * top;
    const words = new Uint8Array(Math.ceil(bits / this.#sampleBits + 1) * word.length);
    let pending = this.#pending;
    let count = this.#count;
    let next = this.#next;
    let length = 0;
    for (let at = 0; 8 * at < bits; at++) {
      const fresh = Math.min(8, bits - 8 * at);
      pending = pending << fresh | bytes[at] >> 8 - fresh;
      count += fresh;
      for (let size; count >= (size = next === top ? topBits : 8);) {
        count -= size;
        word[next] = pending >> count & (1 << size) - 1;
        if (next-- > 0) continue;
        for (let i = 0; i < word.length; i++) words[length++] = word[i];
        next = top;
      }
    }
    this.#pending = pending;
    this.#count = count;
    this.#next = next;
    return words.subarray(0, length);
  }
}
