/** Standard input, a line at a time. It is read without the event loop, since each hop would add to a reply's wait. */
import { InputError } from "../support/errors.ts";
import { sleep } from "../support/timing.ts";
import { reasonOf } from "./output.ts";

const LINE_FEED = 10;
const USUAL_BYTES = 2 ** 20;

function read(buffer: Uint8Array): number {
  for (;; sleep(1)) {
    try {
      return Deno.stdin.readSync(buffer) ?? 0;
    } catch (error) {
      if (error instanceof Deno.errors.WouldBlock) continue;
      throw new InputError(
        `cannot read standard input: ${reasonOf(error)}. Check the program that writes to it.`,
      );
    }
  }
}

/** The lines that are not blank, or nothing for one of more than `most` bytes. Each is cleared when the next is asked for. */
export function* linesOfStdin(most: number): Generator<Uint8Array | undefined> {
  let buffer = new Uint8Array(USUAL_BYTES);
  let filled = 0;
  let isTooLong = false;
  for (let count = 1; count > 0;) {
    if (filled === buffer.length) {
      const old = buffer;
      isTooLong ||= filled > most;
      if (isTooLong) filled = 0;
      else (buffer = new Uint8Array(Math.min(2 * filled, most + 1))).set(old);
      old.fill(0);
    }
    const searched = filled;
    count = read(buffer.subarray(filled));
    filled += count;
    // The last line needs no line feed.
    if (count === 0) buffer[filled++] = LINE_FEED;
    const held = buffer.subarray(0, filled);
    let start = 0;
    for (
      let end = held.indexOf(LINE_FEED, searched);
      end >= 0;
      end = held.indexOf(LINE_FEED, start)
    ) {
      const line = held.subarray(start, end);
      if (isTooLong || line.some((byte) => byte > 32)) yield isTooLong ? undefined : line;
      line.fill(0);
      [start, isTooLong] = [end + 1, false];
    }
    if (start > 0) held.copyWithin(0, start).fill(0, filled -= start);
  }
}
