/** Draws docs/figures/: the paper's parameter figures beside ours, and the measured rate. */
import * as Plot from "@observablehq/plot";
import { DOMParser } from "linkedom";
import { tryPlan } from "../lib/plan/make_plan.ts";
import { toRequest } from "../lib/plan/options.ts";
import { paperFigures } from "../lib/plan/paper.ts";
import { lastWhere } from "../lib/support/search.ts";
import { type PlanRequest, TREVISAN_KINDS } from "../lib/types/plan.ts";

const FOLDER = new URL("../docs/figures/", import.meta.url);
const RATE = 0.9;
const ERROR = 1e-7;
const OURS = "tight";
const PAPER = "paper";
const COLOURS: Record<string, string> = {
  [OURS]: "#0b63c5",
  trevisan: "#0b63c5",
  [PAPER]: "#d1495b",
  baseline: "#d1495b",
  toeplitz: "#777777",
};

interface Point {
  x: number;
  y: number;
  line: string;
  panel?: string;
}

type Sizes = { outputBits: number; seedBits: number; blocks: number };

/** Our figures or the paper's, for a source of 2^power bits. */
function sizes(
  line: string,
  extractor: PlanRequest["extractor"],
  power: number,
  log2BitError: number,
  outputBits?: number,
): Sizes | undefined {
  const inputBits = Math.round(2 ** power);
  const request = toRequest({
    inputBits,
    minEntropy: RATE * inputBits,
    log2BitError,
    extractor,
    outputBits,
  });
  if (line === PAPER) return paperFigures(request, "block");
  const plan = tryPlan(request);
  return typeof plan === "string"
    ? undefined
    : { ...plan, blocks: plan.design?.blocks.length ?? 0 };
}

async function draw(
  name: string,
  points: Point[],
  x: Plot.ScaleOptions,
  y: Plot.ScaleOptions,
): Promise<void> {
  const panels = points[0].panel ? { fx: "panel" } : {};
  const channels = { x: "x", y: "y", z: "line", ...panels };
  const colour = ({ line }: Point): string => COLOURS[line];
  const svg = Plot.plot({
    document: new DOMParser().parseFromString("<html></html>", "text/html"),
    width: 1100,
    height: 340,
    marginLeft: 60,
    marginTop: 45,
    marginBottom: 45,
    marginRight: 70,

    x: { grid: true, labelAnchor: "center", ...x },
    y: { grid: true, ...y },
    fx: { label: null, domain: points[0].panel ? TREVISAN_KINDS : undefined, padding: 0.25 },
    marks: [
      Plot.frame({ stroke: "#bbb" }),
      Plot.line(points, { ...channels, stroke: colour, strokeWidth: 2 }),
      Plot.text(
        points,
        Plot.selectLast({ ...channels, text: "line", fill: colour, textAnchor: "start", dx: 5 }),
      ),
    ],
  });
  svg.setAttribute("font-size", "13");
  svg.setAttribute("color", "#222");
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  const text = svg.outerHTML.replace(
    "</style>",
    '</style><rect width="100%" height="100%" fill="white"/>',
  );
  await Deno.writeTextFile(
    new URL(`${name}.svg`, FOLDER),
    text.replace(/(\.\d\d)\d+/g, "$1") + "\n",
  );
}

const powerOfTwo = (label: string, ticks: number[]): Plot.ScaleOptions => ({
  label,
  ticks,
  tickFormat: (p: number) => `2^${p}`,
});
const steps = (from: number, to: number, step: number): number[] =>
  Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);

const seeds: Point[] = [];
const blocks: Point[] = [];
const breakEven: Point[] = [];
for (const panel of TREVISAN_KINDS) {
  for (const line of panel === "wide" ? [OURS] : [OURS, PAPER]) {
    for (const x of steps(12, 44, 1)) {
      const found = sizes(line, panel, x, Math.log2(ERROR));
      if (!found) continue;
      seeds.push({ x, y: Math.log2(found.seedBits), line, panel });
      blocks.push({ x, y: found.blocks, line, panel });
      const hash = line === OURS && sizes(OURS, "toeplitz", x, Math.log2(ERROR), found.outputBits);
      if (hash) seeds.push({ x, y: Math.log2(hash.seedBits), line: "toeplitz", panel });
    }
    for (const x of steps(16, 128, 16)) {
      const loses = (sixteenths: number): boolean => {
        const found = sizes(line, panel, sixteenths / 16, -x);
        return !found || found.outputBits < found.seedBits;
      };
      breakEven.push({ x, y: (lastWhere(160, 799, loses) + 1) / 16, line, panel });
    }
  }
}

const n = powerOfTwo("input bits, n", [16, 24, 32, 40]);
await draw("seed", seeds, n, powerOfTwo("seed bits, d", steps(12, 44, 8)));
await draw("blocks", blocks, n, { label: "blocks", zero: true });
await draw(
  "break_even",
  breakEven,
  { label: "error a bit", ticks: [32, 80, 128], tickFormat: (p: number) => `2^-${p}` },
  {
    ...powerOfTwo("least n at which the output is longer than the seed", steps(16, 48, 8)),
    domain: [16, 48],
  },
);

const rates = (await Deno.readTextFile(new URL("rate.csv", FOLDER))).trim().split("\n").map((
  line,
) => line.split(","));
await draw(
  "rate",
  rates.slice(1).flatMap(([bits, ...values]) =>
    values.map((value, i) => ({
      x: Math.log2(Number(bits)),
      y: Number(value),
      line: rates[0][i + 1],
    }))
  ),
  powerOfTwo("input bits, n", steps(12, 22, 2)),
  { label: "output bits a second", type: "log", ticks: 5 },
);
