/** Bytes that a caller gives as packed bits, held against what the same bytes would be as a file. */
import type { RunOptions } from "../extraction/options.ts";
import { BitSource } from "../formats/bit_source.ts";
import { isStream, type Pulled, pulled } from "../formats/byte_file.ts";
import { isGzip } from "../formats/containers/signatures.ts";
import { detectForm } from "../formats/detect.ts";
import { HEAD_BYTES } from "../formats/look_ahead.ts";
import { readingOf, type SourceOptions } from "../formats/options.ts";
import { PaddingCheck } from "../guards/padding.ts";
import { firstGiven, option } from "../options/spelling.ts";
import { CHECK_OPTIONS, namesOf, RESOURCE_OPTIONS } from "../options/table.ts";
import type { Report } from "../stored/report.ts";
import { assertBytes, assertWhole } from "../support/arguments.ts";
import type { Chunk } from "../support/bits.ts";
import { InputError } from "../support/errors.ts";
import { type Warn, warnOfUnknown } from "../support/given_options.ts";
import { MAX_SAMPLE_BITS } from "../types/limits.ts";
import type { AnyPlan } from "../types/plan.ts";

/** Fewer bytes than this can look like text by chance. */
const FEWEST_BYTES = 64;

/** What a file with these bytes would be, if it would not be packed bits. A key from them would be too long. */
async function otherForm(bytes: Uint8Array, sampleBits?: number): Promise<string | undefined> {
  if (bytes.length < FEWEST_BYTES) return undefined;
  // The `slice` of Node's Buffer is a view, and clearing that would clear the caller's bytes.
  const head = new Uint8Array(bytes.subarray(0, HEAD_BYTES));
  try {
    if (isGzip(head) === true) return "they are a gzip file";
    const form = await detectForm(head, bytes.length <= HEAD_BYTES, {
      role: "input",
      infersWidth: !!sampleBits,
    });
    return !form || form.isRaw
      ? undefined
      : `a file with these bytes would be read as ${form.name}`;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `a file with these bytes would be refused (${error.message})`;
  } finally {
    head.fill(0);
  }
}

/** For the functions that have always taken packed bits: warns if some bytes seem to be something else. */
export async function warnOfForm(
  bytes: Uint8Array,
  sampleBits: number | undefined,
  warn: Warn,
): Promise<void> {
  const other = await otherForm(bytes, sampleBits);
  if (!other) return;
  warn(
    `the source is taken as packed bits, but ${other}. If it is not packed bits, the key is too long. Use openRun, which reads it as a file.`,
  );
}

/** Throws if options say how to read a file, where there are only bits. */
export function assertUnread(role: string, reading: object): void {
  const first = firstGiven(reading);
  if (!first) return;
  throw new InputError(
    `${first} says how to read a file, but the ${role} was given as bits. Leave it out, or give a file.`,
  );
}

/** Bits that a client has packed. */
export interface PackedBits {
  readonly packed: Chunk;
  /** Set if the client packed them itself, from an array with one bit in each element. */
  readonly areSingleBits?: boolean;
  /** Set where bytes have always been taken as they are. What would be refused is then a warning. */
  readonly isTrusted?: boolean;
}

/** Packed bits as a source. Unless the options say that they are packed, they get the guards of a file. */
export async function packedSource(
  { packed: chunk, areSingleBits, isTrusted }: PackedBits,
  options: SourceOptions,
  warn: Warn,
  { plan, report }: { plan?: AnyPlan; report?: Partial<Report> },
): Promise<BitSource> {
  const stated = Object.keys(readingOf(options)).length > 0 || !report?.reading?.packed
    ? readingOf(options)
    : report.reading;
  const { sampleBits, packed, ...others } = stated;
  assertUnread("source", others);
  if (areSingleBits) {
    return BitSource.of(chunk, { sampleBits: sampleBits ?? 1, packed: (sampleBits ?? 1) > 1 });
  }
  if (packed) return BitSource.of(chunk, { sampleBits: sampleBits ?? 8, packed });
  const width = sampleBits ?? plan?.sampleBits ?? report?.reading?.sampleBits;
  const head = chunk.bytes.subarray(0, Math.floor(chunk.bits / 8));
  if (isTrusted) {
    await warnOfForm(head, width, warn);
    return BitSource.of(chunk);
  }
  const advice = `If they are packed bits, with no gap between samples, add ${
    option("packed")
  }. Otherwise give the samples as an array, or give the file.`;
  // Words of 16 bits that hold 12 would be credited with a third more samples than they have.
  if (sampleBits && sampleBits > 1 && sampleBits % 8) {
    throw new InputError(
      `the source is bytes, which could hold samples of ${sampleBits} bits with or without gaps. ${advice}`,
    );
  }
  const other = await otherForm(head, width);
  if (other) {
    throw new InputError(
      `the source is bytes, which are taken as packed bits, but ${other}. ${advice}`,
    );
  }
  if (width) new PaddingCheck(width, advice).judgeAll(head);
  if (sampleBits && sampleBits > 8) {
    warn(
      "the source is bytes, so each sample is taken with its highest byte first. Files and most computers have the lowest byte first, " +
        `which gives another key and can hide a fault from the check of the claim. ${advice}`,
    );
  }
  return BitSource.of(chunk, sampleBits ? { sampleBits, packed: true } : {});
}

/** The packed bits of a stream of bytes. */
export function packedChunks(stream: AsyncIterable<Uint8Array>): Pulled<Chunk> {
  if (!isStream(stream)) {
    throw new InputError("the source must be a Uint8Array, or a stream of them");
  }
  const source = pulled(stream);
  async function* chunks(): AsyncGenerator<Chunk, void> {
    for await (const bytes of source) {
      assertBytes("a chunk of the source", bytes);
      yield { bytes, bits: 8 * bytes.length };
    }
  }
  return Object.assign(chunks(), { close: source.close });
}

/** What those functions take. */
export const PACKED_OPTIONS: readonly string[] = [
  ...namesOf(RESOURCE_OPTIONS),
  ...namesOf(CHECK_OPTIONS),
  "sampleBits",
  "unpacked",
  "signal",
  "onWarning",
];

/** Packed bits as a source, and only the options that those functions know. */
export function packedRun<Options extends RunOptions>(
  caller: string,
  bits: Chunk | Pulled<Chunk> | BitSource,
  given: Options,
  known: readonly string[],
): { source: BitSource; options: Options } {
  warnOfUnknown(caller, given, known);
  const options = Object.fromEntries(
    Object.entries(given).filter(([name]) => known.includes(name)),
  ) as Options;
  if (given.sampleBits !== undefined) {
    assertWhole("the bits of a sample", given.sampleBits, 1, MAX_SAMPLE_BITS);
  }
  return { source: bits instanceof BitSource ? bits : BitSource.of(bits), options };
}
