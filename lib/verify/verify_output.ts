/** Recomputes output bits on the plain path and compares them. */
import type { Parts } from "../plain/parts.ts";
import { bitAt, type Chunk } from "../support/bits.ts";
import type { Range } from "../support/range.ts";
import { Breather } from "../support/timing.ts";
import { commas, counted } from "../support/words.ts";
import { bitsPerSet, type Check, type Plan } from "../types/plan.ts";
import { recompute } from "./recompute.ts";
import { pickSample } from "./sampling.ts";

/** What is checked, and against what. */
export interface Comparison {
  readonly plan: Plan;
  readonly parts: Parts;
  readonly seed: Uint8Array;
  /** The source of each block in turn. */
  readonly sources: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** The outputs of the blocks, with no gap between them. */
  readonly extracted: Chunk;
  /** The bits of each block's output that `extracted` holds. */
  readonly range: Range;
  /** How many bits to check. */
  readonly sample: number;
  /** Is told the share of them that is done. */
  readonly onProgress?: (share: number) => void;
}

function meaning(checked: number, total: number): string {
  if (checked >= total) return `all ${commas(total)} bits are right`;
  const caught = Number((100 * (1 - 0.01 ** (1 / checked))).toPrecision(2));
  return `a random sample of ${commas(checked)} of ${
    commas(total)
  } bits is right. A wrong function ` +
    `would pass with probability 2^-${checked}, and errors in ${caught}% of the bits with 1%. ` +
    "A few wrong bits would likely go unseen; --all checks every one";
}

/** The checks of the output's length and of its bits. */
export async function verifyOutput(comparison: Comparison): Promise<Check[]> {
  const { plan, parts, seed, sources, extracted, range, sample, onProgress } = comparison;
  const size = range.to - range.from;
  const total = size && extracted.bits - extracted.bits % size;
  const picks = pickSample(total, sample)[Symbol.iterator]();
  const breather = new Breather();
  let done = 0;
  let blocks = 0;
  let pick = picks.next();
  let wrong: string | undefined;
  for await (const source of sources) {
    const start = size * blocks++;
    let latest: { set: number; bits: number[] } | undefined;
    for (; !wrong && !pick.done && pick.value < start + size; pick = picks.next()) {
      const index = range.from + pick.value - start;
      const set = Math.floor(index / bitsPerSet(plan));
      if (set !== latest?.set) {
        const steps = recompute(plan, parts, source, seed, set);
        let step;
        while (!(step = steps.next()).done) {
          onProgress?.((done + step.value) / Math.min(sample, total));
          if (breather.isDue) await breather.pause();
        }
        latest = { set, bits: step.value };
      }
      done++;
      const due = latest.bits[index % bitsPerSet(plan)];
      if (due === bitAt(extracted.bytes, pick.value)) continue;
      const where = total > size || range.from
        ? ` (bit ${commas(index)} of block ${commas(blocks)})`
        : "";
      wrong = `bit ${commas(pick.value)}${where} is wrong, counting from 0: the first wrong one` +
        (sample < total ? " in a random sample; --all finds the very first" : "");
    }
    if (start > extracted.bits) break;
  }

  // Other programs fill up their last byte.
  const due = blocks * size;
  const fits = extracted.bits === due || blocks === 1 && extracted.bits === Math.ceil(due / 8) * 8;
  const has = `the output has ${commas(extracted.bits)} bits`;
  const length: Check = {
    name: "length",
    ok: fits && blocks > 0,
    detail: fits ? has : `${has}, and ${counted(blocks, "block")} of the input give ${commas(due)}`,
  };
  if (!wrong && !length.ok) return [length];
  return [length, {
    name: "bits",
    ok: !wrong,
    detail: wrong ?? meaning(Math.min(sample, due), due),
  }];
}
