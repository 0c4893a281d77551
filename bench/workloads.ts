/** The named workloads, and how the product is timed on one with its workers warm. */
import { bytesFor } from "../lib/base/bits.ts";
import { sharedBytes } from "../lib/base/shared_memory.ts";
import { Pool } from "../lib/base/workers/pool.ts";
import { chooseKernel } from "../lib/engine/choose_kernel.ts";
import { makeJob } from "../lib/engine/job.ts";
import { runRange } from "../lib/engine/workers/run_range.ts";
import { ENGINE } from "../lib/engine/workers/worker.ts";
import { type AnyPlanOptions, makePlan, makeSeed, type PlanOptions } from "../mod.ts";

/** A job to time. */
export interface Workload<Options extends AnyPlanOptions = PlanOptions> {
  readonly options: Options;
  /** Default: WebAssembly. */
  readonly kernel?: "wasm" | "native";
}

const XOR = { bitError: 1e-7, extractor: "xor" } as const;

const BY_DEFAULT: Record<string, Workload> = {
  paper: {
    options: { inputBits: 2 ** 16, minEntropy: 32868, outputBits: 2 ** 15, bitError: 1e-7 },
  },
  qkd: { options: { inputBits: 2 ** 20, minEntropy: 2 ** 19, error: 1e-10 } },
  beacon: { options: { inputBits: 3e7, minEntropy: 25788, outputBits: 512, error: 1.0842e-20 } },
  large: {
    options: { inputBits: 2 ** 26, minEntropy: 2 ** 21, outputBits: 2 ** 20, error: 2 ** -32 },
  },
  xor: {
    options: { inputBits: 2 ** 32, minEntropy: 0.95 * 2 ** 32, outputBits: 40802184, ...XOR },
  },
  xor28: {
    options: { inputBits: 2 ** 28, minEntropy: 0.95 * 2 ** 28, outputBits: 2550136, ...XOR },
  },
  lu: {
    options: {
      inputBits: 2 ** 24,
      minEntropy: 0.99 * 2 ** 24,
      outputBits: 2 ** 16,
      bitError: 1e-7,
      extractor: "lu",
    },
  },
};

/** The workloads of docs/performance.md. Each with `rsh` has a twin with `wide`. */
export const WORKLOADS: Record<string, Workload> = Object.fromEntries(
  Object.entries(BY_DEFAULT).flatMap(([name, workload]): [string, Workload][] => {
    const twin: Workload = { ...workload, options: { ...workload.options, extractor: "wide" } };
    return workload.options.extractor
      ? [[name, workload]]
      : [[name, workload], [`${name}-wide`, twin]];
  }),
);

/** The threads that both the product and the baseline get. */
export const CORES: number = navigator.hardwareConcurrency;

/** Random bytes in shared memory. */
export function noise(length: number): Uint8Array {
  const bytes = sharedBytes(length);
  const piece = new Uint8Array(65536);
  for (let at = 0; at < length; at += piece.length) {
    bytes.set(crypto.getRandomValues(piece).subarray(0, length - at), at);
  }
  return bytes;
}

/** A workload with its data made. Each `run` after the first finds the workers warm. */
function ready(
  { options, kernel = "wasm" }: Workload<AnyPlanOptions>,
  workers: number,
): { run(): Promise<unknown>; close(): Promise<void> } {
  const plan = makePlan(options);
  const seed = makeSeed(plan);
  const pool = new Pool(ENGINE, makeJob(plan, seed), workers);
  const source = noise(bytesFor(plan.inputBits));
  const run = (): Promise<unknown> =>
    runRange(pool, source, { from: 0, to: plan.outputBits }, { kernel: chooseKernel(kernel) });
  return { run, close: () => pool.close() };
}

/** Runs a job until its code is optimised, which for a short one takes more than one run. */
export async function warmUp(job: { run(): Promise<unknown> }): Promise<void> {
  for (const begun = performance.now(); performance.now() - begun < 1000;) await job.run();
}

/** The middle value. */
export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The seconds that an action takes. */
export async function secondsOf(action: () => unknown): Promise<number> {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

/** The median seconds of `action`, over `least` runs or as many as take 2 s. */
export async function medianSeconds(action: () => unknown, least = 3): Promise<number> {
  const times: number[] = [];
  const begun = performance.now();
  while (times.length < least || performance.now() - begun < 2000) {
    times.push(await secondsOf(action));
  }
  return median(times);
}

/**
 * The median seconds of each action, or of the seconds that it returns. They take turns, so that a
 * drifting machine favours none.
 */
export async function inTurns(actions: (() => unknown)[], rounds: number): Promise<number[]> {
  const times: number[][] = actions.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, action] of actions.entries()) {
      let own: unknown;
      const seconds = await secondsOf(async () => own = await action());
      times[i].push(typeof own === "number" ? own : seconds);
    }
  }
  return times.map(median);
}

/** The seconds that a workload takes with its workers warm. */
export async function warmSeconds(
  workload: Workload<AnyPlanOptions>,
  workers: number = CORES,
  least = 3,
): Promise<number> {
  const job = ready(workload, workers);
  await warmUp(job);
  return await medianSeconds(job.run, least).finally(job.close);
}
