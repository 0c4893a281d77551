/**
 * Where a caller's memory comes in. Drivers refill their buffers, and careful callers wipe them. So
 * each public function copies what it is given before it returns, and all code further in works on
 * those copies. Nothing here writes to a caller's memory.
 */
import { release, sharedBytes } from "./shared_memory.ts";

declare const OWNED: unique symbol;

/** An array that no caller can see. The library may keep it, and clear it. */
export type Owned<View = Uint8Array> = View & { readonly [OWNED]: true };

/**
 * A caller's value with a copy in the place of each array, and a feed in the place of each stream.
 */
export type Taken<Given> = Given extends ArrayBufferView ? Owned<Given>
  : Given extends AsyncIterable<infer Item> ? Feed<Item>
  : Given;

/** Plans and options are nested less deeply than this. */
const MOST_DEPTH = 6;

type TypedArray = Uint8Array & { readonly [Symbol.toStringTag]: string };

/** Says that the project made an array itself. */
export function asOwned<View extends ArrayBufferView>(view: View): Owned<View> {
  return view as Owned<View>;
}

/** The bytes of any array, where they lie. */
export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && "length" in value;
}

/** Whether something is a stream or another async iterable. */
export function isStream(input: unknown): input is AsyncIterable<unknown> {
  return typeof input === "object" && !!input && Symbol.asyncIterator in input;
}

/**
 * A copy of an array, in the buffer that `roomFor` gives. It has the standard type, so that of a
 * Buffer is a Uint8Array. Floats of 16 bits become floats of 32, which hold them exactly.
 */
function copyOf(array: TypedArray, roomFor: (bytes: number) => ArrayBuffer): TypedArray {
  const name = array[Symbol.toStringTag].replace("Float16", "Float32");
  const Type = globalThis[name as "Uint8Array"];
  const copy = new Type(roomFor(array.length * Type.BYTES_PER_ELEMENT), 0, array.length);
  if (array.length > 0) copy.set(array);
  return copy;
}

/**
 * A stream's iterator. Its `return` ends the stream even while a read waits, where that can be
 * done.
 */
function iteratorOf<Item>(stream: AsyncIterable<Item>): AsyncIterator<Item, unknown> {
  if (stream instanceof ReadableStream) {
    const reader = stream.getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<Item>>,
      return: () => reader.cancel() as Promise<never>,
    };
  }
  const iterator = stream[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    return() {
      // The iterator of a Node stream would first wait for the read.
      if ("pipe" in stream) (stream as { destroy?(): void }).destroy?.();
      return iterator.return?.() as Promise<never>;
    },
  };
}

/** A caller's stream, as copies of its chunks. Each is valid until the next is asked for. */
export class Feed<Item = Uint8Array> implements AsyncIterable<Item> {
  readonly #stream: AsyncIterable<Item>;
  #iterator?: AsyncIterator<Item, unknown>;
  /** The latest copy. Its buffer serves the next one too, if it is large enough. */
  #copy = new Uint8Array();
  #peeked?: IteratorResult<Item>;
  #isClosed = false;
  #interrupt?: (error: Error) => void;

  constructor(stream: AsyncIterable<Item>) {
    this.#stream = stream;
  }

  /** Whether anything has been asked of the stream. */
  get hasBegun(): boolean {
    return !!this.#iterator;
  }

  readonly #roomFor = (bytes: number): ArrayBuffer => {
    const { buffer } = this.#copy;
    this.#copy = bytes > buffer.byteLength
      ? new Uint8Array(bytes)
      : new Uint8Array(buffer, 0, bytes);
    return this.#copy.buffer;
  };

  #copied(read: IteratorResult<Item>): IteratorResult<Item> {
    if (read.done || this.#isClosed || !isTypedArray(read.value)) return read;
    return { value: copyOf(read.value, this.#roomFor) as Item };
  }

  /** The next chunk. Once the feed is closed this fails, so that it never looks like the end. */
  next(): Promise<IteratorResult<Item>> {
    const peeked = this.#peeked;
    this.#peeked = undefined;
    return new Promise((resolve, reject) => {
      if (this.#isClosed) throw new Error("the source was closed");
      if (peeked) return resolve(peeked);
      this.#copy.fill(0);
      this.#interrupt = reject;
      this.#iterator ??= iteratorOf(this.#stream);
      Promise.resolve(this.#iterator.next()).then((read) => resolve(this.#copied(read)))
        .catch(reject);
    });
  }

  /** The first chunk that is not empty, if there is one. It stays to be read. */
  async peek(): Promise<Item | undefined> {
    let read;
    do read = await this.next(); while (!read.done && (read.value as TypedArray)?.length === 0);
    this.#peeked = read;
    return read.done ? undefined : read.value;
  }

  /** Cancels the stream, and clears the latest copy. A silent stream is not waited for. */
  readonly close = (): void => {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#copy.fill(0);
    this.#interrupt?.(new Error("the source was closed"));
    const cancel = async (): Promise<unknown> =>
      await (this.#iterator ?? iteratorOf(this.#stream)).return?.();
    cancel().catch(() => {});
  };

  async *[Symbol.asyncIterator](): AsyncGenerator<Item, void> {
    try {
      for (let read; !(read = await this.next()).done;) yield read.value;
    } finally {
      this.close();
    }
  }
}

/** The copies that one call has made of its arguments. */
export class Intake {
  readonly #copies: Uint8Array[] = [];
  readonly #feeds: Feed<unknown>[] = [];

  /**
   * Takes an array, a stream, or a plain object or list that holds some. Anything else is left as
   * it is.
   */
  take<Given>(given: Given, depth = 0): Taken<Given> {
    let taken: unknown = given;
    if (isTypedArray(given)) {
      taken = copyOf(given, (bytes) => new ArrayBuffer(bytes));
      this.#copies.push(bytesOf(taken as TypedArray));
    } else if (isStream(given)) {
      this.#feeds.push(taken = new Feed(given));
    } else if (depth < MOST_DEPTH && Array.isArray(given)) {
      taken = given.map((each) => this.take(each, depth + 1));
    } else if (depth < MOST_DEPTH && given?.constructor === Object) {
      const entries = Object.entries(given);
      taken = Object.fromEntries(entries.map(([name, each]) => [name, this.take(each, depth + 1)]));
    }
    return taken as Taken<Given>;
  }

  /** Takes some bytes into memory that workers can read. */
  takeShared(bytes: Uint8Array): Owned {
    const copy = sharedBytes(bytes.length);
    copy.set(bytes);
    this.#copies.push(copy);
    return asOwned(copy);
  }

  /**
   * Clears the copies, and cancels the streams that have been read from. A caller can use the
   * others again.
   */
  close(): void {
    this.#copies.splice(0).forEach(release);
    for (const feed of this.#feeds) if (feed.hasBegun) feed.close();
  }

  /** Clears the copies, and cancels all streams. */
  cancel(): void {
    this.close();
    for (const feed of this.#feeds) feed.close();
  }
}
