/** Packs many binary words into samples at once, in WebAssembly. */
import { bytesFor } from "../../../base/bits.ts";
import { lazyWasm } from "../../../base/wasm.ts";
import { type Kernels, PACKING_WASM } from "./kernels_wasm.ts";

/** The most words that one call takes, and the widest sample. */
export const PACKED_WORDS = 2 ** 14;
export const PACKED_BITS = 24;
/**
 * Where the samples go in the kernel's memory, which has 128 KiB. The words lie at its start. Some
 * AMD processors copy five times as slowly to a place just after the same place in another page, and
 * arrays begin just after the start of a page. So this is away from that.
 */
const OUT = 4 * PACKED_WORDS + 1024;

/** The arrays that can be packed. */
export type Words = Uint8Array | Int8Array | Uint16Array | Int16Array | Int32Array;

/** Each word loses its `shift` lowest bits, must then lie from `least` to below `beyond`, and gives `bits` bits. */
export interface Packing {
  readonly shift: number;
  readonly bits: number;
  readonly least: number;
  readonly beyond: number;
}

const compiled = lazyWasm(PACKING_WASM);
let kernel: (Kernels & { memory: WebAssembly.Memory }) | undefined;

/** Packs words up to the first that is out of range, after the first `used` bits of `target`. Returns their count. */
export function packWords(
  target: Uint8Array,
  used: number,
  words: Words,
  packing: Packing,
): number {
  kernel ??= new WebAssembly.Instance(compiled()).exports as NonNullable<typeof kernel>;
  const { shift, bits } = packing;
  const memory = new Uint8Array(kernel.memory.buffer);
  const isUnsigned = words instanceof Uint8Array || words instanceof Uint16Array;
  const size = isUnsigned ? words.BYTES_PER_ELEMENT : -words.BYTES_PER_ELEMENT;
  const [least, most] = [
    Math.max(packing.least, -(2 ** 31)),
    Math.min(packing.beyond, 2 ** 31) - 1,
  ];
  memory.set(new Uint8Array(words.buffer, words.byteOffset, words.byteLength));
  memory[OUT] = target[0];
  const count = kernel.pack(OUT, used, 0, words.length, size, shift, bits, least, most);
  const end = OUT + bytesFor(used + count * bits);
  target.set(memory.subarray(OUT, end));
  memory.fill(0, 0, words.byteLength).fill(0, OUT, end + 16);
  return count;
}
