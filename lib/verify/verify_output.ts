/** Recomputes output bits on the plain path and compares them. */
import { bitAt, type Chunk } from "../support/bits.ts";
import type { Range } from "../support/range.ts";
import { Breather } from "../support/timing.ts";
import { commas, counted } from "../support/words.ts";
import { bitsPerSet, type Check } from "../types/plan.ts";
import { type Inputs, recompute } from "./recompute.ts";
import { pickSample } from "./sampling.ts";

/** What is checked, and against what. */
export interface Comparison extends Inputs {
  /** The source of each block in turn: in memory, or to go by once. */
  readonly sources: AsyncIterable<Uint8Array> | Iterable<Uint8Array | AsyncIterable<Chunk>>;
  /** The outputs of the blocks, with no gap between them. */
  readonly extracted: Chunk;
  /** The bits of each block's output that `extracted` holds. */
  readonly range: Range;
  /** How many sets to check. */
  readonly sample: number;
  /** Is told the share of them that is done. */
  readonly onProgress?: (share: number) => void;
}

function meaning(sets: number, checked: number, total: number): string {
  if (checked >= total) return `all ${commas(total)} bits are right`;
  const caught = Number((100 * (1 - 0.01 ** (1 / sets))).toPrecision(2));
  const inSets = checked > sets;
  return `a random sample of ${commas(checked)} of ${commas(total)} bits` +
    `${inSets ? `, in ${counted(sets, "set")},` : ""} is right. A wrong function would pass with ` +
    `probability 2^-${checked}, and errors in ${caught}% of the ${
      inSets ? "sets" : "bits"
    } with 1%. ` +
    "A few wrong bits would likely go unseen; --all checks every one";
}

function lengthCheck(bits: number, blocks: number, size: number): Check {
  const due = blocks * size;
  // Other programs fill up their last byte.
  const fits = bits === due || blocks === 1 && bits === Math.ceil(due / 8) * 8;
  const has = `the output has ${commas(bits)} bits`;
  return {
    name: "length",
    ok: fits && blocks > 0,
    detail: fits ? has : `${has}, and ${counted(blocks, "block")} of the input give ${commas(due)}`,
  };
}

/** The checks of the output's length and of its bits. */
export async function verifyOutput(comparison: Comparison): Promise<Check[]> {
  const { plan, sources, extracted, range, sample, onProgress } = comparison;
  const b = bitsPerSet(plan);
  const size = range.to - range.from;
  const firstSet = Math.floor(range.from / b);
  const setsEach = Math.ceil(range.to / b) - firstSet;
  const wholeBlocks = size && Math.floor(extracted.bits / size);
  const wanted = Math.min(sample, wholeBlocks * setsEach);
  const picks = pickSample(wholeBlocks * setsEach, sample)[Symbol.iterator]();
  const breather = new Breather();
  let pick = picks.next();
  let blocks = 0;
  let done = 0;
  let checked = 0;
  let wrong: string | undefined;

  /** Up to `most` of the sets that were picked in the latest block. */
  function nextSets(most: number): number[] {
    const sets: number[] = [];
    for (
      ;
      !wrong && sets.length < most && !pick.done && pick.value < blocks * setsEach;
      pick = picks.next()
    ) {
      sets.push(firstSet + pick.value % setsEach);
    }
    return sets;
  }

  function compare(set: number, due: number[]): void {
    done++;
    for (
      let index = Math.max(range.from, set * b);
      !wrong && index < Math.min(range.to, (set + 1) * b);
      index++
    ) {
      const place = (blocks - 1) * size + index - range.from;
      checked++;
      if (due[index - set * b] === bitAt(extracted.bytes, place)) continue;
      const where = wholeBlocks > 1 || range.from
        ? ` (bit ${commas(index)} of block ${commas(blocks)})`
        : "";
      wrong = `bit ${commas(place)}${where} is wrong, counting from 0: the first wrong one` +
        (wanted < wholeBlocks * setsEach ? " in a random sample; --all finds the very first" : "");
    }
  }

  for await (const source of sources) {
    blocks++;
    // A source in memory is gone through for each set, so that a wrong bit ends the work at once.
    const isHeld = source instanceof Uint8Array;
    for (
      let sets = nextSets(isHeld ? 1 : Infinity);
      sets.length > 0 || !isHeld;
      sets = nextSets(1)
    ) {
      const bits = await recompute(comparison, source, sets, (share) => {
        onProgress?.((done + share * sets.length) / wanted);
        if (breather.isDue) return breather.pause();
      });
      sets.forEach((set, i) => compare(set, bits[i]));
      if (!isHeld) break;
    }
    if (size * (blocks - 1) > extracted.bits) break;
  }

  const length = lengthCheck(extracted.bits, blocks, size);
  if (!wrong && !length.ok) return [length];
  return [length, {
    name: "bits",
    ok: !wrong,
    detail: wrong ?? meaning(done, checked, blocks * size),
  }];
}
