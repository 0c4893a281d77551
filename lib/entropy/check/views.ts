/** The ways to read a span as samples. A file of bytes may really hold wider words. */

/** Samples of some width, after `skip` bits. */
export interface View {
  readonly width: number;
  readonly skip: number;
  /** Whether the lowest byte comes first. */
  readonly swapped: boolean;
}

/** Plain bytes. */
export const BYTES: View = { width: 8, skip: 0, swapped: false };

const WORDS_IN_BYTES = [{ width: 16, skip: 0, swapped: true }, {
  width: 16,
  skip: 0,
  swapped: false,
}, { width: 32, skip: 0, swapped: true }];

/** The whole samples in so many bits. */
export function sampleCount({ width, skip }: View, bits: number): number {
  return Math.max(0, Math.floor((bits - skip) / width));
}

/** Writes samples `from` up to `to`, of 32 bits at most, to the same places of `out`. */
export function readSamples(
  out: Int32Array,
  bytes: Uint8Array,
  view: View,
  from: number,
  to: number,
): void {
  const { width, skip, swapped } = view;
  if (width === 8 && skip === 0) {
    for (let i = from; i < to; i++) out[i] = bytes[i];
    return;
  }
  if (swapped) {
    for (let i = from, size = width >> 3; i < to; i++) {
      let value = 0;
      for (let at = (i + 1) * size; at > i * size;) value = value << 8 | bytes[--at];
      out[i] = value;
    }
    return;
  }
  for (let i = from, bit = skip + from * width; i < to; i++, bit += width) {
    out[i] = wordAt(bytes, bit) >>> 32 - width;
  }
}

/** The 32 bits from a position. The array has 4 spare bytes at its end. */
export function wordAt(bytes: Uint8Array, bit: number): number {
  const at = bit >> 3;
  const word = bytes[at] << 24 | bytes[at + 1] << 16 | bytes[at + 2] << 8 | bytes[at + 3];
  return word << (bit & 7) | bytes[at + 4] >> 8 - (bit & 7);
}

/** The views worth trying besides bytes, for a span that starts `offset` bits into a stream of samples. */
export function wordViews(sampleBits: number, offset: number): View[] {
  if (sampleBits === 8) return WORDS_IN_BYTES;
  if (sampleBits < 2 || sampleBits > 32) return [];
  return [{
    width: sampleBits,
    skip: (sampleBits - offset % sampleBits) % sampleBits,
    swapped: false,
  }];
}
