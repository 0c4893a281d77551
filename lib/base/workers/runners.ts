/** The two places where a task can run: this thread, or a worker. */
import { InputError, WorkerError } from "../errors.ts";
import { drive } from "../steps.ts";
import { deferred, pause } from "../timing.ts";
import type { Reply, Service } from "./service.ts";
import { keepThread, noteLocalJob, takeThread } from "./warm.ts";

/** Runs one task at a time. A worker may be given more, and does them in order. */
export interface Runner<Task, Result> {
  run(task: Task, onProgress: (share: number) => void): Promise<Result>;
  close(): void;
}

/** A worker reports many times a second, so one that is silent for this long is gone. */
const PATIENCE_SECONDS = 60;

/** Runs tasks on the calling thread, and lets its other events in between steps. */
export function localRunner<Job, Task, Result>(
  service: Service<Job, Task, Result>,
  job: Job,
  stop: Int32Array,
): Runner<Task, Result> {
  const performer = service.start(job);
  const begun = performance.now();
  return {
    async run(task, onProgress) {
      const steps = drive(performer.run(task), stop);
      for (;;) {
        const step = steps.next();
        if (step.done) return step.value;
        onProgress(step.value);
        await pause();
      }
    },
    close() {
      if (!performer.close) return;
      performer.close();
      noteLocalJob(service, (performance.now() - begun) / 1000);
    },
  };
}

/** Runs tasks on a worker. If that fails or falls silent, so does this and every later task. */
export function workerRunner<Job, Task, Result>(
  service: Service<Job, Task, Result>,
  job: Job,
  stop: Int32Array,
): Runner<Task, Result> {
  let failure: Error | undefined;
  let reusable = false;
  let silentTicks = 0;
  let watchdog: ReturnType<typeof setInterval> | undefined;
  const tasks: (ReturnType<typeof deferred<Result>> & { onProgress(share: number): void })[] = [];
  const receive = (reply: Reply<Result>): void => {
    silentTicks = 0;
    if ("waits" in reply) return;
    if ("progress" in reply) return tasks[0]?.onProgress(reply.progress);
    if ("output" in reply) {
      reusable = reply.reusable;
      tasks.shift()?.resolve(reply.output);
    } else {
      const advice = "Try again. If the machine is short of memory, set a lower memory limit.";
      failure ??= reply.isOfInput
        ? new InputError(reply.failure)
        : new WorkerError(`a worker failed (${reply.failure}). ${advice}`);
      for (const { reject } of tasks.splice(0)) reject(failure);
    }
    if (tasks.length > 0) return;
    clearInterval(watchdog);
    // A stream that nobody reads on must not keep the program running.
    thread.hold?.(false);
  };
  const thread = takeThread(service);
  thread.listen(receive, (failure) => receive({ failure }));
  thread.send({ job, stop });
  thread.hold?.(false);

  return {
    run(task, onProgress) {
      const result = deferred<Result>();
      if (tasks.push({ ...result, onProgress }) === 1) {
        thread.hold?.(true);
        // Counting ticks, not time, lets a suspended process resume.
        watchdog = setInterval(() => {
          if (++silentTicks === PATIENCE_SECONDS) receive({ failure: "it stopped answering" });
        }, 1000);
      }
      if (failure) receive({ failure: failure.message });
      else thread.send({ task });
      return result.promise;
    },
    close() {
      if (failure || !reusable) return thread.end();
      thread.send({ end: true });
      keepThread(service, thread);
    },
  };
}
