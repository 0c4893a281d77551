/** Bit strings packed into bytes, most significant bit first. Positions may exceed 2^32. */
import type { Bits } from "./types/parts.ts";

/** Some bits, packed with the first bit highest. Only the last chunk of a stream may end mid-byte. */
export interface Chunk {
  readonly bytes: Uint8Array;
  readonly bits: number;
}

/** The bytes that hold `bits` bits. */
export function bytesFor(bits: number): number {
  return Math.ceil(bits / 8);
}

/** The bit at `position`; 0 past the end. */
export function bitAt(bytes: Uint8Array, position: number): number {
  return bytes[Math.floor(position / 8)] >> (~position & 7) & 1;
}

/** XORs `bit` into the bit at `position`. */
export function flipBit(bytes: Uint8Array, position: number, bit: number): void {
  bytes[Math.floor(position / 8)] ^= bit << (~position & 7);
}

/** Copies `count` bits into a part of `target` that is still zero. */
export function copyBits(
  target: Uint8Array,
  to: number,
  source: Uint8Array,
  from: number,
  count: number,
): void {
  if ((to | from | count) % 8 === 0) {
    const isWhole = count === 8 * source.length;
    return target.set(isWhole ? source : source.subarray(from / 8, (from + count) / 8), to / 8);
  }
  for (; count > 0 && to % 8; count--) flipBit(target, to++, bitAt(source, from++));
  const whole = Math.floor(count / 8);
  const shift = from % 8;
  const rest = source.subarray(Math.floor(from / 8));
  const out = target.subarray(to / 8);
  if (shift === 0) out.set(rest.subarray(0, whole));
  else for (let i = 0; i < whole; i++) out[i] = rest[i] << shift | rest[i + 1] >> 8 - shift;
  for (let i = 8 * whole; i < count; i++) flipBit(target, to + i, bitAt(source, from + i));
}

/** XORs some bytes into the start of `target`. */
export function addBytes(target: Uint8Array, bytes: Uint8Array): void {
  let done = 0;
  if (target.byteOffset % 4 === 0 && bytes.byteOffset % 4 === 0) {
    const [to, from] = [target, bytes].map(({ buffer, byteOffset }) =>
      new Int32Array(buffer, byteOffset, Math.floor(bytes.length / 4))
    );
    for (let i = 0; i < from.length; i++) to[i] ^= from[i];
    done = from.byteLength;
  }
  for (let i = done; i < bytes.length; i++) target[i] ^= bytes[i];
}

/** The first `count` bits, one a byte. */
export function unpackBits(bytes: Uint8Array, count: number): Uint8Array<ArrayBuffer> {
  const bits = new Uint8Array(count);
  for (let i = 0; i < count; i++) bits[i] = bitAt(bytes, i);
  return bits;
}

/** The parts, end to end. */
export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** A read-only view of the first `length` bits. */
export function viewBits(bytes: Uint8Array, length: number): Bits {
  return {
    length,
    bit: (position) => position < length ? bitAt(bytes, position) : 0,
    number(start: number, count: number): bigint {
      const end = Math.max(start, Math.min(start + count, length));
      let value = 0n;
      for (let at = start; at < end; at += 24) {
        const i = Math.floor(at / 8);
        const size = Math.min(24, end - at);
        const four = bytes[i] << 24 | bytes[i + 1] << 16 | bytes[i + 2] << 8 | bytes[i + 3];
        value = value << BigInt(size) | BigInt(four << (at & 7) >>> 32 - size);
      }
      return value << BigInt(start + count - end);
    },
  };
}

/** The first `wanted` bits of some chunks. Returns how many bits it took, which are fewer if the chunks ended. */
export async function* startOf(
  chunks: AsyncIterator<Chunk>,
  wanted: number,
): AsyncGenerator<Chunk, number> {
  let total = 0;
  for (let read; total < wanted && !(read = await chunks.next()).done; total += read.value.bits) {
    const bits = Math.min(read.value.bits, wanted - total);
    yield { bytes: read.value.bytes.subarray(0, bytesFor(bits)), bits };
  }
  return total;
}
