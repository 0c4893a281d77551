/** The source as the coefficients of a polynomial, moved into slabs. Which bytes it touches is public. */
import { bytesFor, type Chunk, copyBits } from "../../base/bits.ts";
import type { Steps } from "../../base/steps.ts";
import type { Convention } from "../../base/types/convention.ts";
import type { Field, RunReader, Vector } from "../field/field.ts";
import { copySource, LANES, PLANE, roundUp } from "../machine.ts";

/** About how much of the source is fetched at once. */
const WINDOW_BYTES = 2 ** 18;

/** Some bits of the source that start at an element, and end at one or with the source. */
export class Coefficients {
  /** s, the number of coefficients. */
  readonly count: number;
  readonly #field: Field;
  readonly #convention: Convention;
  readonly #source: Chunk;
  /** The slabs whose coefficients the window holds. */
  readonly #batch: number;
  /** The room in the window for one lane's share of those. */
  readonly #pitch: number;
  readonly #window: number;
  readonly #starts: number;
  readonly #runs: RunReader;

  constructor(field: Field, convention: Convention, source: Chunk) {
    const { machine, degree } = field;
    this.count = Math.ceil(source.bits / degree);
    this.#field = field;
    this.#convention = convention;
    this.#source = source;
    this.#batch = Math.ceil(Math.min(this.count / LANES, WINDOW_BYTES / PLANE / degree));
    this.#pitch = roundUp(this.#batch * degree / 8 + 2, PLANE);
    this.#window = machine.allocate(LANES * this.#pitch + PLANE);
    this.#starts = machine.allocate(4 * LANES);
    this.#runs = field.runReader(
      this.#window,
      LANES * this.#pitch,
      this.#starts,
      convention.lowBitFirst,
    );
  }

  /** The bits from one coefficient in the window to that of the next power. */
  get #step(): number {
    return this.#convention.constantTermFirst ? this.#field.degree : -this.#field.degree;
  }

  /**
   * Copies `length` coefficients from that of Y^power on, with zeros for those past the last. Returns
   * the bit of the window where that first one begins.
   */
  #fetch(place: number, power: number, length: number): number {
    const { machine, degree } = this.#field;
    const { bytes, bits } = this.#source;
    const start = degree * (this.#step > 0 ? power : this.count - power - length);
    const first = Math.floor(start / 8);
    const size = bytesFor(start + length * degree) - first;
    const at = this.#window + place;
    const missing = Math.min(size, Math.max(0, -first));
    machine.clear(at, missing);
    copySource(machine, at + missing, size - missing, bytes, bits, Math.max(0, first));

    const lastStart = (this.count - 1) * degree;
    if (
      !this.#convention.padsLastElement && lastStart >= start && lastStart < start + length * degree
    ) {
      // A short last element is its value, so its zeros come first.
      const run = machine.bytes.subarray(at, at + size);
      const from = lastStart - 8 * first;
      run[from >> 3] &= 0xff00 >> from % 8;
      run.fill(0, (from >> 3) + 1);
      copyBits(run, from + lastStart + degree - bits, bytes, lastStart, bits - lastStart);
    }
    return 8 * place + start - 8 * first + (this.#step > 0 ? 0 : (length - 1) * degree);
  }

  #setStart(lane: number, bit: number): void {
    this.#field.machine.words[this.#starts / 4 + (lane & 31) * 4 + (lane >> 5)] = bit;
  }

  /** Fills a slab with the coefficients `powers` on from the lanes' starts. */
  #slice(slab: number, powers: number): void {
    this.#runs.read(slab, powers * this.#step);
  }

  /** Fills a vector with the coefficients from that of Y^first on. */
  *load({ at, slabBits }: Vector, first: number): Steps {
    const { slabBytes, products } = this.#field;
    const slabs = 2 ** slabBits;
    for (const batch of this.#field.machine.items(Math.ceil(slabs / this.#batch))) {
      const done = batch * this.#batch;
      const length = Math.min(this.#batch, slabs - done);
      for (let lane = 0; lane < LANES; lane++) {
        this.#setStart(lane, this.#fetch(lane * this.#pitch, first + lane * slabs + done, length));
      }
      this.#runs.prepare();
      for (let i = 0; i < length; i++) this.#slice(at + (done + i) * slabBytes, i);
      yield products;
    }
  }

  /**
   * Fills a slab again and again, from the highest powers down, and yields each time. Each run of
   * `repeat` lanes gets one coefficient, the first run that of the lowest power.
   */
  *descending(slab: number, repeat: number): Generator<void> {
    const perSlab = LANES / repeat;
    for (let end = Math.ceil(this.count / perSlab); end > 0; end -= this.#batch * repeat) {
      const first = Math.max(0, end - this.#batch * repeat);
      const start = this.#fetch(0, first * perSlab, (end - first) * perSlab);
      for (let lane = 0; lane < LANES; lane++) {
        this.#setStart(lane, start + Math.floor(lane / repeat) * this.#step);
      }
      this.#runs.prepare();
      for (let i = end - first - 1; i >= 0; i--) yield this.#slice(slab, i * perSlab);
    }
  }
}
