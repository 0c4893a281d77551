/**
 * `deno task calibrate`: the cost model beside measurements on one core. Where a ratio is far from the
 * others, the figure in lib/engine/cost.ts or lib/engine/sliced/product_cost.ts that it rests on is stale.
 */
import { blockCosts, methodFor, partSeconds } from "../lib/engine/cost.ts";
import { Machine } from "../lib/engine/machine.ts";
import { MATRIX_BATCH } from "../lib/engine/matrix.ts";
import { productSeconds, shortProductShare } from "../lib/engine/sliced/product_cost.ts";
import { SlicedField } from "../lib/engine/sliced/sliced_field.ts";
import { irreducibleModulus } from "../lib/fields/modulus.ts";
import { familyOf } from "../lib/types/plan.ts";
import { makePlan, type PlanOptions } from "../mod.ts";
import { medianSeconds, warmSeconds, WORKLOADS } from "./workloads.ts";

function report(name: string, measured: number, modelled: number): void {
  console.log(
    `${name.padEnd(56)} ${measured.toExponential(2)} s, ${
      (measured / modelled).toFixed(2)
    } times the model`,
  );
}

for (
  const [l, length] of [
    [32, 32],
    [59, 59],
    [120, 120],
    [120, 8],
    [120, 30],
    [171, 171],
    [256, 256],
    [1024, 1024],
  ]
) {
  const field = new SlicedField(new Machine(), irreducibleModulus(l));
  const [a, b, twiddle] = [0, 1, 2].map(() => field.slab());
  const seconds = await medianSeconds(() => {
    for (let i = 0; i < 1000; i++) field.machine.kernels.butterfly(a, b, twiddle, length);
  });
  report(
    `a product of slabs, ${l} by ${length} bits`,
    seconds / 1000,
    productSeconds(l) * shortProductShare(length, l),
  );
}

const jobs: [number, number, PlanOptions["extractor"]][] = [
  [2 ** 12, 1024, "rsh"],
  [2 ** 14, 128, "rsh"],
  [2 ** 14, 4096, "rsh"],
  [2 ** 16, 2 ** 15, "rsh"],
  [2 ** 20, 2 ** 18, "rsh"],
  [2 ** 24, 8, "rsh"],
  [2 ** 24, 64, "rsh"],
  [2 ** 24, 4096, "rsh"],
  [2 ** 22, 2 ** 16, "xor"],
  [2 ** 30, 2 ** 19, "xor"],
  [2 ** 22, 2 ** 14, "lu"],
  [4e6, 2 ** 14, "lu"],
];
for (const [inputBits, outputBits, extractor] of jobs) {
  const options = { inputBits, minEntropy: 0.99 * inputBits, outputBits, extractor, error: 1e-6 };
  const plan = makePlan(options);
  const { hash } = familyOf(plan);
  const method = hash
    ? (methodFor(hash, { from: 0, to: outputBits }).shape ? " by trees" : " by giant steps")
    : "";
  report(
    `${extractor}${method}, n = ${inputBits}, m = ${outputBits}`,
    await warmSeconds({ options }, 0),
    partSeconds(plan, { from: 0, to: outputBits }),
  );
}

const { options } = WORKLOADS.stream;
const { batch, build } = blockCosts(makePlan(options));
for (const batches of [1, 32]) {
  const streamBytes = batches * MATRIX_BATCH * options.inputBits / 8;
  report(
    `a matrix, built and used ${batches} times`,
    await warmSeconds({ options, streamBytes }, 0),
    build + batches * batch,
  );
}
