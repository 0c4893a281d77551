/**
 * Finds source bits that were seen before, at any offset, by fingerprints of short pieces.
 *
 * It keeps 96 bits for each piece of about 512, under a key that is made for the run, and the bits of the
 * one piece that is still open.
 */
import { bytesFor, type Chunk, copyBits } from "../../support/bits.ts";
import { lazyWasm } from "../../support/wasm.ts";
import { CHECK_WASM } from "./kernels_wasm.ts";

const SHORTEST_PIECE = 256;
/** The longest piece. */
export const LONGEST_PIECE = 4096;
/** The pieces of 32 bytes or more that are remembered, as a logarithm: 8 MiB at least. */
const SLOT_BITS = 18;
const ALIGNED_SLOT_BITS = 16;
const KEY_BYTES = 32 * (2 + LONGEST_PIECE / 32);
const PAGE = 65536;
/** The marks that the kernel gives to pieces. */
const NEW = 0;
const CONTINUED = 2;

/** The bits of a span that are copies of earlier ones, and in how many unbroken runs. */
export interface Copies {
  bits: number;
  runs: number;
  /** The bits before the span that turned out to be copies, as part of its first piece. */
  bitsBefore: number;
}

type Kernels = Record<"cut" | "recall" | "closestLag", (...numbers: number[]) => number>;

const compiled = lazyWasm(CHECK_WASM);

/** The recent past of one run. */
export class Replays {
  readonly #kernels: Kernels;
  readonly #bytes: Uint8Array;
  readonly #words: Uint32Array;
  readonly #at: Record<"key" | "ends" | "marks" | "tape" | "history" | "aligned", number>;
  /** On the tape: where the open piece begins, where the latest span does, and where both end. */
  #open = 0;
  #start = 0;
  #end = 0;

  constructor(mostSpanBits: number) {
    const { memory, ...kernels } = new WebAssembly.Instance(compiled()).exports;
    const pieces = Math.ceil((mostSpanBits + LONGEST_PIECE) / SHORTEST_PIECE) + 1;
    let top = 1024;
    const allocate = (size: number): number => {
      const at = top;
      top += 64 * Math.ceil(size / 64);
      return at;
    };
    const history = (slotBits: number): number => allocate(64 + (20 << slotBits));
    this.#at = {
      key: allocate(KEY_BYTES),
      ends: allocate(4 * pieces),
      marks: allocate(pieces),
      tape: allocate(256 + bytesFor(mostSpanBits + LONGEST_PIECE) + 64) + 256,
      history: history(SLOT_BITS),
      aligned: history(ALIGNED_SLOT_BITS),
    };
    (memory as WebAssembly.Memory).grow(Math.ceil(top / PAGE));
    const { buffer } = memory as WebAssembly.Memory;
    this.#kernels = kernels as Kernels;
    this.#bytes = new Uint8Array(buffer);
    this.#words = new Uint32Array(buffer);
    this.#bytes.set(crypto.getRandomValues(new Uint8Array(KEY_BYTES)), this.#at.key);
  }

  /** Takes the next span, which the other methods then speak of. */
  load({ bytes, bits }: Chunk): void {
    const tape = this.#bytes.subarray(this.#at.tape, this.#at.history);
    this.#start = this.#end;
    this.#end += bits;
    copyBits(tape, this.#start, bytes, 0, bits);
  }

  #recall(history: number, slotBits: number, from: number, count: number): Copies {
    const { key, ends, marks, tape } = this.#at;
    this.#kernels.recall(marks, history, slotBits, key, tape, from, ends, count);
    const copies = { bits: 0, runs: 0, bitsBefore: 0 };
    for (let i = 0, start = from; i < count; start = this.#words[ends / 4 + i++]) {
      const mark = this.#bytes[marks + i];
      if (mark === NEW) continue;
      const before = Math.max(0, this.#start - start);
      copies.bitsBefore += before;
      copies.bits += this.#words[ends / 4 + i] - start - before;
      if (mark !== CONTINUED || i === 0) copies.runs++;
    }
    return copies;
  }

  /** Remembers the span in pieces that its content cuts, and finds its copies wherever they lie. */
  anywhere(): Copies {
    const { ends, tape, history } = this.#at;
    const count = this.#kernels.cut(
      ends,
      tape,
      this.#open,
      this.#end,
      SHORTEST_PIECE,
      LONGEST_PIECE,
    );
    const copies = this.#recall(history, SLOT_BITS, this.#open, count);
    if (count > 0) this.#open = this.#words[ends / 4 + count - 1];
    return copies;
  }

  /** The same in even pieces, which leave out no bit of a block that repeats an earlier one. */
  inStep(): Copies {
    const count = Math.ceil((this.#end - this.#start) / LONGEST_PIECE);
    for (let i = 0; i < count; i++) {
      this.#words[this.#at.ends / 4 + i] = Math.min(
        this.#end,
        this.#start + (i + 1) * LONGEST_PIECE,
      );
    }
    return this.#recall(this.#at.aligned, ALIGNED_SLOT_BITS, this.#start, count);
  }

  /** The lag in bits, up to `most`, at which the span's last `words` times 56 bits best repeat. */
  closestLag(words: number, most: number): number | undefined {
    const from = this.#end - 56 * words - 8;
    const reach = Math.min(most, from - this.#start);
    return reach < 8 ? undefined : this.#kernels.closestLag(this.#at.tape, from, words, reach);
  }

  /** Forgets the span's bits, but for the open piece. */
  unload(): void {
    const { tape } = this.#at;
    const dropped = this.#open >> 3;
    const used = bytesFor(this.#end);
    this.#bytes.copyWithin(tape, tape + dropped, tape + used);
    this.#bytes.fill(0, tape + used - dropped, tape + used).fill(0, tape - 256, tape);
    this.#open -= 8 * dropped;
    this.#end -= 8 * dropped;
  }

  /** Forgets everything. */
  clear(): void {
    this.#bytes.fill(0);
  }
}
