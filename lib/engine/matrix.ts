/**
 * Every extractor here is linear in the source, so a fixed seed makes it an m x n matrix over GF(2).
 * A stream builds it once and multiplies blocks through it (layout in kernels/matrix.ts). Within each eight,
 * its rows and its columns lie in reverse order, because a byte has its first bit highest.
 */
import { bytesFor } from "../support/bits.ts";
import type { Steps } from "../support/steps.ts";
import { familyOf, type Plan } from "../types/plan.ts";
import type { Kernel } from "./field/costs.ts";
import { hashRows } from "./hashing/rows.ts";
import { LANES, type Machine, PLANE, roundUp } from "./machine.ts";
import { routinesOn } from "./native/load.ts";
import type { Routines } from "./native/routines.ts";
import { runsOf } from "./product/tiling.ts";
import { sampleRows } from "./sampling/rows.ts";
import type { SubSeeds } from "./sub_seeds.ts";

/** The blocks that go through the matrix together. */
export const MATRIX_BATCH = 512;
const WIDE_PLANE = MATRIX_BATCH / 8;
/** The native kernel takes at most so many rows at once, so that their sums stay in the second cache. */
const CACHED_ROWS = 8192;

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
    const used = 8 * outSize;
    const rounds = routines ? Math.ceil(used / CACHED_ROWS) : 1;
    for (const { from, to } of runsOf({ from: 0, to: used }, Math.ceil(used / rounds))) {
      for (let group = 0; 32 * group < inputBits; group += routines ? 2 : 1) {
        const [own, entries] = [sums + from * WIDE_PLANE, this.#at + 4 * (rows * group + from)];
        const planes = input + 32 * group * WIDE_PLANE;
        if (routines) {
          routines.multiply_groups(
            machine.bytes,
            own,
            entries,
            4 * rows,
            to - from,
            planes,
            tables,
          );
        } else kernels.multiplyGroup(own, entries, to - from, planes, tables);
        if (group % 256 === 0) yield (from + (to - from) * 32 * group / inputBits) / used;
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
