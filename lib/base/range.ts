/** Which output bits a caller gets, and in what shape. */
import { assertWhole } from "./arguments.ts";
import { unpackBits } from "./bits.ts";
import { InputError } from "./errors.ts";
import { option } from "./options/spelling.ts";
import { commas } from "./words.ts";

/**
 * Which bits of the output to return, and how.
 *
 * @example
 * ```ts
 * import type { OutputOptions } from "@trevisan/trevisan";
 *
 * const firstTenBits: OutputOptions = { range: { from: 0, to: 10 }, unpacked: true };
 * ```
 */
export interface OutputOptions {
  /** Compute only the bits from `from` up to, but not including, `to`. */
  range?: { readonly from: number; readonly to: number };
  /** Return one bit per byte. Without it the bits must fill whole bytes: none is ever padding. */
  unpacked?: boolean;
}

/** Output bits from `from` up to, but not including, `to`. */
export type Range = NonNullable<OutputOptions["range"]>;

/** The range that the options ask for, checked against the output's length. */
export function outputRange(outputBits: number, options: OutputOptions): Range {
  const { from, to } = options.range ?? { from: 0, to: outputBits };
  assertWhole("the start of the range", from, 0, outputBits);
  assertWhole("the end of the range", to, from, outputBits);
  if (!options.unpacked && (to - from) % 8) {
    throw new InputError(
      `${commas(to - from)} output bits do not fill whole bytes. Ask for a multiple of 8, or ` +
        "set the option unpacked.",
    );
  }
  return { from, to };
}

/** Part `index`, from 0, of `count` parts that meet on byte boundaries. A part may be empty. */
export function partOfRange({ from, to }: Range, index: number, count: number): Range {
  const bytes = Math.ceil((to - from) / 8);
  const cut = (i: number): number => Math.min(to, from + 8 * Math.floor(bytes * i / count));
  return { from: cut(index), to: cut(index + 1) };
}

/** The output bits that a range or a shard, counted from 1, picks. */
export function rangeOf(
  { range, shard }: { range?: Range; shard?: { index: number; count: number } },
  outputBits: number,
): Range {
  if (range && range.to > outputBits) {
    throw new InputError(
      `${option("range")} ends at ${commas(range.to)}, but the output has only ` +
        `${commas(outputBits)} bits. Choose a shorter range.`,
    );
  }
  const all = outputRange(outputBits, { range, unpacked: true });
  if (!shard) return all;
  assertWhole("the number of a shard", shard.index, 1, shard.count);
  return partOfRange(all, shard.index - 1, shard.count);
}

/** Packed output bits in the shape that the options ask for. */
export function presentOutput(
  packed: Uint8Array<ArrayBuffer>,
  bits: number,
  { unpacked }: OutputOptions,
): Uint8Array<ArrayBuffer> {
  if (!unpacked) return packed;
  const output = unpackBits(packed, bits);
  packed.fill(0);
  return output;
}
