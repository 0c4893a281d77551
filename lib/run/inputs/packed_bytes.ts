/**
 * Bytes that a caller gives as packed bits, held against what the same bytes would be as a file.
 */
import type { Chunk } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import type { Warn } from "../../base/given_options.ts";
import { firstGiven, option } from "../../base/options/spelling.ts";
import { Feed, type Owned } from "../../base/owned.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import { PaddingCheck } from "../../guards/padding.ts";
import { BitSource } from "../../io/formats/bit_source.ts";
import { isGzip } from "../../io/formats/containers/signatures.ts";
import { detectForm } from "../../io/formats/detect.ts";
import { HEAD_BYTES, judgedAgain } from "../../io/formats/look_ahead.ts";
import { readingOf, type SourceOptions } from "../../io/formats/options.ts";
import type { Report } from "../../io/stored/report.ts";
import type { Door } from "../doors.ts";

/** Fewer bytes than this can look like text by chance. */
const FEWEST_BYTES = 64;

/**
 * What a file with these bytes would be, if it would not be packed bits. A key from them would be
 * too long.
 */
async function otherForm(
  bytes: Uint8Array,
  isAll: boolean,
  sampleBits?: number,
): Promise<string | undefined> {
  if (bytes.length < FEWEST_BYTES) return undefined;
  const head = new Uint8Array(bytes.subarray(0, HEAD_BYTES));
  try {
    if (isGzip(head) === true) return "they are a gzip file";
    const form = await detectForm(head, isAll && bytes.length <= HEAD_BYTES, {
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

/** The error for a source that is not packed bits, where only those are taken. */
export function notPacked(what: string): InputError {
  return new InputError(`${what}. For an array of samples, use openRun.`);
}

async function* onlyBytes(feed: Feed): AsyncGenerator<Uint8Array> {
  for await (const bytes of feed) {
    if (bytes instanceof Uint8Array) yield bytes;
    else throw notPacked("a chunk of the source must be a Uint8Array");
  }
}

/**
 * Bytes that are taken as packed bits whatever they are, with a warning if they seem to be
 * something else.
 */
async function trustedSource(
  packed: PackedBits["packed"],
  isLookedAt: boolean,
  width: number | undefined,
  warn: Warn,
): Promise<BitSource> {
  async function look(head: Uint8Array, isAll: boolean): Promise<undefined> {
    const other = isLookedAt && await otherForm(head, isAll, width);
    if (!other) return;
    isLookedAt = false;
    warn(
      `the source is taken as packed bits, but ${other}. If it is not packed bits, the key is ` +
        "too long. Use openRun, which reads it as a file.",
    );
  }
  async function* chunks(feed: Feed): AsyncGenerator<Chunk> {
    for await (const bytes of judgedAgain(onlyBytes(feed), look, 0, () => {})) {
      yield { bytes, bits: 8 * bytes.length };
    }
  }
  if (packed instanceof Feed) {
    return BitSource.of(Object.assign(chunks(packed), { close: packed.close }));
  }
  await look(packed.bytes.subarray(0, Math.floor(packed.bits / 8)), true);
  return BitSource.of(packed);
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
  /**
   * Of bytes in memory, those that no run needs may be left out. A feed comes only where bytes are
   * trusted.
   */
  readonly packed: { readonly bytes: Owned; readonly bits: number } | Feed;
  /** Set if the client packed them itself, from an array with one bit in each element. */
  readonly areSingleBits?: boolean;
}

/**
 * Packed bits as a source. Unless the options say that they are packed, they get the guards of a
 * file.
 */
export async function packedSource(
  { packed: chunk, areSingleBits }: PackedBits,
  options: SourceOptions & { check?: boolean },
  warn: Warn,
  { plan, report, door }: { plan?: AnyPlan; report?: Partial<Report>; door?: Door },
): Promise<BitSource> {
  const stated = Object.keys(readingOf(options)).length > 0 || !report?.reading?.packed
    ? readingOf(options)
    : report.reading;
  const { sampleBits, packed, ...others } = stated;
  assertUnread("source", others);
  const width = sampleBits ?? plan?.sampleBits ?? report?.reading?.sampleBits;
  if (chunk instanceof Feed || door?.trustsBytes && !areSingleBits && !packed) {
    return await trustedSource(chunk, options.check !== false, width, warn);
  }
  if (areSingleBits) {
    return BitSource.of(chunk, { sampleBits: sampleBits ?? 1, packed: (sampleBits ?? 1) > 1 });
  }
  if (packed) return BitSource.of(chunk, { sampleBits: sampleBits ?? 8, packed });
  const head = chunk.bytes.subarray(0, Math.floor(chunk.bits / 8));
  const advice =
    `If they are packed bits, with no gap between samples, add ${option("packed")}. Otherwise ` +
    "give the samples as an array, or give the file.";
  // Words of 16 bits that hold 12 would be credited with a third more samples than they have.
  if (sampleBits && sampleBits > 1 && sampleBits % 8) {
    throw new InputError(
      `the source is bytes, which could hold samples of ${sampleBits} bits with or without gaps. ${advice}`,
    );
  }
  const other = await otherForm(head, true, width);
  if (other) {
    throw new InputError(
      `the source is bytes, which are taken as packed bits, but ${other}. ${advice}`,
    );
  }
  if (width) new PaddingCheck(width, advice).judgeAll(head);
  if (width && width > 8) {
    warn(
      "the source is bytes, so each sample is taken with its highest byte first. Files and most computers have the lowest byte first, " +
        `which gives another key and can hide a fault from the check of the claim. ${advice}`,
    );
  }
  return BitSource.of(chunk, sampleBits ? { sampleBits, packed: true } : {});
}
