/**
 * `deno task bench [NAME...]`: the figures of docs/performance.md, as Markdown. A name is a workload, or
 * one of the studies, or "all" but the longest. With none, it runs the workloads.
 */
import { makePlan, makeSeed } from "../mod.ts";
import { buildKernel } from "../scripts/native_build.ts";
import { COMMAND_STUDIES } from "./command_studies.ts";
import { ENTROPY_STUDIES } from "./entropy_studies.ts";
import { PEER_STUDIES } from "./peer_studies.ts";
import { baselineSeconds, buildPrograms, SCRATCH, shell } from "./programs.ts";
import { figure, head, row } from "./tables.ts";
import { costsOf, flagsOf, timed } from "./whole_process.ts";
import { CORES, WORKLOADS } from "./workloads.ts";
import { scaling } from "./scaling_study.ts";

/** This workload takes many minutes, and runs only when it is named. */
const LONGEST = "xor";
const STUDIES: Record<string, () => Promise<void>> = {
  ...COMMAND_STUDIES,
  ...PEER_STUDIES,
  ...ENTROPY_STUDIES,
  scaling,
};

async function workloads(names: string[]): Promise<void> {
  head("workload", "baseline, s", "native, s", "ratio", "WebAssembly, s", "peak MiB");
  for (const name of names) {
    const { options } = WORKLOADS[name];
    const plan = makePlan(options);
    await Deno.writeFile(`${SCRATCH}/seed.bin`, makeSeed(plan));
    await shell(`head -c ${Math.ceil(plan.inputBits / 8)} /dev/urandom > source.bin`);
    const job = `extract source.bin ${flagsOf(options)} --seed seed.bin`;
    const before = await baselineSeconds(plan);
    const [native, wasm] = await costsOf(
      [job, `${job} --kernel wasm`].map((args) => () => timed(args)),
      3,
    );
    // A shared machine drifts, so the baseline gets the better of two tries.
    const baseline = plan.outputBits * Math.min(before, await baselineSeconds(plan));
    const figures = [baseline, native.seconds, baseline / native.seconds, wasm.seconds];
    row(name, ...[...figures, native.mebibytes].map(figure));
  }
}

const known = [...Object.keys(WORKLOADS), ...Object.keys(STUDIES)];
const asked = Deno.args.length > 0 ? Deno.args : Object.keys(WORKLOADS);
const names = (asked.includes("all") ? known : asked)
  .filter((name) => name !== LONGEST || Deno.args.includes(name));
if (names.some((name) => !known.includes(name))) {
  console.error(`Name any of: all ${known.join(" ")}`);
  Deno.exit(2);
}
await buildPrograms();
await buildKernel();
console.log(`Deno ${Deno.version.deno}, ${CORES} cores`);
if (names.some((name) => name in WORKLOADS)) {
  await workloads(names.filter((name) => name in WORKLOADS));
}
for (const name of names) await STUDIES[name]?.();
