/**
 * A matrix over GF(2) whose tiles are constant along their diagonals, times a vector.
 *
 * Identity: a tile times a run of the vector is the middle of the product of two polynomials, that run and
 * the tile's diagonals. The tiles of a row add up as spectra, so each row is transformed back once.
 *
 * Source of the middle product: Hanrot, Quercia and Zimmermann, Applicable Algebra in Engineering,
 * Communication and Computing 14, 2004.
 */
import type { Range } from "../../base/range.ts";
import type { Steps } from "../../base/steps.ts";
import { routinesOf } from "../../native/load.ts";
import type { Machine } from "../machine.ts";
import { BitTransform } from "./bit_transform.ts";
import { runsOf, type Tiling } from "./tiling.ts";
import type { Transform } from "./transform.ts";
import { WordTransform } from "./word_transform.ts";

/**
 * Writes `count` diagonals of the tile at some row and column, first bit lowest, and may spoil 16 bytes
 * more. Diagonal e holds the entries (i, j) of the tile with i - j = e; the first is -`Tiling.columns`.
 */
export type Diagonals = (at: number, row: number, column: number, count: number) => void;

/** How the vector comes in and the result goes out. Each is in cells of the tiling's layout. */
export interface Ends {
  /** Writes some columns' bits to cleared memory. */
  load(at: number, columns: Range): void;
  store(at: number, rows: Range): void;
}

/** Some rows and columns of one matrix. */
export class LongProduct {
  readonly #tiling: Tiling;
  readonly #transform: Transform;
  readonly #rows: Range[];
  readonly #columns: Range[];
  /** By row and column if they are kept, and otherwise one for all. */
  readonly #weights: number[];
  readonly #spectrum: number;
  readonly #sums: number[];

  constructor(machine: Machine, tiling: Tiling, rows: Range, columns: Range) {
    const { layout, depth, keeps, variant } = tiling;
    const transform = this.#transform = layout === "words"
      ? new WordTransform(machine, routinesOf(variant!), depth)
      : new BitTransform(machine, layout, depth);
    const spectra = (count: number): number[] =>
      Array.from({ length: keeps ? count : 1 }, () => transform.allocate());
    this.#tiling = tiling;
    this.#rows = runsOf(rows, tiling.rows);
    this.#columns = runsOf(columns, tiling.columns);
    this.#weights = spectra(this.#rows.length * this.#columns.length);
    this.#spectrum = transform.allocate();
    // With one tile in a row, there is nothing to add up.
    const isInPlace = transform.multipliesInPlace && !keeps && this.#columns.length === 1;
    this.#sums = isInPlace ? this.#weights : spectra(this.#rows.length);
  }

  #weigh(weights: number, diagonals: Diagonals, rows: Range, columns: Range): Steps {
    const count = this.#tiling.rows + this.#tiling.columns;
    return this.#transform.form(
      weights,
      count,
      (at) => diagonals(at, rows.from, columns.from, count),
    );
  }

  /** Makes the spectra that are kept. */
  *build(diagonals: Diagonals): Steps {
    let tile = 0;
    for (const rows of this.#rows) {
      for (const columns of this.#columns) {
        yield* this.#weigh(this.#weights[tile++], diagonals, rows, columns);
        yield 0;
      }
    }
  }

  /** The product. Unless their spectra are kept, it needs the diagonals. It leaves no bit of the vector. */
  *multiply(ends: Ends, diagonals?: Diagonals): Steps {
    const transform = this.#transform;
    const { machine, bytes } = transform;
    const groups = diagonals ? this.#rows.map((rows) => [rows]) : [this.#rows];
    const total = groups.length * (this.#columns.length + 1);
    let done = 0;
    try {
      for (const group of groups) {
        for (const [column, columns] of this.#columns.entries()) {
          for (const _ of this.#addColumn(group, column, columns, ends, diagonals)) {
            yield done / total;
          }
          yield ++done / total;
        }
        for (const [row, rows] of group.entries()) {
          const sum = this.#sums[row];
          const back = transform.back(sum, this.#tiling.rows);
          let step = back.next();
          for (; !step.done; step = back.next()) yield done / total;
          ends.store(step.value, rows);
          machine.clearCommon(sum, bytes);
        }
        done++;
      }
    } finally {
      const unfinished = done < total ? this.#sums : [];
      // A crew's memory is cleared once all of its members have stopped.
      for (const at of machine.members > 1 ? [] : [this.#spectrum, ...unfinished]) {
        machine.clear(at, bytes);
      }
      transform.forget();
    }
  }

  *#addColumn(
    group: Range[],
    column: number,
    columns: Range,
    ends: Ends,
    diagonals?: Diagonals,
  ): Steps {
    const transform = this.#transform;
    yield* transform.polynomial(
      this.#spectrum,
      this.#tiling.columns,
      (at) => ends.load(at, columns),
    );
    for (const [row, rows] of group.entries()) {
      const weights = this.#weights[diagonals ? 0 : row * this.#columns.length + column];
      if (diagonals) yield* this.#weigh(weights, diagonals, rows, columns);
      transform.multiplyAdd(this.#sums[row], weights, this.#spectrum);
    }
  }
}
