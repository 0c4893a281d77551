/** A file of bits in any form, wherever its bytes come from. */
import { assertLength } from "../../base/arguments.ts";
import { bytesFor, type Chunk, joinBytes, startOf } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import { sharedBytes } from "../../base/shared_memory.ts";
import { within } from "../../base/timing.ts";
import { MAX_HELD_BITS, MAX_PIPE_BITS } from "../../base/types/limits.ts";
import { commas } from "../../base/words.ts";
import type { Reported } from "./as_reported.ts";
import { type ByteFile, byteFileOf, type Input } from "./byte_file.ts";
import { decode } from "./decode.ts";
import { Unreadable } from "./fault.ts";
import type { Decoded, Form, Format } from "./form.ts";
import { assertReading, readingOf, type ReadOptions, type SourceOptions } from "./options.ts";

/** How long the rest of a pipe is counted for, once enough has been read. */
const COUNTING_MS = 250;

/** Some chunks that were read ahead, and then the rest. */
async function* replay(
  parts: Chunk[],
  rest?: AsyncGenerator<Chunk, void>,
): AsyncGenerator<Chunk, void> {
  try {
    yield* parts;
    if (rest) yield* rest;
  } finally {
    rest?.return().catch(() => {});
    for (const { bytes } of parts) bytes.fill(0);
  }
}

/** A refusal with the file's name in it. */
function named(error: unknown, name: string): unknown {
  const isNameless = error instanceof InputError && !(error instanceof Unreadable);
  return isNameless ? new Unreadable(`${name}: ${error.message}`) : error;
}

/** Packed bits that come a chunk at a time. */
export type Chunks = AsyncIterable<Chunk> & { close(): void };

/** What `BitSource` needs to know of the place that its bits come from. */
export type Origin = Omit<ByteFile, "chunks">;

/** How a file is read in another form than its report's. */
export interface Departure {
  /** Whether it seems to be the report's own file even so. */
  readonly isSameFile: boolean;
  readonly message: string;
}

/** An open file of bits, in any form. It is read once, by one of `chunks`, `start` and `read`. */
export class BitSource {
  readonly name: string;
  readonly #file: Origin;
  readonly kind: ByteFile["kind"];
  /** In words, how it is read. */
  readonly form: string;
  readonly format: Format;
  /** The options that it is read with. */
  readonly reading: SourceOptions;
  readonly departure?: Departure;
  /** The size of a file whose size tells nothing of its bits. */
  readonly rawBytes?: number;
  /** The bits of one sample, as stated or as the form has them. */
  readonly sampleBits: number;
  readonly isText: boolean;
  readonly isBitList: boolean;
  /** Whether it is plain bytes that were given no width, and so are taken as packed bits. */
  readonly isPlain: boolean;
  /** Its bits, if all that a run takes of them are in memory. */
  held?: Uint8Array;
  /** Whether its samples are cut from plain bytes, which could be cut in another way. */
  readonly holdsBytes: boolean;
  /** The bytes that hold a raw sample. */
  readonly wordBytes?: number;
  /** Its length, where its size tells that or `measure` has found it. */
  bits?: number;
  /** Once its start has been read: the bits after that, and whether their count stopped early. */
  left: { bits: number; orMore: boolean } = { bits: 0, orMore: false };
  #chunks: AsyncGenerator<Chunk, void>;
  #hasBegun = false;
  #hasEnded = false;
  #isTaken = false;
  /** Set once a run has taken it. No other run may then read or close it. */
  isClaimed = false;

  readonly #options: ReadOptions;
  readonly #form: Form;
  readonly #account?: () => string;

  constructor(
    file: Origin,
    options: ReadOptions,
    { form, chunks, account }: Decoded,
    departure?: Departure,
  ) {
    this.#file = file;
    this.#options = options;
    this.#form = form;
    this.name = file.name;
    this.kind = file.kind;
    this.form = form.name;
    this.format = form.format;
    this.isBitList = !!form.isBitList;
    this.isPlain = (!!(form.isRaw || form.encodesBytes) || form.format === "memory") &&
      !options.sampleBits;
    this.#account = account;
    this.reading = readingOf(options);
    this.departure = departure;
    this.rawBytes = form.isRaw && form.bitsIn ? file.size : undefined;
    this.wordBytes = form.wordBytes;
    this.isText = !!form.isText;
    this.holdsBytes = !!(form.isRaw || form.encodesBytes);
    this.sampleBits = form.sampleBits;
    this.bits = file.size && form.bitsIn?.(file.size);
    this.#chunks = this.#watched(chunks);
  }

  /**
   * Packed bits that came from no file, and are left as they are. Without a `reading`, nobody has said
   * how they are packed.
   */
  static of(bits: Chunk | Chunks, reading: SourceOptions = {}): BitSource {
    const held = "bytes" in bits ? bits : undefined;
    async function* chunks(): Decoded["chunks"] {
      yield* "bytes" in bits
        ? [{ ...bits, bytes: bits.bytes.subarray(0, bytesFor(bits.bits)) }]
        : bits;
    }
    const source = new BitSource(
      { name: "the input", kind: held ? "file" : "device", close: (bits as Chunks).close },
      { role: "input", ...reading },
      {
        form: {
          name: "bits in memory",
          format: "memory",
          sampleBits: reading.sampleBits ?? 8,
          wordBytes: reading.sampleBits ? undefined : 1,
        },
        chunks: chunks(),
      },
    );
    source.bits = held?.bits;
    source.held = held?.bytes;
    return source;
  }

  /** Tells a file's form, unless it is open already. Where a report speaks of the file, it is read as that says. */
  static async open(
    input: Input | BitSource,
    { onWarning, ...given }: ReadOptions,
    reported?: Reported,
  ): Promise<BitSource> {
    if (input instanceof BitSource) return input;
    assertReading(given);
    const file = byteFileOf(input, given.role);
    const warning = (options: ReadOptions): ReadOptions => ({
      ...options,
      onWarning: (message) => onWarning?.(`${file.name}: ${message}`),
    });
    try {
      if (!reported) return new BitSource(file, given, await decode(file.chunks, warning(given)));
      const { asReported } = await import("./as_reported.ts");
      const { verdict: { options, departs }, bytes } = await asReported(
        file.chunks,
        file.size,
        given,
        reported,
      );
      const decoded = await decode(bytes, warning(options));
      const departure = departs && {
        isSameFile: departs.isSameFile,
        message: `${file.name} is read as ${decoded.form.name}, and the report's was read as ` +
          `${reported.form} (${departs.flags || "with no flags"})`,
      };
      return new BitSource(file, options, decoded, departure);
    } catch (error) {
      file.chunks.return().catch(() => {});
      file.close?.();
      throw named(error, file.name);
    }
  }

  async *#watched(chunks: AsyncIterable<Chunk>): AsyncGenerator<Chunk, void> {
    try {
      this.#hasBegun = true;
      yield* chunks;
      this.#hasEnded = true;
    } catch (error) {
      throw named(error, this.name);
    }
  }

  /** How it is read, with all there is to say. For a text, that includes the count of its lines so far. */
  get description(): string {
    const { name, remark } = this.#form;
    return name + (remark ? `, ${remark}` : "") + (this.#account ? ` (${this.#account()})` : "");
  }
  /** Once it has been read: what could not be made sure of. */
  get caveat(): string | undefined {
    const isOpen = this.#form.hasChecksum && !this.#hasEnded;
    return isOpen ? "its checksum was not reached, so damage may have gone unseen" : undefined;
  }

  /** All of its bits. Each chunk is valid until the next is asked for. */
  get chunks(): AsyncIterable<Chunk> {
    return this.#chunks;
  }

  /** Its length, for which it may be read ahead, or if it is long, twice. `advice` ends the refusal of one that is endless. */
  async measure(advice: string): Promise<number> {
    if (this.bits !== undefined) return this.bits;
    if (this.kind === "device") {
      throw new InputError(`${this.name} is a device and may never end. ${advice}`);
    }
    let { bits } = await this.#readAhead(MAX_PIPE_BITS + 1);
    if (bits <= MAX_PIPE_BITS) return this.bits = bits;
    bits = 0;
    for await (const chunk of this.#chunks) {
      if (this.#file.again) bits += chunk.bits;
      else {
        throw new InputError(
          `${this.name} is longer than ${commas(MAX_PIPE_BITS)} bits, which is the most that ` +
            `is read from a pipe to find its length. ${advice}`,
        );
      }
    }
    const { form, chunks } = await decode(await this.#file.again!(), this.#options);
    if (form.format !== this.format || form.sampleBits !== this.sampleBits) {
      throw new InputError(`${this.name} changed while it was read. Try again.`);
    }
    this.#chunks = this.#watched(chunks);
    return this.bits = bits;
  }

  /** Reads `wanted` bits or more, unless it ends sooner. They all stay to be read. */
  async #readAhead(wanted: number): Promise<{ parts: Chunk[]; bits: number }> {
    const parts: Chunk[] = [];
    const rest = this.#chunks;
    let bits = 0;
    this.#chunks = replay(parts, rest);
    try {
      for (let read; bits < wanted && !(read = await rest.next()).done; bits += read.value.bits) {
        parts.push({ bytes: read.value.bytes.slice(), bits: read.value.bits });
      }
      return { parts, bits };
    } catch (error) {
      for (const { bytes } of parts) bytes.fill(0);
      throw error;
    }
  }

  /** Lets go of the file, and clears what was read ahead. A silent pipe may hold that up, so it is not waited for. */
  close(): void {
    const chunks = this.#chunks;
    this.#file.close?.();
    // A reader that has not begun would not clean up, so it is taken to its first chunk.
    if (!this.#hasBegun) chunks.next().catch(() => {});
    chunks.return().catch(() => {});
  }

  /** Its length, unless that is at least `most`. It is read ahead so far. */
  async lengthUpTo(most: number): Promise<number> {
    return (await this.#readAhead(most)).bits;
  }

  /** A copy of what `#readAhead` reads. */
  async peek(wanted: number): Promise<Chunk> {
    const { parts, bits } = await this.#readAhead(wanted);
    return { bytes: joinBytes(parts.map(({ bytes }) => bytes)), bits };
  }

  /** Its first `wanted` bits, which it must have. Then it counts the rest, and closes. */
  start(wanted: number, role: "input" | "seed"): AsyncGenerator<Chunk, void> {
    if (this.#isTaken) throw new InputError(`${this.name} has been read already. Open it again.`);
    this.#isTaken = true;
    if (this.bits !== undefined) assertLength(role, this.bits, wanted);
    return this.#start(wanted, role);
  }

  async *#start(wanted: number, role: "input" | "seed"): AsyncGenerator<Chunk, void> {
    try {
      const total = yield* startOf(this.#chunks, wanted);
      assertLength(role, total, wanted);
      // What follows the last sample may show that they were not all.
      const rest = this.bits === undefined || this.bits === total && this.#form.decoder
        ? await this.#countRest()
        : { bits: this.bits - total, orMore: false };
      this.left = { bits: total - wanted + rest.bits, orMore: rest.orMore };
    } finally {
      // That clears the readers' buffers. A silent pipe may hold it up, so it is not waited for.
      const closed = this.#chunks.return().catch(() => {});
      if (this.kind === "file") await closed;
      this.#file.close?.();
    }
  }

  async #countRest(): Promise<BitSource["left"]> {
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
        `${this.name} is above the limit of ${commas(MAX_HELD_BITS)} bits. Use shorter blocks.`,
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

  /** Its first bits, up to `most`, and whether more follow. It reads no further. */
  async readUpTo(most: number): Promise<Chunk & { more: boolean }> {
    const { bytes, bits } = await this.peek(most + 1);
    const kept = Math.min(bits, most);
    return { bytes: bytes.subarray(0, bytesFor(kept)), bits: kept, more: bits > most };
  }

  /** All of its bits, in a buffer of their own. */
  async readAll(
    advice = "Pass it as a Uint8Array, or pass the source to extract.",
  ): Promise<{ bytes: Uint8Array; bits: number }> {
    const bits = await this.measure(advice);
    const shared = await this.read(bits, "input");
    const bytes = new Uint8Array(shared);
    shared.fill(0);
    return { bytes, bits };
  }
}
