/** The functions of the native kernel. Each is described in its C file. */
import type { Variant } from "./variants.ts";

/** The names of the numbers that each takes after the engine's memory. */
export const PARAMETERS = {
  products: ["modulus", "operation", "x", "y", "t", "bytes", "length"],
  add_lanes: ["out", "a", "bytes", "ones", "zeros", "distance"],
  swap_lanes: ["a", "b", "bytes", "bit"],
  read_runs: ["out", "from", "starts", "offset", "l", "low_bit_first"],
  read_elements: ["out", "out_bits", "slab", "from", "from_bits", "first", "height", "words"],
  hash_blocks: ["shape", "order", "sums", "room", "blocks", "output", "count"],
  multiply_groups: ["sums", "group", "pitch", "rows", "planes", "count", "room"],
  butterflies: ["at", "bytes", "half", "run", "basis", "first", "flipped", "undoes"],
  multiply_cells: ["out", "weights", "x", "count", "from", "to", "basis", "adds"],
  add_runs: [
    "at",
    "bytes",
    "block_bytes",
    "distance",
    "first",
    "first_bytes",
    "second",
    "second_bytes",
  ],
  widen: ["out", "at", "count"],
  overlap: ["out", "from", "count"],
  gauge_sums: [
    "out",
    "room",
    "tape",
    "bit",
    "count",
    "width",
    "swapped",
    "centre",
    "shift",
    "steps",
  ],
  closest_lag: ["out", "tape", "from", "runs", "most"],
  add_distances: ["sums", "probes", "lags", "partial"],
  cut: ["out", "room", "ends", "tape", "from", "to", "shortest", "longest"],
  fingerprint: ["prints", "key", "tape", "from", "ends", "count"],
  prefer_large_pages: ["at", "bytes"],
  clear_stack: [],
} as const;

type Numbers<Names extends readonly string[]> = { -readonly [I in keyof Names]: number };

/** One variant, loaded. */
export type Routines =
  & {
    readonly [Name in keyof typeof PARAMETERS]: (
      memory: Uint8Array,
      ...numbers: Numbers<typeof PARAMETERS[Name]>
    ) => void;
  }
  & { readonly variant: Variant };
