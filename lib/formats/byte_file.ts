/** The bytes of a file, wherever they come from. */
import { assertBytes } from "../support/arguments.ts";
import { InputError } from "../support/errors.ts";

/** A caller's bytes are copied this many at a time. */
const COPIED_BYTES = 2 ** 20;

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

/** A file, or a caller's bytes. */
export type Input = ByteFile | Uint8Array | AsyncIterable<Uint8Array>;

/** An iterator that can be ended at any moment. */
export interface Pulled<Item> extends AsyncIterable<Item> {
  next(): Promise<IteratorResult<Item>>;
  close(): void;
}

/** The items of a caller's stream. A `ReadableStream` is cancelled at once, even while a read is waiting. */
export function pulled<Item>(stream: AsyncIterable<Item>): Pulled<Item> {
  let iterator: AsyncIterator<Item, unknown> | undefined;
  function begin(): AsyncIterator<Item, unknown> {
    if (!(stream instanceof ReadableStream)) return stream[Symbol.asyncIterator]();
    const reader = stream.getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<Item>>,
      return: () => reader.cancel() as Promise<never>,
    };
  }
  const next = (): Promise<IteratorResult<Item>> => (iterator ??= begin()).next();
  function close(): void {
    if (stream instanceof ReadableStream && !stream.locked) iterator = begin();
    Promise.resolve(iterator?.return?.()).catch(() => {});
  }
  const end = (): ReturnType<
    typeof next
  > => (close(), Promise.resolve({ done: true, value: undefined }));
  return { next, close, [Symbol.asyncIterator]: () => ({ next, return: end }) };
}

/** Whether something is a stream or another async iterable. */
export function isStream(input: unknown): input is AsyncIterable<unknown> {
  return typeof input === "object" && !!input && Symbol.asyncIterator in input;
}

async function* copiesOf(
  input: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  name: string,
): AsyncGenerator<Uint8Array, void> {
  for await (const bytes of input) {
    assertBytes(`a chunk of ${name}`, bytes);
    for (let at = 0; at < bytes.length; at += COPIED_BYTES) {
      const copy = new Uint8Array(bytes.subarray(at, at + COPIED_BYTES));
      try {
        yield copy;
      } finally {
        copy.fill(0);
      }
    }
  }
}

/** Any input as a file. */
export function byteFileOf(input: Input, role: string): ByteFile {
  const name = `the ${role === "extracted" ? "output" : role}`;
  if (input instanceof Uint8Array) {
    const again = (): ByteFile["chunks"] => copiesOf([input], name);
    return {
      name,
      kind: "file",
      size: input.length,
      chunks: again(),
      again: () => Promise.resolve(again()),
    };
  }
  if (isStream(input)) {
    const stream = pulled(input);
    return { name, kind: "pipe", chunks: copiesOf(stream, name), close: stream.close };
  }
  if (input?.chunks) return input;
  throw new InputError(`${name} must be a Uint8Array, or a stream of them`);
}
