/** The long product for a stream, with one block in each lane and the seed's spectra made once. */
import { bytesFor } from "../../base/bits.ts";
import type { Steps } from "../../base/steps.ts";
import type { AnyPlan } from "../../base/types/plan.ts";
import { LANES, type Machine, PLANE, roundUp } from "../machine.ts";
import { isMirrored, seededColumns } from "./hashes.ts";
import { type Diagonals, LongProduct } from "./long_product.ts";
import type { Tiling } from "./tiling.ts";

/** The memory that a batch takes besides its spectra. */
export function slicedBytes({ inputBits, outputBits }: AnyPlan): number {
  return PLANE * (2 * inputBits + outputBits);
}

/** The matrix of one plan and seed. */
export class SlicedBlocks {
  readonly #machine: Machine;
  readonly #plan: AnyPlan;
  readonly #tiling: Tiling;
  readonly #product: LongProduct;
  readonly #columns: number;
  readonly #diagonals: () => Diagonals;

  /** Takes memory that the machine keeps for good, so it is called outside any scope. */
  constructor(machine: Machine, plan: AnyPlan, tiling: Tiling, diagonals: () => Diagonals) {
    this.#machine = machine;
    this.#plan = plan;
    this.#tiling = tiling;
    this.#diagonals = diagonals;
    this.#columns = plan.design ? plan.inputBits : seededColumns(plan);
    this.#product = new LongProduct(machine, tiling, { from: 0, to: plan.outputBits }, {
      from: 0,
      to: this.#columns,
    });
  }

  build(): Steps {
    return this.#product.build(this.#diagonals());
  }

  /** The outputs of up to 128 blocks. Each block, and each output, starts a byte. */
  *multiply(blocks: Uint8Array, count: number, output: Uint8Array): Steps {
    const machine = this.#machine;
    const { kernels } = machine;
    const plan = this.#plan;
    const { inputBits: n, outputBits: m } = plan;
    const size = bytesFor(n);
    // The spare cache line keeps the blocks out of each other's cache sets.
    const pitch = roundUp(bytesFor(Math.max(n, m)), 128) + 64;
    const byBlock = machine.allocate(LANES * pitch);
    const input = machine.allocate(roundUp(n, LANES) * PLANE);
    const sums = machine.allocate(roundUp(m, LANES) * PLANE);
    const scratch = machine.allocate(LANES * PLANE);
    const last = !plan.design && isMirrored(plan) ? this.#tiling.columns - 1 : 0;

    for (let i = 0; i < count; i++) {
      machine.bytes.set(blocks.subarray(i * size, (i + 1) * size), byBlock + i * pitch);
    }
    for (let bit = 0; bit < n; bit += LANES) {
      kernels.turnSquare(input + bit * PLANE, PLANE, byBlock + bit / 8, pitch, scratch, 7, 0);
    }
    yield* this.#product.multiply({
      load(at, { from, to }) {
        if (!last) return machine.copy(at, input + from * PLANE, (to - from) * PLANE);
        kernels.copyPlanes(at + last * PLANE, -PLANE, input + from * PLANE, PLANE, to - from);
      },
      store: (at, { from, to }) => machine.copy(sums + from * PLANE, at, (to - from) * PLANE),
    });
    kernels.add(sums, input + this.#columns * PLANE, (n - this.#columns) * PLANE);
    for (let bit = 0; bit < m; bit += LANES) {
      kernels.turnSquare(byBlock + bit / 8, pitch, sums + bit * PLANE, PLANE, scratch, 0, 7);
    }
    for (let i = 0, at = byBlock; i < count; i++, at += pitch) {
      output.set(machine.bytes.subarray(at, at + bytesFor(m)), i * bytesFor(m));
    }
  }
}
