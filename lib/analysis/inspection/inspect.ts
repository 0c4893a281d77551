/** A look at a recording: its figures, and what stands out from them. Random data gets no finding. */
import type { Chunk } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import { option, spelled, tool } from "../../base/options/spelling.ts";
import { commas, counted } from "../../base/words.ts";
import { ClaimCheck } from "../../guards/claim_check.ts";
import type { BitSource } from "../../io/formats/bit_source.ts";
import type { SourceOptions } from "../../io/formats/options.ts";
import { momentsOf } from "../noise_spectrum.ts";
import { codesOf, isSigned, numbersOf } from "../recording.ts";
import {
  commonestEntropy,
  correlationOf,
  type Histogram,
  histogramOf,
  onesOf,
  spectrumOf,
} from "./figures.ts";
import type { Finding } from "./finding.ts";
import { noisyRepeat } from "./noisy_repeat.ts";
import { PERIOD_CAUSES, periodOf, storedStructure } from "./structure.ts";

/** A figure stands out if it is this many standard deviations from that of random data. */
const DEVIATIONS = 6.5;
/** The stretches whose min-entropy is given, and their least length. */
const STRETCHES = 64;
const SHORTEST_STRETCH = 1000;
/** If nothing else is found, the check is run against this claim for a bit. */
const HIGH_RATE = 0.97;

/** So much of a recording is looked at, which takes about a second. */
const MOST_SAMPLES = 2 ** 20;
const MOST_BITS = 2 ** 24;

/** What `inspect --json` prints. */
export interface Inspection {
  readonly samples: number;
  readonly sampleBits: number;
  /** Whether the values are taken as two's complement. */
  readonly signed: boolean;
  readonly first: readonly number[];
  readonly histogram: Histogram;
  /** The share of ones at each bit, highest first. */
  readonly ones: readonly number[];
  /** From lag 1, and how far from 0 that of random data stays. */
  readonly autocorrelation: readonly number[];
  readonly noiseCorrelation: number;
  /** In decibels, from 0 to half the sampling rate. */
  readonly spectrum: readonly number[];
  /** By most common value: of all the samples, and of each stretch in turn. */
  readonly minEntropy: number;
  readonly stretches: { readonly samples: number; readonly minEntropy: readonly number[] };
  /** The shortest period found, in samples. */
  readonly period: number | null;
  /** What stands out, with the flags that may fix it. */
  readonly findings: readonly { readonly text: string; readonly flags?: string }[];
}

/** How the samples were stored. `wordBytes` is set for raw samples that lie in words of their own. */
type Stored = SourceOptions & { readonly wordBytes?: number };

type Figures = Omit<Inspection, "findings">;

const percent = (share: number): string => `${Number((100 * share).toFixed(2))}%`;

/** Bits at either end of a sample that never change. */
function unusedBits(
  { ones, sampleBits, samples, signed, histogram }: Figures,
  { shift = 0, wordBytes }: Stored,
): Finding | undefined {
  if (samples < 64) return undefined;
  const { from, step, counts } = histogram;
  const isFixed = (share: number): boolean => share === 0 || share === 1;
  if (ones.every(isFixed)) return { text: "all samples are equal: the source is dead or stuck" };
  const low = ones.toReversed().findIndex((share) => !isFixed(share));
  const high = signed
    ? Math.max(
      0,
      Math.min(32, sampleBits) - 1 -
        Math.ceil(Math.log2(Math.max(-from, from + step * counts.length))),
    )
    : ones.findIndex((share) => share > 0);
  if (low + high === 0) return undefined;
  const ends = [high && `highest ${counted(high, "bit")}`, low && `lowest ${counted(low, "bit")}`]
    .filter(Boolean);
  return {
    text: `the ${ends.join(" and the ")} of each sample carr${low + high > 1 ? "y" : "ies"} no ` +
      "information",
    reading: {
      sampleBits: sampleBits - low - high,
      shift: shift + low || undefined,
      sampleBytes: wordBytes === 1 ? undefined : wordBytes,
    },
  };
}

function bias({ ones, sampleBits, samples, minEntropy }: Figures): Finding | undefined {
  const off = ones.map((share) => share > 0 && share < 1 ? Math.abs(share - 0.5) : 0);
  const worst = off.indexOf(Math.max(...off));
  if (2 * off[worst] * Math.sqrt(samples) < DEVIATIONS) return undefined;
  const which = sampleBits > 1
    ? `bit ${sampleBits - 1 - worst}, counting from the lowest as 0, is`
    : "the bits are";
  return {
    text: `${which} ${percent(ones[worst])} ones, and the most common value leaves at most ` +
      `${minEntropy.toFixed(3)} bits per sample. Your entropy claim must allow for this ` +
      `bias, so run ${tool("estimate")}`,
  };
}

function correlation({ autocorrelation, noiseCorrelation }: Figures): Finding | undefined {
  const sizes = autocorrelation.map(Math.abs);
  const lag = sizes.indexOf(Math.max(...sizes));
  if (!(sizes[lag] > noiseCorrelation)) return undefined;
  return {
    text: `samples ${commas(lag + 1)} apart have a correlation of ` +
      `${autocorrelation[lag].toFixed(3)}, so each sample helps to predict others. Sample ` +
      "more slowly, or allow for this in your entropy claim",
  };
}

/** What refutes a claim a little below so many bits per sample, if anything does. */
function refutationOf(chunk: Chunk, sampleBits: number, entropy: number): string | undefined {
  const check = new ClaimCheck(
    { inputBits: chunk.bits, minEntropy: HIGH_RATE * chunk.bits * entropy / sampleBits },
    sampleBits,
  );
  check.add(chunk);
  const text = check.finding();
  check.clear();
  return text;
}

/** Whatever else would refute a claim of nearly full entropy. A healthy ADC does that by its narrow histogram alone. */
function compression(
  chunk: Chunk,
  { sampleBits, minEntropy }: Figures,
  variance: number,
): Finding | undefined {
  const text = refutationOf(chunk, sampleBits, sampleBits);
  if (text === undefined) return undefined;
  const ofGaussian = Math.log2(2 * Math.PI * Math.E * variance) / 2;
  if (ofGaussian >= sampleBits || refutationOf(chunk, sampleBits, ofGaussian) !== undefined) {
    return { text: `${text}. Check the device, and check how the file is read` };
  }
  return {
    text: "the samples crowd around their mean, as is usual for the noise of an ADC, and the " +
      `most common value leaves at most ${minEntropy.toFixed(3)} bits per sample. Your ` +
      `entropy claim must allow for that, so run ${tool("estimate")}`,
  };
}

/** The values as bytes that span their range, in which a period is sought. */
function scaled(values: Float64Array, { from, step, counts }: Histogram): Uint8Array {
  const span = step * counts.length;
  const bytes = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) bytes[i] = (values[i] - from) * 256 / span;
  return bytes;
}

function withFindings(figures: Figures, findings: Finding[]): Inspection {
  const written = ({ text, reading }: Finding) => ({
    text,
    ...reading && { flags: spelled(reading) },
  });
  return { ...figures, findings: findings.map(written) };
}

/** Looks at one whole sample or more. */
export function inspect(chunk: Chunk, sampleBits: number, stored: Stored = {}): Inspection {
  const recording = { codes: codesOf(chunk, sampleBits), sampleBits };
  const [signed, values, ones] = [
    isSigned(recording),
    numbersOf(recording),
    onesOf(chunk, sampleBits),
  ];
  const structure = storedStructure(recording, stored);
  recording.codes.fill(0);
  const histogram = histogramOf(values);
  const bytes = scaled(values, histogram);
  const { layout } = structure;
  const short = sampleBits === 8 && stored.wordBytes === 1 ? structure.period : periodOf(bytes);
  const period = noisyRepeat(values) ?? short;
  const { byLag, count } = correlationOf(values, short);
  const length = Math.max(
    Math.min(values.length, SHORTEST_STRETCH),
    Math.floor(values.length / STRETCHES),
  );
  const stretches = Array.from(
    { length: values.length / length },
    (_, i) => values.subarray(i * length, (i + 1) * length),
  );
  const figures: Figures = {
    samples: values.length,
    sampleBits,
    signed,
    first: [...values.subarray(0, 16)],
    histogram,
    ones,
    autocorrelation: byLag,
    noiseCorrelation: DEVIATIONS / Math.sqrt(count),
    spectrum: spectrumOf(byLag),
    minEntropy: commonestEntropy(values),
    stretches: { samples: length, minEntropy: stretches.map(commonestEntropy) },
    period,
  };
  const { variance } = momentsOf(values);
  values.fill(0);
  bytes.fill(0);

  // Read in the wrong way, the other figures tell nothing; and a period makes a bias and a correlation of its own.
  if (layout && (period === short || !layout.reading)) return withFindings(figures, [layout]);
  const repeats = period && {
    text:
      `the samples repeat in structure every ${commas(period)}, as with ${PERIOD_CAUSES}. What ` +
      "repeats holds no entropy",
  };

  const findings = [
    layout ?? unusedBits(figures, stored),
    ...repeats ? [repeats] : [bias(figures), correlation(figures)],
  ]
    .flatMap((finding) => finding || []);
  return withFindings(
    figures,
    findings.length ? findings : [compression(chunk, figures, variance) ?? []].flat(),
  );
}

/** Looks at the start of a source. It also gives those bits, which the caller must clear, and says in words which they are. */
export async function inspectSource(
  source: BitSource,
): Promise<
  { found: Inspection & { form: string; truncated: boolean }; chunk: Chunk; looked: string }
> {
  const { sampleBits, reading } = source;
  const { more, ...chunk } = await source.readUpTo(
    sampleBits * Math.min(MOST_SAMPLES, Math.floor(MOST_BITS / sampleBits)),
  );
  if (chunk.bits < sampleBits) {
    throw new InputError(
      `${source.name} does not hold one complete sample. Check the file and its format.`,
    );
  }
  const found = inspect(chunk, sampleBits, { ...reading, wordBytes: source.wordBytes });
  const all = source.bits === undefined
    ? ""
    : ` of ${commas(Math.floor(source.bits / sampleBits))}`;
  const later = more && source.format !== "memory"
    ? ` (use ${option("skipBytes")} to look at a later part)`
    : "";
  const looked =
    `${
      more ? `the first ${commas(found.samples)}${all}` : `all ${commas(found.samples)}`
    } samples of ` +
    `${counted(sampleBits, "bit")}${later}; read as ${source.description}`;
  return { found: { form: source.form, truncated: more, ...found }, chunk, looked };
}
