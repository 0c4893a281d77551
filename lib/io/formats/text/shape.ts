/** The shape of a table's row: its cells and the punctuation around them, with the values left out. */
import { hasValue, isLabel, TRUTH } from "./alphabet.ts";
import type { Row } from "./rows.ts";

/** What the rows of one table must have in common. */
export interface Shape {
  readonly cells: number;
  /** The cells up to the last one that is neither empty nor a note in words. */
  readonly values: number;
  /** Its brackets, or the name in a row like `NAME = value`. */
  readonly marks: string;
}

const NAMED = /^\s*(\p{L}[\p{L}\d_ ]*?)\s*[=:]\s+\S+\s*$/u;
const isNote = (cell: string): boolean => isLabel(cell) && /[g-z]/i.test(cell) && !TRUTH.test(cell);

/** The shape of a row, of which some cells are picked. */
export function shapeOf({ text, cells }: Row, picked: readonly number[]): Shape {
  const values = cells.findLastIndex((cell) => hasValue(cell) && !isNote(cell)) + 1;
  if (!/[[\](){}=:]/.test(text)) return { cells: cells.length, values, marks: "" };
  // Brackets that close within a later cell are that cell's own affair, unless it is read.
  const brackets = cells.map((cell, i) =>
    isNote(cell) || i > 0 && !picked.includes(i) && /[[({].*[\])}]/.test(cell)
      ? ""
      : cell.replace(/\s#.*|[^[\](){}]/gs, "")
  );
  return { cells: cells.length, values, marks: NAMED.exec(text)?.[1] ?? brackets.join("") };
}

/** The shape that most of some rows have. */
export function usualShape(rows: readonly Row[], picked: readonly number[]): Shape {
  const shapes = rows.slice(0, 200).map((row) => shapeOf(row, picked));
  const votes = shapes.map((shape) => shapes.filter((each) => !misfit(each, shape)).length);
  return shapes[votes.indexOf(Math.max(...votes))];
}

/** How a row's shape differs from the usual one, if it does. Notes and empty cells at its end may come and go. */
export function misfit(shape: Shape, usual: Shape): string | undefined {
  if (shape.cells !== usual.cells && shape.values !== usual.values) {
    return `a row of ${shape.cells} cells, where the others have ${usual.cells}`;
  }
  if (shape.marks === usual.marks) return undefined;
  const [own, others] = [shape, usual].map(({ marks }) => marks ? `"${marks}"` : "none");
  return `a row with other brackets or another name (${own}) than the others (${others})`;
}
