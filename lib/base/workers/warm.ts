/** Workers that have ended a job and wait for the next. They do not keep the program running. */
import { coreCount, type Script, startThread, type Thread, threadMaker } from "./threads.ts";

/** About what a worker costs a job, in seconds: if it has to be started, and if it is warm. */
export const WORKER_START = 0.12;
const WARM_START = 0.003;

interface Waiting {
  readonly threads: Thread[];
  /** The seconds that jobs have spent on the calling thread, though warm workers would have repaid. */
  missed: number;
}

let waiting = new Map<string, Waiting>();
let madeBy: unknown;

function waitingFor({ path }: Script): Waiting {
  // A program that has put in a `Worker` of its own means all later threads to come from that.
  if (madeBy !== threadMaker()) {
    for (const { threads } of waiting.values()) threads.forEach((thread) => thread.end());
    [waiting, madeBy] = [new Map(), threadMaker()];
  }
  if (!waiting.has(path)) waiting.set(path, { threads: [], missed: 0 });
  return waiting.get(path)!;
}

/** What a worker would cost the next job. Once many short jobs have done without, it is time to start some. */
export function startSeconds(script: Script): number {
  const { threads, missed } = waitingFor(script);
  return threads.length > 0 || missed > 2 * WORKER_START ? WARM_START : WORKER_START;
}

/** Notes a job that ran on the calling thread. */
export function noteLocalJob(script: Script, seconds: number): void {
  if (seconds > 2 * WARM_START) waitingFor(script).missed += seconds;
}

/** A warm worker, or else a new one. */
export function takeThread(script: Script): Thread {
  return waitingFor(script).threads.pop() ?? startThread(script);
}

/** Keeps a sound worker for the next job, where the platform lets a program end while it waits. */
export function keepThread(script: Script, thread: Thread): void {
  const all = waitingFor(script);
  all.missed = thread.hold ? 0 : -Infinity;
  if (!thread.hold || all.threads.length >= coreCount()) return thread.end();
  thread.listen(() => {}, () => {
    if (all.threads.includes(thread)) all.threads.splice(all.threads.indexOf(thread), 1);
    thread.end();
  });
  all.threads.push(thread);
}
