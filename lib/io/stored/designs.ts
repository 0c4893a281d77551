/** The library's functions for weak designs: saving, opening and measuring them. */
import { assertChoice, assertWhole } from "../../base/arguments.ts";
import { joinBytes } from "../../base/bits.ts";
import { InputError } from "../../base/errors.ts";
import { Intake } from "../../base/owned.ts";
import { MAX_DESIGN_ENTRIES, MAX_SEED_BITS } from "../../base/types/limits.ts";
import type { WeakDesign } from "../../base/types/parts.ts";
import { holdersOf, overlapCounter } from "../../construction/designs/count_overlap.ts";
import { PolynomialDesign } from "../../construction/designs/sets.ts";
import { byteFileOf } from "../formats/byte_file.ts";
import { ByteReader } from "../formats/byte_reader.ts";
import { isDesignFile, readDesignFile, writeDesignFile } from "./design_file.ts";
import { readDesignTable, writeDesignTable } from "./design_table.ts";
import { assertDesignFits, SetTable } from "./set_table.ts";

/** The formats in which a design is saved. */
export const DESIGN_FORMATS = ["binary", "csv", "npy"] as const;

/** The sets of a design that anyone may have written. Throws unless they are what it says they are. */
export function tableOf(design: WeakDesign): SetTable {
  if (typeof design?.set !== "function") {
    throw new InputError(
      "this is not a weak design. For that of a plan, give planParts(plan).design.",
    );
  }
  assertWhole("the number of sets", design.setCount, 1, MAX_DESIGN_ENTRIES);
  assertWhole("the set size", design.setSize, 1, MAX_DESIGN_ENTRIES);
  assertDesignFits(design.setCount, design.setSize);
  const table = new SetTable(design);
  for (let i = 0; i < design.setCount; i++) table.add(design.set(i));
  table.assertWellFormed();
  return table;
}

function overlapIn({ positions, setSize, rows }: SetTable): number {
  const count = overlapCounter(holdersOf(positions, setSize));
  let largest = 0;
  for (let row = 0; row < rows; row++) largest = Math.max(largest, count(row));
  return largest;
}

/** The bytes of a design's file, a piece at a time. */
export function designPieces(
  design: WeakDesign,
  format: (typeof DESIGN_FORMATS)[number],
): Iterable<Uint8Array> {
  assertChoice("the format", format, DESIGN_FORMATS);
  const isBuiltIn = design instanceof PolynomialDesign;
  if (!isBuiltIn) tableOf(design);
  if (design.seedBits > MAX_SEED_BITS) {
    throw new InputError(
      "the seed positions of this design do not fit in 32 bits, so it cannot be saved. Keep the plan instead, because it defines the same sets.",
    );
  }
  if (format !== "binary") return writeDesignTable(design, format);
  if (isBuiltIn) return writeDesignFile(design);
  throw new InputError(
    'the binary format holds only the built-in designs. Save this one with the format "csv" or "npy".',
  );
}

/**
 * The file of a design, as `trevisan design` writes it. `openRun` takes a binary one as its `designFile`.
 *
 * @example
 * ```ts
 * import { makePlan, openRun, planParts, writeDesign } from "@trevisan/trevisan";
 *
 * const plan = makePlan({ inputBits: 8192, minEntropy: 4096 });
 * const designFile = writeDesign(planParts(plan).design);
 * await using run = await openRun(crypto.getRandomValues(new Uint8Array(1024)), { plan, designFile });
 * ```
 *
 * @param design The design of a plan, or one from {@linkcode makeDesign}. A table can also hold one of your own.
 * @param options The format: `binary` (the default), or a table of the sets as `csv` or `npy`.
 * @returns The bytes of the file.
 * @throws {InputError} If the design is too large, or its sets are not what it says they are.
 */
export function writeDesign(
  design: WeakDesign,
  options: { format?: "binary" | "csv" | "npy" } = {},
): Uint8Array {
  return joinBytes([...designPieces(design, options.format ?? "binary")]);
}

/**
 * Opens and checks the file of a design, in any of its three formats. The overlap of a table is counted, as
 * {@linkcode overlapOf} does it, and its seed is taken to end at the largest position in it.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readDesign } from "@trevisan/trevisan";
 *
 * const design = await readDesign(new TextEncoder().encode("0,1,2\n2,3,4\n"));
 * assert.deepEqual([design.setCount, design.seedBits, design.overlap], [2, 5, 2]);
 * ```
 *
 * @param file The bytes of the file, or a stream of them.
 * @returns The design, which {@linkcode extractPlain} can use.
 * @throws {InputError} If the file is damaged, or holds no design.
 */
export async function readDesign(
  file: Uint8Array | AsyncIterable<Uint8Array>,
): Promise<WeakDesign> {
  const reader = new ByteReader(byteFileOf(new Intake().take(file), "design file").chunks);
  if (await isDesignFile(reader)) return await readDesignFile(reader);
  const table = new SetTable();
  await readDesignTable(reader, (set) => table.add(set));
  table.assertWellFormed();
  const { rows: setCount, setSize, seedBits, set } = table;
  return { setCount, setSize, seedBits, overlap: overlapIn(table), set };
}

/**
 * Measures the overlap of any design: the largest, over its sets, of the sum over all earlier sets of 2 to the
 * power of the number of positions that the two share. It counts the positions, and does not trust the design's
 * own `overlap`. The time grows with the square of the number of sets.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { makeDesign, overlapOf } from "@trevisan/trevisan";
 *
 * const design = makeDesign(500, 20);
 * assert.equal(overlapOf(design), design.overlap);
 * ```
 *
 * @param design Any design.
 * @returns Its overlap.
 * @throws {InputError} If a set has the wrong size, or a position twice or outside the seed.
 */
export function overlapOf(design: WeakDesign): number {
  return overlapIn(tableOf(design));
}
