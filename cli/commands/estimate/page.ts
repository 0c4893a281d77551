/** An estimate as one page. */
import * as Plot from "@observablehq/plot";
import type { Figures } from "../../../lib/analysis/estimators/figures.ts";
import type { NoiseEstimate } from "../../../lib/analysis/noise_estimate.ts";
import type { AnyEstimate } from "../../../lib/analysis/warnings.ts";
import { bars, GUIDE, htmlOf, INK, plot } from "../../terminal/page.ts";
import { accountOf, monitorNote, NOISE_ASSUMPTIONS, noiseRows, TITLES } from "./describe.ts";

/** A power of zero is drawn at this level. */
const FLOOR = 1e-3;

/** The page. `names` are those of the recordings. */
export function estimatePage(
  found: AnyEstimate & { flags: string },
  names = "the recordings",
): string {
  if ("clearance" in found) return noisePage(found, names);
  const { rows, paragraphs } = accountOf(found, Infinity);
  const figures = "literal" in found
    ? Object.entries(found.literal).map(([name, value]) => ({
      name: TITLES[name as keyof Figures],
      value,
    }))
    : [];
  const chart = figures.length > 0 &&
    plot(
      { label: "bits per sample" },
      { label: null, grid: false },
      Plot.barX(figures, { x: "value", y: "name", fill: INK, marginLeft: 130 }),
    );
  return htmlOf({
    title: "Estimate of min-entropy",
    intro: paragraphs.slice(0, -1).join(" "),
    caution: paragraphs.at(-1)!,
    points: [
      ...rows.map((row) => row.join(": ")),
      `For extract: ${"doubt" in found ? `no flags, because ${found.doubt}` : found.flags}`,
    ],
    alarms: false,
    figures: chart
      ? [[
        "Estimators",
        chart,
        "Each bar is one estimator's figure. The lowest one counts, unless the figure per bit is lower still.",
      ]]
      : [],
  });
}

function noisePage(found: NoiseEstimate & { flags: string }, names: string): string {
  const { on, off } = found;
  const line = ({ spectrum }: typeof on, stroke: string): Plot.Markish =>
    Plot.lineY(spectrum.map((power) => 10 * Math.log10(Math.max(power, FLOOR))), {
      x: (_, i) => i / 2 / (spectrum.length - 1),
      stroke,
    });
  const ends = [on, off].flatMap((
    { histogram: { from, step, counts } },
  ) => [from - 1, from + step * counts.length]);
  const histogram = (recording: typeof on, colour: string): string =>
    plot(
      { label: "value", ticks: 6, domain: [Math.min(...ends), Math.max(...ends)] },
      { label: "samples", tickFormat: "~s" },
      bars(recording.histogram, colour),
    );
  return htmlOf({
    title: `Noise in ${names}`,
    intro: `The model assumes what no recording can show. ${NOISE_ASSUMPTIONS.join(" ")}`,
    caution:
      "These plots tell something of the samples. Extract your key from a different recording.",
    points: [
      ...noiseRows(found).map((row) => row.join(": ")),
      `For extract: ${found.flags}`,
      monitorNote(found),
    ],
    alarms: !found.noticesFailure,
    figures: [
      [
        "Spectra",
        plot(
          { label: "cycles per sample" },
          { label: "dB above one squared code", nice: true },
          line(on, INK),
          line(off, GUIDE.stroke),
        ),
        "Blue is with the laser, and red without it. Only the power between the two counts. A slope or a peak in the blue line costs entropy.",
      ],
      [
        "Histogram with the laser",
        histogram(on, INK),
        "This should be a bell curve. A spike at either end means that the converter is saturating.",
      ],
      [
        "Histogram without the laser",
        histogram(off, GUIDE.stroke),
        "This is the electronic noise, on the same scale. The model assumes that an adversary knows all of it.",
      ],
    ],
  });
}
