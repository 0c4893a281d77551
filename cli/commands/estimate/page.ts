/** The two recordings of the noise model as one page. */
import * as Plot from "@observablehq/plot";
import type { NoiseEstimate } from "../../../lib/analysis/mod.ts";
import { bars, GUIDE, htmlOf, INK, plot } from "../../terminal/page.ts";
import { deadLaserNote, NOISE_ASSUMPTIONS, noiseRows } from "./describe.ts";

/** A power of zero is drawn at this level. */
const FLOOR = 1e-3;

/** The page. The first two arguments are the names of the files. */
export function noisePage(
  onName: string,
  offName: string,
  found: NoiseEstimate & { flags: string },
): string {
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
    title: `Noise in ${onName} and ${offName}`,
    intro: NOISE_ASSUMPTIONS,
    caution:
      "These plots tell something of the samples. Extract your key from a different recording.",
    points: [
      ...noiseRows(found).map((row) => row.join(": ")),
      `For extract: ${found.flags}`,
      deadLaserNote(found),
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
