/** Hands the tasks of one job to workers as they come free. */
import { assertWhole } from "../arguments.ts";
import { sharedBytes } from "../shared_memory.ts";
import { deferred } from "../timing.ts";
import { MAX_WORKERS } from "../types/limits.ts";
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

  /** The tasks that each runner has been given and has not finished, and the most that one may hold. */
  readonly #held = new Map<Runner<Task, Result>, number>();
  readonly #depth: number;
  readonly #waiting: ((runner: Runner<Task, Result>) => void)[] = [];
  readonly #unfinished = new Set<Promise<unknown>>();

  /** With a `depth` of 2, a busy worker holds its next task already, and need not wait until this thread is free. */
  constructor(service: Service<Job, Task, Result>, job: Job, workers: number, depth = 1) {
    this.#depth = workers ? depth : 1;
    this.#service = service;
    this.job = job;
    this.workers = workers;
  }

  /** Starts all the workers now, so that they get ready while this thread does something else. */
  startAll(): void {
    while (this.#held.size < this.workers && !Atomics.load(this.#stop, 0)) {
      this.#held.set(workerRunner(this.#service, this.job, this.#stop), 0);
    }
  }

  #take(): Runner<Task, Result> | Promise<Runner<Task, Result>> {
    let [runner, held] = [...this.#held].sort((a, b) => a[1] - b[1])[0] ?? [undefined, 1];
    if (held > 0 && this.#held.size < Math.max(1, this.workers)) {
      const start = this.workers ? workerRunner : localRunner;
      [runner, held] = [start(this.#service, this.job, this.#stop), 0];
    }
    if (held >= this.#depth) return new Promise((resolve) => this.#waiting.push(resolve));
    // Among equals, the one that has gone longest without a task is then the first.
    this.#held.delete(runner);
    this.#held.set(runner, held + 1);
    return runner;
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
      else this.#held.set(runner, this.#held.get(runner)! - 1);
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
    for (const runner of this.#held.keys()) runner.close();
    this.#held.clear();
  }
}
