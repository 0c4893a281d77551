/** Plots as one web page, with no script and nothing to fetch. */
import * as Plot from "@observablehq/plot";
import { DOMParser } from "linkedom";
import { printable } from "./text.ts";

/** The colour of data, and the style of a line that it is compared with. */
export const INK = "#0b63c5";
export const GUIDE = { stroke: "#d1495b", strokeDasharray: "4 3" };

const STYLE =
  `body{font:15px/1.45 system-ui,sans-serif;color:#222;background:#fff;max-width:1140px;margin:1.5em auto;padding:0 1em}
h1{font-size:1.4em;margin:0;overflow-wrap:anywhere}h2{font-size:1em;margin:0}p{margin:.3em 0}figure{margin:0}figure p{color:#555;font-size:.87em}
main{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,440px),1fr));gap:1.2em 2em;margin-top:1em}
ul{background:#fdf1f2;border-left:4px solid #d1495b;margin:.7em 0;padding:.5em 1.8em}.clean{background:#f1f5f9;border-color:#888}
svg{font-size:12px}img{width:100%;aspect-ratio:16/7;image-rendering:pixelated;border:1px solid #bbb}`;

function escaped(text: string): string {
  return printable(text).replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** One plot, as SVG. */
export function plot(x: Plot.ScaleOptions, y: Plot.ScaleOptions, ...marks: Plot.Markish[]): string {
  const document = new DOMParser().parseFromString("<html></html>", "text/html");
  const axes = {
    x: { labelAnchor: "center" as const, labelArrow: false, ...x },
    y: { grid: true, labelArrow: false, ...y },
  };
  const size = { width: 550, height: 240, marginLeft: 55, marginTop: 28, marginBottom: 38 };
  return Plot.plot({ document, ...size, ...axes, marks }).outerHTML
    .replace(/(\.\d{3})\d+/g, "$1");
}

/** The bars of a histogram. */
export function bars(
  { from, step, counts }: { from: number; step: number; counts: readonly number[] },
  fill: string,
): Plot.Markish {
  const edge = (i: number): number => from + i * step - 0.5;
  return Plot.rectY(counts, {
    x1: (_, i) => edge(i),
    x2: (_, i) => edge(i + 1),
    y: Plot.identity,
    fill,
  });
}

/** What a page shows, from the top down. Only the drawings are HTML. */
export interface Page {
  readonly title: string;
  readonly intro: string;
  readonly caution: string;
  readonly points: readonly string[];
  /** Whether the points are bad news. */
  readonly alarms: boolean;
  readonly figures: readonly (readonly [title: string, drawing: string, caption: string])[];
}

/** The page's text. */
export function htmlOf({ title, intro, caution, points, alarms, figures }: Page): string {
  const items = points.map((text) => `<li>${escaped(text)}`);
  const drawn = figures.map(([heading, drawing, caption]) =>
    `<figure><h2>${escaped(heading)}</h2>${drawing}<p>${escaped(caption)}</p></figure>`
  );
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${escaped(title)}</title><style>${STYLE}</style>
<h1>${escaped(title)}</h1>
<p>${escaped(intro)}</p>
<p><strong>${escaped(caution)}</strong></p>
<ul${alarms ? "" : ' class="clean"'}>${items.join("")}</ul>
<main>${drawn.join("\n")}</main>
</html>
`;
}
