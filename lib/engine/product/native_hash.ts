/** The universal hashes of a stream's blocks on the native kernel (see toeplitz.c). */
import { bytesFor } from "../../base/bits.ts";
import type { Steps } from "../../base/steps.ts";
import type { UniversalPlan } from "../../base/types/plan.ts";
import type { Routines } from "../../native/routines.ts";
import { type Variant, VARIANTS } from "../../native/variants.ts";
import { type Machine, PLANE, roundUp } from "../machine.ts";
import { isMirrored, seedDiagonals, seededColumns } from "./hashes.ts";

/** The columns, in words, that toeplitz.c has a leaf for. */
const LEAF_COLUMNS = [2, 3, 4];
/** A longer block would need more room for the seed's sums than it is worth. */
const MOST_DEPTH = 12;
/** The blocks of one call take about this many bytes, so that they stay in the cache. */
const CALL_BYTES = 2 ** 16;
/** The most blocks in a vector, and its bytes. */
const WIDEST = VARIANTS.avx512.words;
const VECTOR_BYTES = 8 * WIDEST;

/** With VPCLMULQDQ, for one block: a product of two words, a leaf besides its products, and reading or writing a word. */
const NANOSECONDS = { product: 0.45, leaf: 1.2, word: 1.5 };

/** How a matrix is halved, and what that costs. */
export interface Halving {
  readonly depth: number;
  readonly leafRows: number;
  readonly leafColumns: number;
  /** The blocks of one call, and its seconds. */
  readonly blocks: number;
  readonly seconds: number;
  /** The bytes of the seed's sums. */
  readonly sumBytes: number;
}

/** The quickest halving for a plan, unless its blocks are too long. */
export function halvingFor(plan: UniversalPlan, variant: Variant): Halving | undefined {
  const words = Math.ceil(seededColumns(plan) / 64);
  const rows = Math.ceil(plan.outputBits / 64) + 1;
  const blocks = roundUp(CALL_BYTES / bytesFor(plan.inputBits), WIDEST);
  const { slowness } = VARIANTS[variant];
  const halvings = LEAF_COLUMNS.map((leafColumns): Halving => {
    const depth = Math.max(2, Math.ceil(Math.log2(words / leafColumns)));
    const leafRows = Math.ceil(rows / 2 ** depth);
    const eachLeaf = NANOSECONDS.leaf + NANOSECONDS.product * leafRows * leafColumns;
    const nanoseconds = slowness * 3 ** depth * eachLeaf + NANOSECONDS.word * (words + rows);
    const sumBytes = 8 * 3 ** depth * (leafRows + leafColumns - 1);
    return { depth, leafRows, leafColumns, blocks, seconds: 1e-9 * blocks * nanoseconds, sumBytes };
  });
  return halvings.filter(({ depth }) => depth <= MOST_DEPTH).sort((a, b) =>
    a.seconds - b.seconds
  )[0];
}

/** The room that toeplitz.c works in. */
function roomBytes({ depth, leafRows, leafColumns }: Halving): number {
  return VECTOR_BYTES * (2 * leafColumns + 4 * leafRows) * 2 ** depth;
}

/** All the memory that a halving takes. */
export function halvingBytes(plan: UniversalPlan, halving: Halving): number {
  return halving.sumBytes + 2 * roomBytes(halving) + 2 * halving.blocks * bytesFor(plan.inputBits);
}

/** Multiplies blocks by the matrix of one seed. */
export class NativeHash {
  readonly #machine: Machine;
  readonly #plan: UniversalPlan;
  readonly #seed: Uint8Array;
  readonly #halving: Halving;
  readonly #routines: Routines;
  readonly #shape: number;
  readonly #order: number;
  readonly #sums: number;

  constructor(
    machine: Machine,
    plan: UniversalPlan,
    seed: Uint8Array,
    halving: Halving,
    routines: Routines,
  ) {
    const { depth, leafRows, leafColumns } = halving;
    const { inputBits, outputBits } = plan;
    const seeded = seededColumns(plan);
    const SHAPE = [
      seeded,
      outputBits,
      bytesFor(inputBits),
      depth,
      leafRows,
      leafColumns,
      +isMirrored(plan),
      +(seeded < inputBits),
    ];
    this.#machine = machine;
    this.#plan = plan;
    this.#seed = seed;
    this.#halving = halving;
    this.#routines = routines;
    this.#shape = machine.allocate(4 * SHAPE.length);
    this.#order = machine.allocate(4 << depth);
    this.#sums = machine.allocate(halving.sumBytes);
    machine.words.set(SHAPE, this.#shape / 4);
    const order = machine.words.subarray(this.#order / 4);
    for (let i = 1; i < 2 ** depth; i++) order[i] = order[i >> 1] >> 1 | (i & 1) << depth - 1;
  }

  /** Writes the leaves' sums of `count` diagonals at an address, each of two i32. Returns where they end. */
  #writeSums(to: number, from: number, count: number, depth: number): number {
    const { words } = this.#machine;
    if (depth === 0) {
      words.copyWithin(to, from, from + 2 * count);
      return to + 2 * count;
    }
    // The diagonals of the halves go right after their own. s_2k is at the odd places.
    const halved = from + 2 * count;
    for (const neighbour of [0, -2, 2]) {
      for (let i = 0; i < count - 1; i++) {
        const at = from + 2 + 2 * i - (i & 1);
        words[halved + i] = words[at] ^ (neighbour && words[at + neighbour]);
      }
      to = this.#writeSums(to, halved, count >> 1, depth - 1);
    }
    return to;
  }

  /** Prepares the sums of the seed. */
  *build(): Steps {
    const machine = this.#machine;
    const { depth, leafRows, leafColumns } = this.#halving;
    const count = (leafRows + leafColumns) * 2 ** depth - 1;
    const at = machine.allocate(2 * 8 * count + 4 * PLANE);
    const columns = 64 * leafColumns * 2 ** depth;
    seedDiagonals(machine, this.#plan, this.#seed, { columns })(at, 1, 0, 64 * count);
    // A word has its first bit highest.
    machine.kernels.reverseBits(at, 8 * count);
    for (let i = 0; i < count; i++) machine.bytes.subarray(at + 8 * i, at + 8 * i + 8).reverse();
    this.#writeSums(this.#sums / 4, at / 4, count, depth);
    yield 0;
  }

  /** The outputs of some blocks. Each block, and each output, starts a byte. */
  *multiply(blocks: Uint8Array, count: number, output: Uint8Array): Steps {
    const machine = this.#machine;
    const inBytes = count * bytesFor(this.#plan.inputBits);
    const outBytes = count * bytesFor(this.#plan.outputBits);
    const [room, from, to] = [roomBytes(this.#halving), inBytes + 9, outBytes].map((size) =>
      machine.allocate(size)
    );
    machine.bytes.set(blocks.subarray(0, inBytes), from);
    this.#routines.hash_blocks(
      machine.bytes,
      this.#shape,
      this.#order,
      this.#sums,
      room,
      from,
      to,
      count,
    );
    this.#routines.clear_stack(machine.bytes);
    output.set(machine.bytes.subarray(to, to + outBytes));
    yield 0;
  }
}
