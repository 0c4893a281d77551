/** The field on the WebAssembly kernel, where a slab is one plane for each bit (see kernels/field.ts). */
import { type Machine, PLANE } from "../machine.ts";
import { fieldCosts } from "./costs.ts";
import { type Constant, Field, type RunReader, type Table } from "./field.ts";
import { slabShape } from "./slab_shape.ts";

/** The bytes of 32 planes, which `transpose` turns into one 32-bit word for each lane. */
const SQUARE = 32 * PLANE;

/** A machine serves one such field at a time. */
export class SlicedField extends Field {
  /** Where the kernels keep an unreduced product. It has room for 64 more planes than a slab. */
  readonly wide: number;
  /** The 32-bit words of an element. */
  readonly #words: number;

  constructor(machine: Machine, modulus: readonly number[]) {
    super(machine, modulus, fieldCosts(modulus, "wasm"));
    const [degree, a, b = 0, c = 0] = modulus;
    const { base, planes } = slabShape(degree);
    this.#words = Math.ceil(degree / 32);
    this.wide = machine.allocate(2 * this.slabBytes + 64 * PLANE);
    const scratch = machine.allocate(4 * this.slabBytes);
    machine.kernels.setField(degree, a, b, c, planes, base, this.wide, scratch);
  }

  bytesOfBits(length: number): number {
    return length * PLANE;
  }

  protected fill(slab: number, value: bigint): void {
    const digits = value.toString(2);
    for (let j = 0, at = slab / 4; j < digits.length; j++, at += 4) {
      if (digits[digits.length - 1 - j] === "1") this.machine.words.fill(-1, at, at + 4);
    }
  }

  add(out: number, a: number, bytes: number): void {
    this.machine.kernels.add(out, a, bytes);
  }

  addLanes(out: number, a: number, bytes: number, ones: number, zeros: number, by: number): void {
    this.machine.kernels.addLanes(out, a, bytes, ones, zeros, by);
  }

  swapLanes(a: number, b: number, bytes: number, bit: number): void {
    this.machine.kernels.swapLanes(a, b, bytes, bit);
  }

  multiply(out: number, a: number, b: number, bytes = this.slabBytes): void {
    for (let i = 0; i < bytes; i += this.slabBytes, this.products++) {
      this.machine.kernels.multiply(out + i, a + i, b + i, this.degree);
    }
  }

  square(out: number, a: number): void {
    this.machine.kernels.square(out, a);
  }

  scale(at: number, factor: Constant, bytes = this.slabBytes): void {
    for (let i = at; i < at + bytes; i += this.slabBytes) {
      this.machine.kernels.multiply(i, i, factor.at, factor.length);
    }
  }

  butterflies(a: number, b: number, bytes: number, t: Constant, inverse: boolean): void {
    const { kernels } = this.machine;
    for (let i = 0; i < bytes; i += this.slabBytes) {
      if (inverse) kernels.inverseButterfly(a + i, b + i, t.at, t.length);
      else kernels.butterfly(a + i, b + i, t.at, t.length);
    }
  }

  fromPlanes(slab: number, planes: number): void {
    this.machine.copy(slab, planes, this.degree * PLANE);
  }

  toPlanes(slab: number): number {
    return slab;
  }

  runReader(window: number, bytes: number, starts: number, lowBitFirst: boolean): RunReader {
    const { machine: { kernels }, degree } = this;
    const planes = this.machine.allocate(SQUARE * this.#words);
    return {
      prepare: () => kernels.reverseBits(window, bytes),
      read: (slab, offset) => {
        kernels.sliceRuns(planes, window, starts, offset, this.#words);
        if (lowBitFirst) this.fromPlanes(slab, planes);
        else kernels.copyPlanes(slab, PLANE, planes + (degree - 1) * PLANE, -PLANE, degree);
      },
    };
  }

  /** Sealing turns each slab into whole words (a "staged slab" in kernels/runs.ts), in the same memory. */
  table(slabBits: number): Table {
    const { machine, slabBytes, costs: { tableSlabBytes: pitch } } = this;
    const words = this.#words;
    const at = machine.allocateCommon(pitch * 2 ** slabBits);
    const planes = machine.allocate(pitch);
    return {
      vector: { at, slabBits },
      seal: () => {
        // A staged slab may be larger. So they move up from the last, in rounds that overwrite none that is still needed.
        for (let end = 2 ** slabBits, start; end > 0; end = start) {
          start = pitch > slabBytes ? Math.min(end - 1, Math.ceil(end * slabBytes / pitch)) : 0;
          for (const index of machine.items(end - start)) {
            const slab = start + index;
            machine.copy(planes, at + slab * slabBytes, slabBytes);
            for (let i = 0; i < SQUARE * words; i += SQUARE) {
              machine.kernels.transpose(at + slab * pitch + i, planes + i, PLANE);
            }
          }
        }
      },
      read: (target, slab, height, first) => {
        const { sliceElements } = machine.kernels;
        sliceElements(planes, at, pitch, slabBits, first, target.slabBits, slab, height, words);
        this.fromPlanes(target.at + slab * slabBytes, planes);
      },
    };
  }
}
