/** Picks how to cut a matrix into tiles that each fit one transform. */
import type { Range } from "../../support/range.ts";
import { LANES, roundUp } from "../machine.ts";
import { CELL_BITS, DEPTHS, type Layout } from "./transform.ts";

/** Tiles of `rows` by `columns`, which together are at most 2^depth. */
export interface Tiling {
  readonly layout: Layout;
  readonly depth: number;
  readonly rows: number;
  readonly columns: number;
  /** Whether the seed's spectra are made once and kept. */
  readonly keeps: boolean;
  /** The seconds for one product, and for making the spectra that are kept. */
  readonly seconds: number;
  readonly build: number;
  readonly bytes: number;
}

/** The seconds for each plane of a transform, and of a product of spectra. bench/calibrate.ts measures them. */
function planeSeconds(layout: Layout, depth: number): { transform: number; multiply: number } {
  const deep = Math.max(0, depth - 16);
  const outOfCache = Math.max(0, depth + Math.log2(CELL_BITS[layout]) - 24);
  const nanoseconds = 2.2 * depth + 2 * deep + 6 * outOfCache + (layout === "packed" ? 10 : 0);
  return { transform: 1e-9 * nanoseconds, multiply: depth < 16 ? 5e-9 : 10e-9 };
}

/** The tiling of a matrix into tiles of some size, with its costs. */
export function tilingOf(
  shape: Pick<Tiling, "layout" | "depth" | "rows" | "columns" | "keeps">,
  height: number,
  width: number,
): Tiling {
  const { layout, depth, keeps } = shape;
  const down = Math.ceil(height / shape.rows);
  const across = Math.ceil(width / shape.columns);
  const tiles = down * across;
  const planes = 2 ** depth * CELL_BITS[layout] / LANES;
  const { transform, multiply } = planeSeconds(layout, depth);
  const transforms = down + (keeps ? across : 2 * tiles);
  return {
    ...shape,
    seconds: planes * (transforms * transform + tiles * multiply),
    build: keeps ? planes * tiles * 2 * transform : 0,
    bytes: planes * LANES / 8 * (2 + (keeps ? tiles + down : 2)),
  };
}

/** The fastest tiling within `memory`, or failing that the smallest. */
export function chooseTiling(
  layout: Layout,
  keeps: boolean,
  height: number,
  width: number,
  memory: number,
): Tiling {
  const even = (length: number, most: number): number =>
    roundUp(length / Math.ceil(length / most), LANES);
  const tilings: Tiling[] = [];
  for (let depth = DEPTHS[layout][0]; depth <= DEPTHS[layout][1]; depth++) {
    const size = 2 ** depth;
    for (const most of [size - LANES, size - roundUp(width, LANES), 3 * size / 4, size / 2]) {
      if (most <= 0) continue;
      const rows = even(height, most);
      const columns = even(width, size - rows);
      tilings.push(tilingOf({ layout, depth, rows, columns, keeps }, height, width));
    }
    if (size > height + width + 2 * LANES) break;
  }
  const allowed = Math.max(memory, Math.min(...tilings.map(({ bytes }) => bytes)));
  return tilings.filter(({ bytes }) => bytes <= allowed).sort((a, b) => a.seconds - b.seconds)[0];
}

/** A range in runs of `size`, of which the last may be shorter. */
export function runsOf({ from, to }: Range, size: number): Range[] {
  return Array.from(
    { length: Math.ceil((to - from) / size) },
    (_, i) => ({ from: from + i * size, to: Math.min(to, from + (i + 1) * size) }),
  );
}
