/** An inspection as one page. */
import * as Plot from "@observablehq/plot";

import type { Inspection } from "../../../lib/analysis/inspection/inspect.ts";
import { type Chunk, copyBits } from "../../../lib/base/bits.ts";
import { commas } from "../../../lib/base/words.ts";
import { bars, GUIDE, htmlOf, INK, type Page, plot } from "../../terminal/page.ts";
import { NOTHING_FOUND, REVEALS, sentenceOf } from "./describe.ts";

/** The picture's rows have this many bits where no period sets them, and are this many at most. */
const ROW_BITS = 512;
const MOST_ROWS = 224;
/** A longer period does not set the rows. */
const MOST_ROW_BITS = 2 ** 17;

/** Rows of bits as a BMP file, with ones black. */
function picture({ bytes, bits }: Chunk, width: number): string {
  const rows = Math.max(1, Math.min(MOST_ROWS, Math.floor(bits / width)));
  const pitch = 4 * Math.ceil(width / 32);
  const file = new Uint8Array(62 + rows * pitch);
  // After the mark: the sizes, a header of 40 bytes for one plane of one bit from the top down, and two colours.
  const header = Int32Array.of(
    file.length,
    0,
    62,
    40,
    width,
    -rows,
    0x10001,
    0,
    0,
    0,
    0,
    2,
    0,
    0xffffff,
    0,
  );
  file.set([0x42, 0x4d, ...new Uint8Array(header.buffer)]);
  for (let row = 0; row < rows; row++) {
    copyBits(file, 8 * (62 + row * pitch), bytes, row * width, width);
  }
  return `<img alt="The first bits" src="data:image/bmp;base64,${file.toBase64()}">`;
}

function figuresOf(
  found: Inspection,
  chunk: Chunk,
): Page["figures"] {
  const {
    histogram,
    ones,
    autocorrelation,
    noiseCorrelation: noise,
    spectrum,
    stretches,
  } = found;
  const period = found.period && found.period * found.sampleBits <= MOST_ROW_BITS
    ? found.period
    : undefined;
  const unit = found.sampleBits * (period ?? 1);
  const rowBits = Math.min(chunk.bits, unit * Math.ceil(ROW_BITS / unit));
  const ticks = (count: number): Plot.ScaleOptions => ({
    ticks: Math.min(8, count),
    tickFormat: "d",
  });
  const whole = (value: number): string => Number.isInteger(value) ? commas(value) : "";
  const bit = (_: number, i: number): number => ones.length - 1 - i;
  return [
    [
      "Histogram",
      plot(
        { label: found.signed ? "value, taken as signed" : "value", ticks: 6, tickFormat: whole },
        { label: "samples", tickFormat: "~s" },
        bars(histogram, INK),
      ),
      "Uniform data gives a flat histogram. A spike at either end means that the converter is saturating.",
    ],
    [
      "Bias of each bit",
      plot(
        {
          label: "bit (0 is the lowest)",
          reverse: true,
          ...ticks(ones.length),
          tickFormat: whole,
          domain: [-0.5, ones.length - 0.5],
        },
        { label: "share of ones", domain: [0, 1], tickFormat: "%" },
        Plot.ruleY([0.5], GUIDE),
        Plot.ruleX(ones, { x: bit, y1: 0.5, y2: Plot.identity, stroke: INK, strokeWidth: 2 }),
        Plot.dot(ones, { x: bit, y: Plot.identity, fill: INK }),
      ),
      "Each bit of random data lies on the dashed line.",
    ],
    [
      "Autocorrelation",
      plot(
        { label: "lag, in samples" },
        { label: "correlation", nice: true },
        Plot.ruleY([-noise, noise], GUIDE),
        Plot.lineY(autocorrelation, { x: (_, i) => i + 1, stroke: INK, strokeWidth: 1 }),
      ),
      "Random data stays between the dashed lines.",
    ],
    [
      "Spectrum",
      plot(
        { label: "cycles per sample" },
        {
          label: "dB above white noise",
          domain: [Math.min(-3, ...spectrum), Math.max(3, ...spectrum)],
          nice: true,
        },
        Plot.ruleY([0], GUIDE),
        Plot.lineY(spectrum, { x: (_, i) => i / 2 / (spectrum.length - 1), stroke: INK }),
      ),
      "Random data gives a flat spectrum. A peak shows a tone or a period. A slope shows a slowly changing signal.",
    ],
    [
      "The first bits",
      picture(chunk, rowBits),
      `Rows of ${commas(rowBits)} bits${period ? ", a whole number of periods" : ""}, with ` +
      "ones in black. Random data shows no pattern.",
    ],
    [
      "Min-entropy along the recording",
      plot(
        { label: "sample", tickFormat: "~s", domain: [0, found.samples] },
        { label: "bits per sample", domain: [0, Math.min(found.sampleBits, 16)] },
        ...[Plot.lineY, Plot.dotY].map((mark) =>
          mark(stretches.minEntropy, {
            x: (_, i) => (i + 0.5) * stretches.samples,
            stroke: INK,
            r: 1.5,
          })
        ),
      ),
      `Judged by the most common value in each ${commas(stretches.samples)} samples. This ` +
      "shows drifts and faults. Do not use it as an entropy estimate.",
    ],
  ];
}

/** The page. `looked` says which part of the file it is of, and how that was read. */
export function pageOf(name: string, looked: string, found: Inspection, chunk: Chunk): string {
  const alarms = found.findings.length > 0;
  return htmlOf({
    title: `Inspection of ${name}`,
    intro: `Looked at ${looked}. It begins ${found.first.join(" ")}.`,
    caution: REVEALS,
    points: alarms ? found.findings.map(sentenceOf) : [NOTHING_FOUND],
    alarms,
    figures: figuresOf(found, chunk),
  });
}
