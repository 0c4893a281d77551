/** Figures as Markdown. */
import { commas } from "../lib/base/words.ts";

/** Three significant figures. */
export const figure = (value: number): string =>
  value >= 1000 ? commas(Number(value.toPrecision(3))) : value.toPrecision(3);
/** Prints a row. */
export const row = (...cells: string[]): void => console.log(`| ${cells.join(" | ")} |`);

/** Begins a table. */
export function head(...titles: string[]): void {
  console.log();
  row(...titles);
  row(...titles.map(() => "---"));
}
