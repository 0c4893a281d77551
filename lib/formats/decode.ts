/** A stream of bytes in any form, as a stream of bits: inflated, skipped into, read, and cut into samples. */
import { bytesFor, type Chunk, joinBytes } from "../support/bits.ts";
import { InputError } from "../support/errors.ts";
import { commas, counted } from "../support/words.ts";
import { BitWriter } from "./bit_writer.ts";
import type { Compression } from "./containers/inflate.ts";
import { hasZlibHeader, isGzip } from "./containers/signatures.ts";
import { detectForm } from "./detect.ts";
import { encodedStart, samplesWithin } from "./encoded_bytes.ts";
import type { Form } from "./form.ts";
import { lookAhead } from "./look_ahead.ts";
import { columnsOf, type ReadOptions } from "./options.ts";

/** Comments may fill this much of a file before its data, and other fields of a JSON object this much. */
const MOST_HEAD_BYTES = 2 ** 22;
const MOST_JSON_HEAD_BYTES = 2 ** 27;

/** Hex or base64 of this length shows whether its bytes are compressed. */
const MOST_ENCODED_HEAD_BYTES = 2 ** 19;
/** A form, and its bits. */
export interface Decoded {
  readonly form: Form;
  readonly chunks: AsyncGenerator<Chunk, void>;
  /** For text: how many lines of each kind have been read. */
  readonly account?: () => string;
}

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
  if (isGzip(head)) return "gzip";
  return hasZlibHeader(head) && (await import("./containers/inflate.ts")).isZlib(head, complete) &&
    "zlib";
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
    `it has ${counted(seen, "byte")}, so nothing follows the first ${
      commas(count)
    }. Skip fewer bytes.`,
  );
}

function bitsOf(form: Form, input: AsyncIterable<Uint8Array>): Decoded {
  const out = new BitWriter();
  const decoder = form.decoder?.(out);
  async function* chunks(): Decoded["chunks"] {
    try {
      for await (const bytes of input) {
        decoder?.push(bytes);
        yield decoder ? out.take() : { bytes, bits: 8 * bytes.length };
      }
      decoder?.end();
      yield out.takeRest();
    } catch (error) {
      yield out.takeRest();
      throw error;
    } finally {
      out.clear();
    }
  }
  return { form, chunks: chunks(), account: decoder?.account };
}

/** Reads the compressed file that a text encodes. */
async function decodeEncoded(
  { form, chunks, account }: Decoded,
  options: ReadOptions,
): Promise<Decoded> {
  async function* bytes(): AsyncGenerator<Uint8Array, void> {
    for await (const chunk of chunks) if (chunk.bits) yield chunk.bytes;
  }
  const column = options.recordBytes ? options.column : undefined;
  const inner = await decode(bytes(), { ...options, inputFormat: "auto", column });
  const name = form.name.replace(/^\w+/, (notation) => `${notation} of ${inner.form.name}`);
  return { account, ...inner, form: { ...inner.form, name, isRaw: undefined } };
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
  const inner = packed ? { ...options, sampleBits: undefined, infersWidth: true } : options;
  async function judge(
    head: Uint8Array,
    complete: boolean,
  ): Promise<{ found: Form; isCompressed?: boolean } | undefined> {
    const found = await detectForm(head, complete, inner);
    if (!found?.encodesBytes) return found && { found };
    const start = encodedStart(found, head);
    const compression = await compressionOf(start, complete).finally(() => start.fill(0));
    if (compression === undefined && head.length < MOST_ENCODED_HEAD_BYTES) return undefined;
    return compression ? { found, isCompressed: true } : { found: samplesWithin(found, inner) };
  }
  const { verdict: { found: form, isCompressed }, bytes } = await lookAhead(
    input,
    judge,
    mostHeadBytes(options),
  );
  if (form.doubt) options.onWarning?.(form.doubt);
  const decoded = bitsOf(form, bytes);
  if (isCompressed) return await decodeEncoded(decoded, options);
  if (!packed) return decoded;
  const { bitsIn } = form;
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
  if (options.inputFormat === "raw") return await decodeSkipped(input, options);
  const { verdict: kind, bytes } = await lookAhead(input, compressionOf, MOST_HEAD_BYTES);
  if (!kind) return await decodeSkipped(bytes, options);
  if (options.unpacked) {
    throw new InputError(`it is ${kind} within gzip or zlib. Unpack it once yourself first.`);
  }
  const { inflated } = await import("./containers/inflate.ts");
  const { form, ...rest } = await decode(inflated(bytes, kind), {
    ...options,
    unpacked: true,
  });
  return {
    ...rest,
    form: { ...form, name: `${kind} of ${form.name}`, bitsIn: undefined, hasChecksum: true },
  };
}
