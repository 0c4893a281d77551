/** Text for people: messages, wrapped paragraphs and tables. */
import { type Sink, system } from "../../lib/io/files/platform.ts";

/** The columns of the terminal that a stream goes to. A file or pipe has no end to its lines. */
export function widthOf(stream: Sink): number {
  try {
    return stream.isTerminal() && Deno.consoleSize().columns || Infinity;
  } catch {
    return Infinity;
  }
}

/** Control characters, and those that turn the direction of text or break a line. */
const CONTROLS = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

const escapeOf = (control: string): string =>
  `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;

/**
 * Text that cannot recolour a terminal or begin a line. File names, arguments and the contents of files get into
 * messages, so all text for people goes through this: by `say`, or by `wrap`.
 */
export function printable(text: string): string {
  return text.replace(CONTROLS, escapeOf);
}

/** JSON that is as safe. Its own line breaks stay. */
export function jsonText(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).split("\n").map(printable).join("\n");
}

const COLOURS = { red: 31, green: 32, yellow: 33 };

/** Text in colour, on a terminal and unless NO_COLOR is set. */
export function paint(text: string, colour: keyof typeof COLOURS): string {
  const shown = system.stdout.isTerminal() && !Deno.noColor;
  return shown ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
}

/** Breaks text between words, and indents all lines but the first, which starts at `indent`. */
export function wrap(raw: string, width: number, indent = 0): string {
  const text = printable(raw);
  if (width === Infinity) return text;
  const line = new RegExp(`\\S.{0,${Math.max(12, width - indent - 1)}}(?=\\s|$)|\\S+`, "g");
  return (text.match(line) ?? []).map((part) => part.trimEnd()).join(`\n${" ".repeat(indent)}`);
}

/** Whether anything has gone to standard error, and what to do in place of sending more. */
export const messages: {
  haveBegun: boolean;
  instead?: (text: string) => void;
} = {
  haveBegun: false,
};

/** If standard error is closed or full, there is nowhere to say so. */
function writeLines(text: string): void {
  const { instead } = messages;
  Object.assign(messages, { haveBegun: true, instead: undefined });
  if (instead) return instead(text);
  const bytes = new TextEncoder().encode(`${text}\n`);
  try {
    for (let at = 0; at < bytes.length;) at += system.stderr.writeSync(bytes.subarray(at));
  } catch {
    // The exit status still tells how the work went.
  }
}

/** Writes a line to standard error. */
export function say(text: string): void {
  writeLines(printable(text));
}

/** Writes labelled lines to standard error. */
export function summarise(rows: readonly (readonly [string, string])[]): void {
  writeLines(labelled(rows, widthOf(system.stderr)));
}

/** Labelled lines whose texts start in one column. */
export function labelled(rows: readonly (readonly [string, string])[], width: number): string {
  const indent = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.map(([label, text]) => label.padEnd(indent) + wrap(text, width, indent)).join("\n");
}

/**
 * A table whose first column is text and the others numbers. A short row's last cell is a remark. Where
 * the table does not fit, each row becomes a paragraph. A title may have two lines.
 */
export function table(
  titles: readonly string[],
  rows: readonly (readonly string[])[],
  width: number,
): string {
  const isRemark = (row: readonly string[], i: number): boolean =>
    row.length < titles.length && i > 0;
  const widths = titles.map((title, i) =>
    Math.max(
      ...title.split("\n").map(({ length }) => length),
      ...rows.map((row) => isRemark(row, i) ? 0 : row[i].length),
    )
  );
  const heads = [-2, -1].map((line) => titles.map((title) => title.split("\n").at(line) ?? ""));
  const lines = [...heads.filter((head) => head.some(Boolean)), ...rows].map((row) =>
    row.map((cell, i) =>
      i === 0 ? cell.padEnd(widths[i]) : isRemark(row, i) ? cell : cell.padStart(widths[i])
    ).join("  ")
  );
  if (lines.every((line) => line.length <= width)) return lines.join("\n");
  return rows.map((row) => {
    const cells = row.slice(1).map((cell, i) =>
      isRemark(row, i + 1) ? cell : `${titles[i + 1].replace("\n", " ")} ${cell}`
    );
    return `${row[0]}\n  ${wrap(cells.join("; "), width, 2)}`;
  }).join("\n");
}

/** Prints a warning. `--quiet` does not hide it. */
export function warn(message: string): void {
  say(`warning: ${message}`);
}
