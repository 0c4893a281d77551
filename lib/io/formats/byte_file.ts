/** The bytes of a file, wherever they come from. */
import { assertBytes } from "../../base/arguments.ts";
import { InputError } from "../../base/errors.ts";
import { Feed, type Owned } from "../../base/owned.ts";

/** Bytes in memory are read this many at a time. */
const PIECE_BYTES = 2 ** 20;

/** An open file. */
export interface ByteFile {
  /** What messages call it. */
  readonly name: string;
  /** A `device` may never end, a `pipe` may, and a `file` does. */
  readonly kind: "file" | "pipe" | "device";
  /** The size of a named file. */
  readonly size?: number;
  /** Its bytes. Each chunk is valid until the next is asked for, and may be overwritten. */
  readonly chunks: AsyncGenerator<Uint8Array, void>;
  /** For a `file` that has been read to its end: the same bytes once more. */
  again?(): Promise<AsyncGenerator<Uint8Array, void>>;
  /** Lets go of it, even if it was never read or a read is waiting. */
  close?(): void;
}

/** A file, or the library's copy of a caller's bytes. */
export type Input = ByteFile | Owned | Feed;

async function* piecesOf(feed: Feed, name: string): AsyncGenerator<Uint8Array, void> {
  for await (const bytes of feed) {
    assertBytes(`a chunk of ${name}`, bytes);
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      yield bytes.subarray(at, at + PIECE_BYTES);
    }
  }
}

/** A reader may overwrite its chunks, and these bytes may have to be read again. */
async function* copiesOf(bytes: Owned): AsyncGenerator<Uint8Array, void> {
  const copy = new Uint8Array(Math.min(bytes.length, PIECE_BYTES));
  try {
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      copy.set(bytes.subarray(at, at + PIECE_BYTES));
      yield copy.subarray(0, bytes.length - at);
    }
  } finally {
    copy.fill(0);
  }
}

/** Any input as a file. */
export function byteFileOf(input: Input, role: string): ByteFile {
  const name = `the ${role === "extracted" ? "output" : role}`;
  if (input instanceof Uint8Array) {
    const again = (): Promise<ByteFile["chunks"]> => Promise.resolve(copiesOf(input));
    return { name, kind: "file", size: input.length, chunks: copiesOf(input), again };
  }
  if (input instanceof Feed) {
    return { name, kind: "pipe", chunks: piecesOf(input, name), close: input.close };
  }
  if (input?.chunks) return input;
  throw new InputError(`${name} must be a Uint8Array, or a stream of them`);
}
