/** A worker's side of the pool. The pool imports this module too, so that bundlers find it. */
import { messageOf } from "../../support/words.ts";
import { Engine } from "../engine.ts";
import type { Job, Task } from "../job.ts";
import { drive } from "./drive.ts";

/** Where this module is. */
export const WORKER_URL: string = import.meta.url;
/** The name that tells this module that it is the pool's worker. */
export const WORKER_NAME = "trevisan-engine";

/** The job comes first. Once `stop[0]` is set, a task ends early and fails. */
export type Request = { job: Job; stop: Int32Array } | { task: Task };
/** A task sends its progress any number of times, then its output or its failure. */
export type Reply = { progress: number } | { output: Uint8Array<ArrayBuffer> } | {
  failure: string;
};

interface WorkerScope {
  name?: string;
  onmessage: (event: MessageEvent<Request>) => void;
  postMessage(reply: Reply, transfer?: ArrayBuffer[]): void;
}

function serve(scope: WorkerScope): void {
  let engine: Engine;
  let stop: Int32Array;
  scope.onmessage = ({ data }) => {
    try {
      if ("job" in data) {
        [engine, stop] = [new Engine(data.job), data.stop];
        return;
      }
      const steps = drive(engine.run(data.task), stop);
      let step;
      while (!(step = steps.next()).done) scope.postMessage({ progress: step.value });
      scope.postMessage({ output: step.value }, [step.value.buffer]);
    } catch (error) {
      scope.postMessage({ failure: messageOf(error) });
    }
  };
}

const scope = globalThis as unknown as WorkerScope;
if (scope.name === WORKER_NAME) serve(scope);
