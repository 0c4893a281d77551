/** The workloads under `deno bench`, workers warm. `deno task bench` adds the baseline. */
import { CORES, ready, WORKLOADS } from "./workloads.ts";

for (const [name, workload] of Object.entries(WORKLOADS)) {
  let job: ReturnType<typeof ready> | undefined;
  Deno.bench(name, { n: 3, warmup: 1 }, async (bench) => {
    job ??= ready(workload, CORES);
    bench.start();
    await job.run();
    bench.end();
  });
}
