/** The source positions that `xor` and `lu` read (layout in kernels/indices.ts). */
import type { LuSpec, XorSpec } from "../../base/types/plan.ts";
import { LANES, type Machine, PLANE } from "../machine.ts";
import { rowPitch, type SubSeeds } from "../sub_seeds.ts";

/** A segment of the source has 2^21 bits, and an entry keeps 11 bits for its lane. */
export const SEGMENT_BITS = 21;
export const LANE_BITS = 11;
/** The outputs that are worked on together: whole planes, short of the lane that does not count. */
export const TILE = 2 ** LANE_BITS - LANES;

/** The reads of a tile of outputs, one sample of each at a time. */
export class Reads {
  /** The address of each read's bucket. */
  readonly buckets: number;
  /** The address of each read's entry. */
  readonly entries: number;
  /** One more than the last position that can be read. */
  readonly reach: number;
  readonly #machine: Machine;
  readonly #subSeeds: SubSeeds;
  readonly #spec: XorSpec | LuSpec;
  readonly #rows: number;
  readonly #walks: number;
  readonly #scratch: number;

  constructor(machine: Machine, subSeeds: SubSeeds, spec: XorSpec | LuSpec, inputBits: number) {
    this.#machine = machine;
    this.#subSeeds = subSeeds;
    this.#spec = spec;
    this.reach = spec.kind === "lu" ? spec.side ** 2 : inputBits;
    this.buckets = machine.allocate(4 * TILE);
    this.entries = machine.allocate(4 * TILE);
    const rows = Math.max(64, spec.kind === "lu" ? 3 * spec.stride : 0);
    this.#rows = machine.allocate((64 + rows) * rowPitch(TILE)) + 64 * rowPitch(TILE);
    this.#walks = machine.allocate(8 * TILE);
    this.#scratch = machine.allocate(64 * PLANE);
  }

  /** Yields, for each sample, how many reads are ready. Lanes past `count` may have reads too. */
  *of(from: number, count: number): Generator<number> {
    const { kernels } = this.#machine;
    const { buckets, entries } = this;
    const spec = this.#spec;
    const rows = this.#rows;
    const pitch = rowPitch(TILE);
    const vectors = Math.ceil(count / LANES);
    const fill = (first: number, length: number): void =>
      this.#subSeeds.fill(rows, pitch, from, count, first, length);
    const readNumbers = (first: number, bits: number): void => {
      fill(first, bits);
      kernels.readNumbers(
        entries,
        buckets,
        rows,
        pitch,
        bits,
        this.reach,
        vectors,
        Number(spec.kind === "lu"),
      );
    };

    if (spec.kind === "xor") {
      for (let j = 0; j < spec.samples; j++) {
        readNumbers(j * spec.indexBits, spec.indexBits);
        kernels.xorReads(buckets, entries, this.reach, vectors);
        yield vectors * LANES;
      }
      return;
    }
    const { side, startBits, samples, stride } = spec;
    const walks = this.#walks;
    readNumbers(0, startBits);
    kernels.startWalk(walks, entries, buckets, side, vectors);
    for (let j = 0; j < samples; j++) {
      if (j > 0) {
        fill(startBits + 3 * stride * (j - 1), 3 * stride);
        kernels.walk(walks, rows, pitch, stride, side, vectors, this.#scratch);
      }
      fill(startBits + 3 * stride * (samples - 1) + j, 1);
      kernels.luReads(buckets, entries, walks, rows, side, vectors);
      yield vectors * LANES;
    }
  }
}
