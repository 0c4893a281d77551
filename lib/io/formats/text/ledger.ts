import { commas, counted } from "../../../base/words.ts";

/** Counts the lines of a text. Each is of exactly one kind, so that none can be dropped unnoticed. */
export class Ledger {
  data = 0;
  header = 0;
  comment = 0;
  blank = 0;
  /** Rows of a table that are empty in the picked columns only. */
  empty = 0;
  /** The lines after the first of a row whose quoted cell has line breaks. */
  continued = 0;
  isComplete = false;
  /** How the comments above the data begin, and where one of them turned up again. */
  readonly #headings = new Set<string>();
  #join?: { line: number; rows: number };
  #onWarning?: (message: string) => void;

  constructor(onWarning?: (message: string) => void) {
    this.#onWarning = onWarning;
  }

  addComment(text: string): void {
    this.comment++;
    const heading = /\p{L}[^\d:=]*/u.exec(text)?.[0].trim() ?? "";
    if (this.data === 0 && heading) this.#headings.add(heading);
    else if (this.#headings.has(heading)) this.#join ??= { line: this.lines, rows: this.data };
  }

  /** Warns once if data has followed such a comment. */
  warnOfJoin(): void {
    if (!this.#join || this.#join.rows === this.data) return;
    this.#onWarning?.(
      `its opening comments turn up again at line ${commas(this.#join.line)}, so it seems to ` +
        "have two parts, and they were joined. If they are different variables or recordings, " +
        "save each in its own file.",
    );
    this.#onWarning = undefined;
  }

  get lines(): number {
    return this.data + this.header + this.comment + this.blank + this.empty + this.continued;
  }

  /** For the summary. */
  toString(): string {
    const kinds = [
      counted(this.data, "data row"),
      this.header && counted(this.header, "header line"),
      this.comment && counted(this.comment, "comment line"),
      this.blank && counted(this.blank, "blank line"),
      this.empty && `${counted(this.empty, "row")} with no value in the picked column`,
      this.continued && `${commas(this.continued)} more within quoted cells`,
    ];
    return `${counted(this.lines, "line")}${this.isComplete ? "" : " so far"}: ` +
      `${kinds.filter(Boolean).join(", ")}`;
  }
}
