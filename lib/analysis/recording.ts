/** The samples that an estimate is made from, whether they came from an array or from a file. */
import { assertWhole } from "../base/arguments.ts";
import { bitAt, type Chunk } from "../base/bits.ts";
import { InputError } from "../base/errors.ts";
import { option } from "../base/options/spelling.ts";
import { MAX_ESTIMATED } from "../base/types/limits.ts";
import { commas, counted } from "../base/words.ts";
import type { BitSource } from "../io/formats/bit_source.ts";
import { BitWriter } from "../io/formats/bit_writer.ts";

/** Of a wider sample, only so many low bits are kept. */
const CODE_BITS = 32;
/** So few samples cannot show whether they have signs. */
const FEWEST_FOR_SIGNS = 100;

/**
 * One sample in each element.
 *
 * @example
 * ```ts
 * import type { Samples } from "@trevisan/trevisan";
 *
 * const fromAnAdc: Samples = Int16Array.of(-310, 42, 177);
 * ```
 */
export type Samples =
  | Uint8Array
  | Uint8ClampedArray
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array;

const ARRAY_TYPES = [
  Uint8Array,
  Uint8ClampedArray,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
];

/** Some samples. */
export interface Recording {
  /** The low bits of each, with negative ones in two's complement. */
  readonly codes: Uint32Array;
  readonly sampleBits: number;
  /** Whether `extract` would take the lowest bit of each first. */
  readonly lowFirst?: boolean;
}

/** The fewest bits that hold all the samples. */
function bitsNeeded(samples: Samples): { bits: number; extreme: number } {
  let least = 0;
  let most = 0;
  for (let i = 0; i < samples.length; i++) {
    least = Math.min(least, samples[i]);
    most = Math.max(most, samples[i]);
  }
  const bits = 32 - Math.clz32(least < 0 ? Math.max(~least, most) : most) + Number(least < 0);
  return { bits: Math.max(1, bits), extreme: ~least > most ? least : most };
}

/** Throws unless `samples` is one of those arrays. */
function assertSamples(samples: Samples): void {
  if (ARRAY_TYPES.some((type) => samples instanceof type)) return;
  throw new InputError(
    "the samples must be a Uint8Array, or another typed array of integers of up to 32 bits",
  );
}

/** A caller's arrays, all with one width. Unless that is stated, it is the least that holds every sample. */
export function recordingsOf(
  arrays: Samples[],
  stated: number | undefined,
  every = 1,
): Recording[] {
  arrays.forEach(assertSamples);
  assertWhole(option("every"), every, 1, MAX_ESTIMATED);
  if (every > 1) {
    arrays = arrays.map((samples) => samples.filter((_: number, i: number) => i % every === 0));
  }
  const sampleBits = stated ?? Math.max(...arrays.map((samples) => bitsNeeded(samples).bits));
  return arrays.map((samples) => recordingOf(samples, sampleBits));
}

function recordingOf(samples: Samples, sampleBits: number): Recording {
  assertWhole("the bits of a sample", sampleBits, 1, CODE_BITS);
  if (samples.length > MAX_ESTIMATED) {
    throw new InputError(
      `${commas(samples.length)} samples are too many to estimate from. Give at most ` +
        `${commas(MAX_ESTIMATED)}.`,
    );
  }
  const { bits, extreme } = bitsNeeded(samples);

  if (bits > sampleBits) {
    throw new InputError(
      `a sample is ${extreme}, too large for ${counted(sampleBits, "bit")}. Give the true ` +
        "number of bits per sample.",
    );
  }
  const codes = new Uint32Array(samples);
  for (let i = 0; i < codes.length; i++) codes[i] &= 2 ** sampleBits - 1;
  return { codes, sampleBits };
}

/** Up to `most` samples from the start of a file, and whether there are more. */
export async function readRecording(
  source: BitSource,
  most: number,
): Promise<Recording & { more: boolean }> {
  const { sampleBits } = source;
  const { more, bytes, bits } = await source.readUpTo(most * sampleBits);
  const lowFirst = source.reading.bitOrder === "lsb";
  const codes = codesOf({ bytes, bits }, sampleBits, lowFirst);
  bytes.fill(0);
  return { codes, sampleBits, lowFirst, more };
}

/** The low bits of each of some packed samples. */
export function codesOf({ bytes, bits }: Chunk, sampleBits: number, lowFirst = false): Uint32Array {
  const codes = new Uint32Array(Math.floor(bits / sampleBits));
  const kept = Math.min(sampleBits, CODE_BITS);
  for (let i = 0; i < codes.length; i++) {
    const lowest = lowFirst ? i * sampleBits : (i + 1) * sampleBits - 1;
    for (let bit = 0; bit < kept; bit++) {
      codes[i] |= bitAt(bytes, lowFirst ? lowest + bit : lowest - bit) << bit;
    }
  }
  return codes;
}

/** A code with its bits in the order in which `extract` takes them. */
function asTaken(code: number, { sampleBits, lowFirst }: Recording): number {
  if (!lowFirst) return code;
  let turned = 0;
  for (let bit = 0; bit < sampleBits; bit++) turned = turned << 1 | code >> bit & 1;
  return turned;
}

/** What the estimators of SP 800-90B see: each sample, or the low 8 bits of a wider one. */
export function symbolsOf(recording: Recording): Uint8Array {
  const symbols = new Uint8Array(recording.codes);
  return recording.lowFirst && recording.sampleBits <= 8
    ? symbols.map((code) => asTaken(code, recording))
    : symbols;
}

/** The bits that `extract` would take, for samples of up to 24 bits. */
export function bitsOf(recording: Recording): Chunk {
  const writer = new BitWriter();
  for (const code of recording.codes) writer.write(asTaken(code, recording), recording.sampleBits);
  return writer.takeRest();
}

/** A code as a number in two's complement. */
function withSign(code: number, sampleBits: number): number {
  const spare = CODE_BITS - Math.min(sampleBits, CODE_BITS);
  return code << spare >> spare;
}

/**
 * A file need not say whether its samples have signs. They are taken to have them if that makes the steps from one
 * to the next clearly smaller. For a bell-shaped signal that is the true reading, and it never adds noise.
 */
export function isSigned({ codes, sampleBits }: Recording): boolean {
  if (sampleBits <= 2 || codes.length <= FEWEST_FOR_SIGNS) return false;
  const belowSign = 2 ** (Math.min(sampleBits, CODE_BITS) - 1) - 1;
  // Clipped samples pile up at the two ends of the range, which the wrong reading would put side by side.
  const isInner = (code: number): boolean =>
    (code & belowSign) > 0 && (code & belowSign) < belowSign;
  // For uniform samples, the two sums differ by chance alone.
  const clearly = Math.max(0.6, 1 - 8 / Math.sqrt(codes.length));
  for (const counts of [isInner, () => true]) {
    let [plain, signed, previous] = [0, 0, -1];
    for (let i = 0; i < codes.length; i++) {
      if (!counts(codes[i])) continue;
      if (previous >= 0) {
        plain += (codes[i] - previous) ** 2;
        signed += (withSign(codes[i], sampleBits) - withSign(previous, sampleBits)) ** 2;
      }
      previous = codes[i];
    }
    if (signed !== plain) return signed < clearly * plain;
  }
  return false;
}

/** The samples as numbers. */
export function numbersOf(recording: Recording): Float64Array {
  const signed = isSigned(recording);
  const { codes, sampleBits } = recording;
  const numbers = new Float64Array(codes);
  for (let i = 0; signed && i < numbers.length; i++) numbers[i] = withSign(codes[i], sampleBits);
  return numbers;
}

/** The mean of some numbers. */
export function meanOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
