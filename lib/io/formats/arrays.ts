/** Samples that come as typed arrays, one number in each element. */
import type { Chunk } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import { firstGiven, option } from "../../base/options/spelling.ts";
import { bytesOf, type Feed } from "../../base/owned.ts";
import { assertWithin, tableDecoder } from "./binary_table.ts";
import { BitSource } from "./bit_source.ts";
import { BitWriter, chunksWritten } from "./bit_writer.ts";
import { elementBits, type ElementType, readerOf, widthOf } from "./containers/npy.ts";
import { type Decoder, viewOf } from "./form.ts";
import { assertReading, type ReadOptions } from "./options.ts";
import { describeSteps, samplesAmong, Steps } from "./steps.ts";
import { thinned, thinnedBits } from "./thinning.ts";

/**
 * Any typed array of numbers.
 *
 * @example
 * ```ts
 * import type { SampleArray } from "@trevisan/trevisan";
 *
 * const volts: SampleArray = Float32Array.of(-0.012, 0.004, 0.028);
 * ```
 */
export type SampleArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float16Array
  | Float32Array
  | Float64Array;

/** The types of array, by numpy's short names for them. */
export const ARRAY_TYPES = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  f4: Float32Array,
  f8: Float64Array,
} as const;

/** An array is read this many bytes at a time, and the first so many numbers tell whether it holds fractions. */
const PIECE_BYTES = 2 ** 20;
const TELLING_NUMBERS = 2 ** 13;

function elementTypeOf(array: unknown): ElementType {
  const types = [...Object.entries(ARRAY_TYPES), ["u1", Uint8ClampedArray] as const];
  const [name] = types.find(([, type]) => array instanceof type) ?? [];
  if (name) {
    return { kind: name[0] as ElementType["kind"], bytes: Number(name[1]), littleEndian: true };
  }
  throw new InputError(
    "the source must be bytes, a typed array of samples, or a stream of one of those.",
  );
}

/** The bits of a sample: as stated, or 1 if the array begins with only zeros and ones. */
function sampleBitsOf(array: SampleArray, options: ReadOptions): number {
  const type = elementTypeOf(array);
  if (options.sampleBits && type.kind !== "f") return options.sampleBits;
  const [read, view] = [readerOf(type, options), viewOf(bytesOf(array))];
  const values = Array.from(
    { length: Math.min(array.length, TELLING_NUMBERS) },
    (_, i) => read(view, i * type.bytes),
  );
  // As signed numbers, bytes of no stated width are not taken for packed bits.
  return elementBits(
    { ...type, kind: type.kind === "u" ? "i" : type.kind },
    "an array",
    values,
    options,
  );
}

/** The samples of an array, or of a feed that begins with that array. */
export function arraySource(
  first: SampleArray,
  feed: Feed<SampleArray> | undefined,
  options: ReadOptions,
): BitSource {
  const { inputFormat, skipBytes, recordBytes, column, sampleBytes, byteOrder, packed } = options;
  const ofFiles = firstGiven({
    inputFormat,
    skipBytes,
    recordBytes,
    column,
    sampleBytes,
    byteOrder,
    packed,
  });
  if (ofFiles) {
    throw new InputError(
      `${ofFiles} says how to read a file, but the source is an array of samples. Leave it out.`,
    );
  }
  assertReading(options);
  const bits = sampleBitsOf(first, options);
  const out = new BitWriter();
  const steps = new Steps(out, bits, options);
  const decoders = new Map<unknown, Decoder>();

  function decoderFor(array: SampleArray): Decoder {
    const type = elementTypeOf(array);
    assertWithin(widthOf(type), bits, "an array whose elements", options);
    const advice = (usual: string): string =>
      options.sampleBits
        ? usual
        : `Say how many bits each sample has with ${option("sampleBits")}.`;
    const table = {
      bits,
      rowBytes: type.bytes,
      offsets: [0],
      read: readerOf(type, options),
      advice,
    };
    return tableDecoder(out, table, options, steps);
  }

  async function* work(): AsyncGenerator<Chunk | void> {
    for await (const array of feed ?? [first]) {
      if (!decoders.has(array?.constructor)) decoders.set(array?.constructor, decoderFor(array));
      for (let at = 0; at < array.byteLength; at += PIECE_BYTES) {
        decoders.get(array.constructor)!.push(bytesOf(array).subarray(at, at + PIECE_BYTES));
        yield;
      }
    }
    steps.end();
  }

  const name = `${bits}-bit samples from an array${describeSteps(options)}`;
  const source = new BitSource(
    { name: "the input", kind: feed ? "pipe" : "file", close: feed?.close },
    { ...options, sampleBits: bits },
    thinned(
      { form: { name, format: "memory", sampleBits: bits }, chunks: chunksWritten(out, work()) },
      options.every,
    ),
  );
  if (!feed) {
    source.bits = thinnedBits(samplesAmong(first.length, options) * bits, bits, options.every);
  }
  return source;
}
