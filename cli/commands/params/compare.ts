/** `params --compare` and `params --sweep`: many plans side by side. */
import {
  type AnyPlan,
  DESIGN_KINDS,
  EXTRACTOR_KINDS,
  FIELD_KINDS,
  isUniversalKind,
  type PlanRequest,
  TREVISAN_KINDS,
  UNIVERSAL_KINDS,
} from "../../../lib/base/types/plan.ts";
import { commas, duration } from "../../../lib/base/words.ts";
import { twoIsPrimitive } from "../../../lib/construction/fields/circulant_prime.ts";
import { universalSeedBits } from "../../../lib/construction/hashes/universal.ts";
import { entropyOf } from "../../../lib/construction/plan/claim.ts";
import { requestOf, tryPlan } from "../../../lib/construction/plan/make_plan.ts";
import type { ClaimedOptions } from "../../../lib/construction/plan/options.ts";
import { paperFigures } from "../../../lib/construction/plan/paper.ts";
import { warnOfError } from "../../../lib/run/inputs/planning.ts";
import { forecastSeconds } from "../../../lib/run/work/forecast.ts";
import type { Flags } from "../../flags/from_table.ts";
import { proofCaveat } from "../../terminal/describe.ts";
import { table, warn, wrap } from "../../terminal/text.ts";

/** One combination of parts, ours and as the paper's formulas have it. */
interface Row {
  /** The extractor, the design and its field. A hash leaves the last two empty. */
  readonly parts: readonly string[];
  readonly plan: AnyPlan | string;
  readonly paper: ReturnType<typeof paperFigures>;
}

function rowOf(request: PlanRequest): Row {
  const { extractor, design, field } = request;
  const paper = paperFigures(request, design === "basic" ? "basic" : "block");
  const parts = isUniversalKind(extractor) ? [extractor, "", ""] : [extractor, design, field];
  return { parts, plan: tryPlan(request), paper };
}

/** Every combination of the parts that the options leave open. */
function rowsOf(options: ClaimedOptions): Row[] {
  const open = <Kind>(chosen: Kind | undefined, all: readonly Kind[]): readonly Kind[] =>
    chosen ? [chosen] : all;
  const { design, field, seedRate = 1, inputBits } = options;
  const all = seedRate < 1 ? UNIVERSAL_KINDS : design || field ? TREVISAN_KINDS : EXTRACTOR_KINDS;
  const kinds = all.filter((kind) => kind !== "dodis" || twoIsPrimitive(inputBits));
  return open(options.extractor, kinds).flatMap((extractor) =>
    isUniversalKind(extractor)
      ? rowOf(requestOf({ ...options, extractor, width: undefined }))
      : open(options.design, DESIGN_KINDS).flatMap((design) =>
        open(options.field, FIELD_KINDS).map((field) =>
          rowOf(
            requestOf({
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

/** Warns if the error of any of the plans guarantees nothing. */
function warnOfRows(rows: readonly Row[]): void {
  warnOfError(
    Math.max(...rows.map(({ plan }) => typeof plan === "string" ? -Infinity : plan.log2Error)),
    warn,
  );
}

const lossOf = (plan: AnyPlan): number => Math.round(plan.minEntropy - plan.outputBits);

/** The most columns that the comparison takes. */
const WIDTH = 80;

/** Numbers from `least` up in three figures, as flags take them: 1.23e9. The briefest have two. */
function briefFrom(least: number): (value: number) => string {
  return (value) =>
    value < least ? commas(value) : value.toExponential(least < 1e6 ? 1 : 2).replace("+", "");
}

function cellsOf(
  { parts, plan, paper }: Row,
  show: (value: number) => string,
  resources: Flags,
): string[] {
  const name = parts.join(" ").trim();
  if (typeof plan === "string") {
    return [name, plan === "absurd seed" ? "the seed would be too long" : plan];
  }
  const ours = [plan.outputBits, plan.seedBits, lossOf(plan)].map(show);
  const theirs = paper ? [paper.outputBits, paper.seedBits].map(show) : ["-", "-"];
  const proof = proofCaveat(plan) ? "ours" : "paper";
  return [name, ...ours, duration(forecastSeconds(plan, resources)), proof, ...theirs];
}

/**
 * The rows that a user would choose between: each extractor with its default design. Dodis's is never better than
 * the other hashes, and Raz's is only for a weak seed.
 */
function usualRows(rows: readonly Row[], { seedRate = 1 }: ClaimedOptions): Row[] {
  const isSpecial = (kind: string): boolean => kind === "dodis" || kind === "raz" && seedRate === 1;
  const usual = rows.filter(({ parts: [kind] }, i) =>
    kind !== rows[i - 1]?.parts[0] && !isSpecial(kind)
  );
  return usual.length > 1 ? usual : [...rows];
}

/** The table of the usual combinations, or of all, and what to make of it. */
export function comparison(
  options: ClaimedOptions,
  columns: number,
  resources: Flags & { all?: boolean },
): string {
  const width = Math.min(WIDTH, columns);
  const every = rowsOf(options);
  const rows = resources.all ? every : usualRows(every, options);
  warnOfRows(rows);
  const plans = rows.flatMap(({ plan }) => typeof plan === "string" ? [] : [plan]);
  const most = Math.max(...plans.map(({ outputBits }) => outputBits));
  const [shortest] = plans.filter(({ outputBits }) => outputBits >= 0.9 * most)
    .sort((a, b) => a.seedBits - b.seedBits);
  const notes = [
    "Lengths are in bits. Loss is the min-entropy minus the output length. Times are rough, for one core. " +
    `The column proof says whether the security proof comes from a published paper. ` +
    [...new Set(plans.flatMap((plan) => proofCaveat(plan) ?? []))].join(" "),
    "The last two columns are the output length and the seed length that the formulas of Mauerer, Portmann and Scholz give. " +
    "They use r = 2e for the basic design, the paper's block design for the others, and t² seed bits per block. " +
    "The paper does not cover wide, raz or the hashes.",
    shortest
      ? `Of the plans that give most of the output, ${shortest.extractor.kind} has the ` +
        `shortest seed: ${commas(shortest.seedBits)} bits.`
      : "No combination works. Collect more input, or allow a larger error.",
    ...rows.length < every.length
      ? [`Add --all to see all ${every.length} combinations of extractor, design and field.`]
      : [],
  ];
  const titles = [
    "method",
    "output",
    "seed",
    "loss",
    "time",
    "proof",
    "paper's\noutput",
    "paper's\nseed",
  ];
  const tries = [Infinity, 1e9, 1e7, 1e6, 1e5].map((least) =>
    rows.map((row) => cellsOf(row, briefFrom(least), resources))
  );
  const fits = (cells: string[][]): boolean =>
    table(titles, cells, Infinity).split("\n").every((line) => line.length <= width);
  const cells = tries.find(fits) ?? tries.at(-1)!;
  return [table(titles, cells, width), ...notes.map((note) => wrap(note, width))].join("\n\n");
}

/** All combinations, for `--json`. One that does not work has a `reason` in place of its `plan`. */
export function comparisonAsData(options: ClaimedOptions, resources: Flags): object[] {
  const rows = rowsOf(options);
  warnOfRows(rows);
  return rows.map(({ parts: [extractor, design, field], plan, paper }) => ({
    extractor,
    ...design && { design, field },
    ...typeof plan === "string"
      ? { reason: plan }
      : { plan, seconds: forecastSeconds(plan, resources) },
    paper,
  }));
}

/** The title row of a sweep. */
const SWEEP_TITLES: string =
  "inputBits,minEntropy,extractor,design,field,outputBits,seedBits,blocks," +
  "entropyLoss,seconds,paperOutputBits,paperSeedBits,toeplitzSeedBits,note";

/** The CSV table of a sweep. Each length of the source has one combination, or all. */
export function sweepTable(
  jobs: readonly ClaimedOptions[],
  all: boolean,
  resources: Flags,
): string {
  const rows = jobs.flatMap((options) =>
    (all ? rowsOf(options) : [rowOf(requestOf(options))]).map((row) => ({ ...row, options }))
  );
  warnOfRows(rows);
  const lines = rows.map(({ parts, plan, paper, options }) => {
    const start = [options.inputBits, entropyOf(options, options.inputBits), ...parts];
    const theirs = [paper?.outputBits, paper?.seedBits];
    if (typeof plan === "string") return [...start, "", "", "", "", "", ...theirs, "", plan].join();
    const ours = [
      plan.outputBits,
      plan.seedBits,
      plan.design?.blocks.length,
      lossOf(plan),
      forecastSeconds(plan, resources).toPrecision(2),
    ];
    return [
      ...start,
      ...ours,
      ...theirs,
      universalSeedBits("toeplitz", plan.inputBits, plan.outputBits),
      "",
    ].join();
  });
  return [SWEEP_TITLES, ...lines].join("\n");
}
