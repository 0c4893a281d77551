/** A stream of bytes in any form, as a stream of bits. */
import { type Chunk, joinBytes } from "../support/bits.ts";
import { InputError } from "../support/errors.ts";
import { within } from "../support/timing.ts";
import { BitWriter } from "./bit_writer.ts";
import { isGzip } from "./containers/signatures.ts";
import { detectForm, HEAD_BYTES } from "./detect.ts";
import type { Form, ReadOptions } from "./form.ts";

/** After this long, a slow device's form is told from what it has sent. */
const PATIENCE_MS = 200;
/** Comments may fill this much of a file before its data. */
const MOST_HEAD_BYTES = 2 ** 22;

type Read = Promise<IteratorResult<Uint8Array>>;

/** Stands for the form of a file that must be unpacked before its form can be told. */
const GZIP: Form = { name: "gzip", sampleBits: 8 };

function formOf(
  head: Uint8Array,
  complete: boolean,
  options: ReadOptions,
): Promise<Form | undefined> {
  if (options.format === "raw" || !isGzip(head)) return detectForm(head, complete, options);
  if (!options.unpacked) return Promise.resolve(GZIP);
  throw new InputError("it is gzip within gzip; unpack it once first");
}

/** Reads until the form is known. The bytes read so far, and any read under way, are handed back. */
async function readHead(
  input: AsyncIterator<Uint8Array>,
  options: ReadOptions,
): Promise<{ form: Form; head: Uint8Array; next?: Read }> {
  let head = new Uint8Array();
  let deadline = Infinity;
  for (;;) {
    const next = input.next();
    let read = deadline === Infinity
      ? await next
      : await within(deadline - performance.now(), next);
    if (!read) {
      const form = await formOf(head, false, options);
      if (form) return { form, head, next };
      read = await next;
    }
    if (read.done && head.length === 0) {
      throw new InputError("it is empty; check what was to write it");
    }
    if (read.done) return { form: (await formOf(head, true, options))!, head, next };
    const before = head;
    head = joinBytes([before, read.value]);
    before.fill(0);
    deadline = Math.min(deadline, performance.now() + PATIENCE_MS);
    if (head.length < HEAD_BYTES && performance.now() < deadline) continue;
    const form = await formOf(head.subarray(0, HEAD_BYTES), false, options) ??
      (head.length > HEAD_BYTES ? await formOf(head, false, options) : undefined);
    if (form) return { form, head };
    if (head.length > MOST_HEAD_BYTES) {
      throw new InputError(
        "its start holds no data; check the file",
      );
    }
  }
}

/**
 * The form of the input, and its bits. Each chunk, read or given, is valid until the next is asked for.
 * The bits before a fault come first, and then the error.
 */
export async function decode(
  input: AsyncIterator<Uint8Array>,
  options: ReadOptions,
): Promise<{ form: Form; chunks: AsyncGenerator<Chunk, void> }> {
  const { form, head, next } = await readHead(input, options);

  async function* allBytes(): AsyncGenerator<Uint8Array, void> {
    try {
      yield head;
      for (let read = await (next ?? input.next()); !read.done; read = await input.next()) {
        yield read.value;
      }
    } finally {
      head.fill(0);
      input.return?.().catch(() => {});
    }
  }

  if (form === GZIP) {
    const { gunzip } = await import("./containers/gzip.ts");
    const inner = await decode(gunzip(allBytes()), { ...options, unpacked: true });
    return {
      ...inner,
      form: { ...inner.form, name: `gzip of ${inner.form.name}`, bitsIn: undefined },
    };
  }

  async function* chunks(): AsyncGenerator<Chunk, void> {
    const out = new BitWriter();
    const decoder = form.decoder?.(out);
    try {
      for await (const bytes of allBytes()) {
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
  return { form, chunks: chunks() };
}
