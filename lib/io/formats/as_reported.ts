/**
 * Reads a file as a report says that its source was read. A report holds nothing of the source's bits, so a file
 * is taken for the same unless its start, or its size, shows that it is in another form.
 */
import { type Chunk, joinBytes } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import { flagsOf, spelled } from "../../base/options/spelling.ts";
import { decode, mostHeadBytes } from "./decode.ts";
import type { Form, Format } from "./form.ts";
import { lookAhead, Pause } from "./look_ahead.ts";
import { readingOf, type ReadOptions, type SourceOptions } from "./options.ts";

/** A reading that fails within so many samples, at the start and further on, is for another form. */
const TELLING_SAMPLES = 64;

/** What a report says of a file. */
export interface Reported {
  /** Its form in words, which is only for messages. */
  readonly form: string;
  readonly format: Format;
  readonly sampleBits: number;
  /** Its reading as options. An old report, or one of bits in memory, may stand for two. */
  readonly readings: readonly SourceOptions[];
  readonly fileBytes?: number;
  /** The bits that the run took of it, and how many more it would have left unsaid. */
  readonly bits: number;
  readonly spareBits: number;
}

/** How to read, and how that stands to the report. */
export interface Choice {
  readonly options: ReadOptions;
  /** Set if the file is not read in the report's form: whether it seems to be the report's own file. */
  readonly departs?: { readonly isSameFile: boolean; readonly flags: string };
}

/** What a reading makes of a file's start. */
interface Trial {
  readonly options: ReadOptions;
  /** There is none if the reading is refused outright. */
  readonly form?: Form;
  readonly start: Chunk;
  readonly failed: boolean;
}

/** Tries a reading on the start of a file. It gives nothing if more must be seen. */
export async function trial(
  head: Uint8Array,
  complete: boolean,
  options: ReadOptions,
): Promise<Trial | undefined> {
  async function* copy(): AsyncGenerator<Uint8Array, void> {
    const bytes = head.slice();
    try {
      yield bytes;
    } finally {
      bytes.fill(0);
    }
    if (!complete) throw new Pause();
  }
  const parts: Uint8Array[] = [];
  let bits = 0;
  let form: Form | undefined;
  let failed = false;
  try {
    const decoded = await decode(copy(), options);
    form = decoded.form;
    for await (const chunk of decoded.chunks) {
      parts.push(chunk.bytes.slice());
      bits += chunk.bits;
      if (bits >= 8 * head.length) break;
    }
  } catch (error) {
    failed = error instanceof InputError;
    if (!failed && !(error instanceof Pause)) throw error;
    if (!failed && !form) return undefined;
  }
  const start = { bytes: joinBytes(parts), bits };
  for (const part of parts) part.fill(0);
  return { options, form, start, failed };
}

/** Whether a reading cannot be the file's. One fault, which may be a bad sample, does not show that. */
async function misfits(tried: Trial, head: Uint8Array): Promise<boolean> {
  const failsSoon = ({ form, failed, start }: Trial): boolean =>
    !form || failed && start.bits < TELLING_SAMPLES * form.sampleBits;
  if (!tried.form?.isRaw || tried.form.hasChecksum || !failsSoon(tried)) return failsSoon(tried);
  const { recordBytes = 1, sampleBytes = 8, skipBytes = 0 } = tried.options;
  const unit = recordBytes * sampleBytes;
  const middle = skipBytes + unit * Math.floor((head.length - skipBytes) / 2 / unit);
  const later = await trial(head, false, {
    ...tried.options,
    inputFormat: "raw",
    skipBytes: middle,
  });
  later?.start.bytes.fill(0);
  return !later || failsSoon(later);
}

function agree({ start: a }: Trial, { start: b }: Trial): boolean {
  const length = Math.min(a.bits, b.bits) >> 3;
  return length > 0 && a.bytes.subarray(0, length).every((byte, i) => byte === b.bytes[i]);
}

/** The bits of a file by a reading, where its size tells them. */
function bitsBy({ form }: Trial, size: number | undefined): number | undefined {
  try {
    return size && form?.bitsIn?.(size);
  } catch {
    return undefined;
  }
}

/** Chooses between the caller's own reading and those of the report that fit the file. */
function choose(
  own: Trial,
  fitting: Trial[],
  reported: Reported,
  size: number | undefined,
): Choice {
  const ownFlags = flagsOf(readingOf(own.options));
  const hasForm = ({ form }: Trial): boolean =>
    form?.format === reported.format && form.sampleBits === reported.sampleBits;
  // Other options than the report's may come to the same reading.
  const isNamed = (tried: Trial): boolean =>
    hasForm(tried) && (tried !== own || fitting.some((each) => agree(own, each)) ||
      reported.readings.some((reading) => flagsOf(reading) === ownFlags));
  const isWhole = (tried: Trial): boolean => {
    const spare = (bitsBy(tried, size) ?? -1) - reported.bits;
    return spare >= 0 && spare <= reported.spareBits;
  };
  const sound = fitting.some(({ failed }) => !failed)
    ? fitting.filter(({ failed }) => !failed)
    : fitting;
  const theirs = sound.find(isNamed) ?? sound[0];
  // What was in memory may have been saved in any form since.
  if (reported.format === "memory") return { options: (ownFlags ? own : theirs ?? own).options };
  const flags = spelled(readingOf(theirs?.options ?? reported.readings[0]));
  const taking = (tried: Trial, isSameFile = false): Choice =>
    isNamed(tried)
      ? { options: tried.options }
      : { options: tried.options, departs: { isSameFile, flags } };
  if (!theirs) return taking(own);

  // Samples that leave bits of their words unused, and all fit, are no accident.
  const { sampleBits = 8, keepLow, packed } = theirs.options;
  const isVouchedFor = sampleBits % 8 !== 0 && !keepLow && !packed && !theirs.failed;
  const sizesKnown = size !== undefined && reported.fileBytes !== undefined;
  const isSameSize = sizesKnown ? size === reported.fileBytes : isWhole(theirs) || undefined;
  if (ownFlags) {
    return taking(own, isNamed(theirs) && !agree(own, theirs) && (isSameSize ?? isVouchedFor));
  }
  if (!isNamed(theirs)) {
    const isOtherWrapping = isVouchedFor && own.form?.sampleBits === 8;
    return sizesKnown && isSameSize || isOtherWrapping ? taking(theirs, !!isSameSize) : taking(own);
  }
  // Any file at all can be read as raw bytes, so that alone does not make it the report's.
  const showsItsForm = !!own.form && !own.failed && (!own.form.isRaw || !!own.form.hasChecksum);
  const isForced = theirs.options.inputFormat === "raw" && showsItsForm;
  if (isForced && !(isSameSize ?? reported.readings.length === 1)) return taking(own);
  const isTooShort = (bitsBy(theirs, size) ?? Infinity) < reported.bits;
  return taking(isTooShort && !isVouchedFor && isWhole(own) ? own : theirs);
}

/** How to read a file for which a report speaks, given the caller's options; and all of its bytes. */
export function asReported(
  input: AsyncIterator<Uint8Array>,
  size: number | undefined,
  given: ReadOptions,
  reported: Reported,
): Promise<{ verdict: Choice; bytes: AsyncGenerator<Uint8Array, void> }> {
  const candidates = [
    given,
    ...reported.readings.map((reading) => ({ ...reading, role: given.role })),
  ];
  const most = Math.max(
    ...candidates.map((options) => mostHeadBytes(options) + (options.skipBytes ?? 0)),
  );
  return lookAhead(input, async (head, complete) => {
    const trials = await Promise.all(candidates.map((options) => trial(head, complete, options)));
    try {
      if (trials.includes(undefined)) return undefined;
      const [own, ...theirs] = trials as Trial[];
      const unfit = await Promise.all(theirs.map((tried) => misfits(tried, head)));
      return choose(
        own,
        theirs.filter((_, i) => !unfit[i]),
        reported,
        size ?? (complete ? head.length : undefined),
      );
    } finally {
      for (const tried of trials) tried?.start.bytes.fill(0);
    }
  }, most);
}
