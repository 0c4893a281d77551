/** Runs the estimators on some sequences, on workers. */
import { sharedBytes } from "../../base/shared_memory.ts";
import { Pool, workerCount } from "../../base/workers/pool.ts";
import type { Sequence } from "./sequence.ts";
import { ESTIMATION, ESTIMATORS, type EstimatorTask, TASKS } from "./worker.ts";

/**
 * Each estimator's figure, in bits for one symbol. One that could not run is left out.
 *
 * @example
 * ```ts
 * import type { Figures } from "@trevisan/trevisan";
 *
 * const lowest = (figures: Figures): number => Math.min(...Object.values(figures));
 * ```
 */
export type Figures = {
  readonly [
    Name in
      | "mostCommonValue"
      | "collision"
      | "markov"
      | "compression"
      | "tuple"
      | "longestRepeat"
      | "multiMcw"
      | "lag"
      | "multiMmc"
      | "lz78y"
  ]?: number;
};

/** How to run the estimators. */
export interface Work {
  workers?: number;
  signal?: AbortSignal;
  onProgress?: (share: number) => void;
}

/** The samples as ranks among the values that occur. */
export function ranked(samples: Uint8Array): Sequence {
  const seen = new Uint8Array(256);
  for (let i = 0; i < samples.length; i++) seen[samples[i]] = 1;
  let values = 0;
  const ranks = seen.map((isSeen) => (values += isSeen) - 1);
  const symbols = sharedBytes(samples.length);
  for (let i = 0; i < samples.length; i++) symbols[i] = ranks[samples[i]];
  return { symbols, values };
}

/** The figures for each sequence, which is then cleared. The longest tasks go first, so that the workers end together. */
export async function figuresOf(sequences: Sequence[], options: Work): Promise<Figures[]> {
  const secondsOf = ({ name, sequence }: EstimatorTask): number =>
    1e-9 * TASKS[name].nanoseconds * sequence.symbols.length;
  const tasks = sequences
    .flatMap((sequence) => Object.keys(TASKS).map((name) => ({ name, sequence }) as EstimatorTask))
    .sort((a, b) => secondsOf(b) - secondsOf(a));
  const seconds = tasks.reduce((sum, task) => sum + secondsOf(task), 0);
  const pool = new Pool(ESTIMATION, null, workerCount(ESTIMATION, options.workers, seconds));
  const found = await pool.during(options, (report) => {
    let done = 0;
    return Promise.all(tasks.map((task) => {
      let before = 0;
      const advance = (share: number): void => {
        done += (share - before) * secondsOf(task) / seconds;
        before = share;
        report(Math.min(1, done));
      };
      return pool.run(task, advance).finally(() => advance(1));
    }));
  }).finally(() => sequences.forEach(({ symbols }) => symbols.fill(0)));
  return sequences.map((sequence) => {
    const all = Object.assign({}, ...found.filter((_, i) => tasks[i].sequence === sequence));
    return Object.fromEntries(
      ESTIMATORS.flatMap((name) => all[name] === undefined ? [] : [[name, all[name]]]),
    );
  });
}
