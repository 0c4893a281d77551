/**
 * What a worker does with a batch of a stream: it checks the blocks' contents, and extracts those
 * that pass.
 */
import { bytesFor } from "../../base/bits.ts";
import { loadModule } from "../../base/own_module.ts";
import { wipe } from "../../base/shared.ts";
import type { Steps } from "../../base/steps.ts";
import { serve, type Service } from "../../base/workers/service.ts";
import { Engine } from "../../engine/engine.ts";
import type { Blocks, Job } from "../../engine/job.ts";
import { ClaimCheck } from "../../guards/claim_check.ts";
import { routinesOn } from "../../native/load.ts";

/** The check pauses after about this many bytes, so that it can be stopped. */
const STEP_BYTES = 2 ** 18;

/** A stream's job. */
export interface StreamJob {
  readonly job: Job;
  /** The bits of a sample, if the workers have a share in the check. */
  readonly sampleBits?: number;
}

/** Some blocks, of which the first is number `first` of the stream, counting from 0. */
export interface StreamTask extends Blocks {
  readonly first: number;
  /**
   * The blocks just before them that the check looks back on. They begin the buffer that holds
   * `blocks`.
   */
  readonly lead: Uint8Array;
}

/**
 * How many blocks from the start of a batch have passed, and what refutes the claim for the next.
 */
export interface Verdict {
  readonly passed: number;
  readonly finding?: string;
}

function* checked(
  { job: { plan }, sampleBits }: StreamJob,
  { first, lead, blocks, count, kernel }: StreamTask,
): Steps<Verdict> {
  if (sampleBits === undefined) return { passed: count };
  const size = bytesFor(plan.inputBits);
  const check = new ClaimCheck(plan, sampleBits, true, "contents", routinesOn(kernel));
  try {
    check.resume(first, lead);
    for (let i = 0; i < count; i++) {
      check.add({ bytes: blocks.subarray(i * size, (i + 1) * size), bits: plan.inputBits });
      const finding = check.settle();
      if (finding !== undefined) return { passed: i, finding };
      if (i * size % STEP_BYTES < size) yield 0;
    }
    return { passed: count };
  } finally {
    check.clear();
  }
}

/** What a pool needs to run a stream. This module is also what its workers run. */
export const STREAM: Service<StreamJob, StreamTask, Verdict> = {
  url: import.meta.url,
  path: "lib/run/work/stream_worker",
  prepare: ({ job: { module } }) => module && loadModule(module),
  start(stream) {
    const engine = new Engine(stream.job);
    return {
      *run(task) {
        const { first: _, lead, ...blocks } = task;
        try {
          const verdict = yield* checked(stream, task);
          yield* engine.run({ ...blocks, count: verdict.passed });
          return verdict;
        } finally {
          wipe(new Uint8Array(lead.buffer, lead.byteOffset, lead.length + task.blocks.length));
        }
      },
      close: () => engine.close(),
      get isHeavy(): boolean {
        return engine.isHeavy;
      },
    };
  },
};

serve(STREAM);
