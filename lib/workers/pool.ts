/** Hands the tasks of one job to workers as they come free. */
import { assertWhole } from "../support/arguments.ts";
import { MAX_WORKERS } from "../support/limits.ts";
import { sharedBytes } from "../support/shared.ts";
import { deferred } from "../support/timing.ts";
import { localRunner, type Runner, workerRunner } from "./runners.ts";
import type { Service } from "./service.ts";
import { coreCount, type Script, workersAllowed } from "./threads.ts";
import { startSeconds } from "./warm.ts";

/** This many workers are started if they are asked for, however small the job or the machine. */
const ALWAYS_GRANTED = 4;

/**
 * The workers for a job that would take one core `seconds`: all cores that the job can repay, up to the
 * number asked for. With 0 the calling thread does the work.
 */
export function workerCount(script: Script, asked: number | undefined, seconds: number): number {
  if (asked !== undefined) assertWhole("the number of workers", asked, 0, MAX_WORKERS);
  const start = startSeconds(script);
  const useful = seconds < 2 * start
    ? 0
    : Math.min(MAX_WORKERS, coreCount(), Math.floor(seconds / start));
  const wanted = asked === undefined ? useful : Math.min(asked, Math.max(ALWAYS_GRANTED, useful));
  return wanted > 0 && workersAllowed(script) ? wanted : 0;
}

/** Up to `workers` workers, each taken on when it is first needed. */
export class Pool<Job, Task, Result> {
  readonly job: Job;
  readonly workers: number;
  readonly #stop = new Int32Array(sharedBytes(4).buffer);
  readonly #service: Service<Job, Task, Result>;
  readonly #runners: Runner<Task, Result>[] = [];
  readonly #idle: Runner<Task, Result>[] = [];
  readonly #waiting: ((runner: Runner<Task, Result>) => void)[] = [];
  readonly #unfinished = new Set<Promise<unknown>>();

  constructor(service: Service<Job, Task, Result>, job: Job, workers: number) {
    this.#service = service;
    this.job = job;
    this.workers = workers;
  }

  #take(): Runner<Task, Result> | Promise<Runner<Task, Result>> {
    if (this.#idle.length > 0) return this.#idle.pop()!;
    if (this.#runners.length >= Math.max(1, this.workers)) {
      return new Promise((resolve) => this.#waiting.push(resolve));
    }
    const start = this.workers ? workerRunner : localRunner;
    this.#runners.push(start(this.#service, this.job, this.#stop));
    return this.#runners.at(-1)!;
  }

  async #run(task: Task, onProgress: (share: number) => void): Promise<Result> {
    if (Atomics.load(this.#stop, 0)) throw new Error("the job was stopped");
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
  ): Promise<Result> {
    const output = this.#run(task, onProgress);
    const settled: Promise<unknown> = output.catch(() => {}).then(() =>
      this.#unfinished.delete(settled)
    );
    this.#unfinished.add(settled);
    return output;
  }

  /**
   * Runs `work` and then closes. It ends early on the signal, or if `onProgress` throws; `work` is given
   * a function to report to that does not.
   */
  async during<Value>(
    { signal, onProgress }: { signal?: AbortSignal; onProgress?: (share: number) => void },
    work: (report: (share: number) => void) => Promise<Value>,
  ): Promise<Value> {
    const ended = deferred<never>();
    const abort = (): void => ended.reject(signal?.reason);
    const report = (share: number): void => {
      try {
        onProgress?.(share);
      } catch (error) {
        ended.reject(error);
      }
    };
    signal?.addEventListener("abort", abort);
    try {
      signal?.throwIfAborted();
      return await Promise.race([ended.promise, work(report)]);
    } finally {
      signal?.removeEventListener("abort", abort);
      await this.close();
    }
  }

  /** Stops the tasks, lets each clear its memory, and lets the workers go. */
  async close(): Promise<void> {
    Atomics.store(this.#stop, 0, 1);
    await Promise.all(this.#unfinished);
    for (const runner of this.#runners.splice(0)) runner.close();
  }
}
