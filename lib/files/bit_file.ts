/** A file of bits in any form, as a stream or in memory. */
import { decode } from "../formats/decode.ts";
import type { ReadOptions } from "../formats/form.ts";
import { bytesFor, sharedBytes } from "../support/bits.ts";
import type { Chunk } from "../support/block_cutter.ts";
import { InputError } from "../support/errors.ts";
import { MAX_INPUT_BITS, MAX_PIPE_BITS } from "../support/limits.ts";
import { within } from "../support/timing.ts";
import { commas } from "../support/words.ts";
import { type InputFile, openFile } from "./input_file.ts";

/** How long the rest of a pipe is counted for, once enough has been read. */
const COUNTING_MS = 250;

/** An open file whose form is known. */
export interface BitFile extends Pick<InputFile, "name" | "kind"> {
  readonly form: string;
  /** Its length, where that is known without reading it. */
  readonly bits?: number;
  readonly chunks: AsyncGenerator<Chunk, void>;
}

/** The start of a file, in memory that workers can share. */
export interface HeldBits extends Chunk {
  /** The bits of the file after those. */
  readonly leftBits: number;
  /** Whether the count of those stopped before the end. */
  readonly moreLeft: boolean;
}

/** Opens a file and tells its form. */
export async function openBits(path: string, options: ReadOptions): Promise<BitFile> {
  const { name, kind, size, chunks: bytes } = await openFile(
    path,
    options.role === "extracted" ? "output" : options.role,
  );
  const named = (error: unknown): unknown =>
    error instanceof InputError && !error.message.includes(name)
      ? new InputError(`${name}: ${error.message}`)
      : error;
  try {
    const { form, chunks } = await decode(bytes, options);
    const all = async function* (): AsyncGenerator<Chunk, void> {
      try {
        yield* chunks;
      } catch (error) {
        throw named(error);
      }
    };
    return { name, kind, form: form.name, bits: size && form.bitsIn?.(size), chunks: all() };
  } catch (error) {
    throw named(error);
  }
}

/** Reads the first `wanted` bits, or all that there are, and counts the rest. */
export async function readStart(file: BitFile, wanted: number): Promise<HeldBits> {
  const bytes = sharedBytes(bytesFor(Math.min(wanted, file.bits ?? wanted)));
  let total = 0;
  let read: IteratorResult<Chunk> | undefined;
  while (total < wanted && !(read = await file.chunks.next()).done) {
    bytes.set(
      read.value.bytes.subarray(0, Math.max(0, bytes.length - total / 8)),
      Math.min(bytes.length, Math.ceil(total / 8)),
    );
    total += read.value.bits;
  }
  const bits = Math.min(total, wanted, 8 * bytes.length);
  if (file.bits !== undefined) return { bytes, bits, leftBits: file.bits - bits, moreLeft: false };

  const deadline = performance.now() + COUNTING_MS;
  while (!read?.done) {
    if (file.kind === "file") read = await file.chunks.next();
    else if (file.kind === "device" || performance.now() > deadline) break;
    else if (!(read = await within(deadline - performance.now(), file.chunks.next()))) break;
    if (!read.done) total += read.value.bits;
  }
  return { bytes, bits, leftBits: total - bits, moreLeft: !read?.done };
}

/** Reads a whole file. `mend` ends the refusal of one that is too long or endless. */
export async function readWhole(file: BitFile, mend: string): Promise<HeldBits> {
  if (file.kind === "device") {
    throw new InputError(`${file.name} is a device and may never end; ${mend}`);
  }
  const limit = file.kind === "file" ? MAX_INPUT_BITS : MAX_PIPE_BITS;
  const tooLong = (): Error =>
    new InputError(
      `${file.name} is longer than ${
        commas(limit)
      } bits, the limit for a ${file.kind} read whole; ${mend}`,
    );
  if (file.bits !== undefined) {
    if (file.bits > limit) throw tooLong();
    return await readStart(file, file.bits);
  }
  const parts: Uint8Array[] = [];
  let bits = 0;
  for await (const chunk of file.chunks) {
    bits += chunk.bits;
    if (bits > limit) throw tooLong();
    parts.push(chunk.bytes.slice());
  }
  const bytes = sharedBytes(bytesFor(bits));
  parts.reduce((at, part) => (bytes.set(part, at), part.fill(0), at + part.length), 0);
  return { bytes, bits, leftBits: 0, moreLeft: false };
}
