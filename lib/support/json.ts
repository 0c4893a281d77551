/** A key that stands twice in one object. `JSON.parse` keeps the last, where a reader may see the first. */

/** Where the string that opens at `start` closes. */
function closingQuote(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1);; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return end;
  }
}

/** The first such key in a text that is valid JSON, cut short if it is long. */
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
