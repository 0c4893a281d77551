/**
 * Workers that do one long transform together, in one memory, so that none repeats another's work.
 *
 * Every member runs the same code, and so meets the same steps in the same order. The shares of all
 * steps are numbered through. A member takes the next number that is free, and does not leave a step
 * until all of its shares are done. One that starts late finds nothing left of the early steps.
 */
import { sharedBytes, wipe } from "../../base/shared_memory.ts";
import type { Steps } from "../../base/steps.ts";
import { lazyWasm } from "../../base/wasm.ts";
import { reportWaiting } from "../../base/workers/service.ts";
import type { Crew } from "../job.ts";
import { KERNELS_WASM } from "../kernels_wasm.ts";
import { BOTTOM, Machine, MOST_PAGES, PAGE, roundUp, type Share, widthOf } from "../machine.ts";

/**
 * The places of a crew's counters: the shares that were taken and done, the cache lines that were
 * handed out, the members that have finished, and whether one has failed. Members sleep on `NEWS`.
 */
const [TAKEN, DONE, LINES, FINISHED, FAILED, NEWS] = [0, 1, 2, 3, 4, 5];
const LINE = 64;
const WAIT_MS = 5000;
/**
 * A member takes memory of its own in runs of this size, with gaps around them. A core that reads
 * ahead would otherwise keep taking lines away from another.
 */
const [OWN_BYTES, GAP_BYTES] = [2 ** 19, 2 ** 12];

const compiled = lazyWasm(KERNELS_WASM, true);

/**
 * The cleared memories of earlier crews. The collector does not know how large they are, and may
 * leave them for long, so they are used again.
 */
const spare: WeakRef<WebAssembly.Memory>[] = [];

function announce(counters: Int32Array): void {
  Atomics.add(counters, NEWS, 1);
  Atomics.notify(counters, NEWS);
}

/** Runs a task for each member of a new crew, all at once, and returns their output. */
export async function withCrew(
  members: number,
  outputBytes: number,
  run: (crew: Crew, member: number) => Promise<unknown>,
): Promise<Uint8Array<ArrayBuffer>> {
  let memory: WebAssembly.Memory | undefined;
  while (!memory && spare.length) memory = spare.pop()!.deref();
  memory ??= new WebAssembly.Memory({ initial: 2, maximum: MOST_PAGES, shared: true });
  const counters = new Int32Array(sharedBytes(4 * (NEWS + 1)).buffer);
  const crew = { memory, counters, output: sharedBytes(outputBytes) };
  const all = Array.from({ length: members }, (_, member) => run(crew, member));
  try {
    await Promise.all(all);
    spare.push(new WeakRef(memory));
    return new Uint8Array(crew.output);
  } catch (error) {
    Atomics.store(counters, FAILED, 1);
    announce(counters);
    await Promise.allSettled(all);
    memory.grow(0);
    wipe(new Uint8Array(memory.buffer));
    throw error;
  } finally {
    wipe(crew.output);
  }
}

/** The machine of one member, for one task. It frees nothing before the end of that. */
export class CrewMember extends Machine {
  override readonly members: number;
  readonly #crew: Crew;
  /** The shares of all steps that this member has begun. */
  #numbered = 0;
  /** Within a share, a member is alone. It stays so if it leaves one unfinished. */
  #isAlone = false;
  /** The line before the latest common memory, where the address of the next is left. */
  #link = BOTTOM - LINE;
  /** What is left of its latest run. */
  #own = 0;
  #ownEnd = -1;

  constructor(crew: Crew, members: number) {
    super(crew.memory, compiled());
    this.#crew = crew;
    this.members = members;
  }

  /** The address of some memory that no member has had. */
  #take(size: number): number {
    const at = BOTTOM + LINE * Atomics.add(this.#crew.counters, LINES, Math.ceil(size / LINE));
    this.reach(at + size);
    return at;
  }

  override allocate(size: number): number {
    if (this.#own + size > this.#ownEnd) {
      const bytes = Math.max(size, OWN_BYTES);
      this.#own = this.#take(bytes + 2 * GAP_BYTES) + GAP_BYTES;
      this.#ownEnd = this.#own + bytes;
    }
    const at = this.#own;
    this.#own += roundUp(size, LINE);
    return at;
  }

  override allocateCommon(size: number): number {
    if (this.#isAlone) return this.allocate(size);
    for (const _ of this.items(1)) {
      const line = this.#take(LINE + size) / LINE;
      this.words[this.#link / 4] = line;
    }
    this.#link = LINE * this.words[this.#link / 4];
    this.reach(this.#link + LINE + size);
    return this.#link + LINE;
  }

  /** It is shared memory, which `withCrew` copies. */
  override output(): Uint8Array<ArrayBuffer> {
    return this.#crew.output as Uint8Array<ArrayBuffer>;
  }

  override get width(): number {
    return this.#isAlone ? 1 : widthOf(this.members);
  }

  override shares(total: number, unit: number): Iterable<Share> {
    return this.#isAlone ? [[0, total]] : this.#step(total, roundUp(total / this.width, unit));
  }

  *#step(total: number, size: number): Generator<Share, void> {
    const { counters } = this.#crew;
    const first = this.#numbered;
    const end = this.#numbered += total && Math.ceil(total / size);
    for (let next; (next = Atomics.load(counters, TAKEN)) < end;) {
      if (Atomics.compareExchange(counters, TAKEN, next, next + 1) !== next) continue;
      const from = (next - first) * size;
      this.#isAlone = true;
      yield [from, Math.min(size, total - from)];
      this.#isAlone = false;
      if (Atomics.add(counters, DONE, 1) + 1 === end) announce(counters);
    }
    this.#waitFor(DONE, end);
  }

  #waitFor(counter: number, count: number): void {
    const { counters } = this.#crew;
    for (;;) {
      const news = Atomics.load(counters, NEWS);
      if (Atomics.load(counters, FAILED)) throw new Error("the job was stopped");
      if (Atomics.load(counters, counter) >= count) return;
      if (Atomics.wait(counters, NEWS, news, WAIT_MS) === "timed-out") reportWaiting();
    }
  }

  /** Runs the task. When all members have, each clears a part of the memory. */
  override *scope<Result>(work: () => Steps<Result>): Steps<Result> {
    const { counters } = this.#crew;
    const result = yield* work();
    if (Atomics.add(counters, FINISHED, 1) + 1 === this.members) announce(counters);
    this.#waitFor(FINISHED, this.members);
    const end = BOTTOM + LINE * Atomics.load(counters, LINES);
    this.reach(end);
    this.clearCommon(0, end + PAGE);
    return result;
  }
}
