/** An inspection on a terminal. */
import type { Inspection } from "../../../lib/analysis/inspection/inspect.ts";
import { commas } from "../../../lib/base/words.ts";
import { labelled } from "../../terminal/text.ts";

/** What is said with every form of the output. */
export const REVEALS =
  "This output reveals the source. If you share it, do not extract a key from this recording.";
/** What is said where there is no finding. */
export const NOTHING_FOUND =
  "nothing stands out. That is no proof of randomness, because the output of a cipher looks the same";

const LEVELS = " ▁▂▃▄▅▆▇█";
const LABEL_WIDTH = 14;

/** A finding, with the flags that may fix it. */
export function sentenceOf({ text, flags }: Inspection["findings"][number]): string {
  return flags ? `${text}. Try ${flags}` : text;
}

/** Bars of heights from 0 to 1, so many rows high. */
function bars(heights: readonly number[], rows: number): string[] {
  return Array.from(
    { length: rows },
    (_, row) =>
      " ".repeat(LABEL_WIDTH - 1) + "│" + heights.map((height) => {
        const eighths = Math.ceil(8 * rows * height) - 8 * (rows - 1 - row);
        return LEVELS[Math.max(0, Math.min(8, eighths))];
      }).join("").trimEnd(),
  );
}

function histogramLines({ histogram: { counts } }: Inspection, columns: number): string[] {
  const group = 2 ** Math.max(0, Math.ceil(Math.log2(counts.length / columns)));
  const means = Array.from({ length: Math.ceil(counts.length / group) }, (_, i) => {
    const some = counts.slice(i * group, (i + 1) * group);
    return some.reduce((sum, count) => sum + count) / some.length;
  });
  const each = Math.max(1, Math.min(8, Math.floor(columns / means.length)));
  return bars(means.flatMap((mean) => Array(each).fill(mean / Math.max(...means))), 6);
}

/** The text. `looked` says which part it is of, and how that was read. */
export function describe(looked: string, found: Inspection, width: number): string {
  const { histogram: { from, step, counts }, ones, period, findings, noiseCorrelation: noise } =
    found;
  const columns = Math.max(8, width - LABEL_WIDTH);
  const row = (label: string, text: string): string =>
    labelled([[label.padEnd(LABEL_WIDTH - 2), text]], width);
  const correlations = found.autocorrelation.slice(0, Math.min(64, columns)).map(Math.abs);
  const tallest = Math.max(noise, ...correlations);
  const reading = `${found.signed ? ", read as signed numbers" : ""}${
    found.sampleBits > 32 ? ", using their low 32 bits" : ""
  }`;
  return [
    row("Input", looked),
    row("First values", found.first.join(" ")),
    row(
      "Histogram",
      `values from ${commas(from)} to ${commas(from + step * counts.length - 1)}${reading}`,
    ),
    ...histogramLines(found, columns),
    row(
      "Ones",
      `${ones.map((share) => `${(100 * share).toFixed(1)}%`).join(" ")}${
        ones.length > 1 ? " (each bit, highest first)" : ""
      }`,
    ),
    row(
      "Correlation",
      `between samples 1 to ${correlations.length} apart, on a scale up to ` +
        `${tallest.toFixed(3)}; random data stays under ${noise.toFixed(3)}`,
    ),
    ...bars(correlations.map((size) => size / tallest), 3),
    row("Period", period ? `${commas(period)} samples` : "none found"),
    row(
      "Min-entropy",
      `at most ${found.minEntropy.toFixed(3)} bits per sample, judging by the most common ` +
        "value. For an estimate, run trevisan estimate",
    ),
    ...findings.length
      ? findings.map((finding) => row("Finding", sentenceOf(finding)))
      : [row("Findings", NOTHING_FOUND)],
    row("Caution", REVEALS),
  ].join("\n");
}
