/**
 * Finds samples that lie in wider words, where the bytes were taken for packed bits. The spare bits of each word
 * would then count as more samples, and be credited with entropy.
 */
import type { Chunk } from "../base/bits.ts";
import { InputError } from "../base/errors.ts";
import { forUser, spelled } from "../base/options/spelling.ts";
import { counted } from "../base/words.ts";
import { refusal } from "./refusal.ts";

/** So much of the source's start is looked at. */
const HEAD_BYTES = 2 ** 16;
/** Packed samples, however sparse, look padded with a chance below about 2^-EVIDENCE. */
const EVIDENCE = 64;

/** A way in which samples can lie in words. The spare bits of a signed one are copies of its sign. */
interface Way {
  readonly size: number;
  readonly isLittle: boolean;
  readonly isSigned: boolean;
}

const WAYS: readonly Way[] = [8, 4, 2, 1].flatMap((size) =>
  [true, false].flatMap((isLittle) =>
    [true, false].map((isSigned) => ({ size, isLittle, isSigned }))
  )
);

/** Whether every word holds only a sample, and enough of them are not all zeros or all ones. */
function isPadded(
  head: Uint8Array,
  sampleBits: number,
  { size, isLittle, isSigned }: Way,
): boolean {
  const fixedBits = 8 * size - sampleBits + Number(isSigned);
  let used = 0;
  for (let at = 0; at + size <= head.length; at += size) {
    const byte = (i: number): number => head[at + (isLittle ? size - 1 - i : i)];
    const sign = isSigned && byte(0) >> 7 ? 0xff : 0;
    let differing = 0;
    for (let i = 0; i < size; i++) {
      const fixed = Math.min(8, Math.max(0, fixedBits - 8 * i));
      if ((byte(i) ^ sign) >> 8 - fixed) return false;
      differing |= byte(i) ^ sign;
    }
    used += Math.sign(differing);
  }
  return used * Math.log2(8 * size / sampleBits) >= EVIDENCE;
}

/** Collects the start of a source, and judges it once. */
export class PaddingCheck {
  readonly #sampleBits: number;
  readonly #advice?: string;
  #head?: Uint8Array = new Uint8Array(HEAD_BYTES);
  #length = 0;

  /** `advice` ends the refusal, in place of the usual one. */
  constructor(sampleBits: number, advice?: string) {
    this.#advice = advice;
    this.#sampleBits = sampleBits;
  }

  add({ bytes, bits }: Chunk): void {
    const part = bytes.subarray(0, Math.min(Math.floor(bits / 8), HEAD_BYTES - this.#length));
    this.#head?.set(part, this.#length);
    if ((this.#length += part.length) === HEAD_BYTES) this.judge();
  }

  judgeAll(bytes: Uint8Array): void {
    this.add({ bytes, bits: 8 * bytes.length });
    this.judge();
  }

  /** Throws if what was added is padded. */
  judge(): void {
    const head = this.#head?.subarray(0, this.#length);
    const sampleBits = this.#sampleBits;
    const found = head &&
      WAYS.find((way) => 8 * way.size > sampleBits && isPadded(head, sampleBits, way));
    this.clear();
    if (!found) return;
    const reading = spelled({
      sampleBits,
      sampleBytes: found.size,
      byteOrder: found.isLittle ? undefined : "big",
    });
    throw refusal(
      `the input holds its samples of ${counted(sampleBits, "bit")} in words of ` +
        `${counted(found.size, "byte")}`,
      ", but it was taken for packed bits, so the spare bits of each word would be credited with entropy. " +
        (this.#advice ??
          forUser({
            flags: `Read it with ${reading}.`,
            library:
              `Give the samples to openRun as a typed array, or give it the bytes with ${reading}.`,
            python: "Give the samples as an array, such as one from np.frombuffer.",
          })),
      InputError,
    );
  }

  clear(): void {
    this.#head?.fill(0, 0, this.#length);
    this.#head = undefined;
    this.#length = HEAD_BYTES;
  }
}
