/** `--column`: which columns of a table hold the samples. It is the same for every container. */
import { InputError } from "../../base/errors.ts";
import { option, optionWith } from "../../base/options/spelling.ts";
import { formatOption } from "./form.ts";
import { assertEachOnce, columnsOf, type ReadOptions } from "./options.ts";

/** What a container knows of its table. */
export interface Shape {
  /** It follows "it is", as in "a WAV file of 2 channels". */
  readonly what: string;
  readonly count: number;
  readonly titles?: readonly string[];
}

/** A title in the form in which it is compared. */
export function plainTitle(title: string): string {
  return title.replace(/^[\s"']+|[\s"']+$/g, "").toLowerCase();
}

/** The places, from 0, of the columns that were asked for. */
export function pickColumns({ what, count, titles = [] }: Shape, options: ReadOptions): number[] {
  const plain = titles.map(plainTitle);
  const places = columnsOf(options).map((column) => {
    const place = typeof column === "number" ? column - 1 : plain.indexOf(plainTitle(column));
    if (typeof column === "string" && place !== plain.lastIndexOf(plainTitle(column))) {
      throw new InputError(`it has two columns titled ${column}. Give the column's number.`);
    }
    if (place >= 0 && place + 1 <= count) return place;
    const named = titles.length
      ? `, or one of these titles: ${titles.slice(0, 12).join(", ")}`
      : "";
    throw new InputError(
      `it is ${what}, and has no column ${place < 0 ? "titled " : ""}${column}. ` +
        (count < 2
          ? `Leave out ${option("column")}.`
          : `Give a number from 1 to ${Math.floor(count)}${named}.`),
    );
  });
  assertEachOnce(places);
  return places;
}

/**
 * The refusal of a table of which no column was picked. A column is often a time, or the same signal again,
 * and must not count as entropy by default. `format` is the one that reads every cell, if that could be right.
 */
export function unpickedColumns(what: string, options: ReadOptions, format?: string): InputError {
  const pick = options.role === "input"
    ? `Pick one with ${optionWith("column", "N")}.`
    : "Save only one column.";
  const all = " If every cell is a sample, read them row by row with " +
    `${formatOption(options, format!)}.`;
  return new InputError(`it is ${what}. ${pick}${format ? all : ""}`);
}
