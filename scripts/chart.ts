/** Draws line charts as SVG files in docs/figures. */
import * as Plot from "@observablehq/plot";
import { DOMParser } from "linkedom";

const FOLDER = new URL("../docs/figures/", import.meta.url);
const COLOURS = { ours: "#0b63c5", paper: "#d1495b", toeplitz: "#777777" };

/** One point of a line. The panels of a chart stand side by side, with the same axes. */
export interface Point {
  x: number;
  y: number;
  line: keyof typeof COLOURS;
  panel: string;
}

/** An axis whose values are the logarithms of what it shows. */
export function powersOfTwo(label: string, ticks: number[] | number = 6): Plot.ScaleOptions {
  return { label, ticks, tickFormat: (power: number) => `2^${power}` };
}

/** Writes one chart. A `level` is drawn as a dashed line across it. */
export async function draw(
  name: string,
  points: Point[],
  { x, y, level }: { x: Plot.ScaleOptions; y: Plot.ScaleOptions; level?: number },
): Promise<void> {
  const svg = Plot.plot({
    document: new DOMParser().parseFromString("<html></html>", "text/html"),
    width: 1000,
    height: 320,
    marginLeft: 60,
    marginTop: 55,
    marginBottom: 45,
    x: { grid: true, labelAnchor: "center", ...x },
    y: { grid: true, ...y },
    fx: { label: null, domain: [...new Set(points.map(({ panel }) => panel))], padding: 0.12 },
    marks: [
      Plot.frame({ stroke: "#bbb" }),
      Plot.ruleY(level === undefined ? [] : [level], { strokeDasharray: "4 4" }),
      Plot.line(points, {
        x: "x",
        y: "y",
        z: "line",
        fx: "panel",
        stroke: ({ line }: Point) => COLOURS[line],
        strokeWidth: 2,
      }),
    ],
  });
  svg.setAttribute("font-size", "13");
  svg.setAttribute("color", "#222");
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  const legend = [...new Set(points.map(({ line }) => line))].map((line, i) =>
    `<text x="${940 - 80 * i}" y="16" fill="${COLOURS[line]}" font-weight="bold">— ${line}</text>`
  );
  const text = svg.outerHTML.replace(
    "</style>",
    `</style><rect width="100%" height="100%" fill="white"/>${legend.join("")}`,
  );
  await Deno.writeTextFile(
    new URL(`${name}.svg`, FOLDER),
    text.replace(/(\.\d\d)\d+/g, "$1") + "\n",
  );
}
