/**
 * How long the engine takes on one core. It picks methods and worker counts by these estimates, and
 * `params` prints them. The bits never depend on them. bench/calibrate.ts measures the figures.
 */
import {
  type AnyPlan,
  bitsPerSet,
  familyOf,
  type HashPlan,
  hasTable,
  type RazPlan,
  type SamplePlan,
  type UniversalPlan,
} from "../base/types/plan.ts";
import { fieldCosts, kernelForField } from "./field/costs.ts";
import type { Part } from "./job.ts";
import { LANES, MOST_BYTES, roundUp } from "./machine.ts";
import { setsOf } from "./polynomial_hashing/hash.ts";
import { chooseMethod, type Method } from "./polynomial_hashing/method.ts";
import { columnsOf } from "./product/hashes.ts";
import { RAZ_BUFFERS, razSteps } from "./product/raz.ts";
import { chooseTiling, type Tiling, wayOn } from "./product/tiling.ts";
import { batchOutputs } from "./sampling/bucketed.ts";
import { MOST_DIRECT_BITS } from "./sampling/direct.ts";
import { TILE } from "./sampling/reads.ts";

const SECONDS = {
  /** Setting up and clearing for one range. */
  range: 200e-6,
  /** One sub-seed bit of one output. */
  subSeedBit: 0.09e-9,
  /** One plane of a value, masked for one output bit of 128 sets. */
  maskPlane: 0.7e-9,
  /** One bit of a square of `raz`. */
  squaredBit: 0.04e-9,
  /** One read of a short source. */
  directRead: 3.3e-9,
  /** Filing and doing one read of a long source. */
  filedRead: 7e-9,
  /** Fetching one bit of the source for a batch of reads. */
  fetchedBit: 0.02e-9,
  /** One step of one walk, on a grid whose side is or is not a power of two. */
  wrappingStep: 0.4e-9,
  reducingStep: 1.6e-9,
};

/** What each member of a crew needs to be busy: so much of a vector of slabs, or of a long product. */
const CREW_SLAB_BYTES = 2 ** 17;
const CREW_COEFFICIENTS = 2 ** 22;

/** About the memory that loading the native kernel takes. */
const LOADING_BYTES = 2 ** 22;
/** Planning a run, and each block of a stream, asks for the same few methods and tilings again. */
const methods = new Map<string, Method>();
const tilings = new Map<string, Tiling>();
const MOST_KEPT = 64;

function kept<Value>(known: Map<string, Value>, parts: unknown[], choose: () => Value): Value {
  const key = parts.join();
  if (known.size === MOST_KEPT) known.clear();
  if (!known.has(key)) known.set(key, choose());
  return known.get(key)!;
}

/** The method for a part of polynomial hashing. */
export function methodFor(plan: HashPlan, part: Part): Method {
  const { fieldBits, modulus } = plan.extractor;
  const { memory = Infinity, kernel = "wasm", members = 1 } = part;
  const sets = setsOf(plan, part);
  const s = Math.ceil((part.piece?.bits ?? plan.inputBits) / fieldBits);
  const count = Math.max(1, sets.to - sets.from);
  return kept(methods, [modulus, s, count, memory, kernel, members], () => {
    const method = chooseMethod(fieldBits, fieldCosts(modulus), s, count, memory, members);
    if (kernelForField(modulus, kernel) === "wasm") return method;
    // A job should need no more memory on the native kernel, although it rounds elements up to words.
    const allowed = Math.min(memory, Math.max(LOADING_BYTES, method.bytes - LOADING_BYTES));
    return chooseMethod(fieldBits, fieldCosts(modulus, kernel), s, count, allowed, members);
  });
}

/** The tiling for a part of a universal hash, or for each product of `raz`. */
export function tilingFor(plan: UniversalPlan, part: Part): Tiling {
  const { from, to } = columnsOf(plan, part);
  const L = familyOf(plan).raz?.extractor.degree;
  const memory = Math.min(MOST_BYTES, part.memory ?? Infinity) - RAZ_BUFFERS * (L ?? 0) / 8;
  const [height, width] = [L ?? Math.max(1, part.to - part.from), L ?? Math.max(1, to - from)];
  const way = wayOn(part.kernel);
  return kept(
    tilings,
    [way, height, width, memory],
    () => chooseTiling(way, false, height, width, memory),
  );
}

function razSeconds(plan: RazPlan, part: Part): number {
  const { products, squares } = razSteps(plan.extractor);
  return products * tilingFor(plan, part).seconds +
    (products + squares) * plan.extractor.degree * SECONDS.squaredBit;
}

function hashingSeconds(plan: HashPlan, part: Part): number {
  const l = plan.extractor.fieldBits;
  const sets = setsOf(plan, part);
  const slabs = Math.ceil((sets.to - sets.from) / LANES);
  const shifts = part.piece ? 0.7 * Math.log2(1 + plan.inputBits / l) : 0;
  const { productSeconds, turning } = fieldCosts(plan.extractor.modulus, part.kernel);
  return (methodFor(plan, part).products + slabs * (shifts + 3 * turning)) * productSeconds +
    slabs * bitsPerSet(plan) * l * SECONDS.maskPlane;
}

function samplingSeconds({ inputBits, extractor }: SamplePlan, count: number): number {
  const { samples } = extractor;
  const direct = inputBits <= MOST_DIRECT_BITS;
  const batches = direct ? 1 : Math.ceil(count / batchOutputs(inputBits, samples));
  let perSample = direct ? SECONDS.directRead : SECONDS.filedRead;
  if (extractor.kind === "lu") {
    const wraps = Number.isInteger(Math.log2(extractor.side));
    perSample += extractor.stride * (wraps ? SECONDS.wrappingStep : SECONDS.reducingStep);
  }
  return roundUp(count, LANES) * samples * perSample + batches * inputBits * SECONDS.fetchedBit;
}

/** Gathering one bit of a sub-seed from a table, and reading one bit in a module. */
const GATHER_SECONDS = 2e-9;
const OWN_BIT_SECONDS = 5e-9;

/**
 * How many members of a crew a part can keep busy. Only the trees of polynomial hashing and the
 * native kernel's long product can be shared.
 */
export function busyMembers(plan: AnyPlan, part: Part): number {
  const { hash, universal } = familyOf(plan);
  const { members = 1 } = part;
  if (members === 1) return 1;
  const shareable = hash
    ? fieldCosts(hash.extractor.modulus, part.kernel).slabBytes *
      2 ** (methodFor(hash, part).shape?.slabBits ?? 0) / CREW_SLAB_BYTES
    : universal && tilingFor(universal, part).layout === "words"
    ? 2 ** tilingFor(universal, part).depth / CREW_COEFFICIENTS
    : 1;
  return Math.max(1, Math.min(members, Math.floor(shareable)));
}

/** The seconds for a part of one source's output. */
export function partSeconds(plan: AnyPlan, part: Part): number {
  return workSeconds(plan, part) / busyMembers(plan, part);
}

function workSeconds(plan: AnyPlan, part: Part): number {
  const { hash, sample, raz } = familyOf(plan);
  if (!plan.design) {
    return SECONDS.range + (raz ? razSeconds(raz, part) : tilingFor(plan, part).seconds);
  }
  if (!hash && !sample) {
    // Nothing is known of a module's speed. It is taken to read its source and its sub-seed once.
    return (part.to - part.from) * OWN_BIT_SECONDS * (plan.inputBits + plan.design.setSize);
  }
  const sets = setsOf(plan, part);
  return SECONDS.range +
    (sets.to - sets.from) * plan.design.setSize *
      (hasTable(plan) ? GATHER_SECONDS : SECONDS.subSeedBit) +
    (hash ? hashingSeconds(hash, part) : samplingSeconds(sample!, part.to - part.from));
}

/** About the most memory that the engine takes for a part. */
export function partBytes(plan: AnyPlan, part: Part): number {
  const { hash, sample, universal, raz } = familyOf(plan);
  if (raz) return tilingFor(raz, part).bytes + RAZ_BUFFERS * raz.extractor.degree / 8;
  if (universal) return tilingFor(universal, part).bytes;
  if (hash) return methodFor(hash, part).bytes;
  if (!sample) return 0;
  const { inputBits, extractor: { samples } } = sample;
  if (inputBits <= MOST_DIRECT_BITS) return inputBits / 8;
  // An entry has 4 bytes, and the buckets some room to spare.
  return 4.5 * samples *
    Math.min(batchOutputs(inputBits, samples), roundUp(part.to - part.from, TILE));
}
