/** The header of NumPy's .npy files, for arrays of booleans or integers. */
import { InputError } from "../support/errors.ts";

const MAGIC = [0x93, ...new TextEncoder().encode("NUMPY")];

/** What a header says. */
export interface NpyHeader {
  /** The offset of the data. */
  readonly start: number;
  readonly kind: "b" | "i" | "u";
  /** The bytes of an element. */
  readonly bytes: number;
  readonly littleEndian: boolean;
  readonly shape: readonly number[];
  /** Whether the data runs down the columns of a table. */
  readonly byColumn: boolean;
}

/** Whether a file begins like an .npy file. */
export function isNpy(head: Uint8Array): boolean {
  return MAGIC.every((byte, i) => head[i] === byte);
}

/** Reads a header from the start of a file. */
export function parseNpyHeader(head: Uint8Array): NpyHeader {
  const damaged = new InputError("it has no whole .npy header; save it again with numpy.save");
  if (!isNpy(head) || head.length < 12 || head[6] < 1 || head[6] > 3) throw damaged;
  const view = new DataView(head.buffer, head.byteOffset);
  const start = head[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const text = new TextDecoder().decode(head.subarray(10, start));
  const type = /'descr':\s*'([<>|=])(\w+)'/.exec(text);
  const sizes = /'shape':\s*\(([\d\s,L]*)\)/.exec(text);
  if (start > head.length || !type || !sizes) throw damaged;
  if (!/^(b1|[iu][1248])$/.test(type[2])) {
    throw new InputError(
      `it is an .npy array of ${type[2]}, not of booleans or integers; convert it with astype`,
    );
  }
  const shape = (sizes[1].match(/\d+/g) ?? []).map(Number);
  return {
    start,
    kind: type[2][0] as NpyHeader["kind"],
    bytes: Number(type[2][1]),
    littleEndian: type[1] !== ">",
    shape,
    byColumn: /'fortran_order':\s*True/.test(text) && shape.filter((size) => size > 1).length > 1,
  };
}

/** The header of a row-major array. */
export function npyHeader(type: string, shape: readonly number[]): Uint8Array {
  const text = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`;
  const length = Math.ceil((text.length + 11) / 64) * 64 - 10;
  const padded = new TextEncoder().encode(text.padEnd(length - 1) + "\n");
  return Uint8Array.of(...MAGIC, 1, 0, length & 255, length >> 8, ...padded);
}
