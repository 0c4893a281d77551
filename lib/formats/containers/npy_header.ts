/** The header of NumPy's .npy files, for arrays of booleans or numbers. */
import { InputError } from "../../support/errors.ts";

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

/** The names and letters that numpy takes for a type, as a kind and a size in bytes. */
const TYPE_NAMES: Record<string, string> = {
  "?": "b1",
  bool: "b1",
  bool_: "b1",
  b: "i1",
  byte: "i1",
  B: "u1",
  ubyte: "u1",
  h: "i2",
  short: "i2",
  H: "u2",
  ushort: "u2",
  i: "i4",
  intc: "i4",
  I: "u4",
  uintc: "u4",
  l: "i8",
  q: "i8",
  int: "i8",
  longlong: "i8",
  L: "u8",
  Q: "u8",
  uint: "u8",
  ulonglong: "u8",
  f: "f4",
  single: "f4",
  float32: "f4",
  d: "f8",
  double: "f8",
  float: "f8",
  float64: "f8",
};

function elementType(descr: string): Pick<NpyHeader, "kind" | "bytes" | "littleEndian"> {
  const name = descr.replace(/^[<>|=]/, "");
  const type = Object.hasOwn(TYPE_NAMES, name)
    ? TYPE_NAMES[name]
    : name.replace(/^(u?)int(\d+)$/, (_, unsigned, bits) => `${unsigned || "i"}${bits / 8}`);
  if (/^(b1|[iu][1248]|f[48])$/.test(type)) {
    const kind = type[0] as NpyHeader["kind"];
    return { kind, bytes: Number(type[1]), littleEndian: !descr.startsWith(">") };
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
