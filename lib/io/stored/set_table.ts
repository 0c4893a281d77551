/** The sets of any design, held in memory as a table with one set in each row. */
import { InputError } from "../../base/errors.ts";
import { MAX_DESIGN_ENTRIES, MAX_SEED_BITS } from "../../base/types/limits.ts";
import { commas } from "../../base/words.ts";

/** About how many values are written or read together. */
const BATCH_VALUES = 2 ** 17;

/** Throws if a table of so many sets is past the limit. */
export function assertDesignFits(sets: number, setSize: number): void {
  if (sets * setSize <= MAX_DESIGN_ENTRIES) return;
  throw new InputError(
    `${commas(sets)} sets of ${commas(setSize)} positions are above the limit of ` +
      `${commas(MAX_DESIGN_ENTRIES)} positions. Use a built-in design, and keep its plan, ` +
      "because that defines the same sets.",
  );
}

/** The runs of sets that are handled together. */
export function* setBatches(
  sets: number,
  setSize: number,
): Generator<{ first: number; count: number }> {
  const size = Math.ceil(BATCH_VALUES / setSize);
  for (let first = 0; first < sets; first += size) {
    yield { first, count: Math.min(size, sets - first) };
  }
}

/** Collects rows, and notes the first fault of each kind. */
export class SetTable {
  rows = 0;
  /** As it was given, or else that of the first row. */
  setSize: number;
  /** The length of the shortest seed that has every position. */
  seedBits = 0;
  sizeFault?: string;
  rangeFault?: string;
  #positions = new Uint32Array();
  /** A table of the positions of the row at hand, each plus 1. It finds one that comes twice. */
  #seen = new Float64Array();
  readonly #seedLimit: number;

  constructor({ setSize = 0, seedBits = MAX_SEED_BITS } = {}) {
    this.setSize = setSize;
    this.#seedLimit = Math.min(seedBits, MAX_SEED_BITS);
  }

  /** All the rows, one after another. */
  get positions(): Uint32Array {
    return this.#positions.subarray(0, this.rows * this.setSize);
  }

  /** One row. */
  readonly set = (row: number): Uint32Array =>
    this.#positions.subarray(row * this.setSize, (row + 1) * this.setSize);

  #distinctIn(set: ArrayLike<number>): number {
    const size = 2 ** (33 - Math.clz32(set.length));
    const seen = this.#seen = this.#seen.length === size
      ? this.#seen.fill(0)
      : new Float64Array(size);
    let distinct = 0;
    for (let a = 0; a < set.length; a++) {
      let slot = Math.imul(set[a], 0x9e3779b1) >>> Math.clz32(size) + 1;
      while (seen[slot] && seen[slot] !== set[a] + 1) slot = slot + 1 & size - 1;
      distinct += Number(!seen[slot]);
      seen[slot] = set[a] + 1;
    }
    return distinct;
  }

  add(set: ArrayLike<number>): void {
    const t = this.setSize ||= set.length;
    const row = this.rows++;
    assertDesignFits(this.rows, t);
    const distinct = this.#distinctIn(set);
    if (set.length !== t || distinct !== t) {
      this.sizeFault ??=
        `set ${commas(row)} (row ${
          commas(row + 1)
        }) has ${set.length} positions, ${distinct} of them different, but ` +
        `needs ${t}`;
    }
    for (let a = 0; a < set.length; a++) {
      const position = set[a];
      if (Number.isInteger(position) && position >= 0 && position < this.#seedLimit) {
        this.seedBits = Math.max(this.seedBits, position + 1);
      } else {
        this.rangeFault ??=
          `set ${commas(row)} (row ${
            commas(row + 1)
          }) holds ${position}, which is not a position from 0 to ` +
          `${commas(this.#seedLimit - 1)}`;
      }
    }
    if (this.rows * t > this.#positions.length) {
      const held = this.#positions;
      this.#positions = new Uint32Array(Math.min(MAX_DESIGN_ENTRIES, 2 * this.rows * t));
      this.#positions.set(held);
    }
    if (set.length === t) this.#positions.set(set, row * t);
  }

  /** Throws unless the rows are sets of one size, within the seed. */
  assertWellFormed(): void {
    const fault = this.rows === 0 ? "it has no sets" : this.sizeFault ?? this.rangeFault;
    if (fault) throw new InputError(`this is not a design: ${fault}. Correct it.`);
  }
}
