import type { Chunk } from "../base/bits.ts";
import { Intake } from "../base/owned.ts";
import { BitSource } from "../io/formats/bit_source.ts";
import { BitWriter } from "../io/formats/bit_writer.ts";
import type { Input } from "../io/formats/byte_file.ts";
import type { Source } from "../io/formats/read_source.ts";

/**
 * Von Neumann's method on chunks of bits. Each chunk that it gives is valid until the next is asked
 * for.
 */
export async function* debiased(chunks: AsyncIterable<Chunk>): AsyncGenerator<Chunk, void> {
  const out = new BitWriter();
  try {
    // Only the last chunk can end inside a byte, so no pair is split between two.
    for await (const { bytes, bits } of chunks) {
      for (let at = 0; at + 1 < bits; at += 2) {
        const pair = bytes[at >>> 3] >> 6 - (at & 7) & 3;
        if (pair === 0b01 || pair === 0b10) out.write(pair >> 1, 1);
      }
      yield out.take();
    }
    yield out.takeRest();
  } finally {
    out.clear();
  }
}

/**
 * Von Neumann's method. It cuts the bits into pairs, and gives 0 for 01, 1 for 10 and nothing for
 * 00 or 11. It needs no seed. The result is uniform only if the input bits are independent and
 * identically distributed. For any other source it guarantees nothing. Its running time depends on
 * the data.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { vonNeumann } from "@trevisan/trevisan";
 *
 * const chunks = await Array.fromAsync(vonNeumann(Uint8Array.of(0b10_00_01_10)));
 * assert.deepEqual(chunks, [{ bytes: Uint8Array.of(0b101_00000), bits: 3 }]);
 * ```
 *
 * @param source Bytes with the first bit highest, a stream of them, or what `readSource` made of a
 * file.
 * @returns The output as it is made, in chunks of `bits` bits. Only the last may end inside a byte.
 */
export function vonNeumann(
  source: Uint8Array | AsyncIterable<Uint8Array> | Source,
): AsyncGenerator<{ bytes: Uint8Array; bits: number }, void> {
  const intake = new Intake();
  const taken = intake.take(source) as Input | BitSource;
  async function* output(): AsyncGenerator<Chunk, void> {
    try {
      const opened = await BitSource.open(taken, { role: "input", inputFormat: "raw" });
      for await (const { bytes, bits } of debiased(opened.chunks)) {
        if (bits > 0) yield { bytes: bytes.slice(), bits };
      }
    } finally {
      intake.close();
    }
  }
  return output();
}
