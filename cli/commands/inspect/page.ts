/** An inspection as one page, with no script and nothing to fetch. */
import * as Plot from "@observablehq/plot";
import { DOMParser } from "linkedom";
import type { Inspection } from "../../../lib/entropy/mod.ts";
import { type Chunk, commas, copyBits } from "../../../lib/support/mod.ts";
import { printable } from "../../terminal/text.ts";
import { NOTHING_FOUND, REVEALS, sentenceOf } from "./describe.ts";

const INK = "#0b63c5";
const GUIDE = { stroke: "#d1495b", strokeDasharray: "4 3" };
/** The picture's rows have this many bits where no period sets them, and are this many at most. */
const ROW_BITS = 512;
const MOST_ROWS = 224;

const STYLE =
  `body{font:15px/1.45 system-ui,sans-serif;color:#222;background:#fff;max-width:1140px;margin:1.5em auto;padding:0 1em}
h1{font-size:1.4em;margin:0;overflow-wrap:anywhere}h2{font-size:1em;margin:0}p{margin:.3em 0}figure{margin:0}figure p{color:#555;font-size:.87em}
main{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,440px),1fr));gap:1.2em 2em;margin-top:1em}
ul{background:#fdf1f2;border-left:4px solid #d1495b;margin:.7em 0;padding:.5em 1.8em}.clean{background:#f1f5f9;border-color:#888}
svg{font-size:12px}img{width:100%;aspect-ratio:16/7;image-rendering:pixelated;border:1px solid #bbb}`;

function escaped(text: string): string {
  return printable(text).replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function plot(x: Plot.ScaleOptions, y: Plot.ScaleOptions, ...marks: Plot.Markish[]): string {
  const document = new DOMParser().parseFromString("<html></html>", "text/html");
  const axes = {
    x: { labelAnchor: "center" as const, labelArrow: false, ...x },
    y: { grid: true, labelArrow: false, ...y },
  };
  const size = { width: 550, height: 240, marginLeft: 55, marginTop: 28, marginBottom: 38 };
  return Plot.plot({ document, ...size, ...axes, marks }).outerHTML
    .replace(/(\.\d{3})\d+/g, "$1");
}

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
): [title: string, drawing: string, caption: string][] {
  const {
    histogram: { from, step, counts },
    ones,
    autocorrelation,
    noiseCorrelation: noise,
    spectrum,
    stretches,
  } = found;
  const unit = found.sampleBits * (found.period ?? 1);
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
        Plot.rectY(counts, {
          x1: (_, i) => from + i * step - 0.5,
          x2: (_, i) => from + (i + 1) * step - 0.5,
          y: Plot.identity,
          fill: INK,
        }),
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
      `Rows of ${commas(rowBits)} bits${
        found.period ? ", a whole number of periods" : ""
      }, with ones in black. Random data shows no pattern.`,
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
      `Judged by the most common value in each ${
        commas(stretches.samples)
      } samples. This shows drifts and faults. Do not use it as an entropy estimate.`,
    ],
  ];
}

/** The page. `looked` says which part of the file it is of, and how that was read. */
export function pageOf(name: string, looked: string, found: Inspection, chunk: Chunk): string {
  const findings = found.findings.length ? found.findings.map(sentenceOf) : [NOTHING_FOUND];
  const figures = figuresOf(found, chunk).map(([title, drawing, caption]) =>
    `<figure><h2>${title}</h2>${drawing}<p>${caption}</p></figure>`
  );
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${escaped(`Inspection of ${name}`)}</title><style>${STYLE}</style>
<h1>${escaped(`Inspection of ${name}`)}</h1>
<p>${escaped(`Looked at ${looked}. It begins ${found.first.join(" ")}.`)}</p>
<p><strong>${REVEALS}</strong></p>
<ul${found.findings.length ? "" : ' class="clean"'}>${
    findings.map((text) => `<li>${escaped(text)}`).join("")
  }</ul>
<main>${figures.join("\n")}</main>
</html>
`;
}
