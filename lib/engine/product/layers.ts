/** The layers of butterflies of the long product's transform (layout in kernels/product.ts). */
import { type Machine, PLANE } from "../machine.ts";
import type { Direction } from "./basis.ts";
import { cantor, spread, spreadSize, TOP_WIDTH } from "./tower.ts";

/** The bytes of a slab. */
export const SLAB = 16 * PLANE;
/** The depth at which the field outgrows a slab. */
const SECOND_SLAB = 16;

/** Where the bits of a point's index lie, each known by its depth: 1 for the highest. */
export interface Arrangement {
  /** Those that pick a slab, highest first. */
  readonly slabs: readonly number[];
  /** Those that pick a lane, highest first. */
  readonly lanes: readonly number[];
  readonly bytes: number;
}

/** Whether the field doubles at a depth, so that its bit picks a half of an element and not a point. */
const doubles = (depth: number): boolean => (depth & depth - 1) === 0;

/** The depths from 1 to `last` whose bits do not pick a plane within a slab. */
export function outerDepths(last: number): number[] {
  return Array.from({ length: last }, (_, i) => i + 1)
    .filter((depth) => !doubles(depth) || depth === SECOND_SLAB);
}

/** The bytes between two slabs whose indices differ at a depth, or 0 if no slabs do. */
function distance({ slabs, bytes }: Arrangement, depth: number): number {
  return slabs.includes(depth) ? bytes / 2 ** (1 + slabs.indexOf(depth)) : 0;
}

/** The bytes between the two slabs of an element, or 0 if it has one. */
export function gapOf(arrangement: Arrangement): number {
  return distance(arrangement, SECOND_SLAB);
}

const terms: Uint16Array[] = [];

/** The term for the low `width` bits of v_j. */
function termOf(j: number, width: number): Uint16Array {
  return terms[TOP_WIDTH * width + j] ??= (() => {
    const offsets = spread(cantor(j), width).flatMap((bit, plane) => bit ? [plane * PLANE] : []);
    return Uint16Array.of(offsets.length, ...offsets);
  })();
}

/** Room for the twiddles and terms of transforms up to some depth. */
export class Layers {
  readonly #machine: Machine;
  readonly #twiddle: number;
  readonly #moves: number;
  /** By width and j. */
  readonly #terms: number[][] = [];

  constructor(machine: Machine, deepest: number) {
    this.#machine = machine;
    this.#twiddle = machine.allocate(spreadSize(TOP_WIDTH) * PLANE);
    this.#moves = machine.allocate(8 * TOP_WIDTH);
    for (let width = 8; width < 2 * deepest; width *= 2) {
      this.#terms[width] = Array.from({ length: Math.min(width, deepest) + 1 }, (_, j) => {
        const term = termOf(j, width);
        const at = machine.allocate(term.byteLength);
        machine.bytes.set(new Uint8Array(term.buffer), at);
        return at;
      });
    }
  }

  /** The layer at a depth past 4. Its twiddle is v_depth, plus v_(depth - e) for each set bit at a depth e above. */
  apply(at: number, arrangement: Arrangement, depth: number, direction: Direction): void {
    const machine = this.#machine;
    const { kernels, words } = machine;
    const twiddle = this.#twiddle;
    const width = 2 ** Math.ceil(Math.log2(depth));
    const terms = this.#terms[width];
    machine.clear(twiddle, spreadSize(width) * PLANE);
    kernels.addTerm(twiddle, terms[depth], -1);
    if (direction !== "polynomial") kernels.addTerm(twiddle, terms[0], -1);
    arrangement.lanes.forEach((above, i) => kernels.addTerm(twiddle, terms[depth - above], 6 - i));

    let bits = 0;
    let block = arrangement.bytes;
    for (const above of arrangement.slabs.toReversed()) {
      if (above >= depth) continue;
      block /= 2;
      if (doubles(above)) continue;
      words[this.#moves / 4 + 2 * bits] = distance(arrangement, above);
      words[this.#moves / 4 + 2 * bits++ + 1] = terms[depth - above];
    }
    const size = Math.min(SLAB, width * PLANE);
    const [run, stride, pair] = arrangement.slabs.includes(depth)
      ? [block / 2, size, block / 2]
      : [block, 2 * size, size];
    const inverse = Number(direction === "back");
    const gap = gapOf(arrangement);
    kernels.layer(at, run, stride, pair, gap, width, inverse, twiddle, this.#moves, bits);
  }
}
