/** Text for people: messages, wrapped paragraphs and tables. */

import { commas } from "../../lib/support/mod.ts";

type Stream = typeof Deno.stdout | typeof Deno.stderr;

/** The columns of the terminal that a stream goes to. A file or pipe has no end to its lines. */
export function widthOf(stream: Stream): number {
  try {
    return stream.isTerminal() && Deno.consoleSize().columns || Infinity;
  } catch {
    return Infinity;
  }
}

const COLOURS = { red: 31, green: 32, yellow: 33 };

/** Text in colour, on a terminal and unless NO_COLOR is set. */
export function paint(text: string, colour: keyof typeof COLOURS): string {
  const shown = Deno.stdout.isTerminal() && !Deno.noColor;
  return shown ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
}

/** Breaks text between words, and indents all lines but the first, which starts at `indent`. */
export function wrap(text: string, width: number, indent = 0): string {
  if (width === Infinity) return text;
  const line = new RegExp(`\\S.{0,${Math.max(12, width - indent - 1)}}(?=\\s|$)|\\S+`, "g");
  return (text.match(line) ?? []).map((part) => part.trimEnd()).join(`\n${" ".repeat(indent)}`);
}

/** Writes a line to standard error. If that is closed or full, there is nowhere to say so. */
export function say(text: string): void {
  const bytes = new TextEncoder().encode(`${text}\n`);
  try {
    for (let at = 0; at < bytes.length;) at += Deno.stderr.writeSync(bytes.subarray(at));
  } catch {
    // The exit status still tells how the work went.
  }
}

/** Labelled lines whose texts start in one column. */
export function labelled(rows: readonly (readonly [string, string])[], width: number): string {
  const indent = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.map(([label, text]) => label.padEnd(indent) + wrap(text, width, indent)).join("\n");
}

/**
 * A table whose first column is text and the others numbers. A short row's last cell is a remark. Where
 * the table does not fit, each row becomes a paragraph.
 */
export function table(
  titles: readonly string[],
  rows: readonly (readonly string[])[],
  width: number,
): string {
  const isRemark = (row: readonly string[], i: number): boolean =>
    row.length < titles.length && i > 0;
  const widths = titles.map((title, i) =>
    Math.max(title.length, ...rows.map((row) => isRemark(row, i) ? 0 : row[i].length))
  );
  const lines = [titles, ...rows].map((row) =>
    row.map((cell, i) =>
      i === 0 ? cell.padEnd(widths[i]) : isRemark(row, i) ? cell : cell.padStart(widths[i])
    ).join("  ")
  );
  if (lines.every((line) => line.length <= width)) return lines.join("\n");
  return rows.map((row) => {
    const cells = row.slice(1).map((cell, i) =>
      isRemark(row, i + 1) ? cell : `${titles[i + 1]} ${cell}`
    );
    return `${row[0]}\n  ${wrap(cells.join("; "), width, 2)}`;
  }).join("\n");
}

/** A time in the unit that suits it, to two figures. */
export function duration(seconds: number): string {
  const units = [[365.25 * 86400, "years"], [86400, "days"], [3600, "h"], [60, "min"], [
    1,
    "s",
  ]] as const;
  const [size, unit] = units.find(([size]) => seconds >= (size > 1 ? 2 : 1) * size) ?? [1e-3, "ms"];
  const value = Number((seconds / size).toPrecision(2));
  return `${value < 1e4 ? commas(value) : value.toExponential(0).replace("+", "")} ${unit}`;
}
