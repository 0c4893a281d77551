/** The two predictors that guess what most often followed the last few symbols. */
import type { Steps } from "../../base/steps.ts";
import { contextsFor, LONGEST_CONTEXT, UNKNOWN } from "./contexts.ts";
import { equal, Guesses, Scoreboard } from "./prediction.ts";
import { inStretches, type Sequence } from "./sequence.ts";

/** The entries that each order of MultiMMC may make. */
const MOST_ENTRIES = 100_000;
/** The contexts that LZ78Y may hold. */
const MOST_CONTEXTS = 65_536;

/**
 * 6.3.9: a Markov model of each order from 1 to 16. As in NIST's tool, an order that misses silences
 * the higher ones, and a leader with no guess neither lengthens nor ends a run.
 */
export function* multiMmc(sequence: Sequence): Steps<number> {
  const { symbols, values } = sequence;
  const contexts = contextsFor(sequence);
  const entries = new Int32Array(LONGEST_CONTEXT + 1);
  const board = new Scoreboard(LONGEST_CONTEXT);
  const guesses = new Guesses();
  yield* inStretches(1, symbols.length, (from, to) => {
    for (let i = from; i < to; i++) {
      const symbol = symbols[i];
      const leader = board.leader + 1;
      const orders = Math.min(LONGEST_CONTEXT, i);
      contexts.moveTo(i);
      let order = 1;
      for (let context; order <= orders && (context = contexts.find(order)) !== UNKNOWN; order++) {
        const hit = equal(contexts.best(context), symbol);
        if (order === leader) guesses.note(hit);
        board.score(order - 1, hit);
        if (contexts.count(context, symbol, entries[order] < MOST_ENTRIES)) entries[order]++;
      }
      for (; order <= orders; order++) {
        if (entries[order] >= MOST_ENTRIES) continue;
        contexts.count(contexts.add(order), symbol, true);
        entries[order]++;
      }
    }
  });
  return guesses.entropy(symbols.length - 2, values);
}

/** 6.3.10: the best-counted offer of any context that a dictionary of limited size holds. */
export function* lz78y(sequence: Sequence): Steps<number> {
  const { symbols, values } = sequence;
  const contexts = contextsFor(sequence);
  const guesses = new Guesses();
  let room = MOST_CONTEXTS;
  for (let i = 1; i < LONGEST_CONTEXT; i++) contexts.moveTo(i);
  yield* inStretches(LONGEST_CONTEXT, symbols.length, (from, to) => {
    for (let i = from; i < to; i++) {
      const symbol = symbols[i];
      let hit = 0;
      let highest = 0;
      contexts.moveTo(i);
      for (let length = LONGEST_CONTEXT; length > 0; length--) {
        let context = contexts.find(length);
        if (context === UNKNOWN) {
          if (room === 0) continue;
          room--;
          context = contexts.add(length);
        } else if (contexts.bestCount(context) > highest) {
          highest = contexts.bestCount(context);
          hit = equal(contexts.best(context), symbol);
        }
        contexts.count(context, symbol, true);
      }
      guesses.note(hit);
    }
  });
  return guesses.entropy(symbols.length - LONGEST_CONTEXT - 1, values);
}
