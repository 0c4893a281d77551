/**
 * gzip and zlib, as streams. The platforms' own inflaters do not tell where a stream ended and what followed it,
 * so this takes pako's.
 */
import * as pako from "pako";
import { InputError } from "../../../base/errors.ts";

/** The two wrappers of deflate. */
export type Compression = "gzip" | "zlib";

const WINDOW_BITS = { gzip: 31, zlib: 15 };
const OUTPUT_BYTES = 2 ** 18;
/**
 * Random bytes that pass for a zlib header, one file in 2,000, fail to inflate within about 150 bytes. A
 * stored block can be 64 KiB of anything, so it counts only with what follows it.
 */
const TELLING_BYTES = { coded: 1024, stored: 2 ** 16 + 1024, cutShort: 256 };

/** One stream after another. */
class Inflater {
  readonly stream = new pako.ZStream();
  /** Whether a stream has just ended with the right checksum. */
  hasEnded = false;
  fault?: string;

  constructor(kind: Compression) {
    pako.zlibInflateInit2(this.stream, WINDOW_BITS[kind]);
    this.stream.output = new Uint8Array(OUTPUT_BYTES);
  }

  /** What some bytes inflate to, up to a fault or the stream's end. The bytes after that stay in `avail_in`. */
  *push(bytes: Uint8Array): Generator<Uint8Array> {
    const { stream } = this;
    Object.assign(stream, { input: bytes, next_in: 0, avail_in: bytes.length });
    do {
      Object.assign(stream, { next_out: 0, avail_out: OUTPUT_BYTES });
      const status = pako.zlibInflate(stream, pako.Z_NO_FLUSH);
      this.hasEnded = status === pako.Z_STREAM_END;
      if (!this.hasEnded && status !== pako.Z_OK && status !== pako.Z_BUF_ERROR) {
        this.fault = stream.msg || "it needs a dictionary";
        return;
      }
      if (stream.next_out) yield stream.output.subarray(0, stream.next_out);
    } while (!this.hasEnded && (stream.avail_in > 0 || stream.avail_out === 0));
  }

  clear(): void {
    this.stream.output.fill(0);
    this.stream.state?.window?.fill(0);
  }
}

/** Whether a file with a fitting header is such a stream, whole or damaged, or nothing if more must be seen. */
export function inflates(
  kind: Compression,
  head: Uint8Array,
  complete: boolean,
): boolean | undefined {
  const telling = TELLING_BYTES[kind === "zlib" && head[2] >> 1 & 3 ? "coded" : "stored"];
  const inflater = new Inflater(kind);
  for (const _ of inflater.push(head.subarray(0, telling)));
  inflater.clear();
  const { hasEnded, fault, stream } = inflater;
  if (hasEnded) return true;
  // A stream that goes on to the file's very last byte, and fails only its checksum, is no accident.
  if (fault) return complete && stream.total_in === head.length && fault === "incorrect data check";
  if (head.length >= telling) return true;
  if (!complete) return undefined;
  if (kind === "gzip") return stream.total_out > TELLING_BYTES.cutShort;
  // It was cut short. The usual header, and a stored block's length and its complement, fix 36 bits.
  if (telling === TELLING_BYTES.stored) return head[0] === 0x78 && head[2] < 2 && head.length > 7;
  return head.length > TELLING_BYTES.cutShort;
}

/** The inflated bytes of one stream or several. Each checksum is tested at its stream's end. */
export async function* inflated(
  input: AsyncIterable<Uint8Array>,
  kind: Compression,
): AsyncGenerator<Uint8Array, void> {
  const inflater = new Inflater(kind);
  const damaged = (fault: string): Error =>
    new InputError(`its ${kind} data is damaged or cut short (${fault}). Copy it again.`);
  const followed = (): Error =>
    new InputError(
      `its ${kind} data is whole, but is followed by bytes that begin no ${kind} stream, such as text or a ` +
        "gap between two streams. Cut those bytes off, or join the parts with nothing between them.",
    );
  let isPadded = false;
  let streams = 0;
  try {
    for await (let bytes of input) {
      while (bytes.length > 0) {
        // Zeros may fill up the file's end, as on a tape.
        isPadded ||= inflater.hasEnded && bytes[0] === 0;
        if (isPadded && bytes.some((byte) => byte !== 0)) throw followed();
        if (isPadded) break;
        if (inflater.hasEnded) pako.zlibInflateReset(inflater.stream);
        yield* inflater.push(bytes);
        if (inflater.fault) {
          throw streams && inflater.stream.total_in <= 2 ? followed() : damaged(inflater.fault);
        }
        streams += Number(inflater.hasEnded);
        bytes = bytes.subarray(bytes.length - inflater.stream.avail_in);
      }
    }
    if (inflater.hasEnded) return;
    throw streams && inflater.stream.total_in < 2 ? followed() : damaged("it ends too soon");
  } finally {
    inflater.clear();
  }
}
