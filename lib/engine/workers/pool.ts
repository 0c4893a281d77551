/** Hands the tasks of one job to workers as they come free. */
import { assertWhole } from "../../support/arguments.ts";
import { MAX_WORKERS } from "../../support/limits.ts";
import type { Job, Task } from "../job.ts";
import { localRunner, type Runner, workerRunner, workersAllowed } from "./runners.ts";

/** About what starting a worker costs, in seconds. */
export const WORKER_START = 0.06;

/**
 * The workers for a job that would take one core `seconds`: as many as asked for, or else all cores
 * that the job can repay. With 0 the calling thread does the work.
 */
export function workerCount(asked: number | undefined, seconds: number): number {
  if (asked !== undefined) assertWhole("the number of workers", asked, 0, MAX_WORKERS);
  const cores = Math.min(MAX_WORKERS, navigator.hardwareConcurrency);
  const wanted = asked ??
    (seconds < 2 * WORKER_START ? 0 : Math.min(cores, Math.floor(seconds / WORKER_START)));
  return wanted > 0 && workersAllowed() ? wanted : 0;
}

/** Up to `workers` workers, each started when it is first needed. */
export class Pool {
  readonly job: Job;
  readonly workers: number;
  readonly #stop = new Int32Array(new SharedArrayBuffer(4));
  readonly #runners: Runner[] = [];
  readonly #idle: Runner[] = [];
  readonly #waiting: ((runner: Runner) => void)[] = [];
  readonly #unfinished = new Set<Promise<unknown>>();

  constructor(job: Job, workers: number) {
    this.job = job;
    this.workers = workers;
  }

  #take(): Runner | Promise<Runner> {
    if (this.#idle.length > 0) return this.#idle.pop()!;
    if (this.#runners.length >= Math.max(1, this.workers)) {
      return new Promise((resolve) => this.#waiting.push(resolve));
    }
    this.#runners.push((this.workers ? workerRunner : localRunner)(this.job, this.#stop));
    return this.#runners.at(-1)!;
  }

  async #run(task: Task, onProgress: (share: number) => void): Promise<Uint8Array<ArrayBuffer>> {
    const runner = await this.#take();
    try {
      if (Atomics.load(this.#stop, 0)) throw new Error("the job was stopped");
      return await runner.run(task, onProgress);
    } finally {
      const next = this.#waiting.shift();
      if (next) next(runner);
      else this.#idle.push(runner);
    }
  }

  /** The task's output. `onProgress` must not throw. */
  run(
    task: Task,
    onProgress: (share: number) => void = () => {},
  ): Promise<Uint8Array<ArrayBuffer>> {
    const output = this.#run(task, onProgress);
    const settled: Promise<unknown> = output.catch(() => {}).then(() =>
      this.#unfinished.delete(settled)
    );
    this.#unfinished.add(settled);
    return output;
  }

  /** Stops the tasks, lets each clear its memory, and ends the workers. */
  async close(): Promise<void> {
    Atomics.store(this.#stop, 0, 1);
    await Promise.all(this.#unfinished);
    for (const runner of this.#runners) runner.close();
  }
}
