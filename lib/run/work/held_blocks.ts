/** Blocks of a stream that wait until the monitor has passed the windows around them. */
export class HeldBlocks {
  readonly #blockBits: number;
  readonly #waiting: Uint8Array[] = [];
  readonly #spare: Uint8Array[] = [];
  /** The blocks that it has let go. */
  #released = 0;

  constructor(blockBits: number) {
    this.#blockBits = blockBits;
  }

  /** Takes a block, if there is one, and gives those that lie within the first `passedBits` of the stream. Each is valid until the next is asked for. */
  *release(passedBits: number, block?: Uint8Array): Generator<Uint8Array> {
    const isDue = (): boolean => (this.#released + 1) * this.#blockBits <= passedBits;
    for (; this.#waiting.length > 0 && isDue(); this.#released++) {
      this.#spare.push(this.#waiting.shift()!);
      yield this.#spare.at(-1)!;
    }
    if (!block) return;
    if (this.#waiting.length === 0 && isDue()) {
      this.#released++;
      yield block;
    } else {
      this.#waiting.push(this.#spare.pop() ?? new Uint8Array(block.length));
      this.#waiting.at(-1)!.set(block);
    }
  }

  /** Forgets all blocks. */
  clear(): void {
    for (const block of [...this.#waiting, ...this.#spare]) block.fill(0);
  }
}
