/** Whole numbers as samples of a fixed width. */
import { counted } from "../support/words.ts";
import type { BitWriter } from "./bit_writer.ts";
import type { ReadOptions } from "./options.ts";

/** The most bits that go to the writer at once. */
const GROUP = 24;
/** Up to this width, a sample and its complement are exact as numbers. */
const MOST_EXACT_BITS = 48;

/** What is wrong with a value, and what to do about it. */
export interface Fault {
  /** Follows the value in a message. */
  readonly cause: string;
  readonly mend: string;
}

function turned(value: number, bits: number): number {
  let result = 0;
  for (let i = 0; i < bits; i++) result = result << 1 | value >> i & 1;
  return result;
}

/**
 * Writes each number as one sample, a negative one in two's complement. A file is signed or unsigned
 * as a whole: in 8 bits -56 and 200 would be the same sample.
 */
export class SampleWriter {
  readonly #out: BitWriter;
  readonly #bits: number;
  readonly #options: ReadOptions;
  readonly #shift: number;
  readonly #lowFirst: boolean;
  /** 2^(bits - 1), where the signed and the unsigned reading part. */
  readonly #half: number;
  #negative?: number | bigint;
  #high?: number | bigint;

  constructor(out: BitWriter, bits: number, options: ReadOptions) {
    this.#out = out;
    this.#bits = bits;
    this.#options = options;
    this.#shift = options.shift ?? 0;
    this.#lowFirst = options.bitOrder === "lsb";
    this.#half = 2 ** (bits - 1);
  }

  /** Writes a whole number, or tells why it cannot. */
  take(value: number | bigint): Fault | undefined {
    const bits = this.#bits;
    const shift = this.#shift;
    if (shift) {
      value = typeof value === "number" ? Math.floor(value / 2 ** shift) : value >> BigInt(shift);
    }
    const fault = this.#options.keepLow ? undefined : this.#faultOf(value);
    if (fault) return fault;
    if (typeof value === "number" && bits <= GROUP) this.#write(value & (1 << bits) - 1, bits);
    else if (typeof value === "number" && bits <= MOST_EXACT_BITS) this.#writeTwoGroups(value);
    else this.#writeGroups(BigInt(value));
  }

  #faultOf(value: number | bigint): Fault | undefined {
    const half = this.#half;
    const { role, sampleBits } = this.#options;
    if (value >= 0 && value < half) return undefined;
    const stated = role === "input" && !!sampleBits;
    if (value >= 2 * half || value < (stated ? -half : 0)) {
      const size = counted(this.#bits, "bit");
      const after = this.#shift ? ` after a shift of ${this.#shift}` : "";
      return {
        cause: `${value < 0 ? "too far below zero" : "too large"} for ${size}${after}`,
        mend: stated
          ? `state the samples' true width, or add --keep-low to keep only the low ${size} of each`
          : "mend the file",
      };
    }
    if (value < 0) this.#negative ??= value;
    else this.#high ??= value;
    const other = value < 0 ? this.#high : this.#negative;
    if (other === undefined) return undefined;
    return {
      cause:
        `out of range beside the earlier ${other}: ${counted(this.#bits, "bit")} cannot tell ` +
        "all values apart that lie so far on both sides of zero",
      mend: "state a larger width",
    };
  }

  #write(group: number, size: number): void {
    this.#out.write(this.#lowFirst ? turned(group, size) : group, size);
  }

  #writeTwoGroups(value: number): void {
    const rest = this.#bits - GROUP;
    if (this.#lowFirst) this.#write(value & (1 << GROUP) - 1, GROUP);
    this.#write(Math.floor(value / 2 ** GROUP) & (1 << rest) - 1, rest);
    if (!this.#lowFirst) this.#write(value & (1 << GROUP) - 1, GROUP);
  }

  #writeGroups(value: bigint): void {
    for (let done = 0; done < this.#bits; done += GROUP) {
      const size = Math.min(GROUP, this.#bits - done);
      const shift = this.#lowFirst ? done : this.#bits - done - size;
      this.#write(Number(BigInt.asUintN(size, value >> BigInt(shift))), size);
    }
  }
}

/** What the summary says of how samples were written, besides their width. */
export function sampleNotes({ keepLow, bitOrder, shift }: ReadOptions): string {
  return (shift ? `, shifted by ${shift}` : "") + (keepLow ? ", low bits kept" : "") +
    (bitOrder === "lsb" ? ", lowest bit first" : "");
}
