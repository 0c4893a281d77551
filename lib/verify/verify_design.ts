/** Checks a stored design, ours or anyone's, against what a plan needs of it. */
import { conventionOf } from "../compat/conventions.ts";
import { blockStarts } from "../designs/sets.ts";
import { designBudget } from "../extractors/bound.ts";
import type { ByteReader } from "../formats/byte_reader.ts";
import { option } from "../options/spelling.ts";
import { partsOf } from "../plain/parts.ts";
import { boundOf } from "../plan/checks.ts";
import {
  assertDesignFits,
  isDesignFile,
  readDesignFile,
  storedSetCount,
} from "../stored/design_file.ts";
import { readDesignTable } from "../stored/design_table.ts";
import { InputError } from "../support/errors.ts";
import { commas } from "../support/words.ts";
import type { WeakDesign } from "../types/parts.ts";
import { type Check, type Plan, setCountOf } from "../types/plan.ts";
import { failed } from "./check.ts";
import { overlapCounter } from "./count_overlap.ts";
import { pickSample } from "./sampling.ts";

/** By default, as many sets are counted as take about this many steps. */
const COUNTING_STEPS = 2e9;

/** Collects rows, and notes the first of each kind of fault. */
class SetTable {
  readonly positions: Uint32Array;
  rows = 0;
  sizeFault?: string;
  rangeFault?: string;
  /** The first set that is not the plan's. */
  foreign?: number;
  readonly #own: WeakDesign;
  readonly #firstSet: number;

  /** The rows stand for `sets` of the plan's sets from `firstSet` on. */
  constructor(plan: Plan, firstSet: number, sets: number) {
    assertDesignFits(plan, sets);
    this.#own = partsOf(plan).design;
    this.#firstSet = firstSet;
    this.positions = new Uint32Array(sets * plan.design.setSize);
  }

  add(set: number[]): void {
    const { setSize: t, seedBits } = this.#own;
    const row = this.rows++;
    const distinct = new Set(set).size;
    const outside = set.find((position) => position < 0 || position >= seedBits);
    if (set.length !== t || distinct !== t) {
      this.sizeFault ??= `set ${
        commas(row)
      } has ${set.length} positions, ${distinct} of them different, but needs ${t}`;
    }
    if (outside !== undefined) this.rangeFault ??= `set ${commas(row)} holds ${commas(outside)}`;
    if (set.length !== t || row * t >= this.positions.length) return;
    this.positions.set(set, row * t);
    const own = this.#own.set(this.#firstSet + row);
    if (set.some((position, a) => position !== own[a])) this.foreign ??= row;
  }
}

async function readSets(
  reader: ByteReader,
  plan: Plan,
  binary: boolean,
  table: SetTable,
): Promise<void> {
  if (!binary) return await readDesignTable(reader, (set) => table.add(set));
  const { order: q, blocks } = plan.design;
  const convention = conventionOf(plan);
  const start = blockStarts(plan.design, convention)[blocks.indexOf(storedSetCount(plan))];
  const row = convention.rowLength(storedSetCount(plan), q);
  await readDesignFile(reader, plan, (_, values) => {
    table.add(Array.from(values, (value, a) => start + convention.position(a, value, row)));
  });
}

function overlapCheck(
  plan: Plan,
  binary: boolean,
  table: SetTable,
  sample: number | undefined,
): Check {
  const { setSize: t, order: q, blocks } = plan.design;
  const { rows } = table;
  const ends = blocks.map((_, b) => blocks.slice(0, b + 1).reduce((sum, size) => sum + size));
  // A binary file's row stands in every block that is long enough, the last of them after the most sets.
  const earlier = (row: number): number => {
    const block = blocks.findLastIndex((size) => size > row);
    return binary ? ends[block] - blocks[block] : 0;
  };
  const wanted = sample ?? Math.ceil(COUNTING_STEPS / (rows + t * (100 + rows / q)));
  const lasts = wanted < rows ? (binary ? blocks : ends).map((end) => end - 1) : [];
  const count = overlapCounter(table.positions, t);
  let largest = 0;
  for (const some of [pickSample(rows, wanted), lasts]) {
    for (const row of some) largest = Math.max(largest, earlier(row) + count(row));
  }
  const budget = designBudget(plan.minEntropy, boundOf(plan));
  const scope = wanted < rows
    ? `a sample only: ${commas(wanted)} of ${
      commas(rows)
    } sets, and the last set of each block; use ${option("all")} to count every set`
    : `all ${commas(rows)} sets`;
  return {
    name: "overlap",
    ok: largest <= budget,
    detail: `the overlap is ${commas(largest)}, and the limit is the ${commas(budget)} that ${
      plan.extractor.kind === "wide" ? "(k - k1) / b" : "k - k1"
    } allows (${scope})`,
  };
}

/** The checks. For a well-formed table of other sets than the plan's, also those sets as a design. */
export async function verifyDesign(
  reader: ByteReader,
  plan: Plan,
  sample?: number,
): Promise<{ checks: Check[]; design?: WeakDesign }> {
  const { setSize: t, blocks } = plan.design;
  const binary = isDesignFile(await reader.peek(8));
  const sets = binary ? storedSetCount(plan) : setCountOf(plan);
  const firstSet = binary
    ? blocks.slice(0, blocks.indexOf(sets)).reduce((sum, size) => sum + size, 0)
    : 0;
  const table = new SetTable(plan, firstSet, sets);
  try {
    await readSets(reader, plan, binary, table);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { checks: [failed("design", error.message)] };
  }

  const { rows, foreign, rangeFault } = table;
  const d = commas(plan.seedBits);
  const sizeFault = rows === sets
    ? table.sizeFault
    : `${commas(rows)} sets where the plan needs ${commas(sets)}`;
  const whose = foreign === undefined
    ? "the plan's own sets"
    : `not the plan's sets, from set ${
      commas(foreign)
    } on, so they give different bits than extract does`;
  const checks: Check[] = [
    {
      name: "set sizes",
      ok: !sizeFault,
      detail: sizeFault ?? `${commas(rows)} sets of ${commas(t)} different positions`,
    },
    {
      name: "set range",
      ok: !rangeFault,
      detail: `${rangeFault ? `${rangeFault}, outside` : "all within"} the seed's ${d} bits`,
    },
  ];
  if (sizeFault || rangeFault) return { checks };
  const kind = binary ? "a design file with the right checksum" : "a table";
  checks.unshift({
    name: "design",
    ok: !binary || foreign === undefined,
    ...!binary && foreign !== undefined ? { warning: true } : {},
    detail: `${kind}: ${whose}`,
  });
  checks.push(overlapCheck(plan, binary, table, sample));
  if (binary || foreign === undefined) return { checks };
  const set = (i: number): Uint32Array => table.positions.subarray(i * t, (i + 1) * t);
  return { checks, design: { ...partsOf(plan).design, set } };
}
