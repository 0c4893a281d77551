/** The bits of the files of a verification, as other flags would have read them. */
import { bitAt, bytesFor, type Chunk, flipBit } from "../base/bits.ts";
import type { BitSource } from "../io/formats/bit_source.ts";
import type { ReadOptions } from "../io/formats/options.ts";
import type { Options } from "./options.ts";

/** A longer source is not held in memory once for each order of its bits. */
export const MOST_HELD_BITS = 2 ** 29;

/** Options to add to the user's own. */
export type Changes = Partial<Options>;

/** The start of a file, as it was read. */
export type Held = Chunk & { readonly source: BitSource };

/** Some flags, and what they do: within each group of `order.length` bits, bit i comes from bit `order[i]`. */
export interface Way {
  readonly changes: Changes;
  readonly order: readonly number[];
}

/** The five ways to store bits in bytes. Words that are read from their lowest bit are the second again. */
const PACKINGS = [[1, "msb"], [1, "lsb"], [2, "msb"], [4, "msb"], [8, "msb"]] as const;

/** The ways to read a file, beginning with its own. */
export function waysOf({ source, bits }: Held, role: ReadOptions["role"], options: Options): Way[] {
  const { inputFormat: _, skipBytes: __, sampleBits: ___, bitOrder = "msb", ...rest } =
    source.reading;
  const width = rest.packed ? 8 : source.sampleBits;
  const orderFlag = role === "input" ? "bitOrder" : `${role}BitOrder`;
  // Another width would change what a claim for each sample means.
  const isFree = source.holdsBytes && [8, 16, 32, 64].includes(width) &&
    (role !== "input" || options.sampleEntropy === undefined && Object.keys(rest).length === 0);
  if (!isFree) {
    const order = Array.from({ length: width }, (_, i) => width - 1 - i);
    const turned = { changes: { [orderFlag]: bitOrder === "msb" ? "lsb" : "msb" }, order };
    return [
      { changes: {}, order: [0] },
      ...width > 1 && !source.isBitList ? [turned] : [],
    ];
  }
  // In each packing, bit i is read from the file's bit i XOR some mask.
  const maskOf = (bytes: number, first: string): number => first === "lsb" ? 7 : 8 * (bytes - 1);
  return PACKINGS.filter(([bytes]) => (source.bits ?? bits) % (8 * bytes) === 0).map(
    ([bytes, first]) => {
      const mask = maskOf(bytes, first) ^ maskOf(width / 8, bitOrder);
      const words = role === "input"
        ? { sampleBits: 8 * bytes, ...source.isText && { sampleBytes: bytes } }
        : { [`${role}WordBytes`]: bytes };
      return {
        changes: {
          ...8 * bytes !== width && words,
          ...first !== bitOrder && { [orderFlag]: first },
        },
        order: Array.from({ length: mask ? Math.max(width, 8 * bytes) : 1 }, (_, i) => i ^ mask),
      };
    },
  );
}

/** What is held of the files, and each order of their bits that has been asked for. */
export class Holdings {
  source?: Held;
  extracted?: Held;
  readonly seed: Held[] = [];
  readonly #reordered: [Held, Way, Chunk][] = [];

  reordered(file: Held, way: Way): Chunk {
    const { order } = way;
    if (order.length === 1) return file;
    const known = this.#reordered.find((entry) => entry[0] === file && entry[1] === way);
    if (known) return known[2];
    const bits = file.bits - file.bits % order.length;
    const bytes = new Uint8Array(bytesFor(bits));
    for (let at = 0; at < bits; at += order.length) {
      for (let i = 0; i < order.length; i++) {
        flipBit(bytes, at + i, bitAt(file.bytes, at + order[i]));
      }
    }
    this.#reordered.push([file, way, { bytes, bits }]);
    return { bytes, bits };
  }

  clear(): void {
    for (
      const chunk of [
        this.source,
        this.extracted,
        ...this.#reordered.map((entry) => entry[2]),
      ]
    ) {
      chunk?.bytes.fill(0);
    }
  }
}
