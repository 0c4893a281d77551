/**
 * The universal hashes as uses of the long product.
 *
 * Identities: entry (i, j) of a Toeplitz matrix is seed bit (i - j) mod d. The circulant one has (i + j) mod d,
 * and so have `dodis` and the layout `hankel`. That is the same with the columns of each tile in reverse
 * order. The other layouts read parts of the seed in another order. The modified matrix ends in an identity matrix.
 */
import { addBytes, bytesFor, copyBits } from "../../base/bits.ts";
import type { Range } from "../../base/range.ts";
import type { Steps } from "../../base/steps.ts";
import { layoutOf, type UniversalPlan } from "../../base/types/plan.ts";
import type { Part } from "../job.ts";
import { copySource, type Machine, PLANE, roundUp, SHARE_BYTES } from "../machine.ts";
import { type Diagonals, LongProduct } from "./long_product.ts";
import type { Tiling } from "./tiling.ts";

/** The seed comes into the kernels' memory this many bits at a time. */
const WINDOW_BITS = 2 ** 18;

/** The source bits that meet the seed. Any after them are added to the output as they are. */
export function seededColumns({ extractor, inputBits, outputBits }: UniversalPlan): number {
  return extractor.kind === "modified-toeplitz" ? inputBits - outputBits : inputBits;
}

/** Those of them in a part's piece. */
export function columnsOf(plan: UniversalPlan, { piece }: Part): Range {
  const { start: from, bits } = piece ?? { start: 0, bits: plan.inputBits };
  return { from, to: Math.max(from, Math.min(from + bits, seededColumns(plan))) };
}

/** Whether a tile's columns are taken in reverse order. */
export function isMirrored({ extractor }: UniversalPlan): boolean {
  return extractor.kind === "circulant" || extractor.kind === "dodis" ||
    extractor.layout === "hankel";
}

/** Some consecutive diagonals, the seed bit on the first of them, and the way that the seed is read from there. */
type Stretch = readonly [length: number, start: number, step: 1 | -1];

/** The diagonals i - j = 0, 1, ..., m - 1, and then from -(n - 1) up to -1. */
function stretchesOf(plan: UniversalPlan): Stretch[] {
  const { inputBits: n, outputBits: m, seedBits: d } = plan;
  switch (layoutOf(plan)) {
    case "column-row":
      return [[m, 0, 1], [n - 1, d - 1, -1]];
    case "row-column":
      return [[1, 0, 1], [m - 1, n, 1], [n - 1, n - 1, -1]];
    case "top-right":
      return [[m, n - 1, 1], [n - 1, 0, 1]];
    case "bottom-left":
      return [[m, m - 1, -1], [n - 1, d - 1, -1]];
    default:
      return [[d, 0, 1]];
  }
}

/** The diagonals of a hash's tiles: runs of its seed, taken in a circle. */
export function seedDiagonals(
  machine: Machine,
  plan: UniversalPlan,
  seed: Uint8Array,
  { columns }: Pick<Tiling, "columns">,
): Diagonals {
  const d = plan.seedBits;
  const window = machine.allocate(Math.min(WINDOW_BITS, d) / 8 + 4 * PLANE) + PLANE;
  const joined = machine.allocate(WINDOW_BITS / 8 + PLANE);
  const stretches = stretchesOf(plan);

  function join(first: number, count: number): void {
    for (let done = 0, place = (first % d + d) % d; done < count;) {
      let [index, within] = [0, place];
      while (within >= stretches[index][0]) within -= stretches[index++][0];
      const [size, start, step] = stretches[index];
      const length = Math.min(count - done, size - within);
      const lowest = step > 0 ? start + within : start - within - length + 1;
      const run = seed.subarray(Math.floor(lowest / 8), bytesFor(lowest + length));
      const bytes = roundUp(run.length, PLANE);
      machine.bytes.set(run, window);
      (step > 0 ? machine.kernels.reverseBits : machine.kernels.reverseBytes)(window, bytes);
      const firstBit = step > 0 ? lowest % 8 : 8 * bytes - lowest % 8 - length;
      machine.kernels.joinRuns(joined, done, window, firstBit, 0, length, 1);
      done += length;
      place = (place + length) % d;
    }
  }

  return (at, row, column, count) => {
    const first = isMirrored(plan) ? row + column - 1 : row - column - columns;
    for (const i of machine.items(Math.ceil(count / WINDOW_BITS))) {
      const length = Math.min(WINDOW_BITS, count - i * WINDOW_BITS);
      join(first + i * WINDOW_BITS, length);
      machine.copy(at + i * WINDOW_BITS / 8, joined, bytesFor(length));
    }
  };
}

/** Adds to some rows of the output the bits of a piece that meet the identity matrix. */
function addTail(
  machine: Machine,
  plan: UniversalPlan,
  source: Uint8Array,
  part: Part,
  output: Uint8Array,
): void {
  const { start, bits } = part.piece ?? { start: 0, bits: plan.inputBits };
  const shift = seededColumns(plan) - start;
  for (const [first, size] of machine.shares(part.to - part.from, 8 * SHARE_BYTES)) {
    const from = Math.max(part.from + first, -shift);
    const to = Math.min(part.from + first + size, bits - shift);
    if (to <= from) continue;
    const tail = new Uint8Array(bytesFor(size));
    copyBits(tail, from - part.from - first, source, from + shift, to - from);
    addBytes(output.subarray(first / 8), tail);
    tail.fill(0);
  }
}

/** A part of one hash, for one source after another. The lanes hold bits of the same source. */
export class PackedHash {
  readonly #machine: Machine;
  readonly #plan: UniversalPlan;
  readonly #part: Part;
  readonly #tiling: Tiling;
  readonly #product: LongProduct;
  readonly #diagonals: Diagonals;

  constructor(machine: Machine, plan: UniversalPlan, seed: Uint8Array, part: Part, tiling: Tiling) {
    this.#machine = machine;
    this.#plan = plan;
    this.#part = part;
    this.#tiling = tiling;
    this.#diagonals = seedDiagonals(machine, plan, seed, tiling);
    this.#product = new LongProduct(machine, tiling, part, columnsOf(plan, part));
  }

  /** Makes the seed's spectra, if the tiling keeps them. */
  build(): Steps {
    return this.#product.build(this.#diagonals);
  }

  /** Writes the part's bits for a source, or for its piece. */
  *multiply(source: Uint8Array, _count: number, output: Uint8Array): Steps {
    const machine = this.#machine;
    const { reverseBits, reverseBytes } = machine.kernels;
    const part = this.#part;
    const start = part.piece?.start ?? 0;
    const bytes = this.#tiling.columns / 8;
    const mirrored = isMirrored(this.#plan);
    yield* this.#product.multiply({
      load(at, { from, to }) {
        for (const [first, size] of machine.shares(bytes, SHARE_BYTES)) {
          const place = at + (mirrored ? bytes - first - size : first);
          copySource(machine, place, size, source, to - start, (from - start) / 8 + first);
          (mirrored ? reverseBytes : reverseBits)(place, size);
        }
      },
      store(at, { from, to }) {
        for (const [first, size] of machine.shares(to - from, 8 * SHARE_BYTES)) {
          machine.takeBits(output, (from - part.from + first) / 8, at + first / 8, size);
        }
      },
    }, this.#tiling.keeps ? undefined : this.#diagonals);
    addTail(machine, this.#plan, source, part, output);
  }
}
