/** The fast implementation, on one thread. */
import { bytesFor } from "../support/bits.ts";
import type { Steps } from "../support/steps.ts";
import { familyOf, type Plan } from "../types/plan.ts";
import { type BlockCosts, blockCosts, methodFor } from "./cost.ts";
import { hash } from "./hashing/hash.ts";
import type { Job, Part, Task } from "./job.ts";
import { Machine } from "./machine.ts";
import { Matrix, MATRIX_BATCH } from "./matrix.ts";
import { sampleBucketed } from "./sampling/bucketed.ts";
import { MOST_DIRECT_BITS, sampleDirect } from "./sampling/direct.ts";
import { SubSeeds } from "./sub_seeds.ts";

/** Runs the tasks of one job, one at a time. Between tasks its memory holds nothing of a source. */
export class Engine {
  readonly machine: Machine = new Machine();
  readonly #plan: Plan;
  readonly #subSeeds: SubSeeds;
  #costs?: BlockCosts;
  #matrix?: Matrix;
  /** The seconds that a matrix would have saved so far. */
  #regret = 0;

  constructor(job: Job) {
    this.#plan = job.plan;
    this.#subSeeds = new SubSeeds(this.machine, job);
  }

  /** The task's output. */
  run(task: Task): Steps<Uint8Array<ArrayBuffer>> {
    return "source" in task
      ? this.#range(task.source, task)
      : this.#blocks(task.blocks, task.count, task.memory);
  }

  #range(source: Uint8Array, part: Part): Steps<Uint8Array<ArrayBuffer>> {
    const { machine } = this;
    const plan = familyOf(this.#plan);
    const sample = this.#plan.inputBits <= MOST_DIRECT_BITS ? sampleDirect : sampleBucketed;
    return machine.scope(() =>
      plan.hash
        ? hash(
          machine,
          this.#subSeeds,
          plan.hash,
          source,
          part,
          methodFor(plan.hash, part),
        )
        : sample(machine, this.#subSeeds, plan.sample, source, part)
    );
  }

  *#blocks(blocks: Uint8Array, count: number, memory?: number): Steps<Uint8Array<ArrayBuffer>> {
    const { machine } = this;
    const plan = this.#plan;
    const costs = this.#costs ??= blockCosts(plan, memory);
    const inSize = bytesFor(plan.inputBits);
    const outSize = bytesFor(plan.outputBits);
    const output = new Uint8Array(count * outSize);
    for (let i = 0; i < count;) {
      const rest = blocks.subarray(i * inSize);
      const batch = Math.min(MATRIX_BATCH, count - i);
      const saving = batch * costs.block - costs.batch;
      // The stream's length is unknown, so the matrix is built once it would have paid for itself.
      if (!this.#matrix && saving > 0 && this.#regret + saving > costs.build) {
        const matrix = new Matrix(machine, plan);
        yield* machine.scope(() => matrix.build(this.#subSeeds));
        this.#matrix = matrix;
      }
      const matrix = this.#matrix;
      if (matrix && saving > 0) {
        yield* machine.scope(() => matrix.multiply(rest, batch, output.subarray(i * outSize)));
        i += batch;
      } else {
        const bits = yield* this.#range(rest, { from: 0, to: plan.outputBits, memory });
        output.set(bits, i++ * outSize);
        bits.fill(0);
        this.#regret += Math.max(0, saving) / batch;
      }
    }
    return output;
  }
}
