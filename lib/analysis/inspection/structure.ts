/** The period of some samples, and whether bytes are really wider words or records. It uses the check's own search. */
import { Autocorrelation, MOST_DEVIATION } from "../../guards/check/autocorrelation.ts";
import { BYTES, WORDS } from "../../guards/check/code_search.ts";
import { SpanCodes, type View } from "../../guards/check/span_codes.ts";
import { Tape } from "../../guards/check/tape.ts";
import { SPAN_BITS, Workspace } from "../../guards/check/workspace.ts";
import type { SourceOptions } from "../../io/formats/options.ts";
import type { Recording } from "../recording.ts";
import type { Finding } from "./finding.ts";
import { entropyOf, recordFinding, recordSize, wordsFinding } from "./records.ts";

/** The samples that a period is sought in, and the most probes among them. */
const MOST_SAMPLES = 2 ** 20;
const MOST_PROBES = 2 ** 17;
/** The dip at a period is this many deviations deep at the least. The lags of random data span about 8. */
const LEAST_DEPTH = 12;
const FEWEST_BYTES = 512;

/** What was found. */
export interface Structure {
  readonly period: number | null;
  /** Set if the samples are bytes that should be read in another way. */
  readonly layout?: Finding;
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

/** What can make samples repeat in structure. Nothing here can tell these apart. */
export const PERIOD_CAUSES: string =
  "a tone, frames or records with headers, floats that were saved without a header, " +
  "a loop, a buffer sent twice, a fixed pattern or a memory that is read again";

/** The period of some samples, given a byte each. */
export function periodOf(samples: Uint8Array): number | null {
  if (samples.length < FEWEST_BYTES) return null;
  const workspace = Workspace.borrow();
  try {
    return periodIn(workspace, samples.subarray(0, MOST_SAMPLES));
  } finally {
    workspace.giveBack();
  }
}

/** The structure of a file's own bytes, which are being read as samples of `unit` bytes after `skipped` others. */
function structureOf(all: Uint8Array, unit: number, skipped = 0): Structure {
  if (all.length < FEWEST_BYTES) return { period: null };
  const bytes = all.subarray(0, MOST_SAMPLES);
  const lag = unit === 1 ? periodOf(bytes) : null;
  // A short loop is easy to predict in words of any size.
  if (
    lag &&
    bytes.subarray(lag, lag + 4096).filter((byte, i) => byte === bytes[i]).length > 0.9 * 4096
  ) return { period: lag };
  const workspace = Workspace.borrow();
  const words = unit === 1 ? wordsIn(workspace, bytes) : undefined;
  workspace.giveBack();
  const size = recordSize(bytes, unit);
  const record = size ?? lag;
  const tried = record ? recordFinding(bytes, record, skipped) : undefined;
  if (words && !(size && tried && size >= words.width / 8)) {
    return { period: words.width / 8, layout: wordsFinding(words) };
  }
  if (tried) return { period: record, layout: tried };
  const text =
    `the bytes repeat in structure every ${size}, as with records of ${size} bytes, several channels, or a tone. Find out what the device saves`;
  return { period: lag ?? size ?? null, layout: size ? { text } : undefined };
}

/** The structure of the bytes that a recording's samples fill, if the options took those as they stood in the file. */
export function storedStructure(
  { codes, sampleBits }: Recording,
  stored: SourceOptions & { wordBytes?: number },
): Structure {
  const {
    wordBytes: unit,
    skipBytes,
    recordBytes,
    shift,
    step,
    differences,
    every,
    bitOrder,
    byteOrder,
  } = stored;
  const isAsStored = !(recordBytes || shift || step || differences || every || bitOrder === "lsb");
  if (!isAsStored || !unit || unit > 4 || sampleBits !== 8 * unit) return { period: null };
  const bytes = Uint8Array.from(
    { length: Math.min(MOST_SAMPLES, codes.length * unit) },
    (_, at) =>
      codes[Math.floor(at / unit)] >> 8 * (byteOrder === "big" ? unit - 1 - at % unit : at % unit),
  );
  try {
    return structureOf(bytes, unit, skipBytes);
  } finally {
    bytes.fill(0);
  }
}
