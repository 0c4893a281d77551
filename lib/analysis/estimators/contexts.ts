/** Dictionaries of contexts, the 1 to 16 symbols before a position, with counts of what followed. */
import type { Sequence } from "./sequence.ts";

/** The longest context. */
export const LONGEST_CONTEXT = 16;
/** What `find` gives for a context that is not in the dictionary. */
export const UNKNOWN = -1;

/** A dictionary. A context is known by a number. */
export interface Contexts {
  /** Goes on to position i, which is the next. */
  moveTo(i: number): void;
  /** The context of that length before the position. */
  find(length: number): number;
  /** The same, which is added if need be. */
  add(length: number): number;
  /** Counts a successor, unless it is new and `mayBeNew` is not set. Tells whether it was added. */
  count(context: number, symbol: number, mayBeNew: boolean): boolean;
  /** The most counted successor; on a tie, the largest. */
  best(context: number): number;
  bestCount(context: number): number;
}

/** For bits: a context is its bits behind a leading 1, and so its own place in a table. */
class BitContexts implements Contexts {
  readonly #symbols: Uint8Array;
  readonly #counts = new Int32Array(4 << LONGEST_CONTEXT);
  #history = 0;

  constructor(symbols: Uint8Array) {
    this.#symbols = symbols;
  }

  moveTo(i: number): void {
    this.#history = (this.#history << 1 | this.#symbols[i - 1]) & (1 << LONGEST_CONTEXT) - 1;
  }

  find(length: number): number {
    const context = this.add(length);
    return this.#counts[context] | this.#counts[context + 1] ? context : UNKNOWN;
  }

  add(length: number): number {
    return (1 << length | this.#history & (1 << length) - 1) << 1;
  }

  count(context: number, symbol: number, mayBeNew: boolean): boolean {
    const before = this.#counts[context + symbol];
    if (before === 0 && !mayBeNew) return false;
    this.#counts[context + symbol] = before + 1;
    return before === 0;
  }

  best(context: number): number {
    return this.#counts[context] - this.#counts[context + 1] - 1 >>> 31;
  }

  bestCount(context: number): number {
    return this.#counts[context + this.best(context)];
  }
}

/** Counts by a key of up to 31 bits, in a table that grows. */
class Counter {
  /** A key plus one, or 0, and then its count. */
  #slots = new Int32Array(2 ** 16);
  #size = 0;

  #placeOf(key: number): number {
    const slots = this.#slots;
    const mask = slots.length - 2;
    let at = Math.imul(key, 0x9e3779b1) >>> Math.clz32(mask) & mask;
    while (slots[at] !== 0 && slots[at] !== key + 1) at = at + 2 & mask;
    return at;
  }

  /** The count after one more, or 0 if the key is new and may not be. */
  add(key: number, mayBeNew: boolean): number {
    if (4 * this.#size > this.#slots.length) this.#grow();
    const at = this.#placeOf(key);
    if (this.#slots[at] === 0) {
      if (!mayBeNew) return 0;
      this.#slots[at] = key + 1;
      this.#size++;
    }
    return ++this.#slots[at + 1];
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      const at = this.#placeOf(old[from] - 1);
      this.#slots[at] = old[from];
      this.#slots[at + 1] = old[from + 1];
    }
  }
}

/** The fields of a slot: the context's hash, where it first ended, and its best successor. */
const HASH = 0;
const END = 1;
const BEST = 2;
const BEST_COUNT = 3;
const FIELDS = 4;
/** Each length has 2^17 slots, for at most 100,000 contexts. */
const SLOT_BITS = 17;

/** For any symbols: a context is a slot of a hash table, and is compared with where it first stood. */
class HashedContexts implements Contexts {
  readonly #symbols: Uint8Array;
  readonly #slots = new Int32Array(FIELDS * LONGEST_CONTEXT << SLOT_BITS);
  readonly #hashes = new Int32Array(LONGEST_CONTEXT + 1);
  readonly #successors = new Counter();
  #position = 0;

  constructor(symbols: Uint8Array) {
    this.#symbols = symbols;
  }

  moveTo(i: number): void {
    this.#position = i;
    for (let length = LONGEST_CONTEXT; length > 0; length--) {
      const mixed = Math.imul(this.#hashes[length - 1] + this.#symbols[i - 1] + 1, 0x85ebca6b);
      this.#hashes[length] = mixed ^ mixed >>> 15;
    }
  }

  /** The context's slot, or the free one where it would go. */
  #slotOf(length: number): number {
    const symbols = this.#symbols;
    const hash = this.#hashes[length];
    for (let place = Math.imul(hash, 0x9e3779b1) >>> 32 - SLOT_BITS;; place++) {
      const slot = (length - 1 << SLOT_BITS | place & (1 << SLOT_BITS) - 1) * FIELDS;
      const end = this.#slots[slot + END];
      if (end === 0) return slot;
      if (this.#slots[slot + HASH] !== hash) continue;
      let back = 1;
      while (back <= length && symbols[end - back] === symbols[this.#position - back]) back++;
      if (back > length) return slot;
    }
  }

  find(length: number): number {
    const slot = this.#slotOf(length);
    return this.#slots[slot + END] ? slot : UNKNOWN;
  }

  add(length: number): number {
    const slot = this.#slotOf(length);
    this.#slots[slot + HASH] = this.#hashes[length];
    this.#slots[slot + END] ||= this.#position;
    return slot;
  }

  count(context: number, symbol: number, mayBeNew: boolean): boolean {
    const slots = this.#slots;
    const count = this.#successors.add(context / FIELDS << 8 | symbol, mayBeNew);
    if ((count - slots[context + BEST_COUNT] || symbol - slots[context + BEST]) > 0) {
      slots[context + BEST] = symbol;
      slots[context + BEST_COUNT] = count;
    }
    return count === 1;
  }

  best(context: number): number {
    return this.#slots[context + BEST];
  }

  bestCount(context: number): number {
    return this.#slots[context + BEST_COUNT];
  }
}

/** An empty dictionary for a sequence. */
export function contextsFor({ symbols, values }: Sequence): Contexts {
  return values === 2 ? new BitContexts(symbols) : new HashedContexts(symbols);
}
