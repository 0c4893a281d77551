/** The period of some samples, and whether bytes are really wider words or records. It uses the check's own search. */
import { readingOf, type SourceOptions } from "../../formats/options.ts";
import { Autocorrelation, MOST_DEVIATION } from "../../guards/check/autocorrelation.ts";
import { BYTES, WORDS } from "../../guards/check/code_search.ts";
import { SpanCodes, type View } from "../../guards/check/span_codes.ts";
import { Tape } from "../../guards/check/tape.ts";
import { SPAN_BITS, Workspace } from "../../guards/check/workspace.ts";

/** The samples that a period is sought in, and the most probes among them. */
const MOST_SAMPLES = 2 ** 20;
const MOST_PROBES = 2 ** 17;
/** The dip at a period is this many deviations deep at the least. The lags of random data span about 8. */
const LEAST_DEPTH = 12;
const FEWEST_BYTES = 512;

/** Something that the user should know of, and the options that would fix it if any would. */
export interface Finding {
  readonly text: string;
  readonly reading?: SourceOptions;
}

/** What was found. */
export interface Structure {
  readonly period: number | null;
  /** Set if the samples are bytes that should be read in another way. */
  readonly layout?: Required<Finding>;
}

/** The entropy of the bytes `step` apart from `first`, or of their differences from those `lag` back. */
function entropyOf(bytes: Uint8Array, first: number, step: number, lag = 0): number {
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

/** The words in which bytes are far easier to predict than as bytes, if there are any. */
function wordsIn(workspace: Workspace, all: Uint8Array): View | undefined {
  const bytes = all.subarray(0, SPAN_BITS / 8);
  const tape = new Tape(workspace);
  const codes = new SpanCodes(workspace, tape, SPAN_BITS, 8);
  workspace.span.set(bytes);
  tape.load(8 * bytes.length);
  const rateOf = (view: View): number =>
    codes.guess({ kind: "predicted", view, lag: 16 }, Math.floor(8 * bytes.length / view.width));
  const asBytes = Math.min(
    rateOf(BYTES),
    entropyOf(bytes, 0, 1) / 8,
    entropyOf(bytes, 0, 1, 1) / 8,
  );
  const rates = WORDS.map(rateOf);
  const best = Math.min(...rates);
  return best < asBytes - 0.05 ? WORDS[rates.findIndex((rate) => rate <= best + 0.03)] : undefined;
}

/** The shortest lag at which bytes are nearly as alike as at any, and more so than at some shorter one. */
function periodIn(workspace: Workspace, bytes: Uint8Array): number | null {
  const at = workspace.allocate(bytes.length);
  const probes = Math.min(MOST_PROBES, bytes.length >> 6 << 4);
  workspace.bytes.set(bytes, at);
  const distances = new Autocorrelation(workspace).distances(at, bytes.length, probes);
  let highest = 0;
  const depths = Array.from(
    distances,
    (distance) => (highest = Math.max(highest, distance)) - distance,
  );
  const deepest = Math.max(0, ...depths);
  // The wandering of a slow signal makes dips too, but shallow ones beside its fall from lag 1.
  const least = Math.max(
    LEAST_DEPTH * MOST_DEVIATION * Math.sqrt(probes),
    0.2 * (highest - distances[0]),
  );
  if (!(deepest > least)) return null;
  // Within a period, lags may be alike by half, as where each buffer or line is smooth.
  const lowest = distances[depths.indexOf(deepest)];
  let lag = depths.findIndex((depth, i) =>
    depth > deepest / 2 && distances[i] - lowest <= deepest / 4
  );
  while (distances[lag + 1] < distances[lag]) lag++;
  return lag + 1;
}

/** The options for the columns of records that look like noise, if some do and others do not. */
function recordReading(bytes: Uint8Array, period: number): SourceOptions | undefined {
  const entropies = Array.from(
    { length: period },
    (_, at) => Math.min(entropyOf(bytes, at, period), entropyOf(bytes, at, period, period)),
  );
  const best = Math.max(...entropies);
  const noisy = entropies.flatMap((entropy, at) => entropy > 0.85 * best ? at + 1 : []);
  if (bytes.length < 16 * period || Math.min(...entropies) > 0.4 * best || best < 2) {
    return undefined;
  }
  const runs = noisy.filter((column, i) => noisy[i - 1] !== column - 1).length;
  return runs > 8 ? undefined : { recordBytes: period, column: noisy };
}

/** The structure of some samples, given a byte each. `areBytes` says that they are the file's own bytes. */
export function structureOf(samples: Uint8Array, areBytes: boolean): Structure {
  if (samples.length < FEWEST_BYTES) return { period: null };
  const bytes = samples.subarray(0, MOST_SAMPLES);
  const workspace = Workspace.borrow();
  try {
    const lag = periodIn(workspace, bytes);
    // A short loop is easy to predict in words of any size.
    const isLoop = !!lag &&
      bytes.subarray(lag, lag + 4096).filter((byte, i) => byte === bytes[i]).length > 0.9 * 4096;
    const words = areBytes && !isLoop && wordsIn(workspace, bytes);
    const period = words ? words.width / 8 : lag;
    const reading = words
      ? readingOf({
        sampleBits: words.width,
        sampleBytes: words.width === 24 ? 3 : undefined,
        byteOrder: words.swapped ? undefined : "big",
      })
      : areBytes && period && recordReading(bytes, period);
    if (!reading) return { period };
    const text = `the bytes repeat in structure every ${period}, as ${
      words ? "wider words" : "records"
    } do`;
    return { period, layout: { text, reading } };
  } finally {
    workspace.giveBack();
  }
}
