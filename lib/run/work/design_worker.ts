/**
 * The slow work on designs: counting the overlap of a table, and making a greedy one. This module
 * is also what its workers run.
 */
import { InputError } from "../../base/errors.ts";
import { option } from "../../base/options/spelling.ts";
import type { Range } from "../../base/range.ts";
import { MAX_GREEDY_SETS } from "../../base/types/limits.ts";
import type { WeakDesign } from "../../base/types/parts.ts";
import { type Plan, setCountOf } from "../../base/types/plan.ts";
import { commas } from "../../base/words.ts";
import { Pool, workerCount } from "../../base/workers/pool.ts";
import { serve, type Service } from "../../base/workers/service.ts";
import {
  type Holders,
  holdersOf,
  overlapCounter,
  sharedWords,
} from "../../construction/designs/count_overlap.ts";
import {
  gainOf,
  greedySets,
  type GreedyShape,
  likelyOrder,
} from "../../construction/designs/greedy.ts";
import { designBudget } from "../../construction/extractors/bound.ts";
import { boundOf } from "../../construction/plan/checks.ts";
import { assertDesignFits } from "../../io/stored/set_table.ts";
import type { ExtractOptions } from "../options.ts";

/** The largest overlap among some sets of the job's table, or a greedy design and its overlap. */
type DesignTask = Range | GreedyShape & { readonly table: Uint32Array };

/** What a pool needs for that work. */
const DESIGNS: Service<Holders | undefined, DesignTask, number> = {
  url: import.meta.url,
  path: "lib/run/work/design_worker",
  start(holders) {
    const count = holders && overlapCounter(holders);
    return {
      *run(task) {
        if ("order" in task) return yield* greedySets(task, task.table);
        let most = 0;
        for (let set = task.from; set < task.to; set++) {
          most = Math.max(most, count!(set));
          if (set % 16 === 0) yield 0;
        }
        return most;
      },
    };
  },
};

/** One step of either kind of work. */
const STEP_SECONDS = 1.5e-9;
/** The count is cut into so many tasks, so that the workers end together. */
const COUNTING_TASKS = 64;

type Means = Pick<ExtractOptions, "workers" | "signal" | "onProgress">;

/**
 * The overlap of a table. `onSlow` is told of a long wait, and may give what to tell of its
 * progress.
 */
export async function countOverlap(
  table: Uint32Array,
  setSize: number,
  means: Means & { onSlow?: () => Promise<Means["onProgress"]> },
): Promise<number> {
  const holders = holdersOf(table, setSize);
  const sets = table.length / setSize;
  let steps = table.length;
  holders.starts.forEach((start, i) =>
    steps += ((holders.starts[i + 1] ?? table.length) - start) ** 2 / 2
  );
  const seconds = steps * STEP_SECONDS;
  const onProgress = seconds > 1 ? await means.onSlow?.() : undefined;
  const pool = new Pool(
    DESIGNS,
    holders,
    seconds > 0.1 ? workerCount(DESIGNS, means.workers, seconds) : 0,
  );
  const size = Math.ceil(sets / COUNTING_TASKS);
  let done = 0;
  const overlaps = await pool.during(
    { signal: means.signal, onProgress },
    (report) =>
      Promise.all(Array.from({ length: Math.ceil(sets / size) }, async (_, i) => {
        const range = { from: i * size, to: Math.min(sets, (i + 1) * size) };
        const overlap = await pool.run(range);
        report((done += range.to - range.from) / sets);
        return overlap;
      })),
  );
  return Math.max(...overlaps);
}

/**
 * A greedy design whose overlap a plan can pay for, while that of one with shorter rows is too
 * large.
 */
export async function greedyDesign(plan: Plan, means: Means): Promise<WeakDesign> {
  const [sets, setSize] = [setCountOf(plan), plan.design.setSize];
  if (sets > MAX_GREEDY_SETS) {
    throw new InputError(
      `the plan needs ${commas(sets)} sets, but the limit for a greedy design is ${
        commas(MAX_GREEDY_SETS)
      }. ` +
        `Ask for less output with ${option("outputBits")}, or use a built-in design.`,
    );
  }
  assertDesignFits(sets, setSize);
  const budget = designBudget(plan.minEntropy, boundOf(plan));
  const workers = workerCount(DESIGNS, means.workers, sets ** 2 * setSize * STEP_SECONDS);
  const pool = new Pool(DESIGNS, undefined, workers);
  // Each worker tries one order at a time. More than a few would only try unlikely ones.
  const atOnce = Math.max(1, Math.min(4, workers));

  const best = await pool.during(means, async (report) => {
    let fits: GreedyShape & { table: Uint32Array; overlap: number } | undefined;
    let [failing, gain] = [0, undefined as number | undefined];
    for (let round = 0; fits?.order !== failing + 1; round++) {
      // With a place for each set they share nothing, and every sound plan can pay for that.
      const highest = fits ? fits.order - 1 : sets;
      const guess = round < 6 ? likelyOrder(sets, setSize, budget, gain) : failing + highest >> 1;
      const first = Math.max(failing + 1, Math.min(guess - (atOnce >> 1), highest - atOnce + 1));
      const orders = Array.from(
        { length: Math.min(atOnce, highest - first + 1) },
        (_, i) => first + i,
      );
      const tries = await Promise.all(orders.map(async (order, i) => {
        const task = { sets, setSize, order, table: sharedWords(sets * setSize) };
        // The number of rounds is not known, so each takes half of what is left.
        const onProgress = (share: number): void =>
          void (i || report(1 - (2 - share) / 2 ** (round + 1)));
        return { ...task, overlap: await pool.run(task, onProgress) };
      }));
      fits = tries.find(({ overlap }) => overlap <= budget) ?? fits;
      failing = tries.findLast(({ order }) => order < (fits?.order ?? Infinity))?.order ?? failing;
      const shown = gainOf(tries[0], tries[0].overlap);
      if (shown > 0 && shown < Infinity) gain = shown;
    }
    return fits!;
  });
  const set = (i: number): Uint32Array => best.table.subarray(i * setSize, (i + 1) * setSize);
  const seedBits = best.table.reduce((most, position) => Math.max(most, position)) + 1;
  return { setCount: sets, setSize, seedBits, overlap: best.overlap, set };
}

serve(DESIGNS);
