/** Redraws the paper's figures of the parameters, each with our plans beside its formula (docs/paper.md). */
import { lastWhere } from "../lib/base/search.ts";
import type { AnyPlan, PlanRequest } from "../lib/base/types/plan.ts";
import { paperBlockCount } from "../lib/construction/designs/blocks.ts";
import { binaryEntropy } from "../lib/construction/extractors/bound.ts";
import { paperFieldBits } from "../lib/construction/extractors/rsh.ts";
import { tryPlan } from "../lib/construction/plan/make_plan.ts";
import { toRequest } from "../lib/construction/plan/options.ts";
import { paperFigures, paperWalk } from "../lib/construction/plan/paper.ts";
import { makeDesign } from "../mod.ts";
import { draw, type Point, powersOfTwo } from "./chart.ts";

type Line = Point["line"];
const { log2 } = Math;

/** A job, in the paper's terms: 2^power input bits with α bits of entropy each, of which a share μ is extracted. */
interface Job {
  extractor: PlanRequest["extractor"];
  power: number;
  alpha: number;
  mu?: number;
  epsilon?: number;
}

function requestFor({ extractor, power, alpha, mu, epsilon = 1e-7 }: Job): PlanRequest {
  const inputBits = Math.round(2 ** power);
  const minEntropy = alpha * inputBits;
  const outputBits = mu && Math.ceil(mu * minEntropy);
  return toRequest({ extractor, inputBits, minEntropy, outputBits, bitError: epsilon });
}

function ourPlan(request: PlanRequest): AnyPlan | undefined {
  const plan = tryPlan(request);
  return typeof plan === "string" ? undefined : plan;
}

function sizes(line: Line, job: Job): { outputBits: number; seedBits: number } | undefined {
  return line === "paper" ? paperFigures(requestFor(job), "block") : ourPlan(requestFor(job));
}

/** The logarithm of the output's length over the seed's. */
function gain(line: Line, job: Job): number {
  const found = sizes(line, job);
  return found ? log2(found.outputBits / found.seedBits) : NaN;
}

const steps = (from: number, to: number, step: number): number[] =>
  Array.from({ length: Math.round((to - from) / step) + 1 }, (_, i) => from + i * step);

/** The lines of every panel. Where there is no plan, `y` gives no number, and there is no point. */
function pointsOf<Value>(
  panels: Record<string, Value>,
  xs: number[],
  y: (line: Line, x: number, value: Value) => number | undefined,
  lines: Line[] = ["ours", "paper"],
): Point[] {
  return Object.entries(panels)
    .flatMap(([panel, value]) =>
      lines.flatMap((line) => xs.map((x) => ({ panel, line, x, y: y(line, x, value) ?? NaN })))
    )
    .filter((point) => Number.isFinite(point.y));
}

const panelsFor = (name: string, values: number[]): Record<string, number> =>
  Object.fromEntries(values.map((value) => [`${name} = ${value}`, value]));

const ERRORS = panelsFor("ε", [1e-7, 1e-15, 1e-30]);
const INPUT = powersOfTwo("input bits, n", [16, 24, 32, 40]);
const SEED = powersOfTwo("seed bits, d");
const GAIN = { x: INPUT, y: powersOfTwo("output bits for each seed bit, m/d"), level: 0 };

await draw(
  "block_design",
  pointsOf(
    { "m = 2^16": 2 ** 16, "m = 2^24": 2 ** 24, "m = 2^32": 2 ** 32 },
    steps(50, 2000, 50),
    (line, t, m) =>
      log2(line === "paper" ? paperBlockCount(m, t) * t * t : makeDesign(m, t).seedBits),
  ),
  { x: { label: "seed bits of the one-bit extractor, t", ticks: 4 }, y: SEED },
);

await draw(
  "xor_ratio",
  pointsOf(
    panelsFor("α", [0.5, 0.8, 0.95]),
    steps(16, 44, 1),
    (line, power, alpha) => gain(line, { extractor: "xor", power, alpha, mu: 0.05 }),
  ),
  GAIN,
);

await draw(
  "xor_break_even",
  pointsOf(ERRORS, steps(0.01, 0.4, 0.01), (line, mu, epsilon) => {
    const loses = (sixteenths: number): boolean =>
      !(gain(line, { extractor: "xor", power: sixteenths / 16, alpha: 0.8, mu, epsilon }) >= 0);
    return (lastWhere(160, 799, loses) + 1) / 16;
  }),
  {
    x: { label: "share of the entropy that is extracted, μ", ticks: 4 },
    y: powersOfTwo("least n at which the output is as long as the seed", 4),
  },
);

await draw(
  "lu_steps",
  pointsOf(ERRORS, steps(0.02, 0.48, 0.02), (line, nu, epsilon) => {
    if (line === "paper") {
      const { stride, samples } = paperWalk(nu, log2(epsilon));
      return log2(stride * (samples - 1));
    }
    // The entropy that the paper's formula needs at this ν, for a short output.
    const [inputBits, outputBits] = [2 ** 30, 1024];
    const minEntropy = binaryEntropy(nu) * inputBits + outputBits +
      6 * log2((2 + Math.SQRT2) / epsilon) - 2;
    const job = { extractor: "lu", inputBits, outputBits, minEntropy, bitError: epsilon } as const;
    const walk = ourPlan(toRequest(job))?.extractor;
    return walk?.kind === "lu" ? log2(walk.stride * (walk.samples - 1)) : undefined;
  }),
  { x: { label: "ν", ticks: 4 }, y: powersOfTwo("steps of the walk for each output bit") },
);

await draw(
  "lu_ratio",
  pointsOf(
    panelsFor("α", [0.5, 0.8, 0.95]),
    steps(16, 44, 1),
    (line, power, alpha) => gain(line, { extractor: "lu", power, alpha, mu: 0.05 }),
  ),
  GAIN,
);

/** Polynomial hashing on the basic design, as in the paper's overview. */
function polynomial(line: Line, power: number): Record<string, number> | undefined {
  const request = {
    ...requestFor({ extractor: "rsh", power, alpha: 0.9 }),
    design: "basic" as const,
  };
  const plan = ourPlan(request);
  const found = line === "paper" ? paperFigures(request, "basic") : plan;
  if (!found || plan?.extractor.kind !== "rsh") return undefined;
  const l = line === "paper" ? paperFieldBits(2 ** power, log2(1e-7)) : plan.extractor.fieldBits;
  const { outputBits, seedBits } = found;
  return { degree: Math.ceil(2 ** power / l) - 1, seedBits, gain: outputBits / seedBits };
}

await draw(
  "polynomial",
  pointsOf(
    { "degree of the polynomial": "degree", "seed bits, d": "seedBits", "m/d": "gain" },
    steps(12, 32, 1),
    (line, power, name) => log2(polynomial(line, power)?.[name] ?? NaN),
  ),
  { x: powersOfTwo("input bits, n", [12, 20, 28]), y: powersOfTwo(""), level: 0 },
);

await draw(
  "seed",
  pointsOf({ rsh: "rsh", wide: "wide" } as const, steps(12, 40, 1), (line, power, extractor) => {
    const job = { extractor: line === "toeplitz" ? line : extractor, power, alpha: 0.9 };
    return log2(sizes(line, job)?.seedBits ?? NaN);
  }, ["ours", "paper", "toeplitz"]),
  { x: INPUT, y: SEED },
);
