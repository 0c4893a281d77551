import { decode } from "../formats/decode.ts";
import type { ReadOptions } from "../formats/form.ts";
import { assertLength } from "../support/arguments.ts";
import { bytesFor, type Chunk, sharedBytes } from "../support/bits.ts";
import { InputError } from "../support/errors.ts";
import { MAX_HELD_BITS, MAX_PIPE_BITS } from "../support/limits.ts";
import { within } from "../support/timing.ts";
import { commas } from "../support/words.ts";
import { type InputFile, openFile } from "./input_file.ts";

/** How long the rest of a pipe is counted for, once enough has been read. */
const COUNTING_MS = 250;

async function* replay(parts: Chunk[]): AsyncGenerator<Chunk, void> {
  try {
    yield* parts;
  } finally {
    for (const { bytes } of parts) bytes.fill(0);
  }
}

/** A form, its bits, and their number if the file's size tells it. */
type Decoded = Awaited<ReturnType<typeof decode>> & { bits?: number };

/** Decodes a file's bytes, and puts its name in every refusal. */
async function decodeNamed(
  { name, size }: InputFile,
  bytes: AsyncGenerator<Uint8Array, void>,
  options: ReadOptions,
): Promise<Decoded> {
  const named = (error: unknown): unknown =>
    error instanceof InputError && !error.message.includes(name)
      ? new InputError(`${name}: ${error.message}`)
      : error;
  async function* withName(chunks: AsyncIterable<Chunk>): AsyncGenerator<Chunk, void> {
    try {
      yield* chunks;
    } catch (error) {
      throw named(error);
    }
  }
  try {
    const { form, chunks } = await decode(bytes, options);
    return { form, chunks: withName(chunks), bits: size && form.bitsIn?.(size) };
  } catch (error) {
    bytes.return().catch(() => {});
    throw named(error);
  }
}

/** An open file of bits, in any form. It is read once, by one of `chunks`, `start` and `read`. */
export class BitFile {
  readonly name: string;
  readonly kind: InputFile["kind"];
  /** In words, how it is read. */
  readonly form: string;
  /** The bits of one sample, as stated or as the form has them. */
  readonly sampleBits: number;
  readonly isText: boolean;
  /** The bytes of a raw sample, where they only follow from its bits. */
  readonly wordBytes?: number;
  /** Its length, where its size tells that or `measure` has found it. */
  bits?: number;
  /** Once its start has been read: the bits after that, and whether their count stopped early. */
  left: { bits: number; orMore: boolean } = { bits: 0, orMore: false };
  #chunks: AsyncGenerator<Chunk, void>;

  readonly #file: InputFile;
  readonly #options: ReadOptions;

  private constructor(file: InputFile, options: ReadOptions, { form, chunks, bits }: Decoded) {
    this.#file = file;
    this.#options = options;
    this.name = file.name;
    this.kind = file.kind;
    this.form = form.name;
    this.wordBytes = form.wordBytes;
    this.isText = !!form.isText;
    this.sampleBits = form.sampleBits;
    this.bits = bits;
    this.#chunks = chunks;
  }

  /** Opens a file and tells its form. */
  static async open(path: string, options: ReadOptions): Promise<BitFile> {
    const file = await openFile(path, options.role === "extracted" ? "output" : options.role);
    return new BitFile(file, options, await decodeNamed(file, file.chunks, options));
  }

  /** All of its bits. Each chunk is valid until the next is asked for. */
  get chunks(): AsyncIterable<Chunk> {
    return this.#chunks;
  }

  /** Its length, for which it may be read ahead, or if it is long, twice. `mend` ends the refusal of one that is endless. */
  async measure(mend: string): Promise<number> {
    if (this.bits !== undefined) return this.bits;
    if (this.kind === "device") {
      throw new InputError(`${this.name} is a device and may never end; ${mend}`);
    }
    const parts: Chunk[] = [];
    const forget = (): void => parts.splice(0).forEach(({ bytes }) => bytes.fill(0));
    let total = 0;
    try {
      for await (const { bytes, bits } of this.#chunks) {
        total += bits;
        if (total <= MAX_PIPE_BITS) parts.push({ bytes: bytes.slice(), bits });
        else if (this.#file.again) forget();
        else {
          throw new InputError(
            `${this.name} is longer than ${
              commas(MAX_PIPE_BITS)
            } bits, the limit for a pipe read whole; ${mend}`,
          );
        }
      }
    } catch (error) {
      forget();
      throw error;
    }
    if (total <= MAX_PIPE_BITS) this.#chunks = replay(parts);
    else {
      const { form, chunks } = await decodeNamed(
        this.#file,
        await this.#file.again!(),
        this.#options,
      );
      if (form.name !== this.form) {
        throw new InputError(`${this.name} changed while it was read; try again`);
      }
      this.#chunks = chunks;
    }
    return this.bits = total;
  }

  /** Its first `wanted` bits, which it must have. Then it counts the rest, and closes. */
  start(wanted: number, role: "input" | "seed"): AsyncGenerator<Chunk, void> {
    if (this.bits !== undefined) assertLength(role, this.bits, wanted);
    return this.#start(wanted, role);
  }

  async *#start(wanted: number, role: "input" | "seed"): AsyncGenerator<Chunk, void> {
    let total = 0;
    try {
      while (total < wanted) {
        const read = await this.#chunks.next();
        if (read.done) return assertLength(role, total, wanted);
        const bits = Math.min(read.value.bits, wanted - total);
        total += read.value.bits;
        yield { bytes: read.value.bytes.subarray(0, bytesFor(bits)), bits };
      }
      const rest = this.bits === undefined
        ? await this.#countRest()
        : { bits: this.bits - total, orMore: false };
      this.left = { bits: total - wanted + rest.bits, orMore: rest.orMore };
    } finally {
      // That clears the readers' buffers. A silent pipe may hold it up, so it is not waited for.
      const closed = this.#chunks.return().catch(() => {});
      if (this.kind === "file") await closed;
    }
  }

  async #countRest(): Promise<BitFile["left"]> {
    const deadline = performance.now() + COUNTING_MS;
    let bits = 0;
    while (this.kind === "file" || this.kind === "pipe" && performance.now() < deadline) {
      const next = this.#chunks.next();
      const read = await (this.kind === "file" ? next : within(deadline - performance.now(), next));
      if (!read) break;
      if (read.done) return { bits, orMore: false };
      bits += read.value.bits;
    }
    return { bits, orMore: true };
  }

  /** Its first `wanted` bits, in memory that workers can share. */
  async read(wanted: number, role: "input" | "seed"): Promise<Uint8Array> {
    const chunks = this.start(wanted, role);
    if (wanted > MAX_HELD_BITS) {
      throw new InputError(
        `${this.name} is past the limit of ${commas(MAX_HELD_BITS)} bits; plan for shorter blocks`,
      );
    }
    const whole = sharedBytes(bytesFor(wanted));
    let at = 0;
    for await (const { bytes } of chunks) {
      whole.set(bytes, at);
      at += bytes.length;
    }
    return whole;
  }
}
