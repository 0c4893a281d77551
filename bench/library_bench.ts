/** `deno bench -R`: the library's functions, in under a minute. The long workloads are in `deno task bench`. */
import { workersAllowed } from "../lib/base/workers/threads.ts";
import { ENGINE } from "../lib/engine/workers/worker.ts";
import {
  extract,
  makeDesign,
  makePlan,
  makeSeed,
  openRun,
  overlapOf,
  writeDesign,
} from "../mod.ts";
import { fileOf, SOURCES } from "./sources.ts";
import { figure } from "./tables.ts";
import { noise } from "./workloads.ts";

if (!workersAllowed(ENGINE)) {
  console.warn("Without -R no worker can start, so these are times on one core.");
}

const throughputs = new Map<string, string>();

/** Times an action that handles `amount` million of something. Deno's table has no column for that. */
function measure(name: string, amount: number, unit: string, action: () => unknown): void {
  let best = Infinity;
  Deno.bench(name, { n: 5, warmup: 1 }, async () => {
    const start = performance.now();
    await action();
    best = Math.min(best, (performance.now() - start) / 1000);
    throughputs.set(name, `${figure(amount / best)} million ${unit} a second`);
  });
}

addEventListener("unload", () => {
  console.error("\nThroughput in the fastest run of each:");
  for (const [name, rate] of throughputs) console.error(`  ${name.padEnd(40)}${rate}`);
});

for (const [extractor, power] of [["rsh", 18], ["wide", 20], ["toeplitz", 22]] as const) {
  const plan = makePlan({ inputBits: 2 ** power, rate: 0.5, extractor });
  const [source, seed] = [noise(plan.inputBits / 8), makeSeed(plan)];
  const name = `one block of 2^${power} bits, ${extractor}`;
  measure(name, plan.inputBits / 1e6, "input bits", () => extract(plan, source, seed));
}

const samples = new Int16Array(fileOf({ ...SOURCES["12-bit ADC"], samples: 2 ** 22 }).buffer);
for (const extractor of ["rsh", "toeplitz"] as const) {
  measure(`stream from a 12-bit ADC, ${extractor}`, samples.length / 1e6, "samples", async () => {
    const claim = { sampleBits: 12, sampleEntropy: 9 };
    await using run = await openRun(samples, { ...claim, stream: true, extractor });
    await run.readable.pipeTo(new WritableStream());
  });
}

measure(
  "make and save a design of 100,000 sets",
  0.1,
  "sets",
  () => writeDesign(makeDesign(1e5, 100)),
);
measure("count the overlap of 5,000 sets", 0.005, "sets", () => overlapOf(makeDesign(5000, 100)));
