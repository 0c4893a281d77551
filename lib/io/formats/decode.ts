/** A stream of bytes in any form, as a stream of bits: inflated, skipped into, read, and cut into samples. */
import { bytesFor, type Chunk, joinBytes } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import { commas, counted } from "../../base/words.ts";
import { BitWriter, chunksWritten } from "./bit_writer.ts";
import type { Compression } from "./containers/inflate.ts";
import { hasZlibHeader, isGzip } from "./containers/signatures.ts";
import { detectForm } from "./detect.ts";
import { HasHeader } from "./fault.ts";
import type { Decoded, Form } from "./form.ts";
import { lookAhead } from "./look_ahead.ts";
import { columnsOf, type ReadOptions } from "./options.ts";
import { thinned } from "./thinning.ts";

/** Comments may fill this much of a file before its data, and other fields of a JSON object this much. */
const MOST_HEAD_BYTES = 2 ** 22;
const MOST_JSON_HEAD_BYTES = 2 ** 27;

/** The most layers of compression and encoding around a file. */
const MOST_WRAPPERS = 4;
/** How much of a file may have to be seen. */
export function mostHeadBytes(options: ReadOptions): number {
  return columnsOf(options).some((column) => typeof column === "string")
    ? MOST_JSON_HEAD_BYTES
    : MOST_HEAD_BYTES;
}

async function compressionOf(
  head: Uint8Array,
  complete: boolean,
): Promise<Compression | false | undefined> {
  if (head.length < 10 && !complete) return undefined;
  if (isGzip(head) === true) return "gzip";
  const kind = isGzip(head) ? "gzip" : hasZlibHeader(head) && "zlib";
  return kind && (await import("./containers/inflate.ts")).inflates(kind, head, complete) && kind;
}

/** Throws if more of a slow stream shows another form than its first bytes did. */
function assertSameForm(first: string, later: string): void {
  if (first === later) return;
  throw new InputError(
    `it paused near its start, and was taken for ${first}, but what came later shows that it ` +
      `is ${later}. Discard any output. Save it to a file first, or name its format with ` +
      `${option("inputFormat")}.`,
  );
}

async function* skipped(
  input: AsyncIterable<Uint8Array>,
  count: number,
): AsyncGenerator<Uint8Array, void> {
  let seen = 0;
  for await (const bytes of input) {
    if (seen + bytes.length > count) yield bytes.subarray(Math.max(0, count - seen));
    seen += bytes.length;
  }
  if (seen > count) return;
  throw new InputError(
    `it has ${counted(seen, "byte")}, so nothing follows the first ${commas(count)}. Skip ` +
      "fewer bytes.",
  );
}

function bitsOf(form: Form, input: AsyncIterable<Uint8Array>, { column }: ReadOptions): Decoded {
  const out = new BitWriter();
  const decoder = form.decoder?.(out);
  async function* work(): AsyncGenerator<Chunk | void> {
    for await (const bytes of input) {
      decoder?.push(bytes);
      yield decoder ? undefined : { bytes, bits: 8 * bytes.length };
    }
    decoder?.end();
    if (column && decoder && out.isUnused) {
      throw new InputError(
        `it has no values in column ${column}. Check the file, or pick another column.`,
      );
    }
  }
  return { form, chunks: chunksWritten(out, work()), account: decoder?.account };
}

/** The options for what a wrapper holds. */
function within(wrapper: string, options: ReadOptions): ReadOptions {
  const wrappers = [...options.wrappers ?? [], wrapper];
  if (wrappers.length <= MOST_WRAPPERS) return { ...options, wrappers };
  throw new InputError(
    `it is ${wrappers.join(" of ")}, which is too many layers. Unpack it yourself first.`,
  );
}

/** Reads the bytes that hex or base64 encodes, as if they were a file. */
async function decodeEncoded(
  { form, chunks, account }: Decoded,
  options: ReadOptions,
): Promise<Decoded> {
  const notation = form.format;
  const reworded = (error: InputError): string =>
    `once its ${notation} is decoded, ` +
    `${error.message}${error instanceof HasHeader ? " Decode the file first." : ""}`;
  let half: Chunk | undefined;
  let ownFault: unknown;
  async function* bytes(): AsyncGenerator<Uint8Array, void> {
    try {
      for await (const { bytes, bits } of chunks) {
        if (bits % 8) half = { bytes: bytes.slice(-1), bits: bits % 8 };
        if (bits >= 8) yield bytes.subarray(0, Math.floor(bits / 8));
      }
    } catch (error) {
      throw ownFault = error;
    }
  }
  const inner = await decode(bytes(), {
    ...within(notation, options),
    inputFormat: "auto",
    column: options.recordBytes ? options.column : undefined,
    areBytes: options.role !== "input" || options.inputFormat === notation,
  }).catch((error) => {
    throw error instanceof InputError && error !== ownFault
      ? new InputError(reworded(error))
      : error;
  });
  const { name, isRaw, decoder, hasChecksum, sampleBits } = inner.form;
  const isPlain = isRaw && !decoder && !hasChecksum;
  async function* all(): Decoded["chunks"] {
    yield* inner.chunks;
    if (half && !isPlain) {
      throw new InputError("it ends with half a byte. It may have been cut short.");
    }
    if (half) yield half;
  }
  const whole = isPlain ? form.name : form.name.replace(notation, () => `${notation} of ${name}`);
  return {
    account,
    chunks: all(),
    form: {
      ...form,
      name: whole,
      sampleBits,
      hasChecksum,
      wordBytes: inner.form.wordBytes,
      encodesBytes: isRaw,
    },
  };
}

/** Only whole samples of some width. A few bytes are held back until they end with one. */
async function* wholeSamples(
  chunks: AsyncIterable<Chunk>,
  width: number,
): AsyncGenerator<Chunk, void> {
  const groupBits = 8 * width / Math.min(8, width & -width);
  let all = new Uint8Array();
  let held: Chunk = { bytes: all, bits: 0 };
  const rest = (): Chunk => {
    const bits = held.bits - held.bits % width;
    if (bits % 8) held.bytes[bits >> 3] &= 0xff00 >> bits % 8;
    return { bytes: held.bytes.subarray(0, bytesFor(bits)), bits };
  };
  try {
    for await (const chunk of chunks) {
      const before = all;
      all = joinBytes([held.bytes, chunk.bytes]);
      before.fill(0);
      const total = held.bits + chunk.bits;
      const bits = total - total % groupBits;
      held = { bytes: all.subarray(bits / 8), bits: total - bits };
      yield { bytes: all.subarray(0, bits / 8), bits };
    }
    yield rest();
  } finally {
    all.fill(0);
  }
}

async function decodePlain(
  input: AsyncIterator<Uint8Array>,
  options: ReadOptions,
): Promise<Decoded> {
  const { packed, sampleBits: width = 8 } = options;
  const inner = packed
    ? { ...options, sampleBits: undefined, packed: false, infersWidth: true }
    : options;
  const judge = (head: Uint8Array, complete: boolean) => detectForm(head, complete, inner);
  let hasWarned = false;
  const warnOf = ({ doubt }: Form): void => {
    if (doubt && !hasWarned) options.onWarning?.(doubt);
    hasWarned ||= !!doubt;
  };
  const { verdict, bytes } = await lookAhead(
    input,
    judge,
    mostHeadBytes(options),
    (first, later) => {
      assertSameForm(first.name, later.name);
      warnOf(later);
    },
  );
  warnOf(verdict);
  const outer = bitsOf(verdict, bytes, options);
  const decoded = verdict.encodesBytes ? await decodeEncoded(outer, inner) : outer;
  if (!packed) return decoded;
  const { form, form: { bitsIn } } = decoded;
  return {
    ...decoded,
    form: {
      ...form,
      name: `${width}-bit samples, packed in ${form.name}`,
      sampleBits: width,
      wordBytes: undefined,
      bitsIn: bitsIn && ((fileBytes) => width * Math.floor(bitsIn(fileBytes) / width)),
    },
    chunks: wholeSamples(decoded.chunks, width),
  };
}

async function decodeSkipped(
  bytes: AsyncGenerator<Uint8Array, void>,
  options: ReadOptions,
): Promise<Decoded> {
  const { skipBytes } = options;
  if (!skipBytes) return await decodePlain(bytes, options);
  const { form, ...rest } = await decode(skipped(bytes, skipBytes), {
    ...options,
    skipBytes: 0,
    skipped: skipBytes,
  });
  const { bitsIn } = form;
  const name = `${form.name}, after ${counted(skipBytes, "byte")}`;
  return {
    ...rest,
    form: { ...form, name, bitsIn: bitsIn && ((fileBytes) => bitsIn(fileBytes - skipBytes)) },
  };
}

/**
 * The form of the input, and its bits. Each chunk, read or given, is valid until the next is asked for, and
 * those that are given may be overwritten. The bits before a fault come first, and then the error.
 */
export async function decode(
  input: AsyncGenerator<Uint8Array, void>,
  options: ReadOptions,
): Promise<Decoded> {
  if (options.every) {
    return thinned(await decode(input, { ...options, every: undefined }), options.every);
  }
  if (options.inputFormat === "raw") return await decodeSkipped(input, options);
  const { verdict: kind, bytes } = await lookAhead(
    input,
    compressionOf,
    MOST_HEAD_BYTES,
    (first, later) => assertSameForm(first || "uncompressed data", later || "uncompressed data"),
  );
  if (!kind) return await decodeSkipped(bytes, options);
  const { inflated } = await import("./containers/inflate.ts");
  const { form, ...rest } = await decode(inflated(bytes, kind), {
    ...within(kind, options),
    areBytes: false,
  });
  return {
    ...rest,
    form: { ...form, name: `${kind} of ${form.name}`, bitsIn: undefined, hasChecksum: true },
  };
}
