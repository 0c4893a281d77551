import { LANES, type Machine, PLANE, roundUp } from "../machine.ts";

/** Planes, turned into one run of bits for each lane. */
export class LaneRuns {
  /** The planes, which the caller fills. */
  readonly planes: number;
  /** The runs, `step` bits apart. */
  readonly at: number;
  readonly step: number;
  readonly #machine: Machine;
  readonly #length: number;
  readonly #scratch: number;

  constructor(machine: Machine, planeCount: number) {
    this.#machine = machine;
    this.#length = roundUp(planeCount, 32);
    // A spare cache line keeps long runs out of each other's cache sets.
    this.step = this.#length + (this.#length > 2048 ? 512 : 0);
    this.planes = machine.allocate(this.#length * PLANE);
    this.at = machine.allocate(LANES * this.step / 8);
    this.#scratch = machine.allocate(32 * PLANE);
  }

  /** Makes the runs from the planes. */
  turn(): void {
    this.#machine.kernels.transposeBits(
      this.at,
      this.step / 8,
      this.planes,
      PLANE,
      this.#length,
      LANES,
      this.#scratch,
    );
  }
}
