/** What the four predictors share: who leads, and what a record of guesses says of the entropy. */
import { bisect, bitsFor, upperBound } from "./sequence.ts";

/** The scores of some subpredictors. The first leads at the start. */
export class Scoreboard {
  readonly scores: Int32Array;
  leader = 0;
  /** The leader's score, which is the highest. */
  top = 0;

  constructor(count: number) {
    this.scores = new Int32Array(count);
  }

  /** `hit` is 1 for a right guess, which takes the lead on a tie, and else 0. */
  score(index: number, hit: number): void {
    const score = this.scores[index] += hit;
    if (score < this.top || hit === 0) return;
    this.leader = index;
    this.top = score;
  }
}

/** The logarithm of the chance that n guesses, each right with probability p, have no run of r. */
function logNoRun(p: number, r: number, n: number): number {
  const q = 1 - p;
  let y = 0;
  for (let i = 0, before = -1; i < 66 && y !== before; i++) {
    before = y;
    y = q * p ** r * Math.exp((r + 1) * Math.log1p(y));
  }
  return Math.log1p(-p * y / q) - Math.log1p(-r * y) - (n + 1) * Math.log1p(y);
}

/** The right guesses of a predictor, and their longest run. */
export class Guesses {
  #right = 0;
  #run = 0;
  #longest = 0;

  /** `hit` is 1 for a right guess and 0 for a wrong one. */
  note(hit: number): void {
    this.#right += hit;
    this.#run = this.#run + 1 & -hit;
    if (this.#run > this.#longest) this.#longest = this.#run;
  }

  /** The estimate after `count` guesses among so many values. */
  entropy(count: number, values: number): number {
    const overall = this.#right ? upperBound(this.#right / count, count) : 1 - 0.01 ** (1 / count);
    const least = Math.max(1 / values, overall);
    const runIsUnlikely = (p: number): boolean =>
      logNoRun(p, this.#longest + 1, count) > Math.log(0.99);
    return bitsFor(least < 1 && runIsUnlikely(least) ? bisect(least, 1, runIsUnlikely) : least);
  }
}

/** 1 if two symbols are equal and else 0, with no branch to mispredict. */
export function equal(a: number, b: number): number {
  return (a ^ b) - 1 >>> 31;
}
