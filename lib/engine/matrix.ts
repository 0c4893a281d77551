/**
 * Every extractor here is linear in the source, so a fixed seed makes it an m x n matrix over GF(2).
 * A stream builds it once and multiplies blocks through it (layout in kernels/matrix.ts). Within each eight,
 * its rows and its columns lie in reverse order, because a byte has its first bit highest.
 */
import { bytesFor } from "../base/bits.ts";
import type { Steps } from "../base/steps.ts";
import { familyOf, type Plan } from "../base/types/plan.ts";
import { routinesOn } from "../native/load.ts";
import type { Routines } from "../native/routines.ts";
import type { Kernel } from "../native/variants.ts";
import { LANES, type Machine, PLANE, roundUp } from "./machine.ts";
import { hashRows } from "./polynomial_hashing/rows.ts";
import { runsOf } from "./product/tiling.ts";
import { sampleRows } from "./sampling/rows.ts";
import type { SubSeeds } from "./sub_seeds.ts";

/** The blocks that go through the matrix together. */
export const MATRIX_BATCH = 512;
const WIDE_PLANE = MATRIX_BATCH / 8;
/** The native kernel takes at most so many rows at once, so that their sums stay in the second cache. */
const CACHED_ROWS = 8192;
/** The work pauses after so many groups of 32 columns. */
const STEP_GROUPS = 256;

/** The memory that a plan's matrix and a batch on its way through take. */
export function matrixBytes({ inputBits, outputBits }: Plan): number {
  return roundUp(inputBits, LANES) * (roundUp(outputBits, LANES) / 8 + 4 * WIDE_PLANE);
}

/** The matrix of one plan and seed. */
export class Matrix {
  readonly #machine: Machine;
  readonly #plan: Plan;
  readonly #rows: number;
  readonly #columns: number;
  readonly #subSeeds: SubSeeds;
  readonly #at: number;
  readonly #routines?: Routines;

  /** Takes memory that the machine keeps for good, so it is called outside any scope. */
  constructor(machine: Machine, plan: Plan, subSeeds: SubSeeds, kernel: Kernel = "wasm") {
    this.#routines = routinesOn(kernel);
    this.#subSeeds = subSeeds;
    this.#machine = machine;
    this.#plan = plan;
    this.#rows = roundUp(plan.outputBits, LANES);
    this.#columns = roundUp(plan.inputBits, LANES);
    this.#at = machine.allocate(this.#rows * this.#columns / 8);
  }

  *build(): Steps {
    const subSeeds = this.#subSeeds;
    const machine = this.#machine;
    const plan = this.#plan;
    const columns = this.#columns;
    const pitch = columns / 8 + 64;
    const rows = machine.allocate(LANES * pitch);
    const { hash, sample } = familyOf(plan);
    const writeRows = hash
      ? hashRows(machine, subSeeds, hash)
      : sampleRows(machine, subSeeds, sample!);
    for (let row = 0; row < plan.outputBits; row += LANES) {
      const count = Math.min(LANES, plan.outputBits - row);
      writeRows(rows, pitch, row, count);
      machine.kernels.reverseBits(rows, count * pitch);
      machine.kernels.spreadRows(
        this.#at + 4 * row,
        4 * this.#rows,
        rows,
        pitch,
        count,
        columns / 32,
      );
      yield 0;
    }
  }

  /** sums += some rows of `count` groups of columns, times their wide planes. */
  #multiplyGroups(
    sums: number,
    entries: number,
    rows: number,
    planes: number,
    count: number,
    tables: number,
  ): void {
    const { bytes, kernels } = this.#machine;
    const pitch = 4 * this.#rows;
    if (this.#routines) {
      return this.#routines.multiply_groups(
        bytes,
        sums,
        entries,
        pitch,
        rows,
        planes,
        count,
        tables,
      );
    }
    for (let i = 0; i < count; i++) {
      kernels.multiplyGroup(sums, entries + i * pitch, rows, planes + 32 * i * WIDE_PLANE, tables);
    }
  }

  /** The outputs of up to 512 blocks. Each block, and each output, starts a byte. */
  *multiply(blocks: Uint8Array, count: number, output: Uint8Array): Steps {
    const machine = this.#machine;
    const { kernels } = machine;
    const rows = this.#rows;
    const columns = this.#columns;
    const { inputBits, outputBits } = this.#plan;
    const [inSize, outSize] = [inputBits, outputBits].map(bytesFor);
    // The spare cache line keeps the blocks out of each other's cache sets.
    const pitch = Math.max(rows, columns) / 8 + 64;
    const byBlock = machine.allocate(LANES * pitch);
    const input = machine.allocate(columns * WIDE_PLANE);
    const sums = machine.allocate(rows * WIDE_PLANE);
    const tables = machine.allocate(8 * 256 * WIDE_PLANE);
    const scratch = machine.allocate(32 * PLANE);
    // The blocks are turned into planes, and back, in parts that stay in the cache.
    const parts = runsOf({ from: 0, to: count }, LANES);

    for (const { from, to } of parts) {
      for (let i = from, at = byBlock; i < to; i++, at += pitch) {
        machine.bytes.set(blocks.subarray(i * inSize, (i + 1) * inSize), at);
      }
      kernels.transposeBits(input + from / 8, WIDE_PLANE, byBlock, pitch, LANES, columns, scratch);
    }
    const routines = this.#routines;
    const used = roundUp(outputBits, 16);
    const rounds = routines ? Math.ceil(used / CACHED_ROWS) : 1;
    for (const { from, to } of runsOf({ from: 0, to: used }, roundUp(used / rounds, 16))) {
      const own = sums + from * WIDE_PLANE;
      for (const step of runsOf({ from: 0, to: columns / 32 }, STEP_GROUPS)) {
        const entries = this.#at + 4 * (rows * step.from + from);
        const planes = input + 32 * step.from * WIDE_PLANE;
        this.#multiplyGroups(own, entries, to - from, planes, step.to - step.from, tables);
        yield (from + (to - from) * 32 * step.to / columns) / used;
      }
    }
    routines?.clear_stack(machine.bytes);
    for (const { from, to } of parts) {
      kernels.transposeBits(byBlock, pitch, sums + from / 8, WIDE_PLANE, rows, LANES, scratch);
      for (let i = from, at = byBlock; i < to; i++, at += pitch) {
        output.set(machine.bytes.subarray(at, at + outSize), i * outSize);
      }
    }
  }
}
