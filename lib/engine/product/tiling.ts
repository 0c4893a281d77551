/** Picks how to cut a matrix into tiles that each fit one transform. */
import type { Range } from "../../base/range.ts";
import { type Kernel, type Variant, VARIANTS } from "../../native/variants.ts";
import { LANES, roundUp } from "../machine.ts";
import { CELL_BITS, DEPTHS, type Layout } from "./transform.ts";

/** Tiles of `rows` by `columns`, which together are at most 2^depth. */
export interface Tiling {
  readonly layout: Layout;
  /** For the layout `words`: the variant of the native kernel. */
  readonly variant?: Variant;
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
  if (layout === "words") {
    return { transform: 1e-9 * (1.1 * depth + 2 * Math.max(0, depth - 24) - 8), multiply: 11e-9 };
  }
  const deep = Math.max(0, depth - 16);
  const outOfCache = Math.max(0, depth + Math.log2(CELL_BITS[layout]) - 24);
  const nanoseconds = 2.2 * depth + 2 * deep + 6 * outOfCache + (layout === "packed" ? 10 : 0);
  return { transform: 1e-9 * nanoseconds, multiply: depth < 16 ? 5e-9 : 10e-9 };
}

/** The tiling of a matrix into tiles of some size, with its costs. */
export function tilingOf(
  shape: Pick<Tiling, "layout" | "variant" | "depth" | "rows" | "columns" | "keeps">,
  height: number,
  width: number,
): Tiling {
  const { layout, depth, keeps } = shape;
  const down = Math.ceil(height / shape.rows);
  const across = Math.ceil(width / shape.columns);
  const tiles = down * across;
  const spectrumBytes = 2 ** depth * CELL_BITS[layout] / 8;
  // A transform also waits for memory, so faster products than the usual ones gain it little.
  const slowness = Math.max(1, shape.variant ? VARIANTS[shape.variant].slowness : 1);
  const planes = layout === "sliced" ? 2 ** depth : 2 ** depth / LANES * slowness;
  const { transform, multiply } = planeSeconds(layout, depth);
  // The transform on words needs no spare spectrum, and for one tile in a row no sum.
  const spared = layout === "words" ? 1 + Number(!keeps && across === 1) : 0;
  const transforms = down + (keeps ? across : 2 * tiles);
  return {
    ...shape,
    seconds: planes * (transforms * transform + tiles * multiply),
    build: keeps ? planes * tiles * 2 * transform : 0,
    bytes: spectrumBytes * (2 + (keeps ? tiles + down : 2) - spared),
  };
}

/** The way to multiply one vector on a kernel. */
export function wayOn(kernel: Kernel = "wasm"): "packed" | Variant {
  return kernel === "wasm" ? "packed" : kernel;
}

/** The fastest tiling within `memory`, or failing that the smallest. A variant of the native kernel means the layout `words`. */
export function chooseTiling(
  way: Layout | Variant,
  keeps: boolean,
  height: number,
  width: number,
  memory: number,
): Tiling {
  const [layout, variant] = way in DEPTHS ? [way as Layout] : ["words", way as Variant] as const;
  const even = (length: number, most: number): number =>
    roundUp(length / Math.ceil(length / most), LANES);
  const tilings: Tiling[] = [];
  for (let depth = DEPTHS[layout][0]; depth <= DEPTHS[layout][1]; depth++) {
    const size = 2 ** depth;
    for (const most of [size - LANES, size - roundUp(width, LANES), 3 * size / 4, size / 2]) {
      if (most <= 0) continue;
      const rows = even(height, most);
      const columns = even(width, size - rows);
      tilings.push(tilingOf({ layout, variant, depth, rows, columns, keeps }, height, width));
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
