/** Decides what a surveyed text holds, and refuses where that could be two things. */
import { InputError } from "../../support/errors.ts";
import { formatFlag, type ReadOptions } from "../form.ts";
import { medianLength, type Survey, tokensOf } from "./survey.ts";

/** The forms of text. */
export type TextKind = "bits" | "hex" | "base64" | "decimal";

/** Lines of this many bits or more are wrapped text, unless a title names as many columns. */
const NARROWEST_WRAP = 8;

function isTable({ rows, titles, alphabet }: Survey, kind: TextKind | undefined): boolean {
  if (rows.length < 2 || /^\s*[[({]/.test(rows[0]) && !/^\s*\[\s*\[/.test(rows[0])) return false;
  const lines = rows.map(tokensOf);
  const width = medianLength(lines);
  if (width < 2 || kind === "base64") return false;
  const [first, second] = lines.find((line) => line.length === width)!;
  if (titles.some((title) => title.split(/[,;\t]/).filter(Boolean).length === width)) return true;
  // The offsets of a hex dump, or an index, are not as wide as the data.
  if (kind === "hex") {
    return lines.slice(0, -1).every((line) => line[0].length > 4) && first.length !== second.length;
  }
  if (kind !== "bits") return true;
  return width < NARROWEST_WRAP &&
    (alphabet === "spelled" || first.length < 4 || first.length !== second.length);
}

/** The kind that the alphabet and the options leave, if they leave one. */
function onlyKind({ rows, alphabet }: Survey, { sampleBits }: ReadOptions): TextKind | undefined {
  const tokens = rows.flatMap(tokensOf);
  const wide = (sampleBits ?? 0) > 1;
  const short = tokens.length > 1 && tokens.every((token) => token.length <= 5);
  switch (alphabet) {
    case "spelled":
      if (tokens.filter((token) => /^[tf]/i.test(token)).length > tokens.length / 2) return "bits";
      if (wide) return "decimal";
      return tokens.filter((token) => Math.abs(Number(token)) > 1).length > 1 + tokens.length / 100
        ? undefined
        : "bits";
    case "binary": {
      if (wide && short) return tokens.some((token) => /[2-9]/.test(token)) ? "decimal" : undefined;
      // Binary numbers of varying length have lost their leading zeros.
      const lengths = new Set(tokens.map((token) => token.length));
      return lengths.size > 3 && !tokens.some((token) => /^0./.test(token)) ? undefined : "bits";
    }
    case "digits":
      return sampleBits && short ? "decimal" : undefined;
    case "hex":
    case "base64":
      return alphabet;
  }
}

/** What a text in `auto` format holds. */
export function textKind(survey: Survey, options: ReadOptions): TextKind {
  const flag = formatFlag(options);
  const isInput = options.role === "input";
  const kind = onlyKind(survey, options);
  const tabular = survey.alphabet !== "unknown" ||
    survey.delimiter !== " " && /\d/.test(survey.rows[0]);
  if (!options.column && tabular && isTable(survey, kind)) {
    throw new InputError(
      `it has several columns; ${
        isInput ? "pick one with --column N" : "keep one"
      }, or read them all ` +
        `row by row with ${flag} ${kind ?? "decimal"}`,
    );
  }
  if (kind) return kind;
  if (survey.alphabet === "unknown") {
    throw new InputError(
      `it is text, but not bits, hex, base64 or numbers; if its bytes are the data, say ${flag} raw`,
    );
  }
  const decimal = isInput ? `, or ${flag} decimal with --sample-bits` : "";
  if (survey.alphabet === "spelled") {
    throw new InputError(
      `it holds numbers other than 0 and 1; mend them${decimal.replace("or", "or say")}`,
    );
  }
  const other = survey.alphabet === "binary" ? "bits" : "hex";
  throw new InputError(
    `its digits could be ${other} or decimal numbers; say ${flag} ${other}${decimal}`,
  );
}
