/** PCM samples in a WAV file, as wide as it says they are. */
import { InputError } from "../../support/errors.ts";
import { MAX_SAMPLE_BYTES } from "../../support/limits.ts";
import { commas, counted } from "../../support/words.ts";
import { wordDecoder, type WordLayout } from "../binary.ts";
import { byteText, type Form, type ReadOptions, windowOf } from "../form.ts";
import { sampleNotes } from "../sample_writer.ts";
import { isWav } from "./signatures.ts";

const PCM = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;

interface Header {
  readonly encoding: number;
  readonly channels: number;
  /** The bytes of one sample of every channel. */
  readonly frameBytes: number;
  readonly bits: number;
  /** Where the samples begin, and their bytes if the header knows. */
  readonly start: number;
  readonly size?: number;
}

function damaged(): Error {
  return new InputError("it has no whole WAV header; save or copy it again");
}

/** A recorder that writes to a pipe cannot go back, and leaves 0, or about 2^31 or 2^32. */
function isPlaceholder(size: number): boolean {
  return size === 0 || size >= 0x7fff0000 && size <= 0x80000000 || size >= 0xffffff00;
}

/** The header, if `head` holds all of it. */
function parseHeader(head: Uint8Array): Header | undefined {
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  const short = (at: number): number => view.getUint16(at, true);
  let format: Omit<Header, "start"> | undefined;
  for (let at = 12; at + 8 <= head.length;) {
    const name = byteText(head.subarray(at), 4);
    const size = view.getUint32(at + 4, true);
    at += 8;
    if (name === "data") {
      if (!format) throw damaged();
      const isEmpty = size === 0 && view.getUint32(4, true) > at &&
        !isPlaceholder(view.getUint32(4, true));
      return { ...format, start: at, size: isPlaceholder(size) && !isEmpty ? undefined : size };
    }
    if (name === "fmt " && size >= 16 && at + size <= head.length) {
      const extended = short(at) === EXTENSIBLE && size >= 26;
      format = {
        encoding: short(extended ? at + 24 : at),
        channels: short(at + 2),
        frameBytes: short(at + 12),
        bits: extended && short(at + 18) || short(at + 14),
      };
    }
    at += size + size % 2;
  }
}

function layoutOf(
  { encoding, channels, frameBytes, bits }: Header,
  options: ReadOptions,
): WordLayout {
  const { column, sampleBits = bits } = options;
  const bytes = frameBytes / channels;
  if (encoding !== PCM) {
    throw new InputError(
      `it is a WAV file of ${encoding === FLOAT ? "floating-point" : "compressed"} samples; ` +
        "record whole numbers, as PCM",
    );
  }
  if (!Number.isInteger(bytes) || bytes > MAX_SAMPLE_BYTES || bits < 1 || bits > 8 * bytes) {
    throw damaged();
  }
  if (sampleBits > bits) {
    throw new InputError(`it is a WAV file whose samples have ${bits} bits; state no larger width`);
  }
  // Channels often carry the same signal, which must not count twice by default.
  if (column ? column > channels : channels > 1 && options.format !== "wav") {
    const mend = column ? "pick one that it has" : "pick one with --column N";
    throw new InputError(`it is a WAV file of ${counted(channels, "channel")}; ${mend}`);
  }
  const picked = column ? { stride: channels, lane: column - 1 } : {};
  const padding = 8 * bytes - bits;
  return { bits: sampleBits, bytes, littleEndian: true, signed: bytes > 1, padding, ...picked };
}

/** The form of the WAV file that begins with `head`, or nothing if more must be seen. */
export function wavForm(head: Uint8Array, complete: boolean, given: ReadOptions): Form | undefined {
  if (!isWav(head)) throw damaged();
  const header = parseHeader(head);
  if (!header && complete) throw damaged();
  if (!header) return undefined;
  const layout = layoutOf(header, given);
  const options = { ...given, sampleBits: layout.bits };
  const { start, size = Infinity } = header;
  const bytesIn = (fileBytes: number): number => {
    if (size === Infinity || fileBytes >= start + size) return Math.min(size, fileBytes - start);
    throw new InputError(
      `its WAV header promises ${commas(size)} bytes of samples and it has ` +
        `${commas(fileBytes - start)}; save or copy it again`,
    );
  };
  const channel = given.column ? `, channel ${given.column}` : "";
  return {
    name: `WAV of ${layout.bits}-bit samples${channel}${sampleNotes(options)}`,
    sampleBits: layout.bits,
    bitsIn: (fileBytes) =>
      Math.floor(bytesIn(fileBytes) / layout.bytes / (layout.stride ?? 1)) * layout.bits,
    decoder: (out) => windowOf(wordDecoder(out, layout, options), start, size, bytesIn),
  };
}
