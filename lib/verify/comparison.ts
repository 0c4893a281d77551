/** An output held against recomputed bits: all of them from the engine, and some sets from the plain path. */
import { bitAt, bytesFor, type Chunk, copyBits } from "../base/bits.ts";
import { option } from "../base/options/spelling.ts";
import type { Range } from "../base/range.ts";
import { type AnyPlan, bitsPerSet, type Check } from "../base/types/plan.ts";
import { commas, counted } from "../base/words.ts";
import { failed, passed, warning } from "./check.ts";
import { pickSample } from "./sampling.ts";

/** The first and the last of `total` numbers, and `count` of those between, in order. */
function* withEnds(total: number, count: number): Generator<number> {
  if (total > 0) yield 0;
  for (const pick of pickSample(Math.max(0, total - 2), count)) yield pick + 1;
  if (total > 1) yield total - 1;
}

/** The sample that leaves out even the first and the last set. */
export const NO_SETS = -2;

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

/** Keeps count of what was compared, and of the first wrong bit. */
export class Comparison {
  /** The blocks that the output holds, and the sets that the plain path is to recompute in them. */
  readonly blocks: number;
  readonly sets: number;
  /** The sets that it has recomputed. */
  done = 0;
  readonly #extracted: Chunk;
  readonly #range: Range;
  readonly #size: number;
  readonly #width: number;
  readonly #setsEach: number;
  readonly #picks: Iterator<number>;
  #pick: IteratorResult<number>;
  #engineBlocks = 0;
  #plainBits = 0;
  #wrong?: { place: number; by: "engine" | "plain" };

  /** `extracted` is a range of each block's output, with no gap between them. */
  constructor(plan: AnyPlan, extracted: Chunk, range: Range, isStream: boolean, sample: number) {
    const b = this.#width = bitsPerSet(plan);
    const size = this.#size = range.to - range.from;
    this.#extracted = extracted;
    this.#range = range;
    this.#setsEach = size && Math.ceil(range.to / b) - Math.floor(range.from / b);
    this.blocks = isStream ? Math.floor(extracted.bits / size) : Number(extracted.bits >= size);
    this.sets = Math.min(sample + 2, this.blocks * this.#setsEach);
    this.#picks = withEnds(this.sets && this.blocks * this.#setsEach, sample);
    this.#pick = this.#picks.next();
  }

  get hasBits(): boolean {
    return this.blocks * this.#size > 0;
  }

  get hasFailed(): boolean {
    return !!this.#wrong;
  }

  /** The sets that were picked in a block, from 0. Blocks come in order. */
  *setsIn(block: number): Generator<number> {
    for (
      ;
      !this.#wrong && !this.#pick.done && this.#pick.value < (block + 1) * this.#setsEach;
      this.#pick = this.#picks.next()
    ) {
      yield Math.floor(this.#range.from / this.#width) + this.#pick.value % this.#setsEach;
    }
  }

  #fail(place: number, by: "engine" | "plain"): void {
    if (place < (this.#wrong?.place ?? Infinity)) this.#wrong = { place, by };
  }

  /** Takes the plain path's bits for a set. */
  byPlain(block: number, set: number, due: readonly number[]): void {
    const { from, to } = this.#range;
    const first = set * this.#width;
    this.done++;
    for (let index = Math.max(from, first); index < Math.min(to, first + this.#width); index++) {
      const place = block * this.#size + index - from;
      this.#plainBits++;
      if (due[index - first] !== bitAt(this.#extracted.bytes, place)) {
        return this.#fail(place, "plain");
      }
    }
  }

  /** Takes the engine's bits for the next blocks, each of which starts a byte. */
  byEngine(output: Uint8Array, blocks: number): void {
    const size = this.#size;
    const given = new Uint8Array(bytesFor(size));
    for (let i = 0; i < blocks && this.#engineBlocks < this.blocks; i++) {
      const start = this.#engineBlocks++ * size;
      const due = output.subarray(i * given.length);
      copyBits(given.fill(0), 0, this.#extracted.bytes, start, size);
      let at = 0;
      while (at < given.length && given[at] === due[at]) at++;
      if (at < given.length) {
        this.#fail(start + 8 * at + Math.clz32(given[at] ^ due[at]) - 24, "engine");
      }
    }
    given.fill(0);
  }

  /** The check of the output's length, where the input gave so many blocks. */
  length(blocks: number, isStream: boolean, wordBytes = 1): Check {
    const { bits } = this.#extracted;
    const due = blocks * this.#size;
    // Other programs fill up their last byte or word.
    const isFilled = !isStream && bits > due &&
      bits === 8 * wordBytes * Math.ceil(due / 8 / wordBytes);
    const has = `the output has ${commas(bits)} bits${
      isFilled
        ? `, of which the last ${bits - due} only fill a ${
          wordBytes > 1 ? "word" : "byte"
        } and are not part of the key`
        : ""
    }`;
    const fits = bits === due || isFilled;
    const some = blocks > this.blocks && isStream
      ? `${counted(blocks, "block")} or more`
      : counted(blocks, "block");
    return {
      name: "length",
      ok: fits && blocks > 0,
      detail: fits ? has : `${has}, but ${some} of the input should give ${commas(due)}`,
    };
  }

  #failure({ place, by }: { place: number; by: string }): Check {
    const block = Math.floor(place / this.#size);
    const index = this.#range.from + place % this.#size;
    const where = this.blocks > 1 || this.#range.from
      ? ` (bit ${commas(index)} of block ${commas(block + 1)})`
      : "";
    const isFirst = by === "engine" || this.sets === this.blocks * this.#setsEach;
    const which = isFirst ? "It is the first wrong one" : "It is the first wrong one in a sample";
    const agreed = by === "plain" && this.#engineBlocks > block
      ? ". The fast implementation agrees with the output here, but the plain one does not. This is a bug, please report it"
      : "";
    return failed(
      "bits",
      `bit ${commas(place)}${where} is wrong, counting from 0. ${which}${agreed}`,
    );
  }

  /** What was shown, and what would have been missed. `withoutEngine` says why that was not run, if it was not. */
  *results(withoutEngine?: string): Generator<Check> {
    if (this.#wrong) return yield this.#failure(this.#wrong);
    const total = this.blocks * this.#size;
    if (this.#plainBits >= total) {
      const by = withoutEngine
        ? "the plain implementation"
        : "both the fast and the plain implementation";
      return yield passed("bits", `all ${commas(total)} bits are right, according to ${by}`);
    }
    const drawn = this.done - 2;
    const unit = this.#width > 1 ? "set" : "bit";
    const sample =
      `a sample of ${commas(this.#plainBits)} of ${commas(total)} bits was checked with the ` +
      `plain implementation, and is right: the first ${unit}, the last, and ${commas(drawn)} ` +
      "chosen at random";
    const missed = drawn
      ? `A fault in ${percent(1 - 0.01 ** (1 / drawn))} of the ${unit}s would escape such a ` +
        "sample at most once in 100 tries"
      : `The sample says nothing about the ${unit}s in between`;
    if (withoutEngine) {
      const detail =
        `only ${sample}. A wrong bit elsewhere would not be noticed. ${missed}. ${withoutEngine}`;
      return yield warning("bits", detail);
    }
    yield passed(
      "bits",
      `all ${commas(total)} bits are right, according to the fast implementation`,
    );
    if (this.sets === 0) {
      return yield warning(
        "plain",
        `the plain implementation would take long, and was not run. Use ${option("all")} to run it`,
      );
    }
    yield passed(
      "plain",
      `${sample}. This tests the fast implementation, because the two share no arithmetic. ` +
        `${missed}. Use ${option("all")} to check every bit this way`,
    );
  }
}
