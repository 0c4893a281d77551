import type { Steps } from "../../base/steps.ts";
import { equal, Guesses, Scoreboard } from "./prediction.ts";
import { inStretches, type Sequence } from "./sequence.ts";

const WINDOWS = [63, 255, 1023, 4095];

/** Returns a function that writes, for the next positions, the commonest symbol in the window before. */
function modesOf(
  { symbols, values }: Sequence,
  size: number,
): (from: number, to: number, out: Uint8Array) => void {
  const counts = new Int32Array(values);
  const lastSeen = new Int32Array(values);
  let latest = 0;
  return (from, to, out) => {
    let mode = latest;
    for (let i = from; i < to; i++) {
      out[i - from] = mode;
      const symbol = symbols[i];
      const leaving = i >= size ? symbols[i - size] : -1;
      counts[symbol]++;
      lastSeen[symbol] = i;
      if (leaving >= 0) counts[leaving]--;
      // The windows are odd, so two values never tie in a full one.
      if (values === 2) mode = counts[0] - counts[1] >>> 31;
      else if (leaving === mode) {
        for (let other = 0; other < values; other++) {
          const lead = counts[other] - counts[mode] || lastSeen[other] - lastSeen[mode];
          if (lead > 0) mode = other;
        }
      } else if (counts[symbol] >= counts[mode]) mode = symbol;
    }
    latest = mode;
  };
}

/** 6.3.7: guesses the commonest symbol of a window. It cannot run on fewer than 4,096 symbols. */
export function* multiMcw(sequence: Sequence): Steps<number | undefined> {
  const { symbols, values } = sequence;
  if (symbols.length <= WINDOWS.at(-1)!) return undefined;
  const windows = WINDOWS.map((size) => modesOf(sequence, size));
  const board = new Scoreboard(WINDOWS.length);
  const guesses = new Guesses();
  yield* inStretches(0, symbols.length, (from, to) => {
    const count = to - from;
    const modes = new Uint8Array(WINDOWS.length * count);
    windows.forEach((fill, w) => fill(from, to, modes.subarray(w * count)));
    for (let i = Math.max(from, WINDOWS[0]); i < to; i++) {
      guesses.note(equal(modes[board.leader * count + i - from], symbols[i]));
      for (let w = 0; w < WINDOWS.length && i >= WINDOWS[w]; w++) {
        board.score(w, equal(modes[w * count + i - from], symbols[i]));
      }
    }
  });
  return guesses.entropy(symbols.length - WINDOWS[0], values);
}
