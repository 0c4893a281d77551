/** Checks a stored design, ours or anyone's: by itself, or against what a plan needs of it. */
import { InputError } from "../base/errors.ts";
import { option } from "../base/options/spelling.ts";
import { MAX_PLANNED_BITS } from "../base/types/limits.ts";
import type { WeakDesign } from "../base/types/parts.ts";
import type { Check, Plan } from "../base/types/plan.ts";
import { commas, counted } from "../base/words.ts";
import { PAPER_OVERLAP_RATIO } from "../construction/designs/blocks.ts";
import { holdersOf, overlapCounter } from "../construction/designs/count_overlap.ts";
import type { PolynomialDesign } from "../construction/designs/sets.ts";
import { designBudget } from "../construction/extractors/bound.ts";
import { designOf } from "../construction/plain/parts.ts";
import { boundOf } from "../construction/plan/checks.ts";
import { ByteReader } from "../io/formats/byte_reader.ts";
import { isDesignFile, readDesignFile, storedSetCount } from "../io/stored/design_file.ts";
import { readDesignTable } from "../io/stored/design_table.ts";
import { SetTable } from "../io/stored/set_table.ts";
import { failed, passed, warning } from "./check.ts";
import { pickSample } from "./sampling.ts";

/** By default, as many sets are counted as take about this many steps. */
const COUNTING_STEPS = 2e9;

/** What was read of a file. */
interface Sets {
  readonly table: SetTable;
  /** The line that says whose sets they are. */
  readonly origin: Check;
  /** The sizes of the design's blocks. */
  readonly blocks: readonly number[];
  /** Set if the table holds only the longest block, and not every set. */
  readonly isOneBlock?: true;
  readonly seedBits: number;
  /** Set if the table has too few sets for the plan, or too many. */
  readonly countFault?: string;
  readonly isForeign?: boolean;
}

async function binarySets(reader: ByteReader, own: PolynomialDesign | undefined): Promise<Sets> {
  const stored = await readDesignFile(reader, own);
  // The file's sets were found to be those of the definition, which also knows their places in the seed.
  const design = own ?? stored;
  const { blocks } = design.definition.spec;
  const sets = storedSetCount(design);
  const first = blocks.slice(0, blocks.indexOf(sets)).reduce((sum, size) => sum + size, 0);
  const table = new SetTable(design);
  for (let i = 0; i < sets; i++) table.add(design.set(first + i));
  const whose = own
    ? "the plan's own sets"
    : `${counted(design.setCount, "set")} in ${counted(blocks.length, "block")}, as its header ` +
      "defines them";
  const origin = passed("design", `a design file with the right checksum: ${whose}`);
  return { table, origin, blocks, isOneBlock: true, seedBits: design.seedBits };
}

async function tableSets(
  reader: ByteReader | SetTable,
  own: PolynomialDesign | undefined,
): Promise<Sets> {
  const table = new SetTable(own);
  let rows = 0;
  let foreign: number | undefined;
  function take(set: ArrayLike<number>): void {
    const row = rows++;
    if (own && row >= own.setCount) return;
    table.add(set);
    if (own?.set(row).some((position, a) => position !== set[a])) foreign ??= row;
  }
  if (reader instanceof ByteReader) await readDesignTable(reader, take);
  else for (let row = 0; row < reader.rows; row++) take(reader.set(row));
  if (!own) {
    if (rows === 0) throw new InputError("the design has no sets. Give one set per line.");
    const origin = passed("design", "a table of sets, which is checked without a plan");
    return { table, origin, blocks: [rows], seedBits: table.seedBits };
  }
  const isForeign = foreign !== undefined;
  const spare = rows - own.setCount;
  const origin = isForeign
    ? warning(
      "design",
      `a table: not the plan's sets, from set ${commas(foreign!)} on, so they give different ` +
        "bits than extract does",
    )
    : passed(
      "design",
      `a table: the plan's own sets${
        spare > 0 ? `, and ${commas(spare)} more that it does not use` : ""
      }`,
    );
  const countFault = spare < 0 || spare > 0 && isForeign
    ? `${commas(rows)} sets where the plan needs ${commas(own.setCount)}`
    : undefined;
  const { blocks } = own.definition.spec;
  return { table, origin, blocks, seedBits: own.seedBits, countFault, isForeign };
}

/** The largest overlap that counting finds, and which sets were counted. */
function countOverlap(
  { table, blocks, isOneBlock, seedBits }: Sets,
  sample: number | undefined,
): { overlap: number; scope: string } {
  const { rows, setSize: t } = table;
  let total = 0;
  const ends = blocks.map((size) => total += size);
  // A row of the longest block stands in every block that is long enough, the last of them after the most sets.
  const earlier = (row: number): number => {
    const block = blocks.findLastIndex((size) => size > row);
    return isOneBlock ? ends[block] - blocks[block] : 0;
  };
  const setsAtPosition = rows * t * blocks.length / seedBits;
  const wanted = sample ?? Math.ceil(COUNTING_STEPS / (rows + t * (100 + setsAtPosition)));
  const lasts = wanted < rows ? (isOneBlock ? blocks : ends).map((end) => end - 1) : [];
  const count = overlapCounter(holdersOf(table.positions, t));
  let overlap = 0;
  for (const some of [pickSample(rows, wanted), lasts]) {
    for (const row of some) overlap = Math.max(overlap, earlier(row) + count(row));
  }
  const scope = wanted < rows
    ? `a sample only: ${commas(wanted)} of ${commas(rows)} sets, and the last set of each ` +
      `block; use ${option("all")} to count every set`
    : `all ${commas(isOneBlock ? total : rows)} sets`;
  return { overlap, scope };
}

function overlapCheck(sets: Sets, plan: Plan | undefined, sample: number | undefined): Check {
  const { overlap, scope } = countOverlap(sets, sample);
  const found = `the overlap is ${commas(overlap)}`;
  if (plan) {
    const budget = designBudget(plan.minEntropy, boundOf(plan));
    const formula = plan.extractor.kind === "wide" ? "(k - k1) / b" : "k - k1";
    return {
      name: "overlap",
      ok: overlap <= budget,
      detail: `${found}, and the limit is the ${commas(budget)} that ${formula} allows (${scope})`,
    };
  }
  if (overlap > MAX_PLANNED_BITS) {
    return failed(
      "overlap",
      `some sets share so many positions that no source has enough entropy for them (${scope})`,
    );
  }
  const ratio = overlap / sets.blocks.reduce((sum, size) => sum + size);
  const cost = `${found}, so each set costs ${ratio.toFixed(2)} bits of entropy`;
  return ratio > PAPER_OVERLAP_RATIO
    ? warning("overlap", `${cost}, which is more than in any built-in design (${scope})`)
    : passed("overlap", `${cost} (${scope})`);
}

/** The checks. For a well-formed table of other sets than the plan's, also those sets as a design. */
export async function verifyDesign(
  reader: ByteReader | SetTable,
  plan?: Plan,
  sample?: number,
): Promise<{ checks: Check[]; design?: WeakDesign }> {
  const own = plan && designOf(plan);
  let sets: Sets;
  try {
    const isBinary = reader instanceof ByteReader && await isDesignFile(reader);
    sets = await (isBinary ? binarySets(reader, own) : tableSets(reader, own));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { checks: [failed("design", error.message)] };
  }

  const { table } = sets;
  const { sizeFault = sets.countFault, rangeFault } = table;
  const repeated = sets.isOneBlock && sets.blocks.length > 1
    ? " in the longest block, which the other blocks repeat in their own parts of the seed"
    : "";
  const shape: Check[] = [
    {
      name: "set sizes",
      ok: !sizeFault,
      detail: sizeFault ??
        `${commas(table.rows)} sets of ${commas(table.setSize)} different positions${repeated}`,
    },
    {
      name: "set range",
      ok: !rangeFault,
      detail: rangeFault ?? `all within the seed's ${commas(sets.seedBits)} bits`,
    },
  ];
  if (sizeFault || rangeFault) return { checks: shape };
  const checks = [sets.origin, ...shape, overlapCheck(sets, plan, sample)];
  return own && sets.isForeign ? { checks, design: { ...own, set: table.set } } : { checks };
}
