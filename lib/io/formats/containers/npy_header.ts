/** The header of NumPy's .npy files, for arrays of booleans or numbers. */
import { InputError } from "../../../base/errors.ts";

const MAGIC = [0x93, ...new TextEncoder().encode("NUMPY")];

/** What a header says. */
export interface NpyHeader {
  /** The offset of the data. */
  readonly start: number;
  readonly kind: "b" | "i" | "u" | "f";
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

/** For each kind and size in bytes, the other names and letters that numpy takes for it. */
const TYPE_NAMES = Object.entries({
  b1: ["?", "bool", "bool_"],
  i1: ["b", "byte", "int8"],
  u1: ["B", "ubyte", "uint8"],
  i2: ["h", "short", "int16"],
  u2: ["H", "ushort", "uint16"],
  i4: ["i", "intc", "int32"],
  u4: ["I", "uintc", "uint32"],
  i8: ["l", "q", "int", "longlong", "int64"],
  u8: ["L", "Q", "uint", "ulonglong", "uint64"],
  f4: ["f", "single", "float32"],
  f8: ["d", "double", "float", "float64"],
});

function elementType(descr: string): Pick<NpyHeader, "kind" | "bytes" | "littleEndian"> {
  const name = descr.replace(/^[<>|=]/, "");
  const [type] = TYPE_NAMES.find(([type, names]) => type === name || names.includes(name)) ?? [];
  if (type) {
    const kind = type[0] as NpyHeader["kind"];
    return { kind, bytes: Number(type[1]), littleEndian: !descr.startsWith(">") };
  }
  if (/^(c\d|complex)/.test(name)) {
    throw new InputError(
      "it is an .npy array of complex numbers, which are two samples each. Save one quadrature as " +
        "z.real, or both as numpy.column_stack([z.real, z.imag]). It is best to save the converter's own codes.",
    );
  }
  throw new InputError(
    `it is an .npy array of ${name}, not of booleans, integers or floats of 32 or 64 bits. Convert it to one of those with astype.`,
  );
}

/** Where the data of an .npy file begins. It takes the file's first 12 bytes to tell. */
export function npyDataStart(head: Uint8Array): number {
  const view = new DataView(head.buffer, head.byteOffset);
  return head[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
}

/** Reads a header from the start of a file. It is a Python literal, in any spelling. */
export function parseNpyHeader(head: Uint8Array): NpyHeader {
  const damaged = new InputError("it has no whole .npy header. Save it again with numpy.save.");
  if (!isNpy(head) || head.length < 12 || head[6] < 1 || head[6] > 3) throw damaged;
  const start = npyDataStart(head);
  const text = new TextDecoder().decode(head.subarray(head[6] === 1 ? 10 : 12, start))
    .replace(/#.*/g, "").replace(/[\s\\]|\b[ur](?=["'])/gi, "").replace(/["']+/g, "'");
  const entry = (pattern: RegExp): string | undefined => [...text.matchAll(pattern)].at(-1)?.[1];
  if (start <= head.length && /'descr':[[(]+[('].*,/.test(text)) {
    throw new InputError(
      "it is an .npy array of records. Save only the field that holds the samples.",
    );
  }
  const descr = entry(/'descr':'([^']+)'/g);
  const order = entry(/'fortran_order':(True|False)/g);
  const shape = entry(/'shape':\(([\w,+]*)\)/g)?.split(",").filter(Boolean)
    .map((size) => Number(size.replace(/_|L$/g, "")));
  if (start > head.length || !descr || !order || !shape?.every(Number.isSafeInteger)) throw damaged;
  const byColumn = order === "True" && shape.filter((size) => size > 1).length > 1;
  return { start, ...elementType(descr), shape, byColumn };
}

/** The length of the headers that are written. It leaves room for any shape to be filled in later. */
const NPY_HEADER_BYTES = 128;

/** The header of a row-major array. */
export function npyHeader(type: string, shape: readonly number[]): Uint8Array {
  const text = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`;
  const length = NPY_HEADER_BYTES - 10;
  const padded = new TextEncoder().encode(text.padEnd(length - 1) + "\n");
  return Uint8Array.of(...MAGIC, 1, 0, length, 0, ...padded);
}
