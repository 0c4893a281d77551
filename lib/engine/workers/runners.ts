/** The two places where a task can run: this thread, or a worker. */
import { WorkerError } from "../../support/errors.ts";
import { pause } from "../../support/timing.ts";
import { Engine } from "../engine.ts";
import type { Job, Task } from "../job.ts";
import { drive } from "./drive.ts";
import { type Reply, type Request, WORKER_NAME, WORKER_URL } from "./worker.ts";

/** Runs one task at a time. */
export interface Runner {
  run(task: Task, onProgress: (share: number) => void): Promise<Uint8Array<ArrayBuffer>>;
  close(): void;
}

/** A worker reports many times a second, so one that is silent for this long is gone. */
const PATIENCE_MS = 60_000;

/** Whether workers can start without a prompt: Deno asks to read a worker's file. */
export function workersAllowed(): boolean {
  if (typeof Worker === "undefined") return false;
  if (typeof Deno === "undefined" || !WORKER_URL.startsWith("file:")) return true;
  return Deno.permissions.querySync({ name: "read", path: new URL(WORKER_URL) }).state ===
    "granted";
}

/** Runs tasks on the calling thread, and lets its other events in between steps. */
export function localRunner(job: Job, stop: Int32Array): Runner {
  const engine = new Engine(job);
  return {
    async run(task, onProgress) {
      const steps = drive(engine.run(task), stop);
      for (;;) {
        const step = steps.next();
        if (step.done) return step.value;
        onProgress(step.value);
        await pause();
      }
    },
    close() {},
  };
}

/** Runs tasks on a new worker. If that fails or falls silent, so does this and every later task. */
export function workerRunner(job: Job, stop: Int32Array): Runner {
  const worker = new Worker(WORKER_URL, { type: "module", name: WORKER_NAME });
  const send = (request: Request): void => worker.postMessage(request);
  let failure: string | undefined;
  let onReply = (_: Reply): void => {};
  const receive = (reply: Reply): void => {
    if ("failure" in reply) failure ??= reply.failure;
    onReply(reply);
  };
  worker.onmessage = ({ data }) => receive(data);
  worker.onmessageerror = () => receive({ failure: "its reply could not be read" });
  worker.onerror = (event) => {
    event.preventDefault();
    receive({ failure: event.message });
  };
  send({ job, stop });

  return {
    run(task, onProgress) {
      const { promise, resolve, reject } = Promise.withResolvers<Uint8Array<ArrayBuffer>>();
      // Counting ticks, not time, lets a suspended process resume.
      let silentTicks = 0;
      const watchdog = setInterval(() => {
        if (++silentTicks === 60) receive({ failure: "it stopped answering" });
      }, PATIENCE_MS / 60);
      onReply = (reply) => {
        silentTicks = 0;
        if ("progress" in reply) return onProgress(reply.progress);
        if ("output" in reply) return resolve(reply.output);
        reject(
          new WorkerError(
            `a worker failed (${failure}); run again, with fewer workers if memory is short`,
          ),
        );
      };
      if (failure) onReply({ failure });
      else send({ task });
      return promise.finally(() => clearInterval(watchdog));
    },
    close: () => worker.terminate(),
  };
}
