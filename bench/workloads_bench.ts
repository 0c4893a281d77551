/** The workloads under `deno bench`, workers warm. `deno task bench` adds the baseline. */
import { ENGINE } from "../lib/engine/workers/worker.ts";
import { workersAllowed } from "../lib/workers/threads.ts";
import { CORES, ready, warmUp, WORKLOADS } from "./workloads.ts";

const workers = workersAllowed(ENGINE) ? CORES : 0;
if (!workers) console.warn("Without -R no worker can start, so these are times on one core.");

for (const [name, workload] of Object.entries(WORKLOADS)) {
  let job: ReturnType<typeof ready> | undefined;
  Deno.bench(name, { n: 3, warmup: 0 }, async (bench) => {
    if (!job) await warmUp(job = ready(workload, workers));
    bench.start();
    await job.run();
    bench.end();
  });
}
