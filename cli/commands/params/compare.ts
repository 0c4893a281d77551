/** `params --compare` and `params --sweep`: many plans side by side. */
import { forecastSeconds } from "../../../lib/extraction/mod.ts";
import {
  DESIGN_KINDS,
  EXTRACTOR_KINDS,
  FIELD_KINDS,
  paperFigures,
  type Plan,
  type PlanOptions,
  type PlanRequest,
  toeplitzSeedBits,
  toRequest,
  tryPlan,
} from "../../../lib/plan/mod.ts";
import { commas } from "../../../lib/support/mod.ts";
import { WIDE_CAVEAT } from "../../terminal/describe.ts";
import { duration, table, wrap } from "../../terminal/text.ts";
import { toeplitzVerdict } from "./advice.ts";

/** One combination of parts, ours and as the paper's formulas have it. */
interface Row {
  readonly parts: Pick<PlanRequest, "extractor" | "design" | "field">;
  readonly plan: Plan | string;
  readonly paper: ReturnType<typeof paperFigures>;
}

function rowOf(request: PlanRequest): Row {
  const { extractor, design, field } = request;
  const paper = paperFigures(request, design === "basic" ? "basic" : "block");
  return { parts: { extractor, design, field }, plan: tryPlan(request), paper };
}

/** Every combination of the parts that the options leave open. */
function rowsOf(options: PlanOptions): Row[] {
  const open = <Kind>(chosen: Kind | undefined, all: readonly Kind[]): readonly Kind[] =>
    chosen ? [chosen] : all;
  return open(options.extractor, EXTRACTOR_KINDS).flatMap((extractor) =>
    open(options.design, DESIGN_KINDS).flatMap((design) =>
      open(options.field, FIELD_KINDS).map((field) =>
        rowOf(
          toRequest({
            ...options,
            extractor,
            width: extractor === "wide" ? options.width : undefined,
            design,
            field,
          }),
        )
      )
    )
  );
}

const lossOf = (plan: Plan): number => Math.round(plan.minEntropy - plan.outputBits);

/** The most columns that the comparison takes. */
const WIDTH = 80;

/** Numbers from `least` up to three figures, as flags take them: 1.23e9. */
function briefFrom(least: number): (value: number) => string {
  return (value) => value < least ? commas(value) : value.toExponential(2).replace("+", "");
}

function cellsOf({ parts, plan, paper }: Row, show: (value: number) => string): string[] {
  const name = Object.values(parts).join(" ");
  if (typeof plan === "string") return [name, plan];
  const ours = [plan.outputBits, plan.seedBits, lossOf(plan)].map(show);
  const theirs = paper ? [paper.outputBits, paper.seedBits].map(show) : ["-", "-"];
  return [name, ...ours, duration(forecastSeconds(plan)), ...theirs];
}

/** The table of all combinations, and what to make of it. */
export function comparison(options: PlanOptions, columns: number): string {
  const width = Math.min(WIDTH, columns);
  const rows = rowsOf(options);
  const [best] = rows.flatMap(({ plan }) => typeof plan === "string" ? [] : [plan])
    .sort((a, b) => b.outputBits - a.outputBits || a.seedBits - b.seedBits);
  const notes = [
    "Lengths are in bits. Loss is the min-entropy less the output. Times are rough, for one core. " +
    "The paper's columns use its own formulas: r = 2e for basic, its block design for the others, " +
    `and d = t² a block; it has no wide. ${WIDE_CAVEAT}`,
    best
      ? toeplitzVerdict(best)
      : "No combination works; collect more input, or allow a larger error.",
  ];
  const titles = ["parts", "output", "seed", "loss", "time", "paper out", "paper seed"];
  const tries = [Infinity, 1e9, 1e7, 1e6].map((least) =>
    rows.map((row) => cellsOf(row, briefFrom(least)))
  );
  const fits = (cells: string[][]): boolean =>
    table(titles, cells, Infinity).split("\n").every((line) => line.length <= width);
  const cells = tries.find(fits) ?? tries.at(-1)!;
  return [table(titles, cells, width), ...notes.map((note) => wrap(note, width))].join("\n\n");
}

/** The title row of a sweep. */
export const SWEEP_TITLES: string =
  "inputBits,minEntropy,extractor,design,field,outputBits,seedBits,blocks," +
  "entropyLoss,seconds,paperOutputBits,paperSeedBits,toeplitzSeedBits,note";

/** The lines of a sweep for one n: one combination, or all. */
export function sweepLines(options: PlanOptions, all: boolean): string[] {
  return (all ? rowsOf(options) : [rowOf(toRequest(options))]).map(({ parts, plan, paper }) => {
    const start = [options.inputBits, options.minEntropy, ...Object.values(parts)];
    const theirs = [paper?.outputBits, paper?.seedBits];
    if (typeof plan === "string") return [...start, "", "", "", "", "", ...theirs, "", plan].join();
    const ours = [
      plan.outputBits,
      plan.seedBits,
      plan.design.blocks.length,
      lossOf(plan),
      forecastSeconds(plan).toPrecision(2),
    ];
    return [...start, ...ours, ...theirs, toeplitzSeedBits(plan.inputBits, plan.outputBits), ""]
      .join();
  });
}
