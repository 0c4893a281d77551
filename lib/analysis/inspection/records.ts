/** Finds the size of the records that some bytes are made of, and tries what such a record could be. */
import type { View } from "../../guards/check/span_codes.ts";
import { integerReader } from "../../io/formats/binary_table.ts";
import { viewOf } from "../../io/formats/form.ts";
import { readingOf, type SourceOptions } from "../../io/formats/options.ts";
import { widthFor } from "../../io/formats/width_advice.ts";
import type { Finding } from "./finding.ts";

/** Records of up to this many bytes are always looked for, in so many bytes. */
const LONGEST_RECORD = 32;
const MOST_BYTES = 2 ** 17;
/** The fewest records that tell anything, and the bits per byte that knowing their size must save. */
const FEWEST_RECORDS = 64;
const LEAST_GAIN = 0.1;
const STRETCHES = 8;
/** The share of the records that must fit a way of reading them. */
const MOST = 0.98;
/** A column with less entropy than this is a constant or a plain counter. */
const FIXED_BITS = 0.1;

/** The entropy of the bytes `step` apart from `first`, or of their differences from those `lag` back. */
export function entropyOf(bytes: Uint8Array, first: number, step: number, lag = 0): number {
  const counts = new Float64Array(256);
  let total = 0;
  for (let at = first + lag; at < bytes.length; at += step, total++) {
    counts[bytes[at] - (lag && bytes[at - lag]) & 255]++;
  }
  return counts.reduce(
    (sum, count) => count ? sum - count / total * Math.log2(count / total) : sum,
    0,
  );
}

/** For each place in a record, the entropy of its bytes or of their changes, whichever is less. */
function columnsOf(bytes: Uint8Array, size: number): number[] {
  return Array.from(
    { length: size },
    (_, at) => Math.min(entropyOf(bytes, at, size), entropyOf(bytes, at, size, size)),
  );
}

/** The size of record by which the bytes are clearly easier to predict than as samples of `unit` bytes, if there is one. */
export function recordSize(all: Uint8Array, unit: number): number | undefined {
  const bytes = all.subarray(0, MOST_BYTES);
  const longest = Math.min(LONGEST_RECORD, Math.floor(bytes.length / FEWEST_RECORDS));
  const costOf = (some: Uint8Array, size: number): number =>
    columnsOf(some, size).reduce((sum, bits) => sum + bits) / size;
  // Few bytes seem to have too little entropy. So each size is held against stretches whose columns are as short.
  function usualCost(size: number): number {
    const length = unit * Math.floor(bytes.length / size);
    const count = Math.max(1, Math.min(STRETCHES, Math.floor(size / unit)));
    const stretches = Array.from(
      { length: count },
      (_, i) => bytes.subarray(i * length, (i + 1) * length),
    );
    return stretches.reduce((sum, stretch) => sum + costOf(stretch, unit), 0) / count;
  }
  const sizes = Array.from({ length: Math.max(0, longest - 1) }, (_, i) => i + 2).filter((size) =>
    unit % size !== 0
  );
  const gains = sizes.map((size) => usualCost(size) - costOf(bytes, size));
  const best = Math.max(...gains);
  if (!(best > LEAST_GAIN + 16 / Math.sqrt(bytes.length))) return undefined;
  return sizes[gains.findIndex((gain) => gain > 0.8 * best)];
}

/** The numbers in words of some size, from the second quarter of the bytes on, where no header lies. */
function numbersIn(bytes: Uint8Array, phase: number, size: number, isLittle: boolean): bigint[] {
  const [read, view] = [integerReader(size, isLittle, 0), viewOf(bytes)];
  const first = phase + size * Math.floor(bytes.length / 4 / size);
  return Array.from(
    { length: Math.min(2048, Math.floor((bytes.length - first) / size)) },
    (_, i) => BigInt(read(view, first + i * size)),
  );
}

const stepsOf = (numbers: bigint[]): number[] =>
  numbers.slice(1).map((number, i) => Number(number - numbers[i]));
const shareOf = <Item>(items: Item[], holds: (item: Item) => boolean): number =>
  items.filter(holds).length / items.length;
const middleOf = (numbers: number[]): number =>
  numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

function asFloats(bytes: Uint8Array, size: number): Finding | undefined {
  if (size !== 4 && size !== 8) return undefined;
  const view = viewOf(bytes);
  const areFloats = (isLittle: boolean): boolean => {
    const sizes = Array.from(
      { length: Math.min(2048, Math.floor(bytes.length / size)) },
      (_, i) =>
        Math.abs(size === 4 ? view.getFloat32(4 * i, isLittle) : view.getFloat64(8 * i, isLittle)),
    ).filter(Boolean);
    return shareOf(sizes, (x) => x > 1e-15 && x < 1e9) > MOST;
  };
  if (![true, false].some(areFloats)) return undefined;
  return {
    text:
      `it seems to hold floats of ${size} bytes, whose low bytes look random without holding entropy. ` +
      "Load them in Python, and save them as .npy or as the converter's own codes",
  };
}

/** Numbers that keep growing. Of all places and orders, the right one has the smallest steps. */
function asTimes(bytes: Uint8Array, size: number, skipped: number): Finding | undefined {
  const [best] = Array.from({ length: size > 8 ? 0 : 2 * size }, (_, i) => {
    const [phase, isLittle] = [i >> 1, i % 2 === 0];
    // A clock may wrap, and its step is then what it would have been with more bits.
    const times = numbersIn(bytes, phase, size, isLittle);
    const steps = times.slice(1).map((time, i) => Number(BigInt.asIntN(8 * size, time - times[i])));
    return { phase, isLittle, steps };
  }).filter(({ steps }) => shareOf(steps, (step) => step >= 0) > MOST && new Set(steps).size > 8)
    .sort((a, b) => middleOf(a.steps) - middleOf(b.steps));
  if (!best) return undefined;
  const text =
    `it seems to hold growing numbers of ${size} bytes, as time tags are. Only their differences hold entropy`;
  const [read, view] = [integerReader(size, best.isLittle, 0), viewOf(bytes)];
  const sampleBits = widthFor(best.steps) + 1;
  // The header ends where the last step that does not fit is.
  let [start, wraps] = [best.phase, false];
  for (let at = start + size; at + size <= bytes.length; at += size) {
    const step = BigInt(read(view, at)) - BigInt(read(view, at - size));
    if (BigInt.asUintN(8 * size, step) >= 2 ** sampleBits) [start, wraps] = [at, false];
    else wraps ||= step < 0;
  }
  if (start > bytes.length / 4 || sampleBits > 8 * size) return { text };
  const byteOrder = best.isLittle ? undefined : "big";
  return {
    text: wraps ? `${text}. The clock wraps around` : text,
    reading: readingOf({
      keepLow: wraps || undefined,
      skipBytes: skipped + start || undefined,
      sampleBits,
      sampleBytes: size,
      byteOrder,
      differences: true,
    }),
  };
}

/** Numbers that stay within a small part of their range, as an ADC's do. */
function asWords(bytes: Uint8Array, size: number): Finding | undefined {
  const range = 2 ** (8 * size);
  const spreadOf = (isLittle: boolean): number =>
    middleOf(
      stepsOf(numbersIn(bytes, 0, size, isLittle)).map((step) =>
        Math.min(Math.abs(step), range - Math.abs(step))
      ),
    );
  if (size > 4) return undefined;
  const [little, big] = [true, false].map(spreadOf);
  if (Math.min(little, big) > range / 8 || Math.max(little, big) < 4 * Math.min(little, big)) {
    return undefined;
  }
  return wordsFinding({ width: 8 * size, swapped: little < big });
}

/** The finding for bytes that are wider words. */
export function wordsFinding({ width, swapped }: View): Finding {
  return {
    text: `the bytes repeat in structure every ${width / 8}, as wider words do`,
    reading: readingOf({
      sampleBits: width,
      sampleBytes: width === 24 ? 3 : undefined,
      byteOrder: swapped ? undefined : "big",
    }),
  };
}

/**
 * Columns of noise among fixed ones. The low byte of a time or of a slow signal looks like noise too, and would
 * be credited with far too much. So no column is offered beside one that is neither noise nor fixed.
 */
function asColumns(bytes: Uint8Array, size: number): SourceOptions | undefined {
  const entropies = columnsOf(bytes, size);
  const best = Math.max(...entropies);
  const isNoisy = (at: number): boolean => entropies[(at + size) % size] > 0.85 * best;
  const column = entropies.flatMap((_, at) => isNoisy(at) ? at + 1 : []);
  const isDoubtful = entropies.some((bits, at) =>
    !isNoisy(at) && bits > FIXED_BITS && (isNoisy(at - 1) || isNoisy(at + 1))
  );
  const runs = column.filter((each, i) => column[i - 1] !== each - 1).length;
  return isDoubtful || best < 2 || runs > 8 || column.length === size
    ? undefined
    : { recordBytes: size, column };
}

/** What bytes that repeat in structure could be, if a way of reading them fits. `skipped` bytes came before them. */
export function recordFinding(all: Uint8Array, size: number, skipped: number): Finding | undefined {
  const bytes = all.subarray(0, Math.max(MOST_BYTES, FEWEST_RECORDS * size));
  if (bytes.length < 16 * size) return undefined;
  const known = asFloats(bytes, size) ?? asTimes(bytes, size, skipped) ?? asWords(bytes, size);
  if (known) return known;
  const reading = asColumns(bytes, size);
  if (reading) {
    return { text: `the bytes repeat in structure every ${size}, as records do`, reading };
  }
  return undefined;
}
