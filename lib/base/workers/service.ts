/** What a pool runs, and the worker's side of it. */
import { InputError } from "../errors.ts";
import { drive, type Steps } from "../steps.ts";
import { messageOf } from "../words.ts";
import { type Port, portToParent } from "./threads.ts";

/** Each report wakes the parent, which may have many workers. */
const REPORT_EVERY_MS = 200;

/** Does the tasks of one job, one at a time. */
export interface Performer<Task, Result> {
  run(task: Task): Steps<Result>;
  /** Ends the job. Only with this is the thread kept for another. */
  close?(): void;
  /** Whether it has taken so much memory that its thread had better end with the job. */
  readonly isHeavy?: boolean;
}

/** A kind of work that can be done on any thread. Its job, tasks and results are plain data. */
export interface Service<Job, Task, Result> {
  /** `import.meta.url` of the module that calls `serve` with this. */
  readonly url: string;
  /** That module's path in the package, without its ending. Its workers have it as their name. */
  readonly path: string;
  /** What a thread must wait for before it can start a job, if anything. */
  prepare?(job: Job): Promise<void> | undefined;
  start(job: Job): Performer<Task, Result>;
}

/** The job comes first and its end last. Once `stop[0]` is set, a task ends early and fails. */
export type Request<Job, Task> = { job: Job; stop: Int32Array } | { task: Task } | { end: true };
/** A task sends its progress, or that it waits, any number of times, then its output or its failure. */
export type Reply<Result> = { progress: number } | { waits: true } | {
  output: Result;
  reusable: boolean;
} | {
  failure: string;
  /** Set if the failure is an `InputError`, which the user can mend. */
  isOfInput?: boolean;
};

let parent: Port<unknown, Reply<never>> | undefined;

/** A task that waits for other workers calls this now and then, so that it is not taken to have failed. */
export function reportWaiting(): void {
  parent?.send({ waits: true });
}

/** Answers a pool's requests, if this thread is a worker that was started for the service. */
export function serve<Job, Task, Result>(service: Service<Job, Task, Result>): void {
  const port = portToParent<Request<Job, Task>, Reply<Result>>(service.path);
  parent ??= port;
  let performer: Performer<Task, Result> | undefined;
  let stop: Int32Array;
  const fail = (error: unknown): void =>
    port!.send({ failure: messageOf(error), isOfInput: error instanceof InputError });
  /** Once a job has had to be prepared, requests wait their turn behind this. */
  let waiting: Promise<void> | undefined;
  port?.listen((request) => {
    const preparing = "job" in request && service.prepare?.(request.job);
    if (preparing) {
      // Code that is loaded may print, and standard output may be carrying the key.
      console.log = console.info = console.debug = console.error;
      waiting = Promise.all([waiting, preparing]).then(() => {}, fail);
    }
    if (waiting) waiting = waiting.then(() => answer(port, request));
    else answer(port, request);
  });

  function answer(port: Port<unknown, Reply<Result>>, request: Request<Job, Task>): void {
    try {
      if ("job" in request) {
        performer = service.start(request.job);
        stop = request.stop;
        return;
      }
      if ("end" in request) {
        performer?.close?.();
        performer = undefined;
        return;
      }
      // A task that was waiting its turn must write nothing once its job has ended.
      if (Atomics.load(stop, 0)) throw new Error("the job was stopped");
      const steps = drive(performer!.run(request.task), stop);
      let step;
      for (let due = 0; !(step = steps.next()).done;) {
        if (performance.now() < due) continue;
        port.send({ progress: step.value });
        due = performance.now() + REPORT_EVERY_MS;
      }
      // Handing the buffer over leaves no copy of a secret behind.
      const output = step.value;
      const reusable = !!performer!.close && !performer!.isHeavy;
      port.send(
        { output, reusable },
        output instanceof Uint8Array ? [output.buffer as ArrayBuffer] : [],
      );
    } catch (error) {
      fail(error);
    }
  }
}
