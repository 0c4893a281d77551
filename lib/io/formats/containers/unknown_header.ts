/** Notices a header that is in no list: text or padding at the start of a raw file, of a kind that its rest lacks. */
import { byteText } from "../form.ts";

/** How far into a file the text or the padding may begin. */
const START_BYTES = 512;
/** The fewest zero bytes that look like padding where there is no text. */
const LEAST_PADDING = 16;

/** Whether the start has a run that is far longer than any in the rest. */
function standsOut(runs: RegExp, start: string, rest: string, margin: number): boolean {
  const [own, usual] = [start, rest].map((text) =>
    (text.match(runs) ?? []).reduce((most, { length }) => Math.max(most, length), 0)
  );
  return usual <= 32 && own >= 2 * usual + margin;
}

/** Whether the start of a raw file looks like a header. */
export function hasUnknownHeader(head: Uint8Array): boolean {
  if (head.length < 2 * START_BYTES) return false;
  // Zeros at the very start are a device that was still warming up.
  const start = byteText(head, START_BYTES).replace(/^\0+/, "");
  const hasWords = (start.match(/[A-Za-z][a-z]{3}[ =:"\0]/g) ?? []).length >= 2;
  if (!hasWords && !start.includes("\0".repeat(LEAST_PADDING))) return false;
  const text = byteText(head, 2 ** 14);
  // A source may drift, so the start is held against what comes right after it.
  const rest = text.slice(START_BYTES).replace(/^(\0+|[\t\n\r -~]+)/, "");
  if (standsOut(/\0+/g, start, rest, LEAST_PADDING)) return true;
  if (!hasWords) return false;
  return standsOut(/[\t\n\r -~]+/g, start, rest, 16) ||
    standsOut(/\0+/g, start, text.slice(text.length / 2), 8);
}
