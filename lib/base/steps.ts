/** Work that pauses now and then, to report the share of it that is done. */
export type Steps<Result = void> = Generator<number, Result, void>;

const PAUSE_EVERY_MS = 50;

/** The same work with a pause every 50 ms at most. Once `stop[0]` is set it cleans up and throws. */
export function* drive<Result>(steps: Steps<Result>, stop: Int32Array): Steps<Result> {
  for (let paused = performance.now();;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() - paused >= PAUSE_EVERY_MS) {
      yield step.value;
      paused = performance.now();
    }
    if (Atomics.load(stop, 0)) steps.throw(new Error("the job was stopped"));
  }
}

/** Does all the steps at once, and gives their result. */
export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
