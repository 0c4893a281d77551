/** What a worker does with a batch of a stream: it screens the blocks, or it extracts them. */
import { bytesFor } from "../../base/bits.ts";
import { loadModule } from "../../base/own_module.ts";
import { wipe } from "../../base/shared_memory.ts";
import type { Steps } from "../../base/steps.ts";
import { serve, type Service } from "../../base/workers/service.ts";
import { Engine } from "../../engine/engine.ts";
import type { Job, Means } from "../../engine/job.ts";
import {
  type HeldBatch,
  screen,
  type Screened,
  type StreamGuards,
  wipeNotes,
} from "../../guards/screening.ts";
import { chunksOf } from "../../guards/stretch.ts";
import { routinesOn } from "../../native/load.ts";

/** A stream's job. */
export interface StreamJob {
  readonly job: Job;
  readonly guards: StreamGuards;
}

/**
 * A batch to screen. If it has zeroed room for its `output`, it is to be extracted instead, and
 * then cleared.
 */
export interface StreamTask extends HeldBatch, Means {
  readonly output?: Uint8Array;
}

/** Extracts as many blocks as the output has room for. */
function* extract(
  engine: Engine,
  { job: { plan }, guards }: StreamJob,
  task: StreamTask,
): Steps<undefined> {
  const { first, held, output, kernel, memory } = task;
  const { inputBits } = plan;
  const [size, count] = [bytesFor(inputBits), output!.length / bytesFor(plan.outputBits)];
  const from = first * inputBits;
  // The engine wants each block to start a byte.
  const moved = inputBits % 8 ? new Uint8Array(count * size) : undefined;
  try {
    let at = 0;
    for (
      const { bytes } of moved ? chunksOf(held, from, from + count * inputBits, inputBits) : []
    ) {
      moved!.set(bytes, size * at++);
    }
    const blocks = moved ?? held.bytes.subarray((from - held.start) / 8);
    yield* engine.run({ blocks, count, output: output!, kernel, memory });
  } finally {
    moved?.fill(0);
    wipe(held.bytes);
    wipeNotes(guards, task);
  }
}

/** What a pool needs to run a stream. This module is also what its workers run. */
export const STREAM: Service<StreamJob, StreamTask, Screened | undefined> = {
  url: import.meta.url,
  path: "lib/run/work/stream_worker",
  prepare: ({ job: { module } }) => module && loadModule(module),
  start(stream) {
    const engine = new Engine(stream.job);
    return {
      run: (task) =>
        task.output
          ? extract(engine, stream, task)
          : screen(stream.guards, task, routinesOn(task.kernel)),
      close: () => engine.close(),
      get isHeavy(): boolean {
        return engine.isHeavy;
      },
    };
  },
};

serve(STREAM);
