/** What `JSON.parse` lets pass. */
import { InputError } from "./errors.ts";
import { MAX_JSON_DEPTH } from "./types/limits.ts";

/** Where the string that opens at `start` closes, or -1. */
function closingQuote(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1);; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return end;
  }
}

/**
 * The first key that stands twice in one object of a valid text, cut short if it is long. `JSON.parse` keeps the
 * last, where a reader may see the first.
 */
export function repeatedKey(text: string): string | undefined {
  const open: Set<string>[] = [];
  for (let at = 0, start = 0, end = 0; at < text.length; at++) {
    if (text[at] === '"') at = end = closingQuote(text, start = at);
    else if (text[at] === "{") open.push(new Set());
    else if (text[at] === "}") open.pop();
    else if (text[at] === ":") {
      const key = JSON.parse(text.slice(start, end + 1));
      if (open.at(-1)!.has(key)) return key.slice(0, 32);
      open.at(-1)!.add(key);
    }
  }
}

/** Throws if a text opens more brackets at once than the limit. Parsing it would take a long time. */
export function assertShallow(text: string, name: string): void {
  const marks = /["[\]{}]/g;
  for (let depth = 0, mark; (mark = marks.exec(text));) {
    if (mark[0] === '"') marks.lastIndex = closingQuote(text, mark.index) + 1 || text.length;
    else if ((depth += "[{".includes(mark[0]) ? 1 : -1) > MAX_JSON_DEPTH) {
      throw new InputError(
        `the ${name} is nested more than ${MAX_JSON_DEPTH} levels deep, which is the limit. Check what wrote it.`,
      );
    }
  }
}
