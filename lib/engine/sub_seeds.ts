/** The sub-seeds of consecutive sets, as rows with one lane for each. */
import type { Plan } from "../base/types/plan.ts";
import { conventionOf } from "../construction/compat/conventions.ts";
import type { Job } from "./job.ts";
import { type Machine, PLANE } from "./machine.ts";

/** How many groups' offsets are kept. A run of lanes seldom meets more. */
const KEPT_GROUPS = 16;

/** The distance between rows that hold `lanes` lanes and the slack that the kernels need. */
export function rowPitch(lanes: number): number {
  return lanes / 8 + 2 * PLANE;
}

/** The sub-seeds of a job. */
export interface SubSeeds {
  /**
   * Writes bits `firstRow` .. `firstRow + rows - 1` of the sub-seeds of `count` sets from `from`.
   * The lanes past `count` are left with any value.
   */
  fill(
    out: number,
    pitch: number,
    from: number,
    count: number,
    firstRow: number,
    rows: number,
  ): void;
}

/** Those of a table are gathered bit by bit. That is all that differs from a built-in design. */
function gathered(machine: Machine, { plan, seed }: Job<Plan>, table: Uint32Array): SubSeeds {
  const t = plan.design.setSize;
  return {
    fill(out, pitch, from, count, firstRow, rows) {
      const { bytes } = machine;
      for (let lane = 0; lane < count; lane += 8) {
        const lanes = Math.min(8, count - lane);
        for (let row = 0, first = (from + lane) * t + firstRow; row < rows; row++, first++) {
          let byte = 0;
          for (let i = 0; i < lanes; i++) {
            const position = table[first + i * t];
            byte |= (seed[position >>> 3] >> (~position & 7) & 1) << i;
          }
          bytes[out + row * pitch + (lane >> 3)] = byte;
        }
      }
    },
  };
}

/** The sub-seeds of a job whose plan has a design. */
export function subSeedsOf(machine: Machine, job: Job<Plan>): SubSeeds {
  return job.table ? gathered(machine, job, job.table) : new RotatedRows(machine, job);
}

/** Those of a built-in design are rotations of the seed's rows, in the kernels' memory. */
class RotatedRows implements SubSeeds {
  readonly #machine: Machine;
  readonly #job: Job<Plan>;
  readonly #seed: number;
  readonly #scratch: number;
  readonly #offsets: number;
  readonly #modulus: number;
  readonly #rowLengths: number[];
  readonly #blockStarts = [0];
  readonly #groups = new Array<number>(KEPT_GROUPS).fill(-1);

  constructor(machine: Machine, job: Job<Plan>) {
    const { field, order, setSize, blocks } = job.plan.design;
    this.#machine = machine;
    this.#job = job;
    this.#seed = machine.allocate(job.seed.length + 3 * PLANE) + PLANE;
    this.#scratch = machine.allocate(order / 8 + 3 * PLANE) + PLANE;
    this.#offsets = machine.allocate(KEPT_GROUPS * 2 * setSize);
    const exponents = field === "gf2x" && order > 2
      ? conventionOf(job.plan).modulus(Math.log2(order))
      : [];
    this.#modulus = exponents.reduce((sum, exponent) => sum + 2 ** exponent, 0);
    this.#rowLengths = blocks.map((size) => conventionOf(job.plan).rowLength(size, order));
    for (const length of this.#rowLengths) {
      this.#blockStarts.push(this.#blockStarts.at(-1)! + setSize * length);
    }
    machine.bytes.set(job.seed, this.#seed);
    machine.kernels.reverseBits(this.#seed, job.seed.length);
  }

  /** The address of the values of the first set of a group, which is the same in every block. */
  #offsetsOf(group: number): number {
    const { plan: { design: { setSize: t, order } }, storedSets } = this.#job;
    const slot = group % KEPT_GROUPS;
    const at = this.#offsets + 2 * t * slot;
    if (this.#groups[slot] === group) return at;
    this.#groups[slot] = group;
    if (storedSets) {
      const stored = storedSets.subarray(group * t, (group + 1) * t);
      new Uint16Array(this.#machine.bytes.buffer, at, t).set(stored);
    } else {
      this.#machine.kernels.groupOffsets(at, t, order, this.#modulus, group);
    }
    return at;
  }

  fill(
    out: number,
    pitch: number,
    from: number,
    count: number,
    firstRow: number,
    rows: number,
  ): void {
    const { blocks, order: q } = this.#job.plan.design;
    const { kernels } = this.#machine;
    for (let lane = 0, block = 0, index = from; lane < count;) {
      while (index >= blocks[block]) index -= blocks[block++];
      const first = index % q;
      const run = Math.min(count - lane, q - first, blocks[block] - index);
      const offsets = this.#offsetsOf((index - first) / q) + 2 * firstRow;
      const length = this.#rowLengths[block];
      const seedBit = this.#blockStarts[block] + firstRow * length;
      // A packed block's offsets are all 0, and its rows need not fill a power of two.
      const copyRows = this.#modulus && length === q ? kernels.permuteRows : kernels.rotateRows;
      copyRows(
        out,
        pitch,
        lane,
        this.#seed,
        seedBit,
        offsets,
        rows,
        length,
        first,
        run,
        this.#scratch,
      );
      lane += run;
      index += run;
    }
  }
}
