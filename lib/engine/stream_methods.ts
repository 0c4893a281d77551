/** The ways to put many blocks through one seed, and which suits a plan. */
import type { Steps } from "../base/steps.ts";
import {
  type AnyPlan,
  bitsPerSet,
  familyOf,
  type Plan,
  setCountOf,
  type UniversalPlan,
} from "../base/types/plan.ts";
import { routinesOf } from "../native/load.ts";
import type { Kernel, Variant } from "../native/variants.ts";
import { partSeconds } from "./cost.ts";
import { fieldCosts } from "./field/costs.ts";
import type { Job, Means } from "./job.ts";
import { LANES, type Machine, MOST_BYTES } from "./machine.ts";
import { Matrix, MATRIX_BATCH, matrixBytes } from "./matrix.ts";
import { wideDiagonals } from "./polynomial_hashing/rows.ts";
import { PackedHash, seedDiagonals, seededColumns } from "./product/hashes.ts";
import { halvingBytes, halvingFor, NativeHash } from "./product/native_hash.ts";
import { SlicedBlocks, slicedBytes } from "./product/sliced_blocks.ts";
import { chooseTiling, type Tiling, tilingOf, wayOn } from "./product/tiling.ts";
import { DEPTHS } from "./product/transform.ts";
import type { SubSeeds } from "./sub_seeds.ts";

const SECONDS = {
  /** One entry of the matrix, for a batch of blocks. */
  matrixEntry: {
    wasm: 0.33e-9,
    avx512: 0.03e-9,
    vpclmulqdq: 0.09e-9,
    avx2: 0.09e-9,
    pclmulqdq: 0.17e-9,
    pmull: 0.17e-9,
  },
  /** Turning one bit of 128 blocks into a plane, or back. */
  turnedPlane: 6e-9,
  /** One byte of the sums of a seed, for the native kernel. */
  seedSum: 3e-9,
};

/** A batch of many blocks may take this much of each worker's memory. */
const MOST_BATCH_BYTES = 160 * 2 ** 20;

/** What was made once from the seed. */
export interface Multiplier {
  build(): Steps;
  /** The outputs of a batch. Each block, and each output, starts a byte. */
  multiply(blocks: Uint8Array, count: number, output: Uint8Array): Steps;
}

/** A way, and its costs. */
export interface StreamMethod {
  /** The most blocks in a batch. */
  readonly blocks: number;
  /** The seconds for a batch, and for building. */
  readonly batch: number;
  readonly build: number;
  readonly bytes: number;
  /** Whether it runs on the native kernel. */
  readonly isNative?: boolean;
  start(machine: Machine, job: Job, subSeeds: SubSeeds): Multiplier;
}

/** The seconds for working out the weights of polynomial hashing, or the rows of another extractor. */
function rowSeconds(plan: Plan): number {
  const { hash } = familyOf(plan);
  if (!hash) return 3 * partSeconds(plan, { from: 0, to: plan.outputBits });
  return Math.ceil(setCountOf(plan) / LANES) *
    Math.ceil(plan.inputBits / hash.extractor.fieldBits) * 2 *
    fieldCosts(hash.extractor.modulus).productSeconds;
}

function byMatrix(plan: Plan, kernel: Kernel): StreamMethod {
  const batch = (plan.outputBits + MATRIX_BATCH) * plan.inputBits * SECONDS.matrixEntry[kernel];
  return {
    blocks: MATRIX_BATCH,
    batch,
    build: rowSeconds(plan) + batch / 4,
    bytes: matrixBytes(plan),
    isNative: kernel !== "wasm",
    start: (machine, _, subSeeds) => new Matrix(machine, plan, subSeeds, kernel),
  };
}

function bySlices(plan: AnyPlan, tiling: Tiling): StreamMethod {
  const { hash, universal } = familyOf(plan);
  return {
    blocks: LANES,
    batch: tiling.seconds + (plan.inputBits + plan.outputBits) * SECONDS.turnedPlane,
    build: tiling.build + (hash ? rowSeconds(hash) : 0),
    // The weights of `wide` are worked out for 128 sets, twice as many for each source bit, and turned.
    bytes: tiling.bytes + slicedBytes(plan) * (hash ? 2 : 1),
    start: (machine, { seed }, subSeeds) =>
      new SlicedBlocks(
        machine,
        plan,
        tiling,
        () =>
          hash
            ? wideDiagonals(machine, subSeeds, hash)
            : seedDiagonals(machine, universal!, seed, tiling),
      ),
  };
}

function* byKaratsuba(plan: UniversalPlan, variant: Variant): Generator<StreamMethod> {
  const halving = halvingFor(plan, variant);
  if (!halving) return;
  yield {
    blocks: halving.blocks,
    batch: halving.seconds,
    build: SECONDS.seedSum * halving.sumBytes,
    bytes: halvingBytes(plan, halving),
    isNative: true,
    start: (machine, { seed }) => new NativeHash(machine, plan, seed, halving, routinesOf(variant)),
  };
}

/** The ways to weigh for a plan. */
export function* streamMethods(
  plan: AnyPlan,
  memory: number,
  kernel: Kernel = "wasm",
): Generator<StreamMethod> {
  const { inputBits: n, outputBits: m } = plan;
  // These need not be linear in the source, so there is nothing to make once from the seed.
  if (familyOf(plan).raz ?? familyOf(plan).module) return;
  if (plan.design) {
    yield byMatrix(plan, kernel);
    const columns = familyOf(plan).hash?.extractor.fieldBits;
    const rows = bitsPerSet(plan);
    if (!columns || rows === 1) return;
    const depth = Math.max(DEPTHS.sliced[0], Math.ceil(Math.log2(rows + columns)));
    return yield bySlices(
      plan,
      tilingOf({ layout: "sliced", depth, rows, columns, keeps: true }, m, n),
    );
  }
  if (kernel !== "wasm") yield* byKaratsuba(plan, kernel);
  const room = Math.min(MOST_BATCH_BYTES, memory) - slicedBytes(plan);
  yield bySlices(plan, chooseTiling("sliced", true, m, seededColumns(plan), room));
  const tiling = chooseTiling(
    wayOn(kernel),
    true,
    m,
    seededColumns(plan),
    Math.min(MOST_BYTES, memory),
  );
  yield {
    ...tiling,
    blocks: 1,
    isNative: kernel !== "wasm",
    batch: tiling.seconds,
    start: (machine, { seed }) => new PackedHash(machine, plan, seed, { from: 0, to: m }, tiling),
  };
}

/** The seconds for one block by itself, and the fastest way that beats it in a worker with so much memory. */
export function blockCosts(
  plan: AnyPlan,
  { memory = Infinity, kernel }: Means = {},
): { block: number; method?: StreamMethod } {
  const block = partSeconds(plan, { from: 0, to: plan.outputBits, memory, kernel });
  const each = ({ batch, blocks }: StreamMethod): number => batch / blocks;
  const [method] = [...streamMethods(plan, memory, kernel)]
    .filter(({ bytes, blocks }) =>
      bytes <= Math.min(memory, blocks > 1 ? MOST_BATCH_BYTES : MOST_BYTES)
    )
    .sort((a, b) => each(a) - each(b));
  return method && each(method) < block ? { block, method } : { block };
}
