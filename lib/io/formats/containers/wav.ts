/** PCM samples in a WAV file, as wide as it says they are. */
import { InputError } from "../../../base/errors.ts";
import { option } from "../../../base/options/spelling.ts";
import { MAX_SAMPLE_BYTES } from "../../../base/types/limits.ts";
import { commas, counted } from "../../../base/words.ts";
import {
  assertWithin,
  bitsOfRows,
  integerReader,
  pickWords,
  type Table,
  tableDecoder,
  type WordReader,
} from "../binary_table.ts";
import { byteText, type Decoder, type Form, viewOf, windowOf } from "../form.ts";
import { HEAD_BYTES } from "../look_ahead.ts";
import { describeColumns, type ReadOptions } from "../options.ts";
import { describeSteps } from "../steps.ts";
import { isWav } from "./signatures.ts";
import { trailerCheck, withoutPad } from "./wav_ends.ts";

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
  /** Whether a zero may follow samples of unknown length. ALSA's recorder, known by its placeholder, writes none. */
  readonly mayPad?: boolean;
}

function damaged(): Error {
  return new InputError("it has no whole WAV header. Save or copy it again.");
}

/** A recorder that writes to a pipe cannot go back, and leaves 0, or about 2^31 or 2^32. */
function isPlaceholder(size: number): boolean {
  return size === 0 || size >= 0x7fff0000 && size <= 0x80000000 || size >= 0xffffff00;
}

/** The header, if `head` holds all of it. */
function parseHeader(head: Uint8Array): Header | undefined {
  const view = viewOf(head);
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
      if (!isPlaceholder(size) || isEmpty) return { ...format, start: at, size };
      return { ...format, start: at, mayPad: size !== 2 ** 31 && format.frameBytes % 2 === 1 };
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

/**
 * Reads samples of `bits` bits in words of `size` bytes. The format has them at the top. With a whole byte to
 * spare some recorders put them at the bottom, so `data` must show which, and every word must then agree.
 */
function readerOf(
  bits: number,
  size: number,
  data: Uint8Array,
  isAll: boolean,
): WordReader | undefined {
  const read = integerReader(size, true, size > 1 ? -Infinity : 0);
  const spare = 8 * size - bits;
  const over = (word: number | bigint, count: number): number | bigint =>
    size <= 4 ? word as number >> count : BigInt(word) >> BigInt(count);
  if (spare < 8) return spare ? (view, at) => over(read(view, at), spare) : read;
  const neither =
    `has its ${bits} bits neither at the top nor at the bottom of its ${size} bytes in the ` +
    "way that the others do. The WAV header may be wrong. Read the file as binary words, " +
    `with ${option("skipBytes")} and ${option("sampleBits")}.`;
  const atTop: WordReader = (view, at) => view.getUint8(at) ? neither : over(read(view, at), spare);
  const atBottom: WordReader = (view, at) => {
    const word = read(view, at);
    const sign = Number(over(word, bits - 1));
    // The spare bits are copies of the sign, or zeros.
    if (sign === 1) return typeof word === "number" ? word - 2 ** bits : BigInt.asIntN(bits, word);
    return sign === 0 || sign === -1 ? word : neither;
  };
  const fitting = [atTop, atBottom].filter((reader) => {
    for (let at = 0; at + size <= data.length; at += size) {
      if (reader(viewOf(data), at) === neither) return false;
    }
    return true;
  });
  if (fitting.length === 0) throw new InputError(`it is a WAV file in which a sample ${neither}`);
  return fitting.length === 1 || isAll ? fitting[0] : undefined;
}

function tableOf(
  header: Header,
  data: Uint8Array,
  isAll: boolean,
  options: ReadOptions,
): Table | undefined {
  const { encoding, channels, frameBytes, bits } = header;
  const wordBytes = frameBytes / channels;
  if (encoding !== PCM) {
    throw new InputError(
      `it is a WAV file of ${encoding === FLOAT ? "floating-point" : "compressed"} samples. ` +
        "Record whole numbers, in the PCM format.",
    );
  }
  if (
    !Number.isInteger(wordBytes) || wordBytes > MAX_SAMPLE_BYTES || bits < 1 || bits > 8 * wordBytes
  ) {
    throw damaged();
  }
  const { sampleBits = bits } = options;
  assertWithin(bits, sampleBits, "a WAV file whose samples", options);
  const what = `a WAV file of ${counted(channels, "channel")}`;
  const picked = pickWords({ count: channels, wordBytes, what, format: "wav" }, options);
  const read = readerOf(bits, wordBytes, data, isAll);
  return read && { bits: sampleBits, ...picked, read };
}

/** The form of the WAV file that begins with `head`, or nothing if more must be seen. */
export function wavForm(head: Uint8Array, complete: boolean, given: ReadOptions): Form | undefined {
  if (!isWav(head)) throw damaged();
  const header = parseHeader(head);
  if (!header && complete) throw damaged();
  if (!header) return undefined;
  const { start, size = Infinity, frameBytes, mayPad } = header;
  const data = head.subarray(start, start + size);
  const table = tableOf(
    header,
    data,
    complete || data.length >= Math.min(size, 16 * HEAD_BYTES),
    given,
  );
  if (!table) return undefined;
  const options = { ...given, sampleBits: table.bits };
  const bytesIn = (fileBytes: number): number => {
    if (size === Infinity || fileBytes >= start + size) return Math.min(size, fileBytes - start);
    throw new InputError(
      `its WAV header promises ${commas(size)} bytes of samples and it has ` +
        `${commas(fileBytes - start)}. Save or copy it again.`,
    );
  };
  const trailer = (): Decoder => trailerCheck(start + (given.skipped ?? 0), size);
  trailer().push(head.subarray(start + size));
  const channels = describeColumns(given, "channel");
  return {
    name: `WAV of ${table.bits}-bit samples${channels && `, ${channels}`}${describeSteps(options)}`,
    format: "wav",
    sampleBits: table.bits,
    // Only the last byte tells whether it is a sample.
    bitsIn: mayPad && table.rowBytes === 1
      ? undefined
      : (fileBytes) => bitsOfRows(table, bytesIn(fileBytes), options),
    decoder(out) {
      const samples = tableDecoder(out, table, options);
      return windowOf(
        mayPad ? withoutPad(samples, frameBytes) : samples,
        start,
        size,
        bytesIn,
        trailer(),
      );
    },
  };
}
