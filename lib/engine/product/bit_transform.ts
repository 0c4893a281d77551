/**
 * A Frobenius additive FFT: from 2^k coefficients in GF(2) to the values at the roots of s_k + 1, which
 * are v_k plus the span of v_0 .. v_(k-1). It follows Li, Chen, Kuo, Cheng and Yang (ISSAC 2018), on the tower of
 * tower.ts and in the basis of basis.ts.
 *
 * Identities: at depth d, f = f0 + s_(k-d) f1, and s_(k-d) is t on one half of the points that are left
 * and t + 1 on the other. Where d is a power of two, t leaves the field so far and the halves are
 * conjugate, so one is enough: the two outputs of the butterfly are then its two coordinates. Hence a
 * spectrum has as many bits as its polynomial.
 *
 * A linear form y on polynomials is a weighted sum of their values. Its weights come from the transpose of
 * the inverse, which on y in reverse order is the same transform with t + 1 for t. Multiplying them by the
 * spectrum of x gives those of the form z -> y(x z), whose coefficients are the middle of the product.
 */
import type { Steps } from "../../base/steps.ts";
import { LANES, type Machine, PLANE } from "../machine.ts";
import {
  basisSteps,
  changeBasis,
  type Direction,
  DIRECTIONS,
  FAR_BITS,
  type Step,
} from "./basis.ts";
import { type Arrangement, gapOf, Layers, outerDepths, SLAB } from "./layers.ts";
import { CELL_BITS, type Transform } from "./transform.ts";

/** These are taken while the planes are put into slabs. */
const FIRST_LAYERS = 4;
/** Packed, the last layers join bits of two planes. They wait until seven other bits have become lanes. */
const LATE_DEPTHS = 8;
const LATE_STEPS = basisSteps(LATE_DEPTHS, FAR_BITS / (8 * SLAB));
const SCRATCH_BYTES = LANES * (PLANE + SLAB);

/** Transforms of one size. */
export class BitTransform implements Transform {
  /** N = 2^k. */
  readonly #size: number;
  readonly multipliesInPlace = false;
  /** The bytes of a polynomial, and of a spectrum. */
  readonly bytes: number;
  readonly #spare: number;
  readonly machine: Machine;
  readonly #depth: number;
  readonly #cellBits: number;
  readonly #layers: Layers;
  readonly #early: Arrangement;
  readonly #late?: Arrangement;
  readonly #scratch: number;
  readonly #steps = new Map<number, Step[]>();

  constructor(machine: Machine, layout: "sliced" | "packed", depth: number) {
    const slabs = outerDepths(depth);
    this.machine = machine;
    this.#size = 2 ** depth;
    this.#depth = depth;
    this.#cellBits = CELL_BITS[layout];
    const bytes = this.bytes = this.#size * this.#cellBits / 8;
    this.#spare = this.allocate();
    this.#layers = new Layers(machine, depth);
    this.#early = { slabs, lanes: [], bytes };
    if (layout === "packed") {
      this.#late = { slabs: slabs.slice(7), lanes: slabs.slice(0, 7), bytes };
    }
    this.#scratch = machine.allocate(this.#late ? SCRATCH_BYTES : 0);
  }

  /** The odd cache lines keep two of them out of each other's sets. */
  allocate(): number {
    return this.machine.allocate(this.bytes + 5 * SLAB);
  }

  /** Where the coefficients go that `forward` is to make a spectrum of. */
  #inputOf(spectrum: number): number {
    return this.#late ? spectrum : this.#spare;
  }

  /** A polynomial of few coefficients has few in either basis. A form's first are at its end. */
  #changeBasis(at: number, length: number, direction: Direction): void {
    const bits = Math.max(LATE_DEPTHS, Math.ceil(Math.log2(length)));
    const bytes = 2 ** bits * this.#cellBits / 8;
    const steps = this.#steps.get(bits) ??
      basisSteps(bits, FAR_BITS / this.#cellBits).filter(({ h }) =>
        !this.#late || h >= 2 ** LATE_DEPTHS
      );
    this.#steps.set(bits, steps);
    const start = direction === "polynomial" ? at : at + this.bytes - bytes;
    changeBasis(this.machine, start, bytes, this.#cellBits, steps, direction);
  }

  *#butterflies(at: number, arrangement: Arrangement, direction: Direction): Steps {
    const early = this.#depth - (this.#late ? LATE_DEPTHS : 0);
    const [first, last] = arrangement === this.#early
      ? [FIRST_LAYERS + 1, early]
      : [early + 1, this.#depth];
    for (let i = 0; i <= last - first; i++) {
      this.#layers.apply(at, arrangement, direction === "back" ? last - i : first + i, direction);
      if (this.bytes >= 2 ** 22) yield 0;
    }
  }

  polynomial(spectrum: number, length: number, write: (at: number) => void): Steps {
    this.machine.clear(this.#inputOf(spectrum), this.bytes);
    write(this.#inputOf(spectrum));
    return this.#forward(spectrum, "polynomial", length);
  }

  form(weights: number, count: number, write: (at: number) => void): Steps {
    const { machine } = this;
    const first = this.#inputOf(weights) + (this.#size - count) * this.#cellBits / 8;
    machine.clear(this.#inputOf(weights), this.bytes);
    write(this.#late ? first : weights);
    // Every lane gets the same diagonals.
    const { bytes, words } = machine;
    for (let i = 0, at = first / 4; !this.#late && i < count; i++, at += 4) {
      words[at] =
        words[at + 1] =
        words[at + 2] =
        words[at + 3] =
          -(bytes[weights + (i >> 3)] >> (i & 7) & 1);
    }
    return this.#forward(weights, "form", this.#size);
  }

  *#forward(spectrum: number, direction: "polynomial" | "form", length: number): Steps {
    const { machine, bytes } = this;
    const input = this.#inputOf(spectrum);
    const early = this.#late ? this.#spare : spectrum;
    this.#changeBasis(input, length, direction);
    machine.kernels.firstLayers(early, input, bytes, DIRECTIONS.indexOf(direction));
    yield* this.#butterflies(early, this.#early, direction);
    if (!this.#late) return;
    machine.kernels.turnSlabs(spectrum, early, bytes, this.#scratch, 0);
    changeBasis(machine, spectrum, bytes, 8 * SLAB, LATE_STEPS, direction);
    yield* this.#butterflies(spectrum, this.#late, direction);
  }

  *back(spectrum: number, length: number): Steps<number> {
    const { machine, bytes } = this;
    const output = this.#inputOf(spectrum);
    const early = this.#late ? this.#spare : spectrum;
    if (this.#late) {
      yield* this.#butterflies(spectrum, this.#late, "back");
      changeBasis(machine, spectrum, bytes, 8 * SLAB, LATE_STEPS, "back");
      machine.kernels.turnSlabs(spectrum, early, bytes, this.#scratch, 1);
    }
    yield* this.#butterflies(early, this.#early, "back");
    machine.kernels.firstLayers(early, output, bytes, DIRECTIONS.indexOf("back"));
    this.#changeBasis(output, length, "back");
    return output + bytes - length * this.#cellBits / 8;
  }

  forget(): void {
    this.machine.clear(this.#spare, this.bytes);
    if (this.#late) this.machine.clear(this.#scratch, SCRATCH_BYTES);
  }

  multiplyAdd(sum: number, weights: number, spectrum: number): void {
    const gap = gapOf(this.#late ?? this.#early);
    this.machine.kernels.multiplySpectra(sum, spectrum, weights, this.bytes, gap);
  }
}
