/** The option `every`. It works on the samples that any container has given. */
import type { Chunk } from "../../base/bits.ts";
import { commas } from "../../base/words.ts";
import { BitWriter, chunksWritten } from "./bit_writer.ts";
import type { Decoded } from "./form.ts";

/** The most bits that go to the writer at once. */
const GROUP = 16;

/** Of some packed samples, the first and every so many after it. */
async function* everyOf(
  chunks: AsyncIterable<Chunk>,
  width: number,
  every: number,
  out: BitWriter,
): AsyncGenerator<void> {
  /** Where the sample that is due begins, from the start of the chunk at hand. */
  let start = 0;
  for await (const { bytes, bits } of chunks) {
    for (; start < bits; start += every * width) {
      const end = Math.min(bits, start + width);
      for (let at = Math.max(0, start); at < end; at += GROUP) {
        const [i, size] = [Math.floor(at / 8), Math.min(GROUP, end - at)];
        out.write(
          (bytes[i] << 16 | bytes[i + 1] << 8 | bytes[i + 2]) >> 24 - at % 8 - size &
            (1 << size) - 1,
          size,
        );
      }
      if (start + width > bits) break;
    }
    start -= bits;
    yield;
  }
}

/** The bits that are left of so many. */
export function thinnedBits(bits: number, width: number, every = 1): number {
  return Math.ceil(bits / width / every) * width;
}

/** A decoded source, of which only every so many samples are kept. */
export function thinned(decoded: Decoded, every = 1): Decoded {
  if (every === 1) return decoded;
  const { form, form: { sampleBits, bitsIn } } = decoded;
  const out = new BitWriter();
  return {
    ...decoded,
    form: {
      ...form,
      name: `${form.name}, one sample in ${commas(every)}`,
      bitsIn: bitsIn && ((fileBytes) => thinnedBits(bitsIn(fileBytes), sampleBits, every)),
    },
    chunks: chunksWritten(out, everyOf(decoded.chunks, sampleBits, every, out)),
  };
}
