/** The estimators as a service. This module is also what its workers run. */
import type { Steps } from "../../base/steps.ts";
import { serve, type Service } from "../../base/workers/service.ts";
import { collision, compression, markov, mostCommonValue } from "./counting.ts";
import { lz78y, multiMmc } from "./dictionaries.ts";
import { lag } from "./lag.ts";
import { multiMcw } from "./multi_mcw.ts";
import { repeats } from "./repeats.ts";
import type { Sequence } from "./sequence.ts";

/** The estimators in the standard's order, by the names that results give them. */
export const ESTIMATORS = [
  "mostCommonValue",
  "collision",
  "markov",
  "compression",
  "tuple",
  "longestRepeat",
  "multiMcw",
  "lag",
  "multiMmc",
  "lz78y",
] as const;

type Found = { [Name in (typeof ESTIMATORS)[number]]?: number };

function* counting(sequence: Sequence): Steps<Found> {
  const found = { mostCommonValue: mostCommonValue(sequence) };
  if (sequence.values > 2) return found;
  const ofBits = { ...found, collision: collision(sequence), markov: markov(sequence) };
  yield 0.3;
  return { ...ofBits, compression: compression(sequence) };
}

const single = (name: keyof Found, estimator: (sequence: Sequence) => Steps<number | undefined>) =>
  function* (sequence: Sequence): Steps<Found> {
    return { [name]: yield* estimator(sequence) };
  };

/** The units of work, and about how many nanoseconds each takes for a symbol. */
export const TASKS = {
  repeats: { run: repeats, nanoseconds: 250 },
  multiMmc: { run: single("multiMmc", multiMmc), nanoseconds: 150 },
  lz78y: { run: single("lz78y", lz78y), nanoseconds: 150 },
  lag: { run: single("lag", lag), nanoseconds: 40 },
  multiMcw: { run: single("multiMcw", multiMcw), nanoseconds: 40 },
  counting: { run: counting, nanoseconds: 15 },
};

/** One unit of work on one sequence. */
export interface EstimatorTask {
  readonly name: keyof typeof TASKS;
  readonly sequence: Sequence;
}

/** What a pool needs to run the estimators. */
export const ESTIMATION: Service<null, EstimatorTask, Found> = {
  url: import.meta.url,
  path: "lib/analysis/estimators/worker",
  start: () => ({ run: ({ name, sequence }) => TASKS[name].run(sequence) }),
};

serve(ESTIMATION);
