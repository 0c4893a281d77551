/** The native kernel beside the WebAssembly one. Every other study uses WebAssembly. */
import { buildKernel } from "../scripts/native_build.ts";
import { figure, head, row } from "./tables.ts";
import { wholeRunner } from "./whole_process.ts";
import { CORES, inTurns, ready, warmUp, type Workload, WORKLOADS } from "./workloads.ts";

const KERNELS = ["wasm", "native"] as const;

async function warm(name: string, workload: Workload): Promise<void> {
  const jobs = KERNELS.map((kernel) => ready({ ...workload, kernel }, CORES));
  for (const job of jobs) await warmUp(job);
  const [wasm, native] = await inTurns(jobs.map((job) => job.run), 7);
  for (const job of jobs) await job.close();
  row(`${name}, warm`, ...[wasm, native, wasm / native].map(figure), "", "");
}

async function whole(name: string, workload: Workload, rounds: number): Promise<void> {
  const run = await wholeRunner(workload);
  const peaks = [0, 0];
  const [wasm, native] = await inTurns(
    KERNELS.map((kernel, i) => async () => {
      peaks[i] = Math.max(peaks[i], (await run("", kernel)).mebibytes);
    }),
    rounds,
  );
  row(`${name}, whole process`, ...[wasm, native, wasm / native, ...peaks].map(figure));
}

export const KERNEL_STUDIES: Record<string, () => Promise<void>> = {
  async kernels() {
    await buildKernel();
    head("job", "WebAssembly, s", "native, s", "ratio", "WebAssembly, MiB", "native, MiB");
    await warm("qkd", WORKLOADS.qkd);
    await warm("beacon", WORKLOADS.beacon);
    await whole("qkd", WORKLOADS.qkd, 7);
    await whole("large", WORKLOADS.large, 3);
    const megabyte = { inputBits: 8e6, minEntropy: 4.5e6 };
    await whole("1 MB at 4.5 bits per byte", { options: megabyte }, 1);
    const wide = { inputBits: 2 ** 24, minEntropy: 2 ** 23, extractor: "wide" } as const;
    await whole("wide on 2^24 bits", { options: wide }, 7);
  },
};
