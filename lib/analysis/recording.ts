/** The samples that an estimate is made from, whether they came from an array or from a file. */
import type { BitSource } from "../formats/bit_source.ts";
import { BitWriter } from "../formats/bit_writer.ts";
import { assertWhole } from "../support/arguments.ts";
import { bitAt, type Chunk } from "../support/bits.ts";
import { InputError } from "../support/errors.ts";
import { MAX_ESTIMATED } from "../types/limits.ts";
import { commas, counted } from "../support/words.ts";

/** Of a wider sample, only so many low bits are kept. */
const CODE_BITS = 32;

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
export type Samples = Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array;

const ARRAY_TYPES = [Uint8Array, Int8Array, Uint16Array, Int16Array, Uint32Array, Int32Array];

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
export function recordingsOf(arrays: Samples[], stated: number | undefined): Recording[] {
  arrays.forEach(assertSamples);
  const sampleBits = stated ?? Math.max(...arrays.map((samples) => bitsNeeded(samples).bits));
  return arrays.map((samples) => recordingOf(samples, sampleBits));
}

function recordingOf(samples: Samples, sampleBits: number): Recording {
  assertWhole("the bits of a sample", sampleBits, 1, CODE_BITS);
  if (samples.length > MAX_ESTIMATED) {
    throw new InputError(
      `${commas(samples.length)} samples are too many to estimate from. Give at most ${
        commas(MAX_ESTIMATED)
      }.`,
    );
  }
  const { bits, extreme } = bitsNeeded(samples);

  if (bits > sampleBits) {
    throw new InputError(
      `a sample is ${extreme}, too large for ${
        counted(sampleBits, "bit")
      }. Give the true number of bits per sample.`,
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
  const codes = new Uint32Array(Math.floor(bits / sampleBits));
  const kept = Math.min(sampleBits, CODE_BITS);
  for (let i = 0; i < codes.length; i++) {
    const lowest = lowFirst ? i * sampleBits : (i + 1) * sampleBits - 1;
    for (let bit = 0; bit < kept; bit++) {
      codes[i] |= bitAt(bytes, lowFirst ? lowest + bit : lowest - bit) << bit;
    }
  }
  bytes.fill(0);
  return { codes, sampleBits, lowFirst, more };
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

/** The variance of the codes for which `counts` holds, when they are read as `valueOf` says. */
function varianceOf(
  codes: Uint32Array,
  counts: (code: number) => boolean,
  valueOf: (code: number) => number,
): number {
  let count = 0;
  let mean = 0;
  let squares = 0;
  for (let i = 0; i < codes.length; i++) {
    if (!counts(codes[i])) continue;
    const value = valueOf(codes[i]);
    const step = value - mean;
    mean += step / ++count;
    squares += step * (value - mean);
  }
  return count && squares / count;
}

/**
 * The samples as numbers. A file need not say whether they have signs, so they are read in the way in which
 * they spread less. That is the true way for a bell-shaped signal, and never credits it with more noise.
 */
export function numbersOf({ codes, sampleBits }: Recording): Float64Array {
  const spare = CODE_BITS - Math.min(sampleBits, CODE_BITS);
  const signed = (code: number): number => code << spare >> spare;
  const belowSign = 2 ** (CODE_BITS - spare - 1) - 1;
  // Clipped samples pile up at the two ends of the range, which the wrong reading would put side by side.
  const isInner = (code: number): boolean =>
    (code & belowSign) > 0 && (code & belowSign) < belowSign;
  const gain = (counts: typeof isInner): number =>
    varianceOf(codes, counts, (code) => code) - varianceOf(codes, counts, signed);
  const isSigned = (gain(isInner) || gain(() => true)) > 0;
  const numbers = new Float64Array(codes);
  for (let i = 0; isSigned && i < numbers.length; i++) numbers[i] = signed(codes[i]);
  return numbers;
}

/** The mean of some numbers. */
export function meanOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
