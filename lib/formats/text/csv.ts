/** Splits the lines of a table into cells. Where quotes matter, Papa Parse does that. */
import { InputError } from "../../support/errors.ts";

interface Papa {
  parse(text: string, config: { delimiter: string; newline: string }): {
    data: string[][];
    errors: { code: string; row: number }[];
  };
}

let papa: Papa | undefined;

/** Loads the library. A web page may lack it, and can then still read every table that does not need it. */
export async function loadCsvLibrary(): Promise<void> {
  papa ??= (globalThis as { Papa?: Papa }).Papa ??
    await import("papaparse").then((module) => module.default, () => undefined);
}

/** The rows of some lines, up to the first whose quotes are still `open` or are `wrong`. */
export interface Rows {
  readonly rows: readonly string[][];
  readonly stop?: "open" | "wrong";
}

/** Splits at one delimiter. A space stands for any run of blanks. */
export class CellSplitter {
  readonly delimiter: string;
  /** Matches a line whose quotes each enclose a whole cell that has no delimiter in it. */
  readonly #isSimple: RegExp;
  readonly #beforeQuote: RegExp;

  constructor(delimiter: string) {
    const cell = `(?:"[^"${delimiter}]*"|[^"${delimiter}]*)`;
    this.delimiter = delimiter;
    this.#isSimple = new RegExp(`^${cell}(?:${delimiter}${cell})*$`);
    this.#beforeQuote = new RegExp(`(^|${delimiter}) +"`, "gm");
  }

  /** A line with single spaces between its cells, if blanks are what separates them. */
  tidy(line: string): string {
    if (this.delimiter !== " ") return line;
    return line.replace(line.includes('"') ? /\s+/g : /\s+(#(?![A-Z/0]{3}).*)?/g, " ").trim();
  }

  /** Whether a tidy line can be cut at every delimiter. Its cells then keep their quotes. */
  isSimple(line: string): boolean {
    return !line.includes('"') || this.#isSimple.test(line);
  }

  /** Splits tidy lines by the rules of CSV. */
  parse(lines: readonly string[]): Rows {
    if (!papa) {
      throw new InputError(
        "it has quoted cells, which need the package papaparse. Load that first.",
      );
    }
    // CSV itself allows neither blanks before an opening quote nor a comment after a closing one.
    let text = lines.join("\n");
    if (text.includes(' "')) text = text.replace(this.#beforeQuote, '$1"');
    if (text.includes('" #')) text = text.replace(/" #[^"\n]*$/gm, '"');
    const { data, errors: [error] } = papa.parse(`${text}\n`, {
      delimiter: this.delimiter,
      newline: "\n",
    });
    if (!error) return { rows: data.slice(0, -1) };
    return {
      rows: data.slice(0, error.row),
      stop: error.code === "MissingQuotes" ? "open" : "wrong",
    };
  }
}
