/** What the operations of a field cost on each kernel. bench/calibrate.ts measures the figures. */
import { type Kernel, type Variant, VARIANTS } from "../../native/variants.ts";
import { LANES, PLANE, roundUp } from "../machine.ts";
import { slabShape } from "./slab_shape.ts";

/** The sizes and costs of one field on one kernel. All costs but the first are in products of slabs. */
export interface FieldCosts {
  readonly slabBytes: number;
  /** The bytes that a slab takes in a `Table`. */
  readonly tableSlabBytes: number;
  readonly productSeconds: number;
  /** A butterfly whose factor has only so many bits. */
  butterfly(length: number): number;
  /** Adding or copying a slab. */
  readonly addition: number;
  /** Filling a slab from the source or from a `Table`. */
  readonly fetching: number;
  /** Trading the lanes of a slab with another, and back. */
  readonly laneTrade: number;
  /** Setting up one layer of an FFT. */
  readonly layerSetup: number;
  /** Turning a slab into planes or back. */
  readonly turning: number;
}

/** The widest field that the native kernel has room for. */
const MOST_NATIVE_BITS = 4096;

/** The kernel that does the arithmetic in a field when `kernel` is on offer. */
export function kernelForField([degree, second]: readonly number[], kernel: Kernel): Kernel {
  // The native kernel's reduction needs the rest of the modulus to be at most half as long.
  return degree <= MOST_NATIVE_BITS && 2 * second <= degree + 1 ? kernel : "wasm";
}

function slicedCosts(degree: number): FieldCosts {
  const { planes } = slabShape(degree);
  return {
    slabBytes: planes * PLANE,
    tableSlabBytes: Math.max(planes, roundUp(degree, 32)) * PLANE,
    productSeconds: 90e-9 + 4.2e-6 * (degree / 120) ** 1.65,
    butterfly: (length) =>
      length === 0 ? 0.03 : Math.min(1, (Math.max(length, 12) / degree) ** 0.6),
    addition: 0,
    fetching: 0.25,
    laneTrade: 0.1,
    layerSetup: 0.3,
    turning: 0,
  };
}

function nativeCosts([degree, second, third]: readonly number[], variant: Variant): FieldCosts {
  const words = Math.ceil(degree / 64);
  const terms = third ? 3 : 1;
  const inRegisters = words <= 6 && second < 64;
  const { slowness } = VARIANTS[variant];
  const nanoseconds = (factorWords: number): number => {
    const whole = degree % 64 === 1 && words > 1 && words <= 4 ? words - 1 : words;
    const multiplications = factorWords < words ? whole * factorWords : whole * (whole + 1) / 2;
    const reduction = words * (inRegisters ? 25 + 15 * terms : 60 + 40 * terms);
    return 30 + slowness * ((words <= 6 ? 50 : 110) * multiplications + reduction);
  };
  const product = nanoseconds(words);
  const addition = 25 * words / product;
  const shortOnes = (length: number): number =>
    words > 6 ? Math.ceil(length / 64) : inRegisters && length <= 64 ? 1 : words;
  return {
    slabBytes: 8 * LANES * words,
    tableSlabBytes: 8 * LANES * words,
    productSeconds: 1.35e-9 * product,
    butterfly: (length) =>
      length === 0 ? addition : Math.min(1, nanoseconds(shortOnes(length)) / product) + addition,
    addition,
    fetching: (100 + 150 * words) / product,
    laneTrade: 2 * addition,
    layerSetup: 150 / product + 3 * addition,
    turning: 250 * words / product,
  };
}

/** The costs of the field with this modulus when `kernel` is on offer. */
export function fieldCosts(modulus: readonly number[], kernel: Kernel = "wasm"): FieldCosts {
  const used = kernelForField(modulus, kernel);
  return used === "wasm" ? slicedCosts(modulus[0]) : nativeCosts(modulus, used);
}
