import { commas, counted } from "../../support/words.ts";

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
    return `${counted(this.lines, "line")}${this.isComplete ? "" : " so far"}: ${
      kinds.filter(Boolean).join(", ")
    }`;
  }
}
