/** The fast implementation, on one thread. */
import { bytesFor } from "../base/bits.ts";
import { extractorFor } from "../base/own_module.ts";
import type { Steps } from "../base/steps.ts";
import type { OneBitExtractor } from "../base/types/parts.ts";
import { familyOf } from "../base/types/plan.ts";
import { methodFor, tilingFor } from "./cost.ts";
import type { Blocks, Crew, Job, Part, Task } from "./job.ts";
import { Machine } from "./machine.ts";
import { ownBits } from "./own_bits.ts";
import { hash } from "./polynomial_hashing/hash.ts";
import { PackedHash } from "./product/hashes.ts";
import { raz } from "./product/raz.ts";
import { sampleBucketed } from "./sampling/bucketed.ts";
import { MOST_DIRECT_BITS, sampleDirect } from "./sampling/direct.ts";
import { blockCosts, type Multiplier } from "./stream_methods.ts";
import { type SubSeeds, subSeedsOf } from "./sub_seeds.ts";
import { CrewMember } from "./workers/crew.ts";

/** Runs the tasks of one job, one at a time. Between tasks its memory holds nothing of a source. */
export class Engine {
  readonly machine: Machine = Machine.borrow();
  readonly #job: Job;
  /** A universal hash has none, and asks for none. */
  readonly #subSeeds!: SubSeeds;
  #costs?: ReturnType<typeof blockCosts>;
  #multiplier?: Multiplier;
  /** A module's extractor, which is made once. */
  #own?: OneBitExtractor;
  /** The seconds that a multiplier would have saved so far. */
  #regret = 0;
  /** A thread holds on to a crew's memory until it ends. */
  #hadCrew = false;

  constructor(job: Job) {
    const { plan } = job;
    this.#job = job;
    if (plan.design) this.#subSeeds = subSeedsOf(this.machine, { ...job, plan });
  }

  /** A part's output. That of blocks, or of a crew, goes to their own room. */
  run(task: Task): Steps<Uint8Array<ArrayBuffer>> {
    if (!("source" in task)) return this.#blocks(task);
    const { source, crew } = task;
    return crew ? this.#inCrew(source, task, crew) : this.#range(source, task);
  }

  get isHeavy(): boolean {
    return this.#hadCrew || this.machine.isHeavy;
  }

  /** Ends the job, and leaves the machine to the next. */
  close(): void {
    this.machine.giveBack();
  }

  *#inCrew(source: Uint8Array, part: Part, crew: Crew): Steps<Uint8Array<ArrayBuffer>> {
    const { plan } = this.#job;
    const machine = new CrewMember(crew, part.members!);
    this.#hadCrew = true;
    yield* this.#range(
      source,
      part,
      machine,
      plan.design && subSeedsOf(machine, { ...this.#job, plan }),
    );
    return new Uint8Array();
  }

  #range(
    source: Uint8Array,
    part: Part,
    machine = this.machine,
    subSeeds = this.#subSeeds,
  ): Steps<Uint8Array<ArrayBuffer>> {
    const { plan, seed, module } = this.#job;
    const family = familyOf(plan);
    const own = family.module && (this.#own ??= extractorFor(module!, family.module));
    return machine.scope(function* () {
      if (family.hash) {
        return yield* hash(
          machine,
          subSeeds,
          family.hash,
          source,
          part,
          methodFor(family.hash, part),
        );
      }
      if (family.sample) {
        const sample = plan.inputBits <= MOST_DIRECT_BITS ? sampleDirect : sampleBucketed;
        return yield* sample(machine, subSeeds, family.sample, source, part);
      }
      if (family.module) {
        return yield* ownBits(
          machine,
          subSeeds,
          own!,
          source,
          part,
        );
      }
      if (family.raz) {
        return yield* raz(machine, family.raz, seed, source, part, tilingFor(family.raz, part));
      }
      const output = machine.output(bytesFor(part.to - part.from));
      const tiling = tilingFor(family.universal, part);
      yield* new PackedHash(machine, family.universal, seed, part, tiling).multiply(
        source,
        1,
        output,
      );
      return output;
    });
  }

  *#blocks({ blocks, count, output, ...means }: Blocks): Steps<Uint8Array<ArrayBuffer>> {
    const { machine } = this;
    const { plan } = this.#job;
    const { block, method } = this.#costs ??= blockCosts(plan, means);
    const inSize = bytesFor(plan.inputBits);
    const outSize = bytesFor(plan.outputBits);
    for (let i = 0; i < count;) {
      const rest = blocks.subarray(i * inSize);
      const batch = Math.min(method?.blocks ?? 1, count - i);
      const saving = method ? batch * block - method.batch : 0;
      // The stream's length is unknown, so the multiplier is built once it would have paid for itself.
      if (!this.#multiplier && saving > 0 && this.#regret + saving > method!.build) {
        const multiplier = method!.start(machine, this.#job, this.#subSeeds);
        yield* machine.scope(() => multiplier.build());
        this.#multiplier = multiplier;
      }
      const multiplier = this.#multiplier;
      if (multiplier && saving > 0) {
        yield* machine.scope(() => multiplier.multiply(rest, batch, output.subarray(i * outSize)));
        i += batch;
      } else {
        const bits = yield* this.#range(rest, { from: 0, to: plan.outputBits, ...means });
        output.set(bits, i++ * outSize);
        bits.fill(0);
        this.#regret += Math.max(0, saving) / batch;
      }
    }
    return new Uint8Array();
  }
}
