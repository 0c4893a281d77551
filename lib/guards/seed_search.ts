/**
 * Finds a seed that was cut from the source. The two are then not independent, and the proof is
 * void.
 */
import { bytesFor, type Chunk, copyBits } from "../base/bits.ts";
import { InputError } from "../base/errors.ts";
import { COMPARED_BYTES } from "../base/types/limits.ts";
import { type AnyPlan, layoutOf, weakSeedRate } from "../base/types/plan.ts";
import { BitWriter } from "../io/formats/bit_writer.ts";
import { MARGIN } from "./check/block_codes.ts";
import { refusal } from "./refusal.ts";

/**
 * So many equal bytes are no accident: for a uniform seed, their chance is 2^-128 at each place.
 */
const MATCH = 16;
/** The source is probed once in so many bytes at most. */
const LONGEST_STRIDE = 512;
/** The most matches with a weak seed that are followed at once. */
const MOST_FOLLOWED = 8;

/** A byte with its bits in reverse order. */
const TURNED = Uint8Array.from(
  { length: 256 },
  (_, byte) => [0, 1, 2, 3, 4, 5, 6, 7].reduce((sum, bit) => 2 * sum + (byte >> bit & 1), 0),
);

/** The ways to reorder the bytes of a word of up to 8, each as what it adds to a byte's place. */
const SWAPS = [0, 1, 2, 3, 4, 6, 7];

const dependence = (found: string): Error =>
  refusal(found, ", but the two must be independent. Make a new seed.", InputError);

/**
 * The first bytes of each file that a seed may have come from. The row of a matrix lacks its first
 * bit in the seed.
 */
function startsOf(seed: Uint8Array, plan: AnyPlan, length: number): Uint8Array[] {
  const start = (bits: number): Uint8Array => seed.slice(0, Math.min(length, Math.floor(bits / 8)));
  if (layoutOf(plan) !== "column-row") return [start(plan.seedBits + 7)];
  const { inputBits: n, outputBits: m } = plan;
  const row = new Uint8Array(Math.min(length, Math.floor(n / 8)));
  copyBits(row, 0, seed, m - 1, 8 * row.length);
  return [start(plan.seedBits + 7), start(m), row, row.map((byte, i) => i ? byte : byte ^ 0x80)];
}

/**
 * Some bytes as they are, and in the other orders of their bits and words. That takes more bytes,
 * so that a match is still no accident.
 */
function ordersOf(bytes: Uint8Array): Uint8Array[] {
  if (bytes.length < MATCH) return [bytes];
  const length = bytes.length & ~7;
  const all = new Uint8Array(2 * SWAPS.length * length);
  const others = SWAPS.flatMap((swap, k) => {
    const [plain, turned] = [2 * k * length, (2 * k + 1) * length];
    for (let i = 0; i < length; i++) all[turned + i] = TURNED[all[plain + i] = bytes[i ^ swap]];
    return [all.subarray(plain, turned), all.subarray(turned, turned + length)];
  });
  // The first of those is the bytes as they are, less a last part of a word.
  others[0].fill(0);
  return [bytes, ...others.slice(1)];
}

function areEqual(a: Uint8Array, at: number, b: Uint8Array, from: number, count: number): boolean {
  let difference = 0;
  for (let i = 0; i < count; i++) difference |= a[at + i] ^ b[from + i];
  return difference === 0;
}

/** A hash of the four bytes before a place. */
function keyBefore(bytes: Uint8Array, end: number): number {
  const word = bytes[end - 4] << 24 | bytes[end - 3] << 16 | bytes[end - 2] << 8 | bytes[end - 1];
  return Math.imul(word, 0x9e3779b1) >>> 14;
}

/**
 * The bytes that must be equal. A weak seed needs more, since all that it lacks could lie in them.
 */
function neededFor(plan: AnyPlan): number {
  return MATCH + bytesFor((1 - (weakSeedRate(plan) ?? 1)) * plan.seedBits);
}

/** How many bits before a place in a stream the search looks back on at the most. */
export function seedReach(plan: AnyPlan): number {
  return 8 * (neededFor(plan) + COMPARED_BYTES + 1);
}

/**
 * Watches a source for its seed. Wherever the seed begins, one of the probes that lie a stride
 * apart falls into its first bytes. So a table of those bytes finds it, with one look in each
 * stride.
 */
export class SeedSearch {
  /** The seed's starts, in every order. */
  readonly #starts: Uint8Array[];
  /**
   * For the key of each of their stretches, the start's number and the stretch's end. Open
   * addressing.
   */
  readonly #table: Uint16Array;
  readonly #stride: number;
  readonly #seed: Uint8Array;
  readonly #needed: number;
  /** Of each match with a weak seed: the seed's next byte, and how many more must be equal. */
  #followed: { next: number; left: number }[] = [];
  /** The source's first bytes, and its latest ones with room for as many more. */
  readonly #first: Uint8Array;
  readonly #latest = new Uint8Array(2 * MATCH);
  #seen = 0;
  /** Blocks that do not fill whole bytes are joined again here. */
  readonly #joined = new BitWriter();
  #isShifted = false;

  constructor(seed: Uint8Array, plan: AnyPlan, isStream: boolean) {
    // For a short source, a long stride would cost more in the table than it saves in probes.
    const wanted = isStream ? LONGEST_STRIDE : Math.ceil(Math.sqrt(plan.inputBits) / 16);
    const length = Math.max(COMPARED_BYTES, Math.min(LONGEST_STRIDE, wanted) + 2 * MATCH);
    this.#starts = startsOf(seed, plan, length).flatMap(ordersOf);
    this.#seed = seed;
    this.#needed = neededFor(plan);
    this.#first = new Uint8Array(Math.min(COMPARED_BYTES, bytesFor(plan.inputBits)));
    // The last byte of a seed may be filled up, and the other orders have only whole words.
    const stretches = (this.#starts[0].length - 1 & ~7) - MATCH + 1;
    this.#stride = stretches > 0 ? Math.min(wanted, LONGEST_STRIDE, stretches) : Infinity;
    const indexed = stretches <= 0
      ? []
      : this.#needed > MATCH
      ? this.#starts.slice(0, 1)
      : this.#starts;
    this.#table = new Uint16Array(
      2 ** Math.ceil(Math.log2(2 + 3 * (indexed.length && indexed.length * this.#stride))),
    );
    indexed.forEach((bytes, number) => this.#index(bytes, number));
  }

  #index(bytes: Uint8Array, number: number): void {
    const table = this.#table;
    for (let end = MATCH; end < MATCH + this.#stride && end <= bytes.length; end++) {
      let slot = keyBefore(bytes, end) & table.length - 1;
      while (table[slot]) slot = slot + 1 & table.length - 1;
      table[slot] = number << 10 | end;
    }
  }

  /**
   * Looks up the stretch that ends at a place. What follows it is at `after` in the chunk at hand.
   */
  #probe(bytes: Uint8Array, end: number, chunk: Uint8Array, after: number): void {
    const table = this.#table;
    for (let slot = keyBefore(bytes, end); table[slot &= table.length - 1]; slot++) {
      const start = this.#starts[table[slot] >> 10];
      const next = table[slot] & 1023;
      if (start[next - 1] !== bytes[end - 1]) continue;
      if (!areEqual(bytes, end - MATCH, start, next - MATCH, MATCH)) continue;
      const match = { next, left: this.#needed - MATCH };
      if (this.#follows(match, chunk, after) && this.#followed.length < MOST_FOLLOWED) {
        this.#followed.push(match);
      }
    }
  }

  /** Whether a match goes on to the end of a chunk. Throws once it is long enough. */
  #follows(match: { next: number; left: number }, chunk: Uint8Array, at: number): boolean {
    for (; match.left > 0 && at < chunk.length; match.left--) {
      if (chunk[at++] !== this.#seed[match.next++]) return false;
    }
    if (match.left > 0) return true;
    throw dependence("the seed begins with bits that are also in the input");
  }

  /** At the very start even a short seed shows, since there is only one place to compare. */
  #compareFirst(): void {
    for (const start of this.#starts) {
      const length = Math.min(this.#first.length, start.length);
      if (8 * length < MARGIN || !areEqual(this.#first, 0, start, 0, length)) continue;
      throw dependence("the seed begins with the same bits as the input");
    }
  }

  /**
   * Makes a new search ready for a place in a stream. Returns the earlier place from which it needs
   * the stream's bits.
   */
  skipTowards(position: number): number {
    const seen = Math.floor(position / 8) - this.#needed;
    return 8 * (this.#seen = seen < this.#first.length ? 0 : seen);
  }

  /** Takes more of the source. */
  add(chunk: Chunk): void {
    this.#isShifted ||= chunk.bits % 8 !== 0;
    for (let at = 0; this.#isShifted && at < chunk.bits; at += 8) {
      const count = Math.min(8, chunk.bits - at);
      this.#joined.write(chunk.bytes[at / 8] >> 8 - count, count);
    }
    const { bytes: all, bits } = this.#isShifted ? this.#joined.take() : chunk;
    const bytes = bits === 8 * all.length ? all : all.subarray(0, bits / 8);
    const [seen, latest, stride] = [this.#seen, this.#latest, this.#stride];
    this.#seen += bytes.length;
    if (seen < this.#first.length) {
      this.#first.set(chunk.bytes.subarray(0, this.#first.length - seen), seen);
      if (seen + chunk.bytes.length >= this.#first.length) this.#compareFirst();
    }
    if (this.#followed.length > 0) {
      this.#followed = this.#followed.filter((match) => this.#follows(match, bytes, 0));
    }
    const count = Math.min(MATCH, bytes.length);
    for (let i = 0; i < count; i++) latest[MATCH + i] = bytes[i];
    for (let end = stride - seen % stride; end <= bytes.length; end += stride) {
      if (end >= MATCH) this.#probe(bytes, end, bytes, end);
      else if (seen + end >= MATCH) this.#probe(latest, MATCH + end, bytes, end);
    }
    for (let i = 0; i < MATCH; i++) {
      latest[i] = count < MATCH ? latest[count + i] : bytes[bytes.length - MATCH + i];
    }
  }

  /** A seed may begin after the last probe of a block, whose output must not go out. */
  endBlock(): void {
    if (this.#seen >= MATCH) this.#probe(this.#latest, MATCH, this.#latest, Infinity);
  }

  /** Forgets the seed and the source. */
  clear(): void {
    for (const bytes of [...this.#starts, this.#first, this.#latest]) bytes.fill(0);
    this.#table.fill(0);
    this.#joined.clear();
  }
}
