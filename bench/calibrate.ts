/**
 * `deno task calibrate`: the cost model beside measurements on one core. Where a ratio is far from the
 * others, the figure in lib/engine (cost.ts, stream_methods.ts, product/tiling.ts or
 * field/costs.ts) that it rests on is stale.
 */
import { familyOf } from "../lib/base/types/plan.ts";
import { irreducibleModulus } from "../lib/construction/fields/modulus.ts";
import { methodFor, partSeconds } from "../lib/engine/cost.ts";
import { fieldOn } from "../lib/engine/field/field_on.ts";
import { Machine } from "../lib/engine/machine.ts";
import { blockCosts } from "../lib/engine/stream_methods.ts";
import { usableKernels } from "../lib/native/load.ts";
import { makePlan, openRun, type PlanOptions } from "../mod.ts";
import { medianSeconds, noise, warmSeconds } from "./workloads.ts";

function report(name: string, measured: number, modelled: number): void {
  console.log(
    `${name.padEnd(56)} ${measured.toExponential(2)} s, ${
      (measured / modelled).toFixed(2)
    } times the model`,
  );
}

const FACTORS = [
  [59, 59],
  [118, 118],
  [120, 120],
  [120, 8],
  [146, 146],
  [190, 190],
  [190, 30],
  [212, 212],
  [256, 256],
  [338, 338],
  [1024, 1024],
];
for (const kernel of usableKernels()) {
  for (const [l, length] of FACTORS) {
    const field = fieldOn(new Machine(), irreducibleModulus(l), kernel);
    const [a, b, at] = [0, 1, 2].map(() => field.slab());
    const seconds = await medianSeconds(() => {
      for (let i = 0; i < 1000; i++) {
        field.butterflies(a, b, field.slabBytes, { at, length }, false);
      }
    });
    report(
      `${kernel}: a butterfly, ${l} by ${length} bits`,
      seconds / 1000,
      field.costs.productSeconds * field.costs.butterfly(length),
    );
  }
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
  for (const kernel of usableKernels().slice(0, hash ? 2 : 1)) {
    const part = { from: 0, to: outputBits, kernel };
    const method = hash ? (methodFor(hash, part).shape ? " by trees" : " by giant steps") : "";
    report(
      `${kernel}: ${extractor}${method}, n = ${inputBits}, m = ${outputBits}`,
      await warmSeconds({ options, kernel: kernel === "wasm" ? kernel : "native" }, 0),
      partSeconds(plan, part),
    );
  }
}

for (const kernel of usableKernels().slice(0, 2)) {
  const choice = kernel === "wasm" ? kernel : "native";
  for (const power of [18, 20, 22, 24, 26]) {
    const inputBits = 2 ** power;
    const options = { inputBits, minEntropy: inputBits / 2, extractor: "toeplitz" } as const;
    const plan = makePlan(options);
    report(
      `${kernel}: toeplitz, n = 2^${power}`,
      await warmSeconds({ options, kernel: choice }, 0),
      partSeconds(plan, { from: 0, to: plan.outputBits, kernel }),
    );
  }

  for (const extractor of ["rsh", "wide", "toeplitz"] as const) {
    const plan = makePlan({ inputBits: 2 ** 14, rate: 0.5, extractor });
    const { blocks, batch, build } = blockCosts(plan, { kernel }).method!;
    for (const batches of [1, 32]) {
      const source = noise(batches * blocks * plan.inputBits / 8);
      const stream = async (): Promise<void> => {
        const settings = { stream: true, workers: 0, check: false, kernel: choice } as const;
        await using run = await openRun(source, { plan, ...settings });
        await run.readable.pipeTo(new WritableStream());
      };
      report(
        `${kernel}: a stream of ${extractor}, ${batches} batches`,
        await medianSeconds(stream),
        build + batches * batch,
      );
    }
  }
}
